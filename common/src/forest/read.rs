//! Reads a forest off an engine's chart, from the root down.
//!
//! Dead ends cost nothing, and since answers are sorted, every engine gives the same graph.
//!
//! While all its ancestors have one derivation, a node has one parent. It needs no look-up then,
//! and its children are listed flat. Only beneath an ambiguous node are nodes shared through a
//! table, which is emptied at the next such node, since the spans of the two do not overlap.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::graph::{Graph, MOST_PARTS, NodeId, Packed, Part, Span, Way};
use crate::LimitError;
use crate::compiled::{CompiledGrammar, LabelIds, Labels, Role, StateId};
use crate::engine::{Chart, Meter, Step};
use crate::grammar::{RuleId, Symbol};
use crate::store::{bytes_of, bytes_of_map, clear_map};

/// What a node derives.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Subject {
    Rule(RuleId),
    /// The children that lead to this state.
    Prefix(StateId),
}

/// A node whose derivations are yet to be read.
struct Task<Cell> {
    node: NodeId,
    subject: Subject,
    cell: Cell,
    shared: bool,
}

pub(super) struct Reader<'a, C: Chart> {
    grammar: &'a CompiledGrammar,
    chart: &'a mut C,
    graph: Graph,
    tasks: Vec<Task<C::Cell>>,
    shared: FxHashMap<(Subject, Span), NodeId>,
    /// An empty node lies on the border of two spans, so these are kept throughout.
    empty: FxHashMap<(Subject, Span), NodeId>,
    may_cycle: bool,
    endings: Vec<(StateId, C::Cell)>,
    steps: Vec<Step<C::Cell>>,
    parts: Vec<Part>,
    packed: Vec<Packed>,
}

impl<'a, C: Chart> Reader<'a, C> {
    pub(super) fn new(grammar: &'a CompiledGrammar, chart: &'a mut C) -> Self {
        Self {
            grammar,
            chart,
            graph: Graph::default(),
            tasks: Vec::new(),
            shared: FxHashMap::default(),
            empty: FxHashMap::default(),
            may_cycle: false,
            endings: Vec::new(),
            steps: Vec::new(),
            parts: Vec::new(),
            packed: Vec::new(),
        }
    }

    /// Returns the graph, and whether it holds anything that the grammar lets go round a cycle.
    pub(super) fn read(
        mut self,
        span: Span,
        cell: C::Cell,
        meter: &mut Meter,
    ) -> Result<(Graph, bool), LimitError> {
        self.node(Subject::Rule(self.grammar.root()), span, cell, false);
        while let Some(task) = self.tasks.pop() {
            let derivations = self.fill(task);
            if meter.count(derivations) {
                self.check(meter)?;
            }
        }
        self.check(meter)?;
        Ok((self.graph, self.may_cycle))
    }

    fn check(&self, meter: &mut Meter) -> Result<(), LimitError> {
        let own = bytes_of(&self.tasks) + bytes_of_map(&self.shared) + bytes_of_map(&self.empty);
        meter.check(self.chart.bytes() + self.graph.bytes() + own)?;
        if self.graph.is_full() { Err(LimitError::Size) } else { Ok(()) }
    }

    /// Finds the derivations of one node, and returns their number.
    #[inline]
    fn fill(&mut self, Task { node, subject, cell, shared }: Task<C::Cell>) -> usize {
        let (grammar, span) = (self.grammar, self.graph.span(node));
        self.endings.clear();
        let cyclic = match subject {
            Subject::Prefix(state) => {
                self.endings.push((state, cell));
                grammar.is_on_empty_loop(state)
            }
            Subject::Rule(rule) if matches!(grammar.role(rule), Role::Leaf(_) | Role::Gap) => {
                self.fill_opaque(node, rule);
                return 1;
            }
            Subject::Rule(rule) => {
                self.find_endings(rule, span, cell);
                grammar.is_cyclic(rule)
            }
        };
        self.may_cycle |= cyclic;
        if !shared {
            if !cyclic && self.fill_flat(node, subject, span) {
                return 1;
            }
            clear_map(&mut self.shared);
            self.shared.insert((subject, span), node);
        }
        self.fill_packed(node, subject, span);
        self.packed.len()
    }

    /// A terminal spelt out in characters has one derivation, which nobody wants to see.
    fn fill_opaque(&mut self, node: NodeId, rule: RuleId) {
        let automata = self.grammar.automata();
        let label = automata.states_of(rule).find_map(|state| Labels::at(automata, state).next());
        let label = label.expect("a rule that is part of a parse can end");
        self.graph.set_only(node, Way { label, parts: &[] });
    }

