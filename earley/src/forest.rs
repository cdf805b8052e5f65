//! Answers the forest's questions from the trace.

use spinney_common::engine::Goal;
use spinney_common::grammar::RuleId;
use spinney_common::internal::compiled::StateId;
use spinney_common::internal::{self, Chart, Meter, Plans, Span, Step};
use spinney_common::{Forest, LimitError};

use crate::cache::Cache;
use crate::reading::{Cause, InEdge, Kind, final_states};
use crate::recognizer::Recognizer;
use crate::sets::Items;
use crate::trace::{Link, Links, Record, RecordId, Trace};

pub(crate) fn read(
    recognizer: &mut Recognizer<'_>,
    goal: Goal,
    plans: &mut Plans,
    meter: &mut Meter,
) -> Result<Option<Forest<'static>>, LimitError> {
    let grammar = recognizer.grammar;
    let root = recognizer.kernel.iter().find(|entry| {
        final_states(grammar, recognizer.cache.items.get(entry.items), grammar.root())
            .next()
            .is_some()
    });
    let Some(root) = root else { return Ok(None) };
    let record = recognizer.trace.record(root.items, 0, root.links);
    let length = recognizer.position;
    let mut chart = Traced { recognizer, later: Vec::new() };
    Forest::read(grammar, &mut chart, record, length, goal, plans, meter).map(Some)
}

struct Traced<'p, 'e> {
    recognizer: &'p mut Recognizer<'e>,
    /// Links that stand for others, and have yet to be opened.
    later: Vec<Links>,
}

impl Traced<'_, '_> {
    /// Makes the completions that a jump skipped, and returns the links of one entry after them.
    #[cold]
    fn replay(&mut self, jump: usize, slot: usize) -> Links {
        let recognizer = &mut *self.recognizer;
        let skipped = recognizer.trace.jumps[jump].clone();
        let agenda =
            &recognizer.trace.agendas[skipped.agenda.start as usize..skipped.agenda.end as usize];
        if agenda[0].origin == skipped.until {
            return agenda[slot].links;
        }
        recognizer.agenda.load(agenda.iter().copied());
        while recognizer.agenda.peek().is_some_and(|origin| origin > skipped.until)
            && let Some(entry) = recognizer.agenda.pop()
        {
            recognizer.chart.recall(entry.origin, skipped.position);
            recognizer.complete(entry, skipped.token);
        }
        let landed = recognizer.trace.add_agenda(recognizer.agenda.drain());
        recognizer.trace.jumps[jump].agenda = landed.clone();
        recognizer.trace.agendas[landed.start as usize + slot].links
    }

    /// Appends the steps to `state` over some links, and within the `own` items of their record.
    fn steps_over(
        &mut self,
        links: Links,
        target: Target,
        own: &mut Items,
        found: &mut Vec<Step<RecordId>>,
    ) {
        let Recognizer { trace, cache, .. } = &mut *self.recognizer;
        let Cache { readings, items, .. } = &mut **cache;
        let list = match links.decode() {
            Link::Several(list) => trace.lists.get(list),
            _ => std::slice::from_ref(&links),
        };
        // In a long list, one link after another has the same sets, and so the same only edge.
        let mut usual = None;
        for &links in list {
            let Some(split) = Split::of(links, target.span.end, trace) else {
                self.later.push(links);
                continue;
            };
            let cause = cause(links, split, trace);
            if let Some((_, in_edge)) = usual.filter(|&(known, _)| known == cause) {
                found.push(target.step(in_edge, split));
                continue;
            }
            let in_edges = readings.in_edges(items, target.state, std::mem::take(own), cause);
            found.extend(in_edges.iter().map(|&in_edge| target.step(in_edge, split)));
            if let [in_edge @ InEdge { kind: Kind::Linked, .. }] = *in_edges {
                usual = Some((cause, in_edge));
            }
        }
    }
}

