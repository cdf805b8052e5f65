//! A finished automaton, and views of its parts.

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use spinney_common::internal::regular::Terms;

use super::graph::{Edge, Graph};
use super::print::Printer;

/// A finite automaton over characters, made by a [`Regex`](super::Regex).
///
/// State 0 is the start, and every state is reachable. There is no dead state: a character with no
/// transition rejects. It prints as a list of states, each with its transitions beneath it.
///
/// ```
/// use spinney::automaton::Regex;
///
/// let dfa = Regex::new(r"\d+")?.minimal_dfa()?;
/// assert_eq!(dfa.to_string(), "0 (start): \\d+\n  \\d → 1\n1 (accepts): \\d*\n  \\d → 1\n");
///
/// let start = dfa.states().next().unwrap();
/// let digit = start.transitions().next().unwrap();
/// assert_eq!((digit.target(), digit.characters().next()), (1, Some('0'..='9')));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Automaton {
    /// What its picture calls it.
    pub(super) kind: &'static str,
    graph: Graph,
    terms: Terms,
    printer: Arc<Printer>,
    /// The spelling of each of the graph's sets.
    labels: Vec<String>,
}

impl Automaton {
    pub(super) fn new(
        kind: &'static str,
        graph: Graph,
        terms: Terms,
        printer: Arc<Printer>,
    ) -> Self {
        let labels =
            (0..graph.sets.count()).map(|set| printer.class(graph.sets.get(set))).collect();
        Self { kind, graph, terms, printer, labels }
    }

    /// Its states, in the order of their numbers.
    pub fn states(&self) -> impl ExactSizeIterator<Item = State<'_>> {
        (0..self.graph.states()).map(|number| State { automaton: self, number })
    }
}

impl fmt::Display for Automaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, state) in self.states().enumerate() {
            let role = match (number, state.is_accepting()) {
                (0, true) => " (start, accepts)",
                (0, false) => " (start)",
                (_, true) => " (accepts)",
                (_, false) => "",
            };
            writeln!(f, "{number}{role}: {}", state.expression())?;
            state
                .transitions()
                .try_for_each(|it| writeln!(f, "  {} → {}", it.label(), it.target()))?;
        }
        Ok(())
    }
}

/// A state of an [`Automaton`], which has an example.
#[derive(Clone, Copy)]
pub struct State<'a> {
    automaton: &'a Automaton,
    number: usize,
}

impl<'a> State<'a> {
    /// Whether a text that ends here matches.
    pub fn is_accepting(self) -> bool {
        self.automaton.graph.accepts[self.number]
    }

    /// A regular expression for the texts that lead from here to a state that accepts.
    pub fn expression(self) -> String {
        let Automaton { graph, terms, printer, .. } = self.automaton;
        printer.expression(terms, graph.threads.get(self.number))
    }

    /// One transition to each state that it leads to, in the order of their first characters.
    pub fn transitions(self) -> impl ExactSizeIterator<Item = Transition<'a>> {
        let automaton = self.automaton;
        automaton.graph.edges.get(self.number).iter().map(|&edge| Transition { automaton, edge })
    }
}

impl fmt::Debug for State<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("State").field(&self.number).field(&self.expression()).finish()
    }
}

/// A transition of an [`Automaton`], which has an example.
#[derive(Clone, Copy)]
pub struct Transition<'a> {
    automaton: &'a Automaton,
    edge: Edge,
}

impl<'a> Transition<'a> {
    /// The number of the state that it leads to.
    pub fn target(self) -> usize {
        self.edge.to
    }

    /// The characters that take it, in rising order. No two ranges touch.
    pub fn characters(self) -> impl ExactSizeIterator<Item = RangeInclusive<char>> {
        self.automaton.graph.sets.get(self.edge.on).iter().map(|&(first, last)| first..=last)
    }

    /// Those characters as a pattern, such as `\w` or `[^"\\]`.
    pub fn label(self) -> &'a str {
        &self.automaton.labels[self.edge.on]
    }
}

impl fmt::Debug for Transition<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Transition").field(&self.label()).field(&self.target()).finish()
    }
}

impl fmt::Debug for Automaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Automaton")
            .field("kind", &self.kind)
            .field("states", &self.states().count())
            .finish_non_exhaustive()
    }
}
