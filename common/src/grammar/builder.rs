//! Making a grammar in code.

use std::fmt;
use std::sync::Arc;

use super::antlr::Antlr;
use super::{
    Alternative, Associativity, DEFAULT_MODE, Expr, Grammar, GrammarError, Lexer, Like, ModeId,
    Options, Pattern, Precedence, Rule, RuleId, Symbol, Symbols, Terminal, TerminalId,
};
use crate::text::Quoted;

/// Collects rules and terminals into a [`Grammar`]. See the [module](super) for an example.
///
/// A method that takes an id may panic if the id comes from another builder.
#[derive(Clone, Default)]
pub struct GrammarBuilder {
    symbols: Symbols,
    start: Option<RuleId>,
    options: Options,
    levels: u32,
    /// The [turn](Terminal::turn) of each new terminal.
    turn: u32,
    conflict: Option<TerminalId>,
}

impl Grammar {
    /// A builder that holds this grammar, to add to it or change it. Rules, terminals and modes keep
    /// their ids, and a new [level](GrammarBuilder::level) binds tighter than those that it has.
    ///
    /// If the grammar is [like](Self::like) a parser that tries terminals in turn, new ones come last.
    pub fn to_builder(&self) -> GrammarBuilder {
        let Symbols { rules, terminals, .. } = &*self.symbols;
        let alternatives = rules.iter().flat_map(Rule::alternatives);
        let levels = terminals.iter().map(Terminal::precedence);
        let levels = levels.chain(alternatives.map(Alternative::precedence));
        GrammarBuilder {
            start: Some(self.start),
            levels: levels.flatten().map(|it| it.level).max().unwrap_or(0),
            turn: terminals.iter().map(|it| it.turn().saturating_add(1)).max().unwrap_or(0),
            ..GrammarBuilder::over(Symbols::clone(&self.symbols), self.options.clone())
        }
    }
}

impl GrammarBuilder {
    pub(super) fn over(symbols: Symbols, options: Options) -> Self {
        Self { symbols, options, ..Self::default() }
    }

    /// The rule with this name, which is added if it is new. A rule that is never given an
    /// alternative derives nothing.
    pub fn rule(&mut self, name: &str) -> RuleId {
        let Symbols { rules, rule_names, .. } = &mut self.symbols;
        if let Some(&id) = rule_names.get(name) {
            return id;
        }
        let id = RuleId::new(rules.len());
        rules.push(Rule::new(name));
        rule_names.insert(name.to_owned(), id);
        id
    }

    /// Adds an alternative to a rule, after those that it has.
    pub fn alternative(&mut self, rule: RuleId, alternative: impl Into<Alternative>) -> &mut Self {
        self.symbols.rules[rule].alternatives.push(alternative.into());
        self
    }

    /// The terminal with this name, which is added if it is new. Giving one name two patterns
    /// makes [`build`](Self::build) fail.
    pub fn terminal(&mut self, name: &str, pattern: impl Into<Option<Pattern>>) -> TerminalId {
        let pattern = pattern.into();
        let Symbols { terminals, terminal_names, .. } = &self.symbols;
        if let Some(&id) = terminal_names.get(name) {
            if terminals[id].pattern() != pattern.as_ref() {
                self.conflict.get_or_insert(id);
            }
            return id;
        }
        let mut terminal = Terminal::new(name, pattern);
        terminal.set_turn(self.turn);
        self.symbols.add_terminal(terminal)
    }

    /// The first terminal that spells exactly `text`, or else a new one named as `text` in quotes.
    pub fn literal(&mut self, text: &str) -> TerminalId {
        match self.symbols.literals.get(text) {
            Some(&id) => id,
            None => self.terminal(&Quoted(text).to_string(), Pattern::literal(text)),
        }
    }

    /// A rule, to set its options.
    pub fn rule_mut(&mut self, id: RuleId) -> &mut Rule {
        &mut self.symbols.rules[id]
    }

    /// A terminal, to set its options.
    pub fn terminal_mut(&mut self, id: TerminalId) -> &mut Terminal {
        &mut self.symbols.terminals[id]
    }

    /// A new level of precedence, which binds tighter than those made before it.
    pub fn level(&mut self, associativity: Associativity) -> Precedence {
        self.levels += 1;
        Precedence { level: self.levels, associativity }
    }

    /// Sets the start rule. By default it is the first rule.
    pub fn start(&mut self, rule: RuleId) -> &mut Self {
        self.start = Some(rule);
        self
    }

