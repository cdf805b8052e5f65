//! Reading an ambiguous region, whose nodes may have several parents.

use std::mem::take;

use super::fragment::Writer;
use super::plan::Plan;
use super::read::Reader;
use super::region::{self, Task};
use super::{Chart, Step};
use crate::LimitError;
use crate::automata::{Edge, StateId};
use crate::compiled::{Category, Labels};
use crate::forest::dense::DenseRegion;
use crate::forest::derivation::{PackedNode, Part};
use crate::limits::Threshold;
use crate::tree::chain::{ChainId, Item};
use crate::tree::tokens::Span;

/// A region is dense once it has shown this many derivations, and so many for each node.
const DENSE_DERIVATIONS: Threshold = Threshold::new(512, 2).in_tier(2);
const DENSE_ARITY: Threshold = Threshold::new(8, 1).in_tier(2);

/// Where a span has more unread nodes than this, few are likely to be chains of their own.
const MOST_CHAINS: usize = 4;

impl<C: Chart> Reader<'_, C> {
    #[inline(never)]
    pub(super) fn read_region(
        &mut self,
        writer: &mut Writer<C::Cell>,
        first: Task<C::Cell>,
    ) -> Result<(), LimitError> {
        let (mark, limits) = (self.graph.mark(), self.meter.limits());
        let [entries, alone, empty, cyclic] =
            [writer.entries.len(), self.alone.len(), self.empty_tasks.len(), self.cyclic.len()];
        let (least, arity) = (DENSE_DERIVATIONS.under(limits), DENSE_ARITY.under(limits));
        let may_be_dense = first.span.len() <= DenseRegion::MOST_TOKENS
            && Category::count(self.grammar.automata()) < 1 << 24
            && !self.grammar.has_priorities_on_cycles();
        self.region.begin(first);
        let (mut group, mut previous) = (take(&mut self.group), first.span);
        let (mut nodes, mut derivations) = (1, self.fill_packed(first)?);
        while !(may_be_dense && derivations >= least && derivations > arity * nodes) {
            let Some(is_overlapped) = self.region.pop_group(&mut group) else {
                self.group = group;
                return Ok(());
            };
            // Only a node of the same span can be both read already and beneath these.
            let is_first_of_span = std::mem::replace(&mut previous, group[0].span) != group[0].span;
            if is_first_of_span && !is_overlapped && group.len() == 1 {
                self.alone.append(&mut group);
            }
            self.let_go_of_chains(writer, &mut group);
            let chains = self.hold_back_chains(&mut group);
            for task in group.drain(chains..) {
                (nodes, derivations) = (nodes + 1, derivations + self.fill_packed(task)?);
            }
        }

        self.graph.rewind(mark);
        writer.entries.truncate(entries);
        self.alone.truncate(alone);
        self.cyclic.truncate(cyclic);
        for task in self.empty_tasks.drain(empty..) {
            *self.empty.entry(region::key(task.category, task.span), Part::ABSENT) = Part::ABSENT;
        }
        self.read_dense(first)
    }

    /// Takes the unread nodes of one span out of the region, if each is the top of a chain that
    /// nothing else can reach. Most nodes of a real grammar's regions are in such chains.
    fn let_go_of_chains(&mut self, writer: &mut Writer<C::Cell>, group: &mut Vec<Task<C::Cell>>) {
        if group.len() > MOST_CHAINS {
            return;
        }
        let mut last_rules = [None; MOST_CHAINS];
        for (index, &Task { node, category, span, cell }) in group.iter().enumerate() {
            let Category::Rule(rule) = category else { return };
            let plan = self.plan(rule, span, cell, Labels::PREFIX);
            let (above, last) = self.plans.split_last(self.grammar, plan);
            // Whatever has reached a node of a chain leads on to its last, so that is the test.
            let is_reached = last != rule && self.region.has(Category::Rule(last), span);
            match plan {
                _ if is_reached || last_rules.contains(&Some(last)) => return,
                Plan::Childless { .. } => last_rules[index] = Some(last),
                _ if group.len() == 1 && above != ChainId::NONE => {
                    let below = self.shared_part(Category::Rule(last), span, cell);
                    self.write_chain(writer, node, above, below);
                    return group.clear();
                }
                _ => return,
            }
        }
        self.alone.append(group);
    }

    /// Moves to the front the nodes that are chains down to a leaf, and returns their number. They
    /// wait until the others have been read, unless there are no others.
    fn hold_back_chains(&mut self, group: &mut [Task<C::Cell>]) -> usize {
        let mut chains = 0;
        for index in 0..if group.len() <= MOST_CHAINS { group.len() } else { 0 } {
            if let Task { category: Category::Rule(rule), span, cell, .. } = group[index]
                && let Plan::Childless { .. } = self.plan(rule, span, cell, Labels::PREFIX)
            {
                group.swap(chains, index);
                chains += 1;
            }
        }
        if chains == group.len() { 0 } else { chains }
    }

    /// Gives a node each of its derivations as a prefix and a last child, and says how many.
    pub(super) fn fill_packed(&mut self, task: Task<C::Cell>) -> Result<usize, LimitError> {
        let (Task { node, category, span, cell }, automata) = (task, self.grammar.automata());
        if let Category::Rule(rule) = category
            && self.grammar.is_opaque(rule)
        {
            let label = Labels::first_of(automata, rule);
            self.plans.provide(self.grammar, Item::Node(label));
            self.graph.set_only(node, label, &[]);
            return Ok(1);
        }
        self.find_endings(category, span, cell);
        self.cyclic.extend(category.may_cycle(self.grammar).then_some(node));
        self.packed.clear();
        for index in 0..self.endings.len() {
            let state = self.endings[index];
            let labels = category.labels(automata, state);
            labels.clone().for_each(|it| self.plans.provide(self.grammar, Item::Node(it)));
            if category.wraps(self.grammar, state) {
                let whole = self.shared_part(Category::Prefix(state), span, cell);
                self.packed.extend(labels.map(|label| PackedNode::new(label, Some(whole), None)));
                continue;
            }
            if span.is_empty() && automata.initial(automata.rule_of(state)) == state {
                self.packed.extend(labels.clone().map(|label| PackedNode::new(label, None, None)));
            }
            self.find_steps(state, span, cell);
            for index in 0..self.steps.len() {
                let Step { edge, split, before, child } = self.steps[index];
                let Edge { from, symbol, .. } = self.edges[edge.index()];
                let (left, right) = (Span { end: split, ..span }, Span { start: split, ..span });
                let prefix = (!self.is_beginning(from, left))
                    .then(|| self.shared_prefix(from, left, before));
                let child = Some(self.shared_part(symbol.into(), right, child));
                labels.clone().for_each(|it| self.packed.push(PackedNode::new(it, prefix, child)));
            }
        }
        self.graph.set_packed(node, &self.packed);
        if self.meter.count(self.packed.len()) {
            self.check()?;
        }
        Ok(self.packed.len())
    }

    /// The children before a state. Where those are always one symbol, they need no node.
    #[inline(always)]
    fn shared_prefix(&mut self, state: StateId, span: Span, cell: C::Cell) -> Part {
        let category = if span.is_empty() {
            Category::Prefix(state)
        } else {
            self.state_info[state.index()].prefix
        };
        self.shared_part(category, span, cell)
    }

    #[inline(always)]
    fn shared_part(&mut self, category: Category, span: Span, cell: C::Cell) -> Part {
        match category {
            Category::Rule(_) | Category::Prefix(_) if !span.is_empty() => {
                self.region.node(category, span, cell, || self.graph.add(span)).into()
            }
            _ => self.alone_part(category, span, cell),
        }
    }
}
