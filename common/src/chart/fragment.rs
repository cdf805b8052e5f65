//! Writing what has one reading straight to the tape.
//!
//! A chart leads from a node to its last child, and then to the one before. So a fragment is written
//! from right to left, each node after its children, when its size and its shape are known. Turned
//! round, that is the order of a tree.

use super::plan::{Last, Plan};
use super::read::Reader;
use super::{Chart, Step};
use crate::LimitError;
use crate::automata::{Edge, StateId};
use crate::compiled::{Category, LabelId, Labels, StateInfo};
use crate::forest::derivation::Part;
use crate::grammar::{RuleId, Symbol};
use crate::store::{bytes_of, make_room, stay_ahead};
use crate::tree::chain::{ChainId, Item};
use crate::tree::entry::Entry;
use crate::tree::tokens::Span;

/// The signature of all empty spans, whose endings follow from the grammar.
const EMPTY: u32 = u32::MAX;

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
    chain: ChainId,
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
    is_empty: bool,
    is_unfinished: bool,
}

/// What the node of a rule turns out to be.
enum Found<Cell> {
    /// A chain that ends in a leaf, or in a node without children.
    Childless(Entry),
    /// A chain whose last node has this last step.
    Parent(Open<Cell>, Step<Cell>),
    /// A chain, perhaps of no links, above a node that the graph must hold.
    Hole(ChainId, RuleId),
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
        match self.look_at(rule, span, cell, Labels::PREFIX, false) {
            Found::Hole(ChainId::NONE, _) => return Ok(None),
            Found::Hole(above, rule) => {
                self.write_hole(writer, above, Category::Rule(rule), span, cell)
            }
            Found::Childless(entry) => writer.entries.push(entry),
            Found::Parent(top, step) => {
                self.write_children(writer, Open { first: first as u32, ..top }, step, span.end)?
            }
        }
        writer.entries[first..].reverse();
        writer.holes.reverse();
        match self.plans.chains.get(writer.entries[first].chain()).item {
            Item::Node(label) => Ok(Some(label)),
            Item::Token(_) => unreachable!("a fragment begins with a node"),
        }
    }

    /// Writes `top` and all beneath it, given its last step.
    #[inline(never)]
    fn write_children(
        &mut self,
        writer: &mut Writer<C::Cell>,
        mut top: Open<C::Cell>,
        mut step: Step<C::Cell>,
        mut end: u32,
    ) -> Result<(), LimitError> {
        loop {
            let Edge { from, symbol, .. } = self.edges[step.edge.index()];
            (top.state, top.cell) = (from, step.before);
            let span = Span { start: step.split, end };
            let found = match symbol {
                Symbol::Rule(rule) => self.look_at(rule, span, step.child, top.owner, top.is_empty),
                Symbol::Terminal(terminal) => {
                    let leaf = self.plans.leaf(
                        self.grammar,
                        ChainId::NONE,
                        top.owner,
                        Item::Token(terminal),
                    );
                    Found::Childless(leaf.ending_at(end))
                }
            };
            match found {
                Found::Parent(child, last) => {
                    let child = Open { first: writer.entries.len() as u32, ..child };
                    writer.outer.push(std::mem::replace(&mut top, child));
                    step = last;
                    continue;
                }
                Found::Childless(entry) => {
                    top.shown += self.plans.chains.get(entry.chain()).gives(entry);
                    writer.entries.push(entry);
                }
                Found::Hole(above, rule) => {
                    self.write_hole(writer, above, Category::Rule(rule), span, step.child);
                    top.is_unfinished = true;
                }
            }
            end = span.start;

            // Close nodes, until one has an earlier child.
            step = loop {
                let before = Span { start: top.start, end };
                if !self.is_beginning(top.state, before) {
                    if let Some(step) = self.only_step(top.state, before, top.cell) {
                        break step;
                    }
                    self.write_hole(
                        writer,
                        ChainId::NONE,
                        Category::Prefix(top.state),
                        before,
                        top.cell,
                    );
                    (top.is_unfinished, end) = (true, top.start);
                }
                let size = writer.entries.len() + 1 - top.first as usize;
                let entry =
                    Entry::parent(top.chain, size).showing(top.shown).unfinished(top.is_unfinished);
                writer.entries.push(entry);
                let Some(parent) = writer.outer.pop() else { return Ok(()) };
                let shown = parent.shown + self.plans.chains.get(entry.chain()).gives(entry);
                top = Open {
                    shown,
                    is_unfinished: parent.is_unfinished | top.is_unfinished,
                    ..parent
                };
            };
            // The cell of an empty span means nothing, so a pause waits for another.
            if self.meter.count(1) && top.start < end {
                self.pause(writer, top.cell)?;
            }
        }
    }

    /// Checks the limits. The trunk also reads the holes that it has passed, so that the engine can
    /// free its chart from `cell` on while the tape grows.
    #[cold]
    fn pause(&mut self, writer: &mut Writer<C::Cell>, cell: C::Cell) -> Result<(), LimitError> {
        stay_ahead(&mut writer.entries);
        if !writer.is_trunk {
            return self.check_with(writer.bytes());
        }
        self.writing = writer.bytes();
        self.check()?;
        self.read_alone()?;
        self.chart.forget_after(cell);
        Ok(())
    }

    #[inline(never)]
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

    /// Follows the node of a rule down its only children, and finds the last step of the last.
    #[inline(always)]
    fn look_at(
        &mut self,
        rule: RuleId,
        span: Span,
        cell: C::Cell,
        owner: LabelId,
        is_in_empty: bool,
    ) -> Found<C::Cell> {
        let signature = if span.is_empty() { Some(EMPTY) } else { self.chart.signature(cell) };
        let key = signature.map(|signature| [rule.index() as u32, signature]);
        let known = key.and_then(|key| self.plans.known.get(key).copied());
        let plan = known.unwrap_or_else(|| self.make_plan(rule, span, cell, key));
        let state = match plan.last {
            Last::State(state) => state,
            Last::Ambiguous => return Found::Hole(plan.above, plan.rule),
            Last::Opaque(label) => {
                let leaf = self.plans.leaf(self.grammar, plan.above, owner, Item::Node(label));
                return Found::Childless(leaf.ending_at(span.end));
            }
        };
        if self.is_beginning(state, span) {
            return Found::Childless(Entry::childless(plan.chain, span.end));
        }
        // Empty nodes within empty nodes are shared, or their trees could grow exponentially.
        let Some(step) = self.only_step(state, span, cell).filter(|_| !is_in_empty) else {
            return Found::Hole(plan.above, plan.rule);
        };
        let owner = plan.owner.unwrap_or(owner);
        if let Edge { from, symbol: Symbol::Terminal(terminal), .. } = self.edges[step.edge.index()]
            && self.is_beginning(from, Span { end: step.split, ..span })
        {
            let leaf = self.plans.leaf(self.grammar, plan.chain, owner, Item::Token(terminal));
            return Found::Childless(leaf.ending_at(span.end));
        }
        let open = Open {
            chain: plan.chain,
            owner,
            state,
            cell,
            start: span.start,
            first: 0,
            shown: 0,
            is_empty: span.is_empty(),
            is_unfinished: plan.is_by_place,
        };
        Found::Parent(open, step)
    }

    #[inline(never)]
    fn make_plan(
        &mut self,
        mut rule: RuleId,
        span: Span,
        cell: C::Cell,
        key: Option<[u32; 2]>,
    ) -> Plan {
        let (label, last) = loop {
            if self.grammar.is_opaque(rule) {
                let label = Labels::first_of(self.grammar.automata(), rule);
                break (None, Last::Opaque(label));
            }
            self.find_endings(Category::Rule(rule), span, cell);
            let [state] = self.endings[..] else { break (None, Last::Ambiguous) };
            match self.state_info[state.index()] {
                StateInfo { label: Some(label), only_child: Some(child), .. } => {
                    self.plans.items.push(Item::Node(label));
                    rule = child;
                }
                StateInfo { label: None, .. } => break (None, Last::Ambiguous),
                StateInfo { label, .. } => break (label, Last::State(state)),
            }
        };
        self.meter.count(self.plans.items.len());
        let plan = self.plans.finish(self.grammar, rule, label, last);
        key.map(|key| self.plans.known.insert(key, plan));
        plan
    }
}