    /// Sets the lexer. By default it is [`Lexer::Contextual`].
    pub fn lexer(&mut self, lexer: Lexer) -> &mut Self {
        self.options.lexer = lexer;
        self
    }

    /// The lexer's mode with this name, which is added if it is new. [`Terminal::set_modes`] puts
    /// terminals in it, and [`Terminal::set_mode_change`] leads there.
    pub fn mode(&mut self, name: &str) -> ModeId {
        if name == DEFAULT_MODE {
            return ModeId::DEFAULT;
        }
        let modes = &mut self.symbols.modes;
        let index = modes.iter().position(|it| it == name).unwrap_or_else(|| {
            modes.push(name.to_owned());
            modes.len() - 1
        });
        ModeId::new(1 + index)
    }

    /// Says that the rules and terminals have been made as this parser would make them.
    #[doc(hidden)]
    pub fn like(&mut self, like: Like) -> &mut Self {
        self.options.like = Some(like);
        self
    }

    /// Says that the grammar is written in ANTLR's notation, and means what it does there.
    #[doc(hidden)]
    pub fn antlr(&mut self, antlr: Antlr) -> &mut Self {
        self.options.antlr = Some(Arc::new(antlr));
        self.like(Like::Antlr).lexer(Lexer::Longest).without_declarations()
    }

    /// Lets the dynamic lexer try the shorter matches of a terminal too.
    #[doc(hidden)]
    pub fn trying_every_match(&mut self) -> &mut Self {
        self.options.tries_every_match = true;
        self
    }

    /// Says that the grammar's notation has no way to declare precedence.
    #[doc(hidden)]
    pub fn without_declarations(&mut self) -> &mut Self {
        self.options.lacks_declarations = true;
        self
    }

    /// Takes away the off-side rule and the modes, so that every token can stand alone.
    #[doc(hidden)]
    pub fn without_lexer_state(&mut self) -> &mut Self {
        self.options.indentation = None;
        self.symbols.modes.clear();
        self.symbols.terminals.iter_mut().for_each(Terminal::leave_modes);
        self
    }

    /// Finishes the grammar.
    ///
    /// # Errors
    ///
    /// If it has no rule, a terminal has two patterns, a weight is negative or not a number, a
    /// repetition's bounds are the wrong way round, or an id lies outside this builder.
    pub fn build(self) -> Result<Grammar, GrammarError> {
        let start = self.start.unwrap_or(RuleId::new(0));
        if !self.holds(start.into()) {
            return Err(GrammarError::new("the grammar has no rules"));
        }
        if let Some(id) = self.conflict {
            let terminal = &self.symbols.terminals[id];
            let message = format!("the terminal `{}` has two patterns", terminal.name());
            return Err(GrammarError::new(message).at(terminal.place()));
        }
        for rule in &self.symbols.rules {
            for alternative in rule.alternatives() {
                if let Some(fault) = self.fault(alternative) {
                    let message = format!("an alternative of `{}` {fault}", rule.name());
                    return Err(GrammarError::new(message).at(alternative.place()));
                }
            }
        }
        let is_foreign = |mode: ModeId| mode.index() > self.symbols.modes.len();
        if let Some(it) = self.symbols.terminals.iter().find(|it| it.named_modes().any(is_foreign))
        {
            let message = format!("the terminal `{}` uses a mode of another grammar", it.name());
            return Err(GrammarError::new(message).at(it.place()));
        }
        Ok(Grammar { symbols: Arc::new(self.symbols), start, options: self.options })
    }

    fn holds(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Rule(id) => id.index() < self.symbols.rules.len(),
            Symbol::Terminal(id) => id.index() < self.symbols.terminals.len(),
        }
    }

    fn fault(&self, alternative: &Alternative) -> Option<String> {
        let weight = alternative.weight();
        if !(weight.is_finite() && weight >= 0.0) {
            return Some(format!("has the weight {weight}, but a weight is a number from 0 up"));
        }
        alternative.body().walk().find_map(|(expr, _)| match *expr {
            Expr::Repeat { min, max: Some(max), .. } if min > max => {
                Some(format!("repeats something at least {min} times and at most {max}"))
            }
            _ if expr.symbol().is_some_and(|symbol| !self.holds(symbol)) => {
                Some("uses a symbol of another grammar".to_owned())
            }
            _ => None,
        })
    }
}

impl fmt::Debug for GrammarBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GrammarBuilder")
            .field("rules", &self.symbols.rules.len())
            .field("terminals", &self.symbols.terminals.len())
            .finish_non_exhaustive()
    }
}
