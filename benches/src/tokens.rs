//! Running an engine with no lexer in front of it.

use spinney::grammar::{Expr, Symbol, TerminalId};
use spinney::{Engine, Grammar, GrammarError, LimitError, Limits, Parser};
use spinney_common::engine::{self, CompiledGrammar, Goal, TokenClass};
use spinney_cyk::{Cyk, Kernel};
use spinney_derivative_cfg::Derivative;
use spinney_earley::Earley;

/// As many tokens as Spinney's lexers pass on at once.
const BATCH: usize = 4096;

/// Cuts texts into a grammar's tokens, whether or not they are its sentences.
#[derive(Debug)]
pub struct Splitter(Parser);

impl Splitter {
    /// A splitter that takes the longest match among the terminals that the rules mention.
    ///
    /// # Errors
    ///
    /// If a terminal's pattern has a fault.
    pub fn new(grammar: &Grammar) -> Result<Self, GrammarError> {
        let alternatives = grammar.rules().flat_map(|(_, rule)| rule.alternatives());
        let symbols = alternatives.flat_map(|it| it.body().symbols());
        let terminals = symbols.filter(|it| matches!(it, Symbol::Terminal(_))).map(Expr::Symbol);
        let mut builder = grammar.lexicon();
        let anything = builder.rule("anything");
        builder.alternative(anything, Expr::choice(terminals).repeat(0, None));
        Ok(Self(Parser::new(&builder.build()?)?))
    }

    /// The terminal of each token, up to a `None` for text that is not exactly one terminal.
    pub fn split(&self, text: &str) -> impl Iterator<Item = Option<TerminalId>> {
        self.0.tokens(text).map(|token| match token.ok()?.terminals() {
            &[only] => Some(only),
            _ => None,
        })
    }
}

/// An engine with an empty cache, which gives verdicts on tokens.
#[derive(Debug)]
pub struct Recognizer {
    engine: Box<dyn engine::Engine>,
    end: TokenClass,
    limits: Limits,
}

impl Recognizer {
    /// Prepares `engine`. Only CYK has a use for a `kernel`, and with none it takes the fastest.
    ///
    /// # Errors
    ///
    /// If the grammar exceeds the limits.
    pub fn new(
        grammar: &Grammar,
        engine: Engine,
        kernel: Option<Kernel>,
        limits: Limits,
    ) -> Result<Self, GrammarError> {
        let grammar = CompiledGrammar::new(grammar, &limits)?;
        let engine: Box<dyn engine::Engine> = match (engine, kernel) {
            (Engine::Earley, _) => Box::new(Earley::new(&grammar)),
            (Engine::Cyk, None) => Box::new(Cyk::new(&grammar)),
            (Engine::Cyk, Some(kernel)) => Box::new(Cyk::new(&grammar).with_kernel(kernel)),
            (Engine::Derivative, _) => Box::new(Derivative::new(&grammar)),
            (other, _) => unreachable!("the benchmarks do not know the engine {other}"),
        };
        Ok(Self { engine, end: grammar.end().into(), limits })
    }

    /// Whether `tokens` are a sentence.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn accepts(&self, tokens: &[TokenClass]) -> Result<bool, LimitError> {
        let mut run = self.engine.start(Goal::Verdict, &self.limits);
        for batch in tokens.chunks(BATCH) {
            if run.feed_all(batch)? < batch.len() {
                return Ok(false);
            }
        }
        run.feed(self.end)
    }
}
