//! Writing what has one reading straight to the tape.
//!
//! A chart leads from a node to its last child, and then to the one before. So a fragment is written
//! from right to left, each node after its children, when its size and its shape are known. Turned
//! round, that is the order of a tree.

use std::hint::select_unpredictable;

use super::Chart;
use super::plan::{Action, Place, Plan, Point};
use super::read::Reader;
use crate::LimitError;
use crate::compiled::{Category, LabelId, Labels};
use crate::forest::derivation::{NodeId, Part};
use crate::grammar::RuleId;
use crate::store::{bytes_of, make_room, stay_ahead};
use crate::tree::chain::{ChainId, Item};
use crate::tree::entry::Entry;
use crate::tree::tokens::Span;

/// The entries between two looks at the limits.
const PAUSE: usize = 4096;

#[derive(Default)]
pub(super) struct Writer<Cell> {
    pub(super) entries: Vec<Entry>,
    /// The holes of the last fragment.
    pub(super) holes: Vec<Part>,
    outer: Vec<Open<Cell>>,
    /// Whether it writes the root's fragment, and so has the rest of the input to its left.
    is_trunk: bool,
}

impl<Cell: Default> Writer<Cell> {
    pub(super) fn trunk(span: Span) -> Self {
        let mut writer = Self { is_trunk: true, ..Self::default() };
        // Most tapes fit, and room that is never written costs nothing.
        make_room(&mut writer.entries, 2 * span.len() as usize);
        writer
    }

    /// Adds a hole that ends at `end`, beneath a chain that may have no links.
    fn add_hole(&mut self, above: ChainId, node: Part, end: u32) {
        self.holes.push(node);
        self.entries.push(Entry::hole(end));
        if above != ChainId::NONE {
            self.entries.push(Entry::parent(above, 2).unfinished(true));
        }
    }

    pub(super) fn bytes(&self) -> usize {
        bytes_of(&self.entries) + bytes_of(&self.holes) + bytes_of(&self.outer)
    }
}

/// A node whose later children have been written.
#[derive(Clone, Copy)]
struct Open<Cell> {
    /// Its entry so far. The size is the length of the tape when it was opened.
    entry: Entry,
    /// Where its earlier children lead, and their cell.
    point: Point,
    cell: Cell,
    start: u32,
    shows_one: bool,
    is_empty: bool,
}

