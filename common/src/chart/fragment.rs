//! Writing what has one reading straight to the tape.
//!
//! A chart leads from a node to its last child, and then to the one before. So a fragment is written
//! from right to left, each node after its children, when its size and its shape are known. Turned
//! round, that is the order of a tree.

use super::plan::{Action, Place, Plan, Point};
use super::read::Reader;
use super::{Chart, Link};
use crate::LimitError;
use crate::compiled::{Category, LabelId, Labels};
use crate::forest::derivation::{NodeId, Part};
use crate::grammar::RuleId;
use crate::store::{Memo, bytes_of, make_room, stay_ahead};
use crate::tree::chain::ChainId;
use crate::tree::entry::Entry;
use crate::tree::tokens::Span;

/// The entries between two looks at the limits.
const PAUSE: usize = 4096;
/// With room for so many open nodes, a short input allocates its stack once.
const USUAL_DEPTH: usize = 32;

#[derive(Default)]
pub(super) struct Writer<Cell> {
    pub(super) entries: Vec<Entry>,
    /// The holes of the last fragment.
    pub(super) holes: Vec<Part>,
    open: Vec<Open<Cell>>,
    /// Whether it writes the root's fragment, and so has the rest of the input to its left.
    is_trunk: bool,
}

impl<Cell: Copy + Default> Writer<Cell> {
    pub(super) fn trunk(span: Span) -> Self {
        let mut writer = Self { is_trunk: true, ..Self::default() };
        // Most tapes fit, and room that is never written costs nothing.
        make_room(&mut writer.entries, 2 * span.len() as usize);
        writer.open.reserve(USUAL_DEPTH);
        writer
    }

    /// Writes the last child of `top`, or opens it and makes it the top. Returns the position at
    /// which to go on, unless the child must be a hole.
    #[inline(always)]
    fn write_child(
        &mut self,
        plan: Plan,
        top: &mut Open<Cell>,
        span: Span,
        cell: Cell,
    ) -> Option<u32> {
        match plan {
            Plan::Childless { entry, gives } => {
                self.entries.push(entry.ending_at(span.end));
                top.entry = top.entry.with_child(gives.into());
                Some(span.start)
            }
            // Empty nodes within empty nodes are shared, or a tape could grow exponentially.
            Plan::Parent { entry, point, shows_one } if top.flags & IS_EMPTY == 0 => {
                let flags =
                    (u32::from(shows_one) * SHOWS_ONE) | (u32::from(span.is_empty()) * IS_EMPTY);
                let child = Open {
                    entry: entry.sized(self.entries.len()),
                    point,
                    cell,
                    start: span.start,
                    flags,
                };
                self.open.push(std::mem::replace(top, child));
                Some(span.end)
            }
            Plan::Parent { .. } | Plan::Hole(..) => None,
        }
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
        bytes_of(&self.entries) + bytes_of(&self.holes) + bytes_of(&self.open)
    }
}

/// A node whose later children have been written. All fields are words, which lets the loop keep
/// them in registers.
#[derive(Clone, Copy)]
struct Open<Cell> {
    /// Its entry so far. The size is the length of the tape when it was opened.
    entry: Entry,
    /// Where its earlier children lead, and their cell.
    point: Point,
    cell: Cell,
    start: u32,
    flags: u32,
}

