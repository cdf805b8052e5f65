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

pub(crate) mod antlr;
mod builder;
mod error;
mod expr;
mod lexing;
mod like;
mod rule;
mod terminal;

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use antlr::Antlr;
pub use builder::GrammarBuilder;
pub use error::GrammarError;
pub use expr::{Expr, Symbol};
pub use lexing::{Indentation, Lexer, ModeChange, ModeId};
pub use like::Like;
pub use rule::{Alternative, Associativity, Precedence, Rule, RuleId, Shape};
pub use terminal::{Pattern, Terminal, TerminalId};

const DEFAULT_MODE: &str = "default";

/// A context-free grammar. It is immutable, and cloning it is cheap.
#[derive(Clone)]
pub struct Grammar {
    symbols: Arc<Symbols>,
    start: RuleId,
    options: Options,
}

/// What a grammar says about all of its symbols at once.
#[derive(Clone, Debug, Default)]
struct Options {
    lexer: Lexer,
    indentation: Option<Arc<Indentation>>,
    has_whole_words: bool,
    tries_every_match: bool,
    like: Option<Like>,
    antlr: Option<Arc<Antlr>>,
    /// Its notation has no `%left` and the like.
    lacks_declarations: bool,
}

#[derive(Clone, Debug, Default)]
struct Symbols {
    rules: Vec<Rule>,
    terminals: Vec<Terminal>,
    rule_names: FxHashMap<String, RuleId>,
    terminal_names: FxHashMap<String, TerminalId>,
    literals: FxHashMap<String, TerminalId>,
    /// The names of the modes after the default one.
    modes: Vec<String>,
}

impl Symbols {
    /// Adds a terminal. If another has its name, that one is still the one to be found by it.
    fn add_terminal(&mut self, terminal: Terminal) -> TerminalId {
        let id = TerminalId::new(self.terminals.len());
        if let Some(text) = terminal.pattern().and_then(Pattern::as_literal) {
            self.literals.entry(text.to_owned()).or_insert(id);
        }
        self.terminal_names.entry(terminal.name().to_owned()).or_insert(id);
        self.terminals.push(terminal);
        id
    }
}

impl Grammar {
    /// Starts an empty grammar.
    pub fn builder() -> GrammarBuilder {
        GrammarBuilder::default()
    }

    /// Starts a grammar that has this one's lexer and terminals, under the same ids, and no rules.
    #[doc(hidden)]
    pub fn lexicon(&self) -> GrammarBuilder {
        let Symbols { terminals, terminal_names, literals, modes, .. } = &*self.symbols;
        let symbols = Symbols {
            terminals: terminals.iter().map(Terminal::for_lexicon).collect(),
            terminal_names: terminal_names.clone(),
            literals: literals.clone(),
            modes: modes.clone(),
            ..Symbols::default()
        };
        GrammarBuilder::over(symbols, self.options.clone())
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
        self.options.lexer
    }

    /// Whether its dynamic lexer tries the shorter matches of a terminal too.
    #[doc(hidden)]
    pub fn tries_every_match(&self) -> bool {
        self.options.tries_every_match
    }

    /// Its off-side rule, if it has one.
    pub fn indentation(&self) -> Option<&Indentation> {
        self.options.indentation.as_deref()
    }

    /// Whether a keyword that ends in a letter, a digit or `_` matches only where none follows.
    pub fn has_whole_words(&self) -> bool {
        self.options.has_whole_words
    }

    /// The parser whose tokens and first tree it has, if it was read as another would read it.
    pub fn like(&self) -> Option<Like> {
        self.options.like
    }

    /// Whether it is [like](Self::like) one of Lark's parsers.
    #[doc(hidden)]
    pub fn is_like_lark(&self) -> bool {
        matches!(self.like(), Some(Like::Lark | Like::LarkLalr))
    }

    /// What it has from ANTLR's notation, if it was written in that.
    #[doc(hidden)]
    pub fn antlr(&self) -> Option<&Antlr> {
        self.options.antlr.as_deref()
    }

