//! The fewest tokens before and after each point of a grammar, and which they are.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;
use std::hash::Hash;

use rustc_hash::FxHashMap;
use spinney_common::grammar::{RuleId, Symbol, TerminalId};
use spinney_common::internal::compiled::{Automata, Edge, EdgeId, StateId};
use spinney_common::internal::store::Lists;

use super::length::Length;

/// For each vertex that can be reached, its distance and the last edge on the way there.
pub(super) type Distances<V> = FxHashMap<V, (Length, Option<EdgeId>)>;

/// Dijkstra's algorithm. `successors` sees the vertices settled so far, so that an edge may need two
/// of them (Knuth 1977), and offers others with their whole distance.
pub(super) fn distances<V: Copy + Ord + Hash>(
    sources: impl Iterator<Item = V>,
    successors: impl Fn(V, &Distances<V>, &mut dyn FnMut(V, Length, EdgeId)),
) -> Distances<V> {
    let mut queue: BinaryHeap<_> = sources.map(|it| Reverse((Length::NONE, it, None))).collect();
    let mut settled = Distances::default();
    while let Some(Reverse((length, vertex, edge))) = queue.pop() {
        if let Entry::Vacant(entry) = settled.entry(vertex) {
            entry.insert((length, edge));
            let mut offer = |next, length, edge| queue.push(Reverse((length, next, Some(edge))));
            successors(vertex, &settled, &mut offer);
        }
    }
    settled
}

/// Shortest ways through automata in which every edge is part of some sentence.
pub(super) struct Shortest {
    automata: Automata,
    /// For each state, the way to the end of its rule, and the first edge on it.
    rest: Vec<(Length, Option<EdgeId>)>,
    /// For each state, the way from the start of its rule, and the last edge on it.
    before: Vec<(Length, Option<EdgeId>)>,
    /// For each rule, the tokens around it in a sentence, and the edge that calls it there.
    around: Vec<(Length, Option<EdgeId>)>,
}

impl Shortest {
    pub(super) fn new(automata: &Automata, root: RuleId) -> Self {
        let uses = automata.states().flat_map(|state| automata.calls(state));
        let uses = uses.map(|call| (call.symbol.index(), call.edge));
        let uses = Lists::group(automata.rules().len(), uses);
        let finals = automata.states().filter(|&state| automata.is_final(state));
        let rest = distances(finals, |state, settled, offer| {
            let rule = automata.rule_of(state);
            let uses = if automata.initial(rule) == state { uses.get(rule.index()) } else { &[] };
            for id in automata.incoming(state).map(|(id, _)| id).chain(uses.iter().copied()) {
                let Edge { from, symbol, to } = automata.edge(id);
                let own = match symbol {
                    Symbol::Terminal(_) => Some(Length::ONE),
                    Symbol::Rule(rule) => settled.get(&automata.initial(rule)).map(|it| it.0),
                };
                if let (Some(own), Some(&(after, _))) = (own, settled.get(&to)) {
                    offer(from, own + after, id);
                }
            }
        });
        let mut shortest = Self {
            automata: automata.clone(),
            rest: table(automata.states(), &rest),
            before: Vec::new(),
            around: Vec::new(),
        };

        let initials = automata.rules().map(|rule| automata.initial(rule));
        let before = distances(initials, |state, settled, offer| {
            for id in exits(automata, state) {
                let Edge { symbol, to, .. } = automata.edge(id);
                offer(to, settled[&state].0 + shortest.symbol(symbol), id);
            }
        });
        shortest.before = table(automata.states(), &before);

        let around = distances([root].into_iter(), |rule, settled, offer| {
            for state in automata.states_of(rule) {
                for call in automata.calls(state) {
                    let siblings = shortest.before(state) + shortest.rest(call.to);
                    offer(call.symbol, settled[&rule].0 + siblings, call.edge);
                }
            }
        });
        shortest.around = table(automata.rules(), &around);
        shortest
    }

    pub(super) fn symbol(&self, symbol: Symbol) -> Length {
        match symbol {
            Symbol::Terminal(_) => Length::ONE,
            Symbol::Rule(rule) => self.rest(self.automata.initial(rule)),
        }
    }

    pub(super) fn rest(&self, state: StateId) -> Length {
        self.rest[state].0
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

    fn onwards_from(&self, state: StateId) -> impl Iterator<Item = Symbol> {
        let first = |state: StateId| self.rest[state].1.map(|id| self.automata.edge(id));
        std::iter::successors(first(state), move |edge| first(edge.to)).map(|edge| edge.symbol)
    }

    /// The symbols around `rule` in a shortest sentence: those before it, the last first, and those
    /// after it.
    pub(super) fn context(&self, mut rule: RuleId) -> (Vec<Symbol>, Vec<Symbol>) {
        let (mut left, mut right) = (Vec::new(), Vec::new());
        while let Some(call) = self.around[rule].1.map(|id| self.automata.edge(id)) {
            left.extend(self.backwards_from(call.from));
            right.extend(self.onwards_from(call.to));
            rule = self.automata.rule_of(call.from);
        }
        (left, right)
    }

    /// A shortest text of some symbols, which are given the last first.
    pub(super) fn expand(&self, mut backwards: Vec<Symbol>) -> impl Iterator<Item = TerminalId> {
        std::iter::from_fn(move || {
            loop {
                match backwards.pop()? {
                    Symbol::Terminal(terminal) => return Some(terminal),
                    // The tree of an empty text can be exponentially large.
                    empty if self.symbol(empty) == Length::NONE => {}
                    Symbol::Rule(rule) => {
                        let older = backwards.len();
                        backwards.extend(self.onwards_from(self.automata.initial(rule)));
                        backwards[older..].reverse();
                    }
                }
            }
        })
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
