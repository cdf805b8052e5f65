//! The automata of all rules, with their states numbered together.

mod body;

pub use body::{Body, translate};
pub(crate) use body::{BodyBuilder, first_of_each_alias, translate_with};

use crate::define_id;
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::store::Lists;

define_id! {
    /// A point part of the way through a rule: an Earley item, a prefix in the normal form, and
    /// what is left of a rule after a derivative.
    pub StateId
}

define_id! {
    /// An edge. Those into one state are consecutive, in written order.
    pub EdgeId
}

/// One child, and the states before and after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    /// The state before.
    pub from: StateId,
    /// The child.
    pub symbol: Symbol,
    /// The state after.
    pub to: StateId,
}

/// An [`Edge`] as seen from the state that it leaves.
#[derive(Clone, Copy, Debug)]
pub struct Exit<S> {
    /// The child.
    pub symbol: S,
    /// The state after it.
    pub to: StateId,
    /// The edge.
    pub edge: EdgeId,
}

/// A grammar as one automaton a rule. A rule's states are consecutive, the initial one first.
#[derive(Clone, Debug)]
pub struct Automata {
    terminals: usize,
    /// For each rule its initial state, and then the number of states.
    initial: Vec<StateId>,
    rule_of: Vec<RuleId>,
    /// Sorted by terminal.
    scans: Lists<Exit<TerminalId>>,
    calls: Lists<Exit<RuleId>>,
    incoming: Lists<Edge>,
    endings: Lists<u32>,
}

impl Automata {
    /// Joins the bodies of all rules, over the terminals below `terminals`.
    pub fn new(bodies: &[Body], terminals: usize) -> Self {
        let (mut initial, mut rule_of, mut edges) = (Vec::new(), Vec::new(), Vec::new());
        let mut endings = Lists::default();
        for (rule, body) in bodies.iter().enumerate() {
            let first = rule_of.len();
            initial.push(StateId::new(first));
            for state in 0..body.states() {
                rule_of.push(RuleId::new(rule));
                endings.push(body.endings.get(state).iter().copied());
                let from = StateId::new(first + state);
                let edge =
                    |&(symbol, to)| Edge { from, symbol, to: StateId::new(first + to as usize) };
                edges.extend(body.edges.get(state).iter().map(edge));
            }
        }
        initial.push(StateId::new(rule_of.len()));
        Self::link(terminals, initial, rule_of, endings, edges)
    }

    /// The same states with only some of the edges.
    #[must_use]
    pub fn retain(self, keep: impl Fn(&Edge) -> bool) -> Self {
        if self.edges().iter().all(&keep) {
            return self;
        }
        let edges = self.edges().iter().copied().filter(keep).collect();
        Self::link(self.terminals, self.initial, self.rule_of, self.endings, edges)
    }

    fn link(
        terminals: usize,
        initial: Vec<StateId>,
        rule_of: Vec<RuleId>,
        endings: Lists<u32>,
        edges: Vec<Edge>,
    ) -> Self {
        let states = rule_of.len();
        let (mut scans, mut calls) = (Vec::new(), Vec::new());
        let incoming = Lists::group(states, edges.into_iter().map(|edge| (edge.to.index(), edge)));
        for (index, &Edge { from, symbol, to }) in incoming.items().iter().enumerate() {
            let edge = EdgeId::new(index);
            match symbol {
                Symbol::Terminal(symbol) => scans.push((from.index(), Exit { symbol, to, edge })),
                Symbol::Rule(symbol) => calls.push((from.index(), Exit { symbol, to, edge })),
            }
        }
        scans.sort_unstable_by_key(|&(_, scan)| (scan.symbol, scan.edge));
        Self {
            terminals,
            initial,
            rule_of,
            scans: Lists::group(states, scans),
            calls: Lists::group(states, calls),
            incoming,
            endings,
        }
    }

    /// How many terminals there are.
    #[inline]
    pub fn terminal_count(&self) -> usize {
        self.terminals
    }