/// A state that the items of a record hold, over the record's span.
#[derive(Clone, Copy)]
struct Target {
    state: StateId,
    span: Span,
    record: RecordId,
}

impl Target {
    #[inline(always)]
    fn step(self, InEdge { edge, kind }: InEdge, linked: Split) -> Step<RecordId> {
        if kind == Kind::Linked {
            return Step { edge, split: linked.at, before: linked.before, child: linked.child };
        }
        let split = if kind == Kind::Whole { self.span.start } else { self.span.end };
        Step { edge, split, before: self.record, child: self.record }
    }
}

/// Where the last child of a link starts, and the records on both sides.
#[derive(Clone, Copy)]
struct Split {
    at: u32,
    before: RecordId,
    child: RecordId,
}

impl Split {
    /// That of a single scan or completion.
    #[inline(always)]
    fn of(links: Links, end: u32, trace: &Trace) -> Option<Self> {
        match links.decode() {
            Link::Completion { before, child } => {
                Some(Self { at: trace.records[child].start, before, child })
            }
            Link::Scan { before, .. } => {
                let before = before.unwrap_or_default();
                Some(Self { at: end - 1, before, child: before })
            }
            Link::Several(_) | Link::Landing { .. } => None,
        }
    }
}

#[inline(always)]
fn cause(links: Links, split: Split, trace: &Trace) -> Cause {
    let items = |record: RecordId| trace.records[record].items;
    match links.decode() {
        Link::Scan { before, token } => {
            Cause::Scan { before: before.map_or(Items::EMPTY, items), token }
        }
        _ => Cause::Completion { before: items(split.before), child: items(split.child) },
    }
}

impl Chart for Traced<'_, '_> {
    type Cell = RecordId;

    #[inline]
    fn endings(&mut self, rule: RuleId, _: Span, record: RecordId, found: &mut Vec<StateId>) {
        let Recognizer { grammar, trace, cache, .. } = &*self.recognizer;
        found.extend(final_states(grammar, cache.items.get(trace.records[record].items), rule));
    }

    #[inline(always)]
    fn signature(&self, record: RecordId) -> Option<u32> {
        Some(self.recognizer.trace.records[record].items.id())
    }

    #[inline(always)]
    fn only_link(&self, end: u32, record: RecordId) -> Option<internal::Link<RecordId>> {
        let trace = &self.recognizer.trace;
        let Record { items, links, .. } = trace.records[record];
        let split = Split::of(links, end, trace)?;
        let [left, right] = cause(links, split, trace).key();
        let Split { at, before, child } = split;
        Some(internal::Link { signature: [items.id(), left, right], split: at, before, child })
    }

    fn forget_after(&mut self, record: RecordId) {
        self.recognizer.trace.forget_after(record);
    }

    #[inline]
    fn steps(
        &mut self,
        state: StateId,
        span: Span,
        record: RecordId,
        found: &mut Vec<Step<RecordId>>,
    ) {
        let target = Target { state, span, record };
        let Record { items: mut own, links, .. } = self.recognizer.trace.records[record];
        match (
            self.recognizer.cache.readings.fixed_edge(state),
            Split::of(links, span.end, &self.recognizer.trace),
        ) {
            (Some(in_edge), Some(split)) => return found.push(target.step(in_edge, split)),
            (Some(InEdge { edge, kind: Kind::Whole }), None) => {
                return found.push(Step { edge, split: span.start, before: record, child: record });
            }
            // Nothing within the record leads there.
            (Some(_), None) => own = Items::EMPTY,
            (None, _) => {}
        }
        self.steps_over(links, target, &mut own, found);
        while let Some(links) = self.later.pop() {
            let links = match links.decode() {
                Link::Landing { jump, slot } => self.replay(jump, slot),
                _ => links,
            };
            self.steps_over(links, target, &mut own, found);
        }
    }

    fn bytes(&self) -> usize {
        self.recognizer.bytes()
    }
}
