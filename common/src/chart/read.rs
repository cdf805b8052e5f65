//! Reads a forest off an engine's chart, from the root down.
//!
//! Dead ends cost nothing, and since answers are sorted, every engine gives the same graph.
//!
//! A node is *alone* when no other unread node overlaps it. Nothing else can then reach what lies
//! beneath it, so its children need no look-up, and are listed flat. An ambiguous node opens an
//! *ambiguous region*, in which nodes are shared through a table. A region is read from the right and
//! from the outside in, which brings each node's parents before it, and lets go of every node that
//! is alone.

use std::mem::take;

use super::region::{AmbiguousRegion, NodeKind, Rows, Task};
use super::{Chart, Step};
use crate::LimitError;
use crate::automata::{Edge, StateId};
use crate::compiled::{CompiledGrammar, LabelId, Labels, Role, StateInfo};
use crate::forest::graph::{Graph, MOST_PARTS, NodeId, PackedNode, Part, Span, StoredDerivation};
use crate::grammar::{RuleId, Symbol};
use crate::meter::Meter;
use crate::store::{Memo, bytes_of};

pub(super) struct Reader<'a, C: Chart> {
    grammar: &'a CompiledGrammar,
    edges: &'a [Edge],
    state_info: &'a [StateInfo],
    chart: &'a mut C,
    meter: &'a mut Meter,
    graph: Graph,
    alone: Vec<Task<C::Cell>>,
    region: AmbiguousRegion<C::Cell>,
    /// An empty node lies on the border of two spans, so these are shared throughout.
    empty: Memo<3, NodeId>,
    empty_tasks: Vec<Task<C::Cell>>,
    may_cycle: bool,
    dense_nodes: usize,
    endings: Vec<(StateId, C::Cell)>,
    steps: Vec<Step<C::Cell>>,
    packed: Vec<PackedNode>,
}

impl<'a, C: Chart> Reader<'a, C> {
    pub(super) fn new(
        grammar: &'a CompiledGrammar,
        chart: &'a mut C,
        meter: &'a mut Meter,
    ) -> Self {
        Self {
            grammar,
            edges: grammar.automata().edges(),
            state_info: grammar.state_info(),
            chart,
            meter,
            graph: Graph::default(),
            alone: Vec::new(),
            region: AmbiguousRegion::default(),
            empty: Memo::default(),
            empty_tasks: Vec::new(),
            may_cycle: false,
            dense_nodes: 0,
            endings: Vec::new(),
            steps: Vec::new(),
            packed: Vec::new(),
        }
    }

    /// Returns the graph, and whether it holds anything that the grammar lets go round a cycle.
    pub(super) fn read(mut self, span: Span, cell: C::Cell) -> Result<(Graph, bool), LimitError> {
        self.alone_node(NodeKind::Rule(self.grammar.root()), span, cell);
        while let Some(task) = self.alone.pop() {
            if let Err(ambiguous) = self.fill_flat(task) {
                self.read_region(ambiguous)?;
            }
            self.spend(1)?;
        }
        while let Some(task) = self.empty_tasks.pop() {
            self.fill_packed(task)?;
        }
        self.check()?;
        self.meter.report("dense nodes", self.dense_nodes);
        Ok((self.graph, self.may_cycle))
    }

    #[inline(never)]
    fn read_region(&mut self, first: Task<C::Cell>) -> Result<(), LimitError> {
        self.region.begin(first);
        self.fill_packed(first)?;
        let mut previous = first.span;
        while let Some((task, is_overlapped)) = self.region.pop() {
            // Only a node of the same span can be both read already and beneath this one.
            if is_overlapped || task.span == previous {
                self.fill_packed(task)?;
            } else {
                self.alone.push(task);
            }
            previous = task.span;
        }
        Ok(())
    }

    /// Lists the children of a node that is alone, after any chain of only children. Gives back
    /// the node at which that stops because it has several derivations.
    #[inline(always)]
    fn fill_flat(&mut self, mut task: Task<C::Cell>) -> Result<(), Task<C::Cell>> {
        let (label, state, cell) = match task.kind {
            NodeKind::Prefix(state) => (Labels::PREFIX, state, task.cell),
            NodeKind::Rule(rule) => self.descend(rule, &mut task).ok_or(task)?,
        };
        let mut span = task.span;
        let mut step = self.only_step(state, span, cell).ok_or(task)?;
        let first_part = self.graph.next_part();
        loop {
            let Edge { from, symbol, .. } = self.edges[step.edge.index()];
            let child = match symbol {
                Symbol::Terminal(terminal) => Part::leaf(terminal),
                Symbol::Rule(rule) => self.alone_node(
                    NodeKind::Rule(rule),
                    Span { start: step.split, ..span },
                    step.child,
                ),
            };
            self.graph.push_part(child);
            span.end = step.split;
            if self.is_beginning(from, span) {
                break;
            }
            match self.only_step(from, span, step.before) {
                Some(earlier) if self.graph.next_part() - first_part + 1 < MOST_PARTS => {
                    step = earlier
                }
                _ => {
                    let prefix = self.alone_node(NodeKind::Prefix(from), span, step.before);
                    self.graph.push_part(prefix);
                    break;
                }
            }
        }
        self.graph.set_reversed_parts(task.node, label, first_part);
        Ok(())
    }