    /// Every rule.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = RuleId> + use<> {
        (0..self.initial.len() - 1).map(RuleId::new)
    }

    /// Every state.
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + use<> {
        (0..self.rule_of.len()).map(StateId::new)
    }

    /// The states of one rule.
    pub fn states_of(&self, rule: RuleId) -> impl ExactSizeIterator<Item = StateId> + use<> {
        (self.initial[rule].index()..self.initial[rule.index() + 1].index()).map(StateId::new)
    }

    /// The state before a rule's first child.
    #[inline]
    pub fn initial(&self, rule: RuleId) -> StateId {
        self.initial[rule]
    }

    /// The last of a rule's states.
    #[inline]
    pub fn last(&self, rule: RuleId) -> StateId {
        StateId::new(self.initial[rule.index() + 1].index() - 1)
    }

    /// The rule that a state is part of.
    #[inline]
    pub fn rule_of(&self, state: StateId) -> RuleId {
        self.rule_of[state]
    }

    /// The terminals that may come next, in rising order, and where each leads.
    #[inline]
    pub fn scans(&self, state: StateId) -> &[Exit<TerminalId>] {
        self.scans.get(state.index())
    }

    /// Calls `found` with the exit on each of `terminals` that may come next. They are sorted.
    #[inline(always)]
    pub fn scan(
        &self,
        state: StateId,
        terminals: &[TerminalId],
        mut found: impl FnMut(Exit<TerminalId>),
    ) {
        debug_assert!(terminals.is_sorted());
        // Each of the shorter list is looked up in the longer.
        let scans = self.scans(state);
        if scans.len() < terminals.len() {
            let is_met = |scan: &&Exit<_>| terminals.binary_search(&scan.symbol).is_ok();
            return scans.iter().filter(is_met).copied().for_each(found);
        }
        for &terminal in terminals {
            let from = scans.partition_point(|scan| scan.symbol < terminal);
            for &scan in scans[from..].iter().take_while(|scan| scan.symbol == terminal) {
                found(scan);
            }
        }
    }

    /// The rules that may come next, and where each leads.
    #[inline]
    pub fn calls(&self, state: StateId) -> &[Exit<RuleId>] {
        self.calls.get(state.index())
    }

    /// The edges into a state.
    #[inline]
    pub fn incoming(&self, state: StateId) -> impl ExactSizeIterator<Item = (EdgeId, Edge)> {
        let ids = self.incoming.range(state.index()).map(EdgeId::new);
        ids.zip(self.incoming.get(state.index()).iter().copied())
    }

    /// The indices of the edges into a state.
    #[inline]
    pub fn edges_into(&self, state: StateId) -> std::ops::Range<usize> {
        self.incoming.range(state.index())
    }

    /// Whether any child may come next. If none may, the rule can only end at this state.
    #[inline]
    pub fn has_exits(&self, state: StateId) -> bool {
        !(self.scans(state).is_empty() && self.calls(state).is_empty())
    }

    /// Every edge, in the order of their ids.
    #[inline]
    pub fn edges(&self) -> &[Edge] {
        self.incoming.items()
    }

    /// One edge.
    #[inline]
    pub fn edge(&self, id: EdgeId) -> Edge {
        self.edges()[id.index()]
    }

    /// Every edge whose child is a rule, with that rule.
    pub fn call_edges(&self) -> impl Iterator<Item = (RuleId, Edge)> {
        self.edges().iter().filter_map(|&edge| match edge.symbol {
            Symbol::Rule(rule) => Some((rule, edge)),
            Symbol::Terminal(_) => None,
        })
    }

    /// The alternatives that end at a state.
    #[inline]
    pub fn endings(&self, state: StateId) -> &[u32] {
        self.endings.get(state.index())
    }

    /// Whether the rule may end at a state.
    #[inline]
    pub fn is_final(&self, state: StateId) -> bool {
        !self.endings.range(state.index()).is_empty()
    }

    /// Where a state's endings lie among those of all states.
    #[inline]
    pub(crate) fn ending_range(&self, state: StateId) -> std::ops::Range<usize> {
        self.endings.range(state.index())
    }
}
