//! The fewest tokens before and after each point of a grammar, and which they are.
//!
//! With `S -> "(" A ")"` and `A -> "a" • "b"`, one token comes *before* the dot in its rule, one is
//! the *rest* of the rule, and three are *around* `A`: the brackets and the end of the input. The
//! search adds these up to estimate how long a sentence must be, and spells them out to finish one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;
use std::hash::Hash;

use rustc_hash::FxHashMap;
use spinney_common::grammar::{RuleId, Symbol, TerminalId};
use spinney_common::internal::analysis::Shortest;
use spinney_common::internal::compiled::{Automata, Edge, EdgeId, StateId};

use super::length::Length;

/// For each vertex that can be reached, its distance and the last edge on the way there.
pub(super) type Distances<V> = FxHashMap<V, (Length, Option<EdgeId>)>;

/// Dijkstra's algorithm. `successors` is given a vertex and its distance, and offers each next
/// vertex with its whole distance.
pub(super) fn distances<V: Copy + Ord + Hash>(
    sources: impl Iterator<Item = V>,
    successors: impl Fn(V, Length, &mut dyn FnMut(V, Length, EdgeId)),
) -> Distances<V> {
    let mut queue: BinaryHeap<_> = sources.map(|it| Reverse((Length::NONE, it, None))).collect();
    let mut settled = Distances::default();
    while let Some(Reverse((length, vertex, edge))) = queue.pop() {
        if let Entry::Vacant(entry) = settled.entry(vertex) {
            entry.insert((length, edge));
            let mut offer = |next, length, edge| queue.push(Reverse((length, next, Some(edge))));
            successors(vertex, length, &mut offer);
        }
    }
    settled
}

/// Shortest ways through automata in which every edge is part of some sentence.
pub(super) struct Contexts {
    automata: Automata,
    /// For each state, the way to the end of its rule.
    rest: Shortest,
    /// For each state, the way from the start of its rule, and the last edge on it.
    before: Vec<(Length, Option<EdgeId>)>,
    /// For each rule, the tokens around it in a sentence, and the edge that calls it there.
    around: Vec<(Length, Option<EdgeId>)>,
}

impl Contexts {
    pub(super) fn new(automata: &Automata, root: RuleId) -> Self {
        let mut shortest = Self {
            automata: automata.clone(),
            rest: Shortest::new(automata),
            before: Vec::new(),
            around: Vec::new(),
        };

        let initials = automata.rules().map(|rule| automata.initial(rule));
        let before = distances(initials, |state, length, offer| {
            for id in exits(automata, state) {
                let Edge { symbol, to, .. } = automata.edge(id);
                offer(to, length + shortest.symbol(symbol), id);
            }
        });
        shortest.before = table(automata.states(), &before);

        let around = distances([root].into_iter(), |rule, length, offer| {
            for state in automata.states_of(rule) {
                for call in automata.calls(state) {
                    let siblings = shortest.before(state) + shortest.rest(call.to);
                    offer(call.symbol, length + siblings, call.edge);
                }
            }
        });
        shortest.around = table(automata.rules(), &around);
        shortest
    }

    pub(super) fn symbol(&self, symbol: Symbol) -> Length {
        Length::of(self.rest.symbol(&self.automata, symbol))
    }

    pub(super) fn rest(&self, state: StateId) -> Length {
        Length::of(self.rest.rest(state))
    }

    pub(super) fn before(&self, state: StateId) -> Length {
        self.before[state].0
    }

    pub(super) fn around(&self, rule: RuleId) -> Length {
        self.around[rule].0
    }

    /// The children on a shortest way from the start of a rule to `state`, the last first.
    pub(super) fn backwards_from(&self, state: StateId) -> impl Iterator<Item = Symbol> {
        let last = |state: StateId| self.before[state].1.map(|id| self.automata.edge(id));
        std::iter::successors(last(state), move |edge| last(edge.from)).map(|edge| edge.symbol)
    }

    /// The symbols around `rule` in a shortest sentence: those before it, the last first, and those
    /// after it.
    pub(super) fn context(&self, mut rule: RuleId) -> (Vec<Symbol>, Vec<Symbol>) {
        let (mut left, mut right) = (Vec::new(), Vec::new());
        while let Some(call) = self.around[rule].1.map(|id| self.automata.edge(id)) {
            left.extend(self.backwards_from(call.from));
            right.extend(self.rest.completion(&self.automata, call.to));
            rule = self.automata.rule_of(call.from);
        }
        (left, right)
    }

    /// A shortest text of some symbols, which are given the last first.
    pub(super) fn expand(&self, backwards: Vec<Symbol>) -> impl Iterator<Item = TerminalId> {
        self.rest.expand(&self.automata, backwards)
    }
}

/// The edges that leave a state.
pub(super) fn exits(automata: &Automata, state: StateId) -> impl Iterator<Item = EdgeId> {
    let scans = automata.scans(state).iter().map(|scan| scan.edge);
    scans.chain(automata.calls(state).iter().map(|call| call.edge))
}

fn table<V: Eq + Hash>(
    vertices: impl Iterator<Item = V>,
    found: &Distances<V>,
) -> Vec<(Length, Option<EdgeId>)> {
    vertices.map(|vertex| found.get(&vertex).copied().unwrap_or((Length::ANY, None))).collect()
}