    /// Moves a task down the only children that the chart can name at once, and gives its ending
    /// there, if it has just one.
    #[inline(always)]
    fn descend(
        &mut self,
        mut rule: RuleId,
        task: &mut Task<C::Cell>,
    ) -> Option<(LabelId, StateId, C::Cell)> {
        for &state in self.chart.only_endings(rule, task.span, task.cell) {
            let StateInfo { label, only_child, .. } = self.state_info[state.index()];
            let Some(child_rule) = only_child else { return Some((label?, state, task.cell)) };
            let child = self.graph.add(task.span);
            self.graph
                .set_only(task.node, StoredDerivation { label: label?, parts: &[child.into()] });
            (rule, task.node, task.kind) = (child_rule, child, NodeKind::Rule(child_rule));
        }
        if self.is_opaque(rule) {
            return None;
        }
        self.find_endings(rule, task.span, task.cell);
        let [(state, cell)] = self.endings[..] else { return None };
        Some((self.state_info[state.index()].label?, state, cell))
    }

    #[inline(always)]
    fn only_step(&mut self, state: StateId, span: Span, cell: C::Cell) -> Option<Step<C::Cell>> {
        if span.is_empty() || self.state_info[state.index()].is_on_empty_loop {
            return None;
        }
        self.chart.only_step(state, span, cell, &mut self.steps)
    }

    /// Gives a node each of its derivations as a prefix and a last child.
    fn fill_packed(
        &mut self,
        Task { node, kind, span, cell }: Task<C::Cell>,
    ) -> Result<(), LimitError> {
        let automata = self.grammar.automata();
        match kind {
            NodeKind::Prefix(state) => {
                self.endings.clear();
                self.endings.push((state, cell));
                self.may_cycle |= self.state_info[state.index()].is_on_empty_loop;
            }
            NodeKind::Rule(rule) if self.is_opaque(rule) => {
                let label = automata.states_of(rule).find_map(|it| Labels::at(automata, it).next());
                let label = label.expect("a rule that is part of a parse can end");
                self.graph.set_only(node, StoredDerivation { label, parts: &[] });
                return Ok(());
            }
            NodeKind::Rule(rule) => {
                self.find_endings(rule, span, cell);
                self.may_cycle |= self.grammar.is_cyclic(rule);
            }
        }
        self.packed.clear();
        for index in 0..self.endings.len() {
            let (state, cell) = self.endings[index];
            let labels = match kind {
                NodeKind::Rule(_) => Labels::at(automata, state),
                NodeKind::Prefix(_) => Labels::of_prefix(),
            };
            // A loop must run through one node for it to be seen as a cycle.
            if matches!(kind, NodeKind::Rule(_)) && self.state_info[state.index()].is_on_empty_loop
            {
                let whole = self.shared_node(NodeKind::Prefix(state), span, cell);
                self.packed.extend(labels.map(|label| PackedNode::new(label, Some(whole), None)));
                continue;
            }
            if span.is_empty() && automata.initial(automata.rule_of(state)) == state {
                self.packed.extend(labels.clone().map(|label| PackedNode::new(label, None, None)));
            }
            self.find_steps(state, span, cell);
            let steps = take(&mut self.steps);
            for steps in steps.chunk_by(|a, b| a.edge == b.edge) {
                if !(Rows::pay(steps.len(), span, self.meter.limits())
                    && self.pack_dense(steps, span, labels.clone()))
                {
                    steps.iter().for_each(|&step| self.pack(step, span, labels.clone()));
                }
            }
            self.steps = steps;
        }
        self.graph.set_packed(node, &self.packed);
        self.spend(self.packed.len())
    }

    /// The prefix and the last child of a step.
    #[inline(always)]
    fn parts_of(&mut self, step: Step<C::Cell>, span: Span) -> (Option<Part>, Part) {
        let Edge { from, symbol, .. } = self.edges[step.edge.index()];
        let (left, right) = (Span { end: step.split, ..span }, Span { start: step.split, ..span });
        let prefix = (!self.is_beginning(from, left))
            .then(|| self.shared_node(NodeKind::Prefix(from), left, step.before));
        let child = match symbol {
            Symbol::Terminal(terminal) => Part::leaf(terminal),
            Symbol::Rule(rule) => self.shared_node(NodeKind::Rule(rule), right, step.child),
        };
        (prefix, child)
    }

