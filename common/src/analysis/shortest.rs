//! Shortest derivations: the fewest terminals that finish a rule from each state, and which they are.
//!
//! ```text
//! S -> "(" S ")" | A A        state            length   completion
//! A -> "a"                    • "a"            1        "a"
//!                             • A A            2        A A
//!                             "(" • S ")"      3        S ")"
//! ```

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::automata::{Automata, Edge, EdgeId, StateId};
use crate::grammar::{Symbol, TerminalId};
use crate::store::Lists;

/// For each state, a shortest way to the end of its rule. At a rule's initial state, that is a
/// shortest derivation of the rule.
///
/// Methods that take automata want those that it was made from.
#[derive(Clone, Debug)]
pub struct Shortest {
    lengths: Vec<Option<u64>>,
    /// The first edge on each way. A final state has none.
    first_edges: Vec<Option<EdgeId>>,
}

impl Shortest {
    /// Settles the states in the order of their lengths, from the final ones back (Knuth, "A
    /// generalization of Dijkstra's algorithm", 1977). Of two equally short ways it keeps the one
    /// that it has first, or else the one with the lesser edge.
    pub fn new(automata: &Automata) -> Self {
        let states = automata.states().len();
        let calls = automata.states().flat_map(|state| automata.calls(state));
        let calls = calls.map(|call| (automata.initial(call.symbol).index(), call.edge));
        let calls_of_initial = Lists::group(states, calls);

        let mut found = Self { lengths: vec![None; states], first_edges: vec![None; states] };
        let finals = automata.states().filter(|&state| automata.is_final(state));
        let mut queue: BinaryHeap<_> = finals.map(|state| Reverse((0, state, None))).collect();
        while let Some(Reverse((length, state, first_edge))) = queue.pop() {
            if found.lengths[state].is_some() {
                continue;
            }
            (found.lengths[state], found.first_edges[state]) = (Some(length), first_edge);
            // An edge needs the lengths of both its child and its target. It is tried when either
            // is settled, and succeeds at the later of the two.
            let incoming = automata.incoming(state).map(|(id, _)| id);
            let edges = incoming.chain(calls_of_initial.get(state.index()).iter().copied());
            queue.extend(edges.filter_map(|id| {
                let Edge { from, symbol, to } = automata.edge(id);
                let total = found.symbol(automata, symbol)?.saturating_add(found.rest(to)?);
                debug_assert!(total >= length, "states are settled in rising order");
                Some(Reverse((total, from, Some(id))))
            }));
        }
        found
    }

    /// The fewest terminals from a state to the end of its rule, unless the rule cannot end.
    /// Lengths can be exponential in the size of a grammar, so they stop at `u64::MAX`.
    #[inline]
    pub fn rest(&self, state: StateId) -> Option<u64> {
        self.lengths[state]
    }

    /// The fewest terminals that a symbol derives, unless it derives nothing.
    #[inline]
    pub fn symbol(&self, automata: &Automata, symbol: Symbol) -> Option<u64> {
        match symbol {
            Symbol::Terminal(_) => Some(1),
            Symbol::Rule(rule) => self.rest(automata.initial(rule)),
        }
    }

    /// The children on a shortest way from a state to the end of its rule.
    pub fn completion(&self, automata: &Automata, state: StateId) -> impl Iterator<Item = Symbol> {
        let first = |state: StateId| self.first_edges[state].map(|id| automata.edge(id));
        std::iter::successors(first(state), move |edge| first(edge.to)).map(|edge| edge.symbol)
    }

    /// The terminals of a shortest derivation of some symbols, each of which derives something.
    /// They are given as a stack, with the leftmost on top.
    pub fn expand(
        &self,
        automata: &Automata,
        mut stack: Vec<Symbol>,
    ) -> impl Iterator<Item = TerminalId> {
        std::iter::from_fn(move || {
            loop {
                match stack.pop()? {
                    Symbol::Terminal(terminal) => return Some(terminal),
                    // The tree of an empty text can be exponentially large, so it is not walked.
                    empty if self.symbol(automata, empty) == Some(0) => {}
                    Symbol::Rule(rule) => {
                        let below = stack.len();
                        stack.extend(self.completion(automata, automata.initial(rule)));
                        stack[below..].reverse();
                    }
                }
            }
        })
    }
}
