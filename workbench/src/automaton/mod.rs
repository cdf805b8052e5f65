//! A pattern's derivatives and automata, to match with and to look at.
//!
//! The derivative of a regular expression by a character matches what may follow that character
//! (Brzozowski 1964), so a text matches if the last derivative matches the empty string. Here a
//! derivative is a choice of *partial* derivatives (Antimirov 1996). Each of those is a state of
//! the NFA, and each choice of them a state of the DFA. The lexers run on the same derivatives.
//!
//! ```
//! use spinney::automaton::Regex;
//!
//! let regex = Regex::new("(a|b)*abb")?;
//! assert!(regex.is_match("babb")?);
//! assert_eq!(regex.nfa()?.states().len(), 4);
//!
//! let minimal = Regex::new("a*|a*b?")?.minimal_dfa()?;
//! assert_eq!(minimal.states().len(), 2);
//! assert!(minimal.to_svg().contains("<svg"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod build;
#[cfg(feature = "pictures")]
mod draw;
mod graph;
mod machine;
mod matcher;
mod minimize;
mod print;

use std::fmt;
use std::sync::Arc;

use spinney_common::grammar::Pattern;
use spinney_common::internal::regular::{Allowance, Terms, Thread};
use spinney_common::{GrammarError, LimitError, Limits};
use spinney_parser::internal::pattern::{self, PatternKind};

pub use machine::{Automaton, State, Transition};
pub use matcher::Derivative;
use matcher::Matcher;
use print::Printer;

/// A regular expression, which matches whole texts. See the [module](self) for an example.
///
/// It prints in the syntax of a pattern, with `ε` for the empty string and `∅` for no string. So do
/// its derivatives and states. An expression is cut with `…` after about 1,000 bytes.
#[derive(Clone)]
pub struct Regex {
    terms: Terms,
    start: Thread,
    printer: Arc<Printer>,
    /// The length of its text.
    written: usize,
    limits: Limits,
}

impl Regex {
    /// Reads what would stand between the slashes of a pattern in a Lark grammar.
    ///
    /// # Errors
    ///
    /// If it is no pattern, or has look-around, an anchor or a back-reference.
    pub fn new(pattern: &str) -> Result<Self, GrammarError> {
        Self::within(pattern, Limits::new())
    }

    /// As [`new`](Self::new), with limits for reading it, for matching and for its automata.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn within(pattern: &str, limits: Limits) -> Result<Self, GrammarError> {
        Self::from_pattern(&spinney_notation::read_pattern(pattern, &limits)?, limits)
    }

    /// The expression of a terminal's pattern.
    ///
    /// ```
    /// use spinney::{Limits, Notation, automaton::Regex};
    ///
    /// let grammar = Notation::Lark.read("start: INT\nINT: \"-\"? (\"0\"..\"9\")+")?;
    /// let int = grammar.terminal(grammar.find_terminal("INT").unwrap());
    /// let regex = Regex::from_pattern(int.pattern().unwrap(), Limits::new())?;
    /// assert_eq!(regex.to_string(), "-?[0-9]+");
    /// # Ok::<(), spinney::GrammarError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn from_pattern(pattern: &Pattern, limits: Limits) -> Result<Self, GrammarError> {
        let mut terms = Terms::default();
        // Laziness picks among the matches, and does not change which texts match.
        let (PatternKind::Regular(term) | PatternKind::Lazy(term)) =
            pattern::read(&mut terms, pattern, &limits)?
        else {
            let message = "a pattern with look-around, an anchor, a back-reference or an atomic \
                           group has no automaton here";
            return Err(GrammarError::new(message).with_help(
                "write it without them; the whole text is matched without `^` and `$`",
            ));
        };
        let source = pattern.to_regex();
        let printer = Arc::new(Printer::new(&terms, &source));
        Ok(Self { terms, start: Thread { tag: 0, term }, printer, written: source.len(), limits })
    }

    /// Whether it matches the whole of `text`. It builds no automaton, and takes time in proportion
    /// to the text and to the states of the NFA that are in play.
    ///
    /// # Errors
    ///
    /// If the limit on steps, memory or time is reached, or the work is cancelled.
    pub fn is_match(&self, text: &str) -> Result<bool, LimitError> {
        Matcher::new(self).matches(text)
    }

    /// Its derivative by each prefix of `text`, from the empty one on. They end early with one that
    /// matches nothing, or with the error of a limit.
    ///
    /// ```
    /// # use spinney::automaton::Regex;
    /// let steps: Result<Vec<_>, _> = Regex::new("(ab)+")?.derivatives("abc").collect();
    /// let steps: Vec<_> = steps?.iter().map(|step| step.to_string()).collect();
    /// assert_eq!(steps, ["(ab)+", "b(ab)*", "(ab)*", "∅"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn derivatives(&self, text: &str) -> impl Iterator<Item = Result<Derivative, LimitError>> {
        Matcher::new(self).derivatives(text)
    }

    /// The automaton of its partial derivatives. It has no empty transitions.
    ///
    /// # Errors
    ///
    /// If it exceeds [`Limits::automaton`].
    pub fn nfa(&self) -> Result<Automaton, LimitError> {
        self.automaton("NFA", build::nfa)
    }

    /// The automaton of its derivatives, which is the subset construction on the NFA.
    ///
    /// # Errors
    ///
    /// If it exceeds [`Limits::automaton`].
    pub fn dfa(&self) -> Result<Automaton, LimitError> {
        self.automaton("DFA", build::dfa)
    }

    /// The DFA with the fewest states. Two expressions that match the same texts have the same one,
    /// down to the numbers of its states.
    ///
    /// # Errors
    ///
    /// If the [`dfa`](Self::dfa) exceeds [`Limits::automaton`].
    pub fn minimal_dfa(&self) -> Result<Automaton, LimitError> {
        self.automaton("minimal DFA", |terms, start, allowance| {
            build::dfa(terms, start, allowance).map(|dfa| minimize::minimize(&dfa))
        })
    }

    fn automaton(
        &self,
        kind: &'static str,
        build: fn(&mut Terms, Thread, &mut Allowance) -> Result<graph::Graph, LimitError>,
    ) -> Result<Automaton, LimitError> {
        let (mut terms, mut allowance) = (self.terms.clone(), Allowance::new(&self.limits));
        allowance.grant(1 + self.written);
        let graph = build(&mut terms, self.start, &mut allowance)?;
        Ok(Automaton::new(kind, graph, terms, Arc::clone(&self.printer)))
    }
}

impl fmt::Display for Regex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.printer.expression(&self.terms, &[self.start]))
    }
}

impl fmt::Debug for Regex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Regex").field("pattern", &self.to_string()).finish_non_exhaustive()
    }
}
