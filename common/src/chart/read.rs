//! Reads a forest off an engine's chart, from the root down.
//!
//! Dead ends cost nothing, and since answers are sorted, every engine gives the same forest.
//!
//! A node is *alone* when no other unread node overlaps it. Nothing else can then reach what lies
//! beneath it, so that is written straight to the tape, as a [fragment](super::fragment). An
//! ambiguous node leaves a hole there and opens an [ambiguous region](super::shared), in which nodes
//! are shared through a table. A region is read from the right and from the outside in, which brings
//! each node's parents before it, and lets go of every node that is alone. One that proves very
//! ambiguous is begun again as a [dense](super::dense) one.
//!
//! If only the first tree is wanted, the reader [prunes](Pruning) the derivations that cannot be
//! part of it. That leaves few ambiguous nodes under most real grammars.
//!
//! With `S -> ( E )` and `E -> E E | a`, on `( a a a )`:
//!
//! ```text
//! node       found to be                           becomes
//! S 0..5     alone                                 a fragment: S with "(", a hole and ")"
//! E 1..4     ambiguous, so it opens a region       packed nodes that split at 3 and at 2
//! E 2..4     overlapped by E 3..4 and 1..3         a node with one derivation
//! E 3..4     alone, as no unread node ends there   a fragment: E > "a"
//! ```

use std::mem::take;
use std::sync::Arc;

use super::fragment::Writer;
use super::plan::{PlanTable, Plans};
use super::region::{self, AmbiguousRegion, Task};
use super::{Chart, Goal, Step};
use crate::LimitError;
use crate::automata::{Edge, StateId};
use crate::compiled::{Category, CompiledGrammar, Labels, Pruning, StateInfo};
use crate::forest::derivation::{NodeId, PackedNode, Part};
use crate::forest::graph::Graph;
use crate::meter::Meter;
use crate::store::{Memo, bytes_of, make_room};
use crate::tree::Tape;
use crate::tree::chain::Item;
use crate::tree::tokens::Span;

pub(super) struct Reader<'a, C: Chart> {
    pub(super) grammar: &'a CompiledGrammar,
    pub(super) edges: &'a [Edge],
    pub(super) state_info: &'a [StateInfo],
    pub(super) chart: &'a mut C,
    pub(super) meter: &'a mut Meter,
    pub(super) pruning: Option<&'a Pruning>,
    pub(super) graph: Graph,
    pub(super) plans: &'a mut PlanTable,
    /// The writer of every fragment but the root's, and the bytes of one that is in use.
    writer: Writer<C::Cell>,
    pub(super) writing: usize,
    pub(super) alone: Vec<Task<C::Cell>>,
    /// The unread nodes of one span of the region.
    pub(super) group: Vec<Task<C::Cell>>,
    pub(super) region: AmbiguousRegion<C::Cell>,
    /// An empty node lies on the border of two spans, so these are shared throughout.
    pub(super) empty: Memo<3, Part>,
    pub(super) empty_tasks: Vec<Task<C::Cell>>,
    pub(super) cyclic: Vec<NodeId>,
    pub(super) endings: Vec<StateId>,
    pub(super) steps: Vec<Step<C::Cell>>,
    pub(super) packed: Vec<PackedNode>,
    parts: Vec<Part>,
}

impl<'a, C: Chart> Reader<'a, C> {
    pub(super) fn new(
        grammar: &'a CompiledGrammar,
        chart: &'a mut C,
        goal: Goal,
        plans: &'a mut Plans,
        meter: &'a mut Meter,
    ) -> Self {
        let prunes = goal == Goal::FirstTree;
        Self {
            grammar,
            edges: grammar.automata().edges(),
            state_info: grammar.state_info(),
            chart,
            meter,
            pruning: prunes.then(|| grammar.pruning()),
            graph: Graph::default(),
            plans: plans.of(prunes),
            writer: Writer::default(),
            writing: 0,
            alone: Vec::new(),
            group: Vec::new(),
            region: AmbiguousRegion::default(),
            empty: Memo::default(),
            empty_tasks: Vec::new(),
            cyclic: Vec::new(),
            endings: Vec::new(),
            steps: Vec::new(),
            packed: Vec::new(),
            parts: Vec::new(),
        }
    }