impl<C: Chart> Reader<'_, C> {
    /// Appends the fragment of a node that is alone and returns its label, unless that node itself
    /// has several derivations.
    pub(super) fn write_fragment(
        &mut self,
        writer: &mut Writer<C::Cell>,
        rule: RuleId,
        span: Span,
        cell: C::Cell,
    ) -> Result<Option<LabelId>, LimitError> {
        let first = writer.entries.len();
        writer.holes.clear();
        match self.plan(rule, span, cell, Labels::PREFIX) {
            Plan::Childless { entry, .. } => writer.entries.push(entry.ending_at(span.end)),
            Plan::Hole(ChainId::NONE, _) => return Ok(None),
            plan @ Plan::Hole(..) => self.write_as_hole(writer, plan, span, cell),
            Plan::Parent { entry, point, shows_one } => {
                let is_one_node = self.plans.chains.get(entry.chain()).nodes == 1;
                if is_one_node && self.action(point, span, cell).is_none() {
                    return Ok(None);
                }
                let (entry, start) = (entry.sized(first), span.start);
                self.write_children(
                    writer,
                    Open { entry, point, cell, start, shows_one, is_empty: false },
                    span.end,
                )?;
            }
        }
        Ok(Some(self.finish_fragment(writer, first)))
    }

    /// Makes `node` a fragment of just a chain, above a node of the graph.
    pub(super) fn write_chain(
        &mut self,
        writer: &mut Writer<C::Cell>,
        node: NodeId,
        chain: ChainId,
        below: Part,
    ) {
        let first = writer.entries.len();
        writer.holes.clear();
        writer.add_hole(chain, below, self.graph.span(node).end);
        let label = self.finish_fragment(writer, first);
        self.graph.set_fragment(node, label, &writer.holes, first as u32);
    }

    /// Turns the entries from `first` on round, and returns the label of their top.
    fn finish_fragment(&mut self, writer: &mut Writer<C::Cell>, first: usize) -> LabelId {
        self.meter.count((writer.entries.len() - first) % PAUSE);
        writer.entries[first..].reverse();
        writer.holes.reverse();
        match self.plans.chains.get(writer.entries[first].chain()).item {
            Item::Node(label) => label,
            Item::Token(_) => unreachable!("a fragment begins with a node"),
        }
    }

    /// Writes `top` and all beneath it. Nearly all the time of reading a real input is spent here.
    #[inline(never)]
    fn write_children(
        &mut self,
        writer: &mut Writer<C::Cell>,
        mut top: Open<C::Cell>,
        mut end: u32,
    ) -> Result<(), LimitError> {
        let mut next_pause = writer.entries.len() + PAUSE;
        loop {
            let span = Span { start: top.start, end };
            if span.is_empty() {
                if top.point.is_beginning() {
                    let entry = top.entry.sized(writer.entries.len() + 1 - top.entry.size());
                    writer.entries.push(entry);
                    let Some(parent) = writer.outer.pop() else { return Ok(()) };
                    let gives = if top.shows_one { 1 } else { entry.shown() };
                    top = Open {
                        entry: parent.entry.with_child(gives).unfinished(entry.is_unfinished()),
                        ..parent
                    };
                    continue;
                }
            } else if writer.entries.len() >= next_pause {
                // The cell of an empty span means nothing, so a pause waits for another.
                self.pause(writer, top.cell)?;
                next_pause = writer.entries.len() + PAUSE;
            }

            let Some((action, start, [before, cell])) = self.action(top.point, span, top.cell)
            else {
                let Some(next) = self.write_ambiguous(writer, top, span) else { return Ok(()) };
                (top, end) = (next, span.start);
                continue;
            };
            (top.point, top.cell) = (action.before, before);
            match action.child {
                Plan::Childless { entry, gives } => {
                    writer.entries.push(entry.ending_at(end));
                    (top.entry, end) = (top.entry.with_child(gives.into()), start);
                }
                // Empty nodes within empty nodes are shared, or a tape could grow exponentially.
                Plan::Parent { entry, point, shows_one } if !top.is_empty => {
                    let entry = entry.sized(writer.entries.len());
                    writer.outer.push(top);
                    top = Open { entry, point, cell, start, shows_one, is_empty: start == end };
                }
                plan => {
                    self.write_as_hole(writer, plan, Span { start, end }, cell);
                    (top.entry, end) = (top.entry.unfinished(true), start);
                }
            }
        }
    }

    /// What [`find_action`](Self::find_action) gives, in one look-up if the chart has a link.
    #[inline(always)]
    fn action(
        &mut self,
        point: Point,
        span: Span,
        cell: C::Cell,
    ) -> Option<(Action, u32, [C::Cell; 2])> {
        let link = if span.is_empty() { None } else { self.chart.only_link(span.end, cell) };
        let Some(link) = link else { return self.find_action(point, span, cell) };
        let key = point.key(link.signature);
        let Some(&action) = self.plans.actions.get(key) else {
            return self.learn_action(key, point, span, cell);
        };
        let own = select_unpredictable(action.place == Place::Start, span.start, span.end);
        let is_linked = action.place == Place::Link;
        let before = select_unpredictable(is_linked, link.before, cell);
        let child = select_unpredictable(is_linked, link.child, cell);
        Some((action, select_unpredictable(is_linked, link.split, own), [before, child]))
    }

    #[cold]
    fn learn_action(
        &mut self,
        key: [u32; 4],
        point: Point,
        span: Span,
        cell: C::Cell,
    ) -> Option<(Action, u32, [C::Cell; 2])> {
        let found = self.find_action(point, span, cell)?;
        self.plans.actions.insert(key, found.0);
        Some(found)
    }

    /// Leaves a hole for the children of `top` over `span`, which can be had in several ways.
    /// Returns the node to go on with.
    #[cold]
    fn write_ambiguous(
        &mut self,
        writer: &mut Writer<C::Cell>,
        top: Open<C::Cell>,
        span: Span,
    ) -> Option<Open<C::Cell>> {
        let Open { entry, point, cell, shows_one, .. } = top;
        let next = if writer.entries.len() > entry.size() {
            let prefix = self.alone_part(Category::Prefix(self.plans.point(point).0), span, cell);
            writer.add_hole(ChainId::NONE, prefix, span.end);
            Open { point: Point::BEGINNING, ..top }
        } else {
            // Those are all of its children, so the node itself is ambiguous.
            self.write_as_hole(writer, Plan::Parent { entry, point, shows_one }, span, cell);
            writer.outer.pop()?
        };
        Some(Open { entry: next.entry.unfinished(true), ..next })
    }

    /// Checks the limits. The trunk also reads the holes that it has passed, so that the engine can
    /// free its chart from `cell` on while the tape grows.
    #[cold]
    fn pause(&mut self, writer: &mut Writer<C::Cell>, cell: C::Cell) -> Result<(), LimitError> {
        stay_ahead(&mut writer.entries);
        self.meter.count(PAUSE);
        if !writer.is_trunk {
            return self.check_with(writer.bytes());
        }
        self.writing = writer.bytes();
        self.check()?;
        self.read_alone()?;
        self.chart.forget_after(cell);
        Ok(())
    }

    /// Writes the chain of a plan, with a hole for its last node.
    #[cold]
    fn write_as_hole(
        &mut self,
        writer: &mut Writer<C::Cell>,
        plan: Plan,
        span: Span,
        cell: C::Cell,
    ) {
        let (above, rule) = self.plans.split_last(self.grammar, plan);
        let node = self.alone_part(Category::Rule(rule), span, cell);
        writer.add_hole(above, node, span.end);
    }
}