    /// Lists the children of a node that has one parent, if it has one derivation.
    #[inline]
    fn fill_flat(&mut self, node: NodeId, subject: Subject, mut span: Span) -> bool {
        let [(state, cell)] = self.endings[..] else { return false };
        let mut labels = self.labels(subject, state);
        let (Some(label), None) = (labels.next(), labels.next()) else { return false };
        let Some(mut step) = self.only_step(state, span, cell) else { return false };
        self.parts.clear();
        loop {
            let edge = self.grammar.automata().edge(step.edge);
            let child =
                self.child(edge.symbol, Span { start: step.split, ..span }, step.child, false);
            self.parts.push(child);
            span.end = step.split;
            if self.is_beginning(edge.from) {
                break;
            }
            match self.only_step(edge.from, span, step.before) {
                Some(earlier) if self.parts.len() + 1 < MOST_PARTS => step = earlier,
                _ => {
                    let prefix = self.node(Subject::Prefix(edge.from), span, step.before, false);
                    self.parts.push(prefix.into());
                    break;
                }
            }
        }
        self.parts.reverse();
        self.graph.set_only(node, Way { label, parts: &self.parts });
        true
    }

    #[inline]
    fn only_step(&mut self, state: StateId, span: Span, cell: C::Cell) -> Option<Step<C::Cell>> {
        if span.is_empty() || self.grammar.is_on_empty_loop(state) {
            return None;
        }
        self.steps.clear();
        self.chart.steps(state, span, cell, &mut self.steps);
        if let [only] = self.steps[..] { Some(only) } else { None }
    }

    /// Gives a node each of its derivations as a prefix and a last child.
    fn fill_packed(&mut self, node: NodeId, subject: Subject, span: Span) {
        let automata = self.grammar.automata();
        self.packed.clear();
        for index in 0..self.endings.len() {
            let (state, cell) = self.endings[index];
            let labels = self.labels(subject, state);
            // A loop must run through one node for it to be seen as a cycle.
            if matches!(subject, Subject::Rule(_)) && self.grammar.is_on_empty_loop(state) {
                let whole = self.node(Subject::Prefix(state), span, cell, true).into();
                self.packed.extend(labels.map(|label| Packed::new(label, Some(whole), None)));
                continue;
            }
            if span.is_empty() && automata.initial(automata.rule_of(state)) == state {
                self.packed.extend(labels.clone().map(|label| Packed::new(label, None, None)));
            }
            self.find_steps(state, span, cell);
            for index in 0..self.steps.len() {
                let Step { edge, split, before, child } = self.steps[index];
                let edge = automata.edge(edge);
                let prefix = (!self.is_beginning(edge.from)).then(|| {
                    self.node(Subject::Prefix(edge.from), Span { end: split, ..span }, before, true)
                });
                let child = self.child(edge.symbol, Span { start: split, ..span }, child, true);
                for label in labels.clone() {
                    self.packed.push(Packed::new(label, prefix.map(Part::from), Some(child)));
                }
            }
        }
        self.graph.set_packed(node, &self.packed);
    }

    #[inline]
    fn find_endings(&mut self, rule: RuleId, span: Span, cell: C::Cell) {
        let grammar = self.grammar;
        if span.is_empty() {
            let states = grammar.automata().states_of(rule);
            let ends =
                states.filter(|&it| grammar.is_after_empty(it) && grammar.automata().is_final(it));
            self.endings.extend(ends.map(|state| (state, cell)));
        } else {
            self.chart.endings(rule, span, cell, &mut self.endings);
            if self.endings.len() > 1 {
                self.endings.sort_unstable_by_key(|&(state, _)| state);
            }
        }
    }

    fn find_steps(&mut self, state: StateId, span: Span, cell: C::Cell) {
        let grammar = self.grammar;
        self.steps.clear();
        if span.is_empty() {
            for (id, edge) in grammar.automata().incoming(state) {
                if grammar.is_after_empty(edge.from) && grammar.is_nullable(edge.symbol) {
                    self.steps.push(Step { edge: id, split: span.end, before: cell, child: cell });
                }
            }
        } else {
            self.chart.steps(state, span, cell, &mut self.steps);
            self.steps.sort_unstable_by_key(|step| (Reverse(step.split), step.edge));
        }
    }

    #[inline]
    fn labels(&self, subject: Subject, state: StateId) -> LabelIds {
        match subject {
            Subject::Rule(_) => Labels::at(self.grammar.automata(), state),
            Subject::Prefix(_) => Labels::of_prefix(),
        }
    }

    /// Whether no children can come before this state.
    #[inline]
    fn is_beginning(&self, state: StateId) -> bool {
        self.grammar.automata().incoming(state).len() == 0
    }

    #[inline]
    fn child(&mut self, symbol: Symbol, span: Span, cell: C::Cell, shared: bool) -> Part {
        match symbol {
            Symbol::Terminal(terminal) => Part::leaf(terminal),
            Symbol::Rule(rule) => self.node(Subject::Rule(rule), span, cell, shared).into(),
        }
    }

    #[inline]
    fn node(&mut self, subject: Subject, span: Span, cell: C::Cell, shared: bool) -> NodeId {
        let shared = shared || span.is_empty();
        let mut add = || {
            let node = self.graph.add(span);
            self.tasks.push(Task { node, subject, cell, shared });
            node
        };
        if !shared {
            return add();
        }
        let table = if span.is_empty() { &mut self.empty } else { &mut self.shared };
        *table.entry((subject, span)).or_insert_with(add)
    }
}
