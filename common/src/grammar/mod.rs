//! A grammar as its author wrote it: rules, their alternatives, and terminals.
//!
//! Notations read into this model, and a [`GrammarBuilder`] makes one in code.
//!
//! ```
//! use spinney_common::grammar::{Expr, Grammar};
//!
//! // sum: sum "+" sum | "a"
//! let mut builder = Grammar::builder();
//! let sum = builder.rule("sum");
//! let (plus, a) = (builder.literal("+"), builder.literal("a"));
//! builder.alternative(sum, Expr::sequence([sum.into(), plus.into(), sum.into()]));
//! builder.alternative(sum, Expr::from(a));
//! let grammar = builder.build()?;
//!
//! assert_eq!(grammar.rule(grammar.start()).alternatives().len(), 2);
//! # Ok::<(), spinney_common::GrammarError>(())
//! ```

mod builder;
mod error;
mod expr;
mod rule;
mod terminal;

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use builder::GrammarBuilder;
pub use error::GrammarError;
pub use expr::{Expr, Symbol};
pub use rule::{Alternative, Associativity, Precedence, Rule, RuleId, Shape};
pub use terminal::{Pattern, Terminal, TerminalId};

/// A context-free grammar. It is immutable, and cloning it is cheap.
#[derive(Clone, Debug)]
pub struct Grammar {
    symbols: Arc<Symbols>,
    start: RuleId,
    lexer: Lexer,
}

#[derive(Clone, Debug, Default)]
struct Symbols {
    rules: Vec<Rule>,
    terminals: Vec<Terminal>,
    rule_names: FxHashMap<String, RuleId>,
    terminal_names: FxHashMap<String, TerminalId>,
    literals: FxHashMap<String, TerminalId>,
}

impl Grammar {
    /// Starts an empty grammar.
    pub fn builder() -> GrammarBuilder {
        GrammarBuilder::default()
    }

    /// Starts a grammar that has this one's lexer and terminals, under the same ids, and no rules.
    #[doc(hidden)]
    pub fn lexicon(&self) -> GrammarBuilder {
        let mut builder = Self::builder();
        builder.lexer(self.lexer);
        for (_, old) in self.terminals() {
            let id = builder.terminal(old.name(), old.pattern().cloned());
            builder.terminal_mut(id).set_priority(old.priority()).set_ignored(old.is_ignored());
        }
        builder
    }

    /// Whether both come from one builder, so that an id means the same in each.
    #[doc(hidden)]
    pub fn shares_symbols_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.symbols, &other.symbols)
    }

    /// The rule that a sentence derives from.
    pub fn start(&self) -> RuleId {
        self.start
    }

    /// How text is cut into this grammar's tokens.
    pub fn lexer(&self) -> Lexer {
        self.lexer
    }

    /// The same grammar with another start rule.
    ///
    /// # Errors
    ///
    /// If no rule has that name.
    pub fn with_start(self, name: &str) -> Result<Self, GrammarError> {
        match self.find_rule(name) {
            Some(start) => Ok(Self { start, ..self }),
            None => Err(GrammarError::new(format!("the grammar has no rule `{name}` to start at"))
                .with_suggestion(name, self.rules().map(|(_, rule)| rule.name()))),
        }
    }

    /// The same grammar with another lexer.
    #[must_use]
    pub fn with_lexer(self, lexer: Lexer) -> Self {
        Self { lexer, ..self }
    }

    /// A rule.
    ///
    /// # Panics
    ///
    /// May panic if the id belongs to another grammar.
    #[inline]
    pub fn rule(&self, id: RuleId) -> &Rule {
        &self.symbols.rules[id]
    }

    /// A terminal.
    ///
    /// # Panics
    ///
    /// May panic if the id belongs to another grammar.
    #[inline]
    pub fn terminal(&self, id: TerminalId) -> &Terminal {
        &self.symbols.terminals[id]
    }

    /// Every rule, in the order of their ids.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = (RuleId, &Rule)> + Clone {
        self.symbols.rules.iter().enumerate().map(|(index, rule)| (RuleId::new(index), rule))
    }

    /// Every terminal, in the order of their ids.
    pub fn terminals(&self) -> impl ExactSizeIterator<Item = (TerminalId, &Terminal)> + Clone {
        let terminals = self.symbols.terminals.iter().enumerate();
        terminals.map(|(index, terminal)| (TerminalId::new(index), terminal))
    }

    /// The rule with this name.
    pub fn find_rule(&self, name: &str) -> Option<RuleId> {
        self.symbols.rule_names.get(name).copied()
    }

    /// The terminal with this name, or else the one that spells exactly this text.
    pub fn find_terminal(&self, name: &str) -> Option<TerminalId> {
        let symbols = &self.symbols;
        symbols.terminal_names.get(name).or_else(|| symbols.literals.get(name)).copied()
    }

    /// The name of a rule or a terminal.
    pub fn name(&self, symbol: impl Into<Symbol>) -> &str {
        match symbol.into() {
            Symbol::Rule(id) => self.rule(id).name(),
            Symbol::Terminal(id) => self.terminal(id).name(),
        }
    }
}

/// A way to cut text into tokens. No lexer makes an empty token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Lexer {
    /// Among the terminals that the parser can take here, and the ignored ones: the highest
    /// priority, then the longest match, then a keyword over a pattern. Terminals still tied all
    /// stay on the token, and an ignored terminal loses a tie.
    #[default]
    Contextual,
    /// The same among all terminals, whatever the parser expects. Keywords are reserved.
    Longest,
    /// Splits at white space, and a word must spell a terminal. If every terminal is one
    /// character, each character is a word.
    Words,
    /// Every way to cut the text into terminals is in the forest.
    Scannerless,
}

impl Lexer {
    /// Every lexer.
    pub const ALL: &[Self] = &[Self::Contextual, Self::Longest, Self::Words, Self::Scannerless];

    /// Its name in `%lexer` and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Contextual => "contextual",
            Self::Longest => "longest",
            Self::Words => "words",
            Self::Scannerless => "scannerless",
        }
    }

    /// The lexer with this name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|lexer| lexer.name() == name)
    }
}

impl fmt::Display for Lexer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