    /// Returns the graph unless the tape is one finished tree, the tape, and the nodes that the grammar
    /// lets go round a cycle.
    pub(super) fn read(
        mut self,
        span: Span,
        cell: C::Cell,
    ) -> Result<(Option<Graph>, Tape, Vec<NodeId>), LimitError> {
        let (rule, node) = (self.grammar.root(), self.graph.add(span));
        let mut trunk = Writer::trunk(span);
        let label = self.write_fragment(&mut trunk, rule, span, cell)?;
        if label.is_none() {
            self.alone.push(Task { node, category: Category::Rule(rule), span, cell });
        }
        self.writing = trunk.bytes();
        self.read_alone()?;
        while let Some(task) = self.empty_tasks.pop() {
            self.fill_packed(task)?;
        }
        self.check()?;
        self.meter.dense_regions = Some(self.graph.regions().len());

        let mut entries = trunk.entries;
        // A hole leaves a tape unfinished, and so does a node whose hidden leaves are yet to be found.
        let is_whole = label.is_some() && !entries[0].is_unfinished();
        if !is_whole {
            self.graph.shift_fragments(entries.len() as u32);
            label.inspect(|&label| self.graph.set_fragment(node, label, &trunk.holes, 0));
            make_room(&mut entries, self.writer.entries.len());
            entries.extend_from_slice(&self.writer.entries);
        }
        let tape = Tape { entries: Arc::new(entries), chains: self.plans.chains.clone() };
        Ok(((!is_whole).then_some(self.graph), tape, self.cyclic))
    }

    /// Reads the nodes that are alone, and all beneath them but the empty ones.
    pub(super) fn read_alone(&mut self) -> Result<(), LimitError> {
        let mut writer = take(&mut self.writer);
        while let Some(task @ Task { node, category, span, cell }) = self.alone.pop() {
            let is_read = match category {
                Category::Prefix(state) => self.fill_flat(node, state, span, cell),
                Category::Rule(rule) => {
                    let entry = writer.entries.len() as u32;
                    let label = self.write_fragment(&mut writer, rule, span, cell)?;
                    label.map(|label| self.graph.set_fragment(node, label, &writer.holes, entry))
                }
                Category::Terminal(_) => unreachable!("a leaf is no node"),
            };
            if is_read.is_none() {
                self.read_region(&mut writer, task)?;
            }
            if self.meter.count(1) {
                self.check_with(writer.bytes())?;
            }
        }
        self.writer = writer;
        Ok(())
    }

    /// Lists the children of a prefix that is alone, unless it has several derivations.
    fn fill_flat(
        &mut self,
        node: NodeId,
        state: StateId,
        mut span: Span,
        cell: C::Cell,
    ) -> Option<()> {
        let mut next = Some(self.only_step(state, span, cell)?);
        let mut parts = take(&mut self.parts);
        while let Some(step) = next.take() {
            let Edge { from, symbol, .. } = self.edges[step.edge.index()];
            parts.push(self.alone_part(
                symbol.into(),
                Span { start: step.split, ..span },
                step.child,
            ));
            span.end = step.split;
            if !self.is_beginning(from, span) {
                next = self.only_step(from, span, step.before);
                if next.is_none() {
                    parts.push(self.alone_part(Category::Prefix(from), span, step.before));
                }
            }
        }
        parts.reverse();
        self.meter.count(parts.len());
        self.graph.set_only(node, Labels::PREFIX, &parts);
        parts.clear();
        self.parts = parts;
        Some(())
    }