    #[inline(always)]
    fn pack(&mut self, step: Step<C::Cell>, span: Span, labels: impl Iterator<Item = LabelId>) {
        let (prefix, child) = self.parts_of(step, span);
        labels.for_each(|label| self.packed.push(PackedNode::new(label, prefix, Some(child))));
    }

    /// Does what [`pack`](Self::pack) would for many steps over one edge, unless it has no rows.
    #[inline(never)]
    fn pack_dense(
        &mut self,
        steps: &[Step<C::Cell>],
        span: Span,
        mut labels: impl Iterator<Item = LabelId>,
    ) -> bool {
        let Edge { from, symbol, .. } = self.edges[steps[0].edge.index()];
        let (Symbol::Rule(rule), Some(label), None) = (symbol, labels.next(), labels.next()) else {
            return false;
        };
        let rows = &mut self.region.rows;
        let prefixes = rows.row(NodeKind::Prefix(from), span.start, span.len());
        let children = rows.row(NodeKind::Rule(rule), span.end, span.len());
        let (Some(prefixes), Some(children)) = (prefixes, children) else { return false };

        let (mut parts, mut packed) = (take(&mut rows.parts), take(&mut self.packed));
        packed.extend(steps.iter().map(|&step| {
            let left = prefixes + (step.split - span.start) as usize;
            let right = children + (span.end - step.split) as usize;
            if parts[left] != Part::ABSENT && parts[right] != Part::ABSENT {
                return PackedNode::new(label, Some(parts[left]), Some(parts[right]));
            }
            std::hint::cold_path();
            let (prefix, child) = self.parts_of(step, span);
            (parts[left], parts[right]) = (prefix.unwrap_or(Part::ABSENT), child);
            PackedNode::new(label, prefix, Some(child))
        }));
        (self.region.rows.parts, self.packed) = (parts, packed);
        self.dense_nodes += 1;
        true
    }

    /// Whether no children come before a state that is reached over `span`.
    #[inline(always)]
    fn is_beginning(&self, state: StateId, span: Span) -> bool {
        span.is_empty() && self.state_info[state.index()].is_beginning
    }

    /// A terminal spelt out in characters has one derivation, which nobody wants to see.
    #[inline]
    fn is_opaque(&self, rule: RuleId) -> bool {
        matches!(self.grammar.role(rule), Role::Leaf(_) | Role::Gap)
    }

    #[inline]
    fn find_endings(&mut self, rule: RuleId, span: Span, cell: C::Cell) {
        self.endings.clear();
        if span.is_empty() {
            self.endings
                .extend(self.grammar.empty_endings(rule).iter().map(|&state| (state, cell)));
        } else {
            self.chart.endings(rule, span, cell, &mut self.endings);
            if self.endings.len() > 1 {
                self.endings.sort_unstable_by_key(|&(state, _)| state);
            }
        }
    }

    #[inline]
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
            if self.steps.len() > 1 {
                let order =
                    |step: &Step<_>| u64::from(!step.split) << 32 | step.edge.index() as u64;
                self.steps.sort_unstable_by_key(order);
            }
        }
    }

    #[inline(always)]
    fn alone_node(&mut self, kind: NodeKind, span: Span, cell: C::Cell) -> Part {
        if span.is_empty() {
            return self.empty_node(kind, span, cell);
        }
        let node = self.graph.add(span);
        self.alone.push(Task { node, kind, span, cell });
        node.into()
    }

    #[inline(always)]
    fn shared_node(&mut self, kind: NodeKind, span: Span, cell: C::Cell) -> Part {
        if span.is_empty() {
            return self.empty_node(kind, span, cell);
        }
        self.region.node(kind, span, cell, || self.graph.add(span)).into()
    }

    #[inline(never)]
    fn empty_node(&mut self, kind: NodeKind, span: Span, cell: C::Cell) -> Part {
        let add = || {
            let node = self.graph.add(span);
            self.empty_tasks.push(Task { node, kind, span, cell });
            node
        };
        Part::from(*self.empty.get_or_insert_with(kind.key(span), add))
    }

    #[inline]
    fn spend(&mut self, steps: usize) -> Result<(), LimitError> {
        if self.meter.count(steps) { self.check() } else { Ok(()) }
    }

    #[cold]
    fn check(&mut self) -> Result<(), LimitError> {
        let tasks = bytes_of(&self.alone) + bytes_of(&self.empty_tasks);
        let own = tasks + self.region.bytes() + self.empty.bytes();
        self.meter.check(self.chart.bytes() + self.graph.bytes() + own)?;
        self.graph.stay_ahead();
        if self.graph.is_full() { Err(LimitError::Size) } else { Ok(()) }
    }
}
