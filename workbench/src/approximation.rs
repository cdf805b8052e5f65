//! A regular over-approximation of what a terminal matches, whatever its pattern uses.
//!
//! `/a+(?!b)/` becomes `a+`, and `/(x|y)\1/` becomes `(x|y)(x|y)`. Neither is exact, so a text that
//! they give is tried on the real pattern before a message shows it.

use fancy_regex::Regex;
use spinney_common::grammar::Pattern;
use spinney_common::internal::regular::{Allowance, Dfa, TermId, Terms, Thread};
use spinney_common::{Grammar, Lexer, LimitError, Limits};
use spinney_parser::internal::pattern::{self, PatternKind, relax};

/// Every text that a terminal matches, and perhaps others.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Approximation {
    pub(crate) term: TermId,
    /// Whether there are no others.
    pub(crate) is_exact: bool,
}

impl Approximation {
    /// The approximation of one of a grammar's patterns.
    pub(crate) fn of(
        terms: &mut Terms,
        pattern: &Pattern,
        grammar: &Grammar,
        limits: &Limits,
    ) -> Result<Self, LimitError> {
        if grammar.antlr().is_none() {
            return Self::new(terms, pattern, grammar.lexer(), limits);
        }
        // A non-greedy rule nearly always ends at its first match, as under the scannerless lexer.
        // Without that, the automaton for all terminals would track every kind of comment at once.
        Self::new(terms, pattern, Lexer::Scannerless, limits)
    }

    /// The approximation of a pattern as `lexer` reads it. One that is not valid matches nothing.
    pub(crate) fn new(
        terms: &mut Terms,
        pattern: &Pattern,
        lexer: Lexer,
        limits: &Limits,
    ) -> Result<Self, LimitError> {
        let (term, is_exact) = match pattern::read(terms, pattern, limits) {
            Ok(PatternKind::Regular(term)) => (term, true),
            Ok(PatternKind::Lazy(term)) if lexer == Lexer::Scannerless => {
                let mut allowance = Allowance::new(limits);
                allowance.grant(pattern.to_regex().len());
                let dfa = Dfa::build(terms, &[Thread { tag: 0, term }], &mut allowance)?;
                (terms.shortest(&dfa), true)
            }
            Ok(PatternKind::Lazy(term)) => (term, lexer == Lexer::Words),
            Ok(PatternKind::Irregular) => {
                let relaxed = Pattern::regex(&relax(&pattern.to_regex()));
                match pattern::read(terms, &relaxed, limits) {
                    Ok(PatternKind::Regular(term)) => (term, false),
                    _ => {
                        let any = terms.set(&[(0, char::MAX.into())]);
                        (terms.repeat(any, 0, None), false)
                    }
                }
            }
            Err(error) => (error.limit().map_or(Ok(Terms::NOTHING), Err)?, true),
        };
        Ok(Self { term, is_exact })
    }

    /// Whether its pattern does match all of a text that it has, if that stands alone.
    pub(crate) fn confirms(self, pattern: &Pattern, text: &str) -> bool {
        let found = || Some(Regex::new(&pattern.to_regex()).ok()?.find(text).ok()??.range());
        self.is_exact || found() == Some(0..text.len())
    }
}