/// The chain of an open node shows one node, whatever its children are.
const SHOWS_ONE: u32 = 1;
const IS_EMPTY: u32 = 2;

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
                if is_one_node && !self.has_action(point, span, cell) {
                    return Ok(None);
                }
                let (entry, start, flags) = (entry.sized(first), span.start, shows_one.into());
                self.write_children(writer, Open { entry, point, cell, start, flags }, span.end)?;
            }
        }
        Ok(Some(self.finish_fragment(writer, first)))
    }

    /// Whether just one step of the chart leads to `point`, so that an action can write its child.
    /// The memo of actions is asked first, which most often spares a search of the chart.
    fn has_action(&mut self, point: Point, span: Span, cell: C::Cell) -> bool {
        let is_known = |link: Link<_>| self.plans.actions.get(point.key(link.signature)).is_some();
        self.only_link(span, cell).is_some_and(is_known)
            || self.find_action(point, span, cell).is_some()
    }

    /// The cell of an empty span means nothing, so it has no link.
    fn only_link(&self, span: Span, cell: C::Cell) -> Option<Link<C::Cell>> {
        if span.is_empty() { None } else { self.chart.only_link(span.end, cell) }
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
        self.plans.chains.top_label(writer.entries[first].chain())
    }

    /// Writes `top` and all beneath it.
    fn write_children(
        &mut self,
        writer: &mut Writer<C::Cell>,
        top: Open<C::Cell>,
        mut end: u32,
    ) -> Result<(), LimitError> {
        writer.open.push(top);
        let mut next_pause = writer.entries.len() + PAUSE;
        loop {
            end = write_known(self.chart, &self.plans.actions, writer, end, next_pause);
            let Some(top) = writer.open.pop() else { return Ok(()) };
            let span = Span { start: top.start, end };
            // The cell of an empty span means nothing, so a pause waits for another.
            if writer.entries.len() >= next_pause && !span.is_empty() {
                self.pause(writer, top.cell)?;
                next_pause = writer.entries.len() + PAUSE;
            }
            end = self.write_last_child(writer, top, span);
        }
    }

    /// Writes or opens the last child of `top` over `span`, the slow way, and returns the position
    /// at which to go on.
    fn write_last_child(
        &mut self,
        writer: &mut Writer<C::Cell>,
        mut top: Open<C::Cell>,
        span: Span,
    ) -> u32 {
        let Some((action, start, [before, cell])) = self.find_action(top.point, span, top.cell)
        else {
            self.write_ambiguous(writer, top, span);
            return span.start;
        };
        if let Some(link) = self.only_link(span, top.cell) {
            self.plans.actions.insert(top.point.key(link.signature), action);
        }
        (top.point, top.cell) = (action.before, before);
        let span = Span { start, ..span };
        let end = writer.write_child(action.child, &mut top, span, cell).unwrap_or_else(|| {
            self.write_as_hole(writer, action.child, span, cell);
            top.entry = top.entry.unfinished(true);
            start
        });
        writer.open.push(top);
        end
    }

    /// Leaves a hole for the children of `top` over `span`, which can be had in several ways.
    fn write_ambiguous(&mut self, writer: &mut Writer<C::Cell>, top: Open<C::Cell>, span: Span) {
        let Open { entry, point, cell, .. } = top;
        if writer.entries.len() > entry.size() {
            let prefix = self.alone_part(Category::Prefix(self.plans.point(point).0), span, cell);
            writer.add_hole(ChainId::NONE, prefix, span.end);
            writer.open.push(Open { point: Point::BEGINNING, ..top });
        } else {
            // Those are all of its children, so the node itself is ambiguous.
            self.write_as_hole(writer, Plan::Parent { entry, point, shows_one: false }, span, cell);
        }
        if let Some(above) = writer.open.last_mut() {
            above.entry = above.entry.unfinished(true);
        }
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

/// Goes on writing the open nodes back from the position `end`, for as long as their actions are
/// known and the tape is shorter than `until`. Returns the position at which it stops.
///
/// Nearly all the time of reading a real input is spent here, with one look-up for each child.
#[inline(never)]
fn write_known<C: Chart>(
    chart: &C,
    actions: &Memo<4, Action>,
    writer: &mut Writer<C::Cell>,
    mut end: u32,
    until: usize,
) -> u32 {
    let Some(mut top) = writer.open.pop() else { return end };
    loop {
        if top.start == end {
            if !top.point.is_beginning() {
                break;
            }
            let entry = top.entry.sized(writer.entries.len() + 1 - top.entry.size());
            writer.entries.push(entry);
            let gives = if top.flags & SHOWS_ONE != 0 { 1 } else { entry.shown() };
            let Some(parent) = writer.open.pop() else { return end };
            top = Open {
                entry: parent.entry.with_child(gives).unfinished(entry.is_unfinished()),
                ..parent
            };
            continue;
        }
        let Some(link) = chart.only_link(end, top.cell).filter(|_| writer.entries.len() < until)
        else {
            break;
        };
        let Some(action) = actions.get(top.point.key(link.signature)) else { break };
        let (start, before, cell) = match action.place {
            Place::Link => (link.split, link.before, link.child),
            Place::Start => (top.start, top.cell, top.cell),
            Place::End => (end, top.cell, top.cell),
        };
        let mut next = Open { point: action.before, cell: before, ..top };
        let Some(at) = writer.write_child(action.child, &mut next, Span { start, end }, cell)
        else {
            break;
        };
        (top, end) = (next, at);
    }
    writer.open.push(top);
    end
}
