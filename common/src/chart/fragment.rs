//! Writing what has one reading straight to the tape.
//!
//! A chart leads from a node to its last child, and then to the one before. So a fragment is written
//! from right to left, each node after its children, when its size and its shape are known. Turned
//! round, that is the order of a tree.

use super::plan::Plan;
use super::read::Reader;
use super::{Chart, Step};
use crate::LimitError;
use crate::automata::{Edge, StateId};
use crate::compiled::{Category, Entrance, LabelId, Labels};
use crate::forest::derivation::Part;
use crate::grammar::{RuleId, Symbol};
use crate::store::{bytes_of, make_room, stay_ahead};
use crate::tree::chain::{ChainId, Item};
use crate::tree::entry::Entry;
use crate::tree::tokens::Span;

/// The signature of all empty spans, whose endings follow from the grammar.
const EMPTY: u32 = u32::MAX;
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

    pub(super) fn bytes(&self) -> usize {
        bytes_of(&self.entries) + bytes_of(&self.holes) + bytes_of(&self.outer)
    }
}

/// A node whose later children have been written.
#[derive(Clone, Copy)]
struct Open<Cell> {
    entry: Entry,
    /// The label that shapes its leaves.
    owner: LabelId,
    /// Where its earlier children lead, and their cell.
    state: StateId,
    cell: Cell,
    start: u32,
    /// The length of the tape when it was opened.
    first: u32,
    /// How many children it shows so far.
    shown: u32,
    shows_one: bool,
    is_empty: bool,
}