    /// Whether its author has a way to declare precedence.
    #[doc(hidden)]
    pub fn can_declare_precedence(&self) -> bool {
        !self.options.lacks_declarations
    }

    /// The terminal that the parser gets for a match of this one, unless ANTLR's commands hide it.
    #[doc(hidden)]
    pub fn token_of(&self, id: TerminalId) -> Option<TerminalId> {
        self.terminal(id).lexer_rule().map_or(Some(id), |rule| rule.token())
    }

    /// The lexer's modes and their names, in the order of their ids. The first is `default`.
    pub fn modes(&self) -> impl Iterator<Item = (ModeId, &str)> + Clone {
        let others = self.symbols.modes.iter().map(String::as_str);
        (0..).map(ModeId::new).zip([DEFAULT_MODE].into_iter().chain(others))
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
    pub fn with_lexer(mut self, lexer: Lexer) -> Self {
        self.options.lexer = lexer;
        self
    }

    /// The same grammar under this off-side rule, which is checked when a parser is built. One that is
    /// [like](Self::like) Lark's Earley parser gives up the dynamic lexer for `longest`, as Lark does.
    #[must_use]
    pub fn with_indentation(mut self, indentation: Indentation) -> Self {
        if (self.like(), self.lexer()) == (Some(Like::Lark), Lexer::Dynamic) {
            self.options.lexer = Lexer::Longest;
        }
        self.options.indentation = Some(Arc::new(indentation));
        self
    }

    /// The same grammar, with [whole words](Self::has_whole_words) for keywords: `"from"` no longer
    /// matches the start of `fromage`.
    #[must_use]
    pub fn with_whole_words(mut self) -> Self {
        self.options.has_whole_words = true;
        self
    }

    /// The same grammar, in which each node of `rule` is a leaf, of a new terminal with its name.
    #[doc(hidden)]
    pub fn with_token_rule(mut self, rule: RuleId) -> Self {
        if self.rule(rule).token().is_none() {
            let symbols = Arc::make_mut(&mut self.symbols);
            let mut terminal = Terminal::new(symbols.rules[rule].name(), None);
            symbols.rules[rule]
                .place()
                .into_iter()
                .for_each(|it| _ = terminal.set_place(it.clone()));
            symbols.rules[rule].token = Some(symbols.add_terminal(terminal));
        }
        self
    }

    /// The same grammar, which ignores only this pattern, as a terminal with this name, or nothing.
    #[doc(hidden)]
    pub fn ignoring_only(mut self, ignored: Option<(&str, Pattern)>) -> Self {
        let symbols = Arc::make_mut(&mut self.symbols);
        symbols.terminals.iter_mut().for_each(|it| _ = it.set_ignored(false));
        if let Some((name, pattern)) = ignored {
            let mut terminal = Terminal::new(name, Some(pattern));
            terminal.set_ignored(true).set_turn(symbols.terminals.len() as u32);
            symbols.add_terminal(terminal);
        }
        self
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
    /// Two ids follow those of [`terminals`](Self::terminals), and have no pattern: `end of input`,
    /// which an engine may expect, and `skipped`, which stands for text that a parse passed over.
    ///
    /// # Panics
    ///
    /// May panic if the id belongs to another grammar.
    #[inline]
    pub fn terminal(&self, id: TerminalId) -> &Terminal {
        let own = &self.symbols.terminals;
        own.get(id.index()).unwrap_or_else(|| Terminal::reserved(id.index() - own.len()))
    }

    /// The terminal of the leaves for text that recovery has skipped. It is none of the grammar's own.
    #[inline]
    pub(crate) fn skipped(&self) -> TerminalId {
        TerminalId::new(self.symbols.terminals.len() + 1)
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

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grammar")
            .field("start", &self.name(self.start))
            .field("rules", &self.rules().len())
            .field("terminals", &self.terminals().len())
            .field("lexer", &self.lexer())
            .finish_non_exhaustive()
    }
}