    /// The way to a state that is no beginning, if there is just one.
    #[inline(always)]
    pub(super) fn only_step(
        &mut self,
        state: StateId,
        span: Span,
        cell: C::Cell,
    ) -> Option<Step<C::Cell>> {
        if self.state_info[state.index()].is_on_empty_loop {
            return None;
        }
        self.find_steps(state, span, cell);
        if let [only] = self.steps[..] { Some(only) } else { None }
    }

    /// Whether no children come before a state that is reached over `span`.
    #[inline(always)]
    pub(super) fn is_beginning(&self, state: StateId, span: Span) -> bool {
        span.is_empty() && self.state_info[state.index()].is_beginning
    }

    /// Leaves in `endings` the states in which a node's derivations end, in order.
    #[inline]
    pub(super) fn find_endings(&mut self, category: Category, span: Span, cell: C::Cell) {
        self.endings.clear();
        match category {
            Category::Prefix(state) => self.endings.push(state),
            Category::Rule(rule) if span.is_empty() => {
                self.endings.extend(self.grammar.empty_endings(rule))
            }
            Category::Rule(rule) => self.chart.endings(rule, span, cell, &mut self.endings),
            Category::Terminal(_) => {}
        }
        if self.endings.len() > 1 {
            self.endings.sort_unstable();
            self.pruning.inspect(|it| it.prune_endings(&mut self.endings));
        }
    }

    /// Leaves in `steps` the ways to a state, the latest split first.
    #[inline]
    pub(super) fn find_steps(&mut self, state: StateId, span: Span, cell: C::Cell) {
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
                self.prune_steps();
            }
        }
    }

    /// Of two neighbouring steps that differ only in their child's symbol, drops one that is beaten.
    fn prune_steps(&mut self) {
        let Some(pruning) = self.pruning else { return };
        let start = |step: &Step<_>| (step.split, self.edges[step.edge.index()].from);
        self.steps.dedup_by(|next, kept| {
            let are_rivals = start(next) == start(kept);
            if are_rivals && pruning.beats(next.edge, kept.edge) {
                std::mem::swap(next, kept);
            }
            are_rivals && pruning.beats(kept.edge, next.edge)
        });
    }

    /// A leaf, or a node that nothing else can reach unless it is empty.
    #[inline]
    pub(super) fn alone_part(&mut self, category: Category, span: Span, cell: C::Cell) -> Part {
        match category {
            Category::Terminal(terminal) => {
                self.plans.provide(self.grammar, Item::Token(terminal));
                Part::leaf(terminal)
            }
            _ if span.is_empty() => self.empty_node(category, span.start).into(),
            _ => {
                let node = self.graph.add(span);
                self.alone.push(Task { node, category, span, cell });
                node.into()
            }
        }
    }

    #[inline(never)]
    pub(super) fn empty_node(&mut self, category: Category, position: u32) -> NodeId {
        let span = Span { start: position, end: position };
        let known = self.empty.entry(region::key(category, span), Part::ABSENT);
        known.node().unwrap_or_else(|| {
            let node = self.graph.add(span);
            self.empty_tasks.push(Task { node, category, span, cell: C::Cell::default() });
            *known = node.into();
            node
        })
    }

    /// The bytes that the engine and the reader hold.
    pub(super) fn bytes(&self) -> usize {
        let tasks = bytes_of(&self.alone) + bytes_of(&self.empty_tasks) + self.region.bytes();
        let tape = self.writer.bytes() + self.writing + self.plans.bytes();
        self.chart.bytes() + self.graph.bytes(0) + tasks + tape + self.empty.bytes()
    }

    pub(super) fn check(&mut self) -> Result<(), LimitError> {
        self.check_with(0)
    }

    /// Checks the limits, with so many more bytes held.
    #[cold]
    pub(super) fn check_with(&mut self, bytes: usize) -> Result<(), LimitError> {
        self.meter.check(self.bytes() + bytes)?;
        self.graph.stay_ahead();
        let is_full = self.graph.is_full(0)
            || self.plans.chains.is_full()
            || (bytes + self.writing) as u64 > 1 << 33;
        if is_full { Err(LimitError::Size) } else { Ok(()) }
    }
}