/// The last child of some children, and what comes before it.
struct Last<Cell> {
    symbol: Symbol,
    start: u32,
    cell: Cell,
    /// The state and the cell of the others.
    before: (StateId, Cell),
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
        match self.plan(rule, span, cell) {
            Plan::Childless(entry, _) => writer.entries.push(entry.ending_at(span.end)),
            Plan::Leaf(above, leaf) => {
                let entry = self.plans.leaf(self.grammar, above, Labels::PREFIX, leaf);
                writer.entries.push(entry.ending_at(span.end));
            }
            Plan::Hole(ChainId::NONE, _) => return Ok(None),
            Plan::Hole(above, rule) => {
                self.write_hole(writer, above, Category::Rule(rule), span, cell)
            }
            Plan::Parent { entry, state, owner, shows_one } => {
                let is_one_node = self.plans.chains.get(entry.chain()).nodes == 1;
                if is_one_node && self.last_child(state, span, cell).is_none() {
                    return Ok(None);
                }
                let (start, first) = (span.start, first as u32);
                let top = Open {
                    entry,
                    owner,
                    state,
                    cell,
                    start,
                    first,
                    shown: 0,
                    shows_one,
                    is_empty: false,
                };
                self.write_children(writer, top, span.end)?;
            }
        }
        self.meter.count((writer.entries.len() - first) % PAUSE);
        writer.entries[first..].reverse();
        writer.holes.reverse();
        match self.plans.chains.get(writer.entries[first].chain()).item {
            Item::Node(label) => Ok(Some(label)),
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
            let (entry, gives) = if self.is_beginning(top.state, span) {
                let entry = top
                    .entry
                    .sized(writer.entries.len() + 1 - top.first as usize)
                    .showing(top.shown);
                let gives = if top.shows_one { 1 } else { top.shown.min(2) };
                let Some(parent) = writer.outer.pop() else {
                    writer.entries.push(entry);
                    return Ok(());
                };
                top = Open { entry: parent.entry.unfinished(entry.is_unfinished()), ..parent };
                (entry, gives)
            } else if let Some(last) = self.last_child(top.state, span, top.cell) {
                // The cell of an empty span means nothing, so a pause waits for another.
                if writer.entries.len() >= next_pause && !span.is_empty() {
                    self.pause(writer, top.cell)?;
                    next_pause = writer.entries.len() + PAUSE;
                }
                let (span, cell) = (Span { start: last.start, end }, last.cell);
                (top.state, top.cell) = last.before;
                let plan = match last.symbol {
                    Symbol::Rule(rule) => self.plan(rule, span, cell),
                    Symbol::Terminal(terminal) => Plan::Leaf(ChainId::NONE, Item::Token(terminal)),
                };
                let (entry, gives) = match plan {
                    Plan::Childless(entry, gives) => (entry, gives),
                    Plan::Leaf(above, leaf) => {
                        let entry = self.plans.leaf(self.grammar, above, top.owner, leaf);
                        (entry, entry.shown())
                    }
                    // Empty nodes within empty nodes are shared, or a tape could grow exponentially.
                    Plan::Parent { entry, state, owner, shows_one } if !top.is_empty => {
                        let owner = if owner == Labels::PREFIX { top.owner } else { owner };
                        let (start, first, is_empty) =
                            (span.start, writer.entries.len() as u32, span.is_empty());
                        let child = Open {
                            entry,
                            owner,
                            state,
                            cell,
                            start,
                            first,
                            shown: 0,
                            shows_one,
                            is_empty,
                        };
                        writer.outer.push(std::mem::replace(&mut top, child));
                        continue;
                    }
                    Plan::Parent { .. } | Plan::Hole(..) => {
                        self.write_child_as_hole(writer, plan, span, cell);
                        (top.entry, end) = (top.entry.unfinished(true), span.start);
                        continue;
                    }
                };
                end = span.start;
                (entry.ending_at(span.end), gives)
            } else if writer.entries.len() > top.first as usize {
                // The earlier children can be had in several ways.
                self.write_hole(writer, ChainId::NONE, Category::Prefix(top.state), span, top.cell);
                // Any beginning will do to close the node, and the root's initial state is one.
                top.state = self.grammar.automata().initial(self.grammar.root());
                (top.entry, end) = (top.entry.unfinished(true), top.start);
                continue;
            } else {
                // So can the last one, and then the node itself is ambiguous.
                let (above, rule) = self.plans.split_last(self.grammar, top.entry.chain());
                self.write_hole(writer, above, Category::Rule(rule), span, top.cell);
                let Some(parent) = writer.outer.pop() else { return Ok(()) };
                (top, end) = (Open { entry: parent.entry.unfinished(true), ..parent }, span.start);
                continue;
            };
            top.shown += gives;
            writer.entries.push(entry);
        }
    }

    /// The last child before a state that is no beginning, unless there are several ways to it.
    #[inline(always)]
    fn last_child(&mut self, state: StateId, span: Span, cell: C::Cell) -> Option<Last<C::Cell>> {
        let (symbol, from) = match self.state_info[state.index()].entrance {
            Entrance::First(rule, from) => {
                return Some(Last {
                    symbol: rule.into(),
                    start: span.start,
                    cell,
                    before: (from, cell),
                });
            }
            Entrance::Token(terminal, from) => (terminal.into(), from),
            Entrance::Later(rule, from) => (rule.into(), from),
            Entrance::Various => return self.ask_for_last_child(state, span, cell),
        };
        match self.chart.only_link(span.end, cell) {
            Some((start, before, cell)) => {
                Some(Last { symbol, start, cell, before: (from, before) })
            }
            None => self.ask_for_last_child(state, span, cell),
        }
    }

    #[inline(always)]
    fn ask_for_last_child(
        &mut self,
        state: StateId,
        span: Span,
        cell: C::Cell,
    ) -> Option<Last<C::Cell>> {
        let Step { edge, split, before, child } = self.only_step(state, span, cell)?;
        let Edge { from, symbol, .. } = self.edges[edge.index()];
        Some(Last { symbol, start: split, cell: child, before: (from, before) })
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

    #[cold]
    fn write_child_as_hole(
        &mut self,
        writer: &mut Writer<C::Cell>,
        plan: Plan,
        span: Span,
        cell: C::Cell,
    ) {
        let (above, rule) = match plan {
            Plan::Hole(above, rule) => (above, rule),
            Plan::Parent { entry, .. } => self.plans.split_last(self.grammar, entry.chain()),
            Plan::Childless(..) | Plan::Leaf(..) => unreachable!("a leaf has one derivation"),
        };
        self.write_hole(writer, above, Category::Rule(rule), span, cell);
    }

    #[cold]
    fn write_hole(
        &mut self,
        writer: &mut Writer<C::Cell>,
        above: ChainId,
        category: Category,
        span: Span,
        cell: C::Cell,
    ) {
        writer.holes.push(self.alone_part(category, span, cell));
        writer.entries.push(Entry::hole(span.end));
        if above != ChainId::NONE {
            writer.entries.push(Entry::parent(above, 2).unfinished(true));
        }
    }

    #[inline(always)]
    fn plan(&mut self, rule: RuleId, span: Span, cell: C::Cell) -> Plan {
        let signature = if span.is_empty() { Some(EMPTY) } else { self.chart.signature(cell) };
        let key = signature.map(|signature| [rule.index() as u32, signature]);
        let known = key.and_then(|key| self.plans.known.get(key).copied());
        known.unwrap_or_else(|| {
            let plan = self.make_plan(rule, span, cell);
            key.map(|key| self.plans.known.insert(key, plan));
            plan
        })
    }

    /// Follows the node of a rule down its only children.
    #[inline(never)]
    fn make_plan(&mut self, mut rule: RuleId, span: Span, cell: C::Cell) -> Plan {
        let (grammar, automata) = (self.grammar, self.grammar.automata());
        loop {
            if grammar.is_opaque(rule) {
                return self.plans.of_leaf(grammar, Item::Node(Labels::first_of(automata, rule)));
            }
            self.find_endings(Category::Rule(rule), span, cell);
            let only = if let [state] = self.endings[..] { Some(state) } else { None };
            let Some((state, label)) =
                only.and_then(|it| Some((it, self.state_info[it.index()].label?)))
            else {
                return Plan::Hole(self.plans.chain(grammar), rule);
            };
            self.plans.items.push(Item::Node(label));
            match self.state_info[state.index()].entrance {
                _ if self.is_beginning(state, span) => {
                    let chain = self.plans.chain(grammar);
                    return self.plans.of_childless(Entry::childless(chain, 0));
                }
                Entrance::First(child, _) => rule = child,
                Entrance::Token(terminal, from) if automata.edges_into(from).is_empty() => {
                    return self.plans.of_leaf(grammar, Item::Token(terminal));
                }
                _ => return self.plans.of_parent(grammar, state),
            }
        }
    }
}
