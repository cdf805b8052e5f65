//! Answers the forest's questions from the trace.

use spinney_common::compiled::StateId;
use spinney_common::engine::{Chart, Step};
use spinney_common::forest::Span;
use spinney_common::grammar::RuleId;
use spinney_common::{Forest, LimitError};

use crate::cache::Cache;
use crate::parse::Parse;
use crate::reading::{Cause, Way, final_states};
use crate::sets::Items;
use crate::trace::{Link, Links, Record, RecordId};

pub(crate) fn read(parse: &mut Parse<'_>) -> Result<Option<Forest<'static>>, LimitError> {
    let grammar = parse.grammar;
    let root = parse.kernel.iter().find(|entry| {
        final_states(grammar, parse.cache.items.get(entry.items), grammar.root()).next().is_some()
    });
    let Some(root) = root else { return Ok(None) };
    let record = parse.trace.record(root.items, 0, root.links);
    let (mut meter, length) = (parse.meter.clone(), parse.position);
    let forest = Forest::read(grammar, &mut Traced(parse), record, length, &mut meter);
    parse.meter = meter;
    forest.map(Some)
}

struct Traced<'p, 'e>(&'p mut Parse<'e>);

impl Traced<'_, '_> {
    /// Makes the completions that a jump skipped, and returns the links of one entry after them.
    #[cold]
    fn replay(&mut self, jump: usize, slot: usize) -> Links {
        let parse = &mut *self.0;
        let skipped = parse.trace.jumps[jump].clone();
        let agenda =
            &parse.trace.agendas[skipped.agenda.start as usize..skipped.agenda.end as usize];
        if agenda[0].origin == skipped.until {
            return agenda[slot].links;
        }
        parse.agenda.load(agenda.iter().copied());
        while parse.agenda.peek().is_some_and(|origin| origin > skipped.until)
            && let Some(entry) = parse.agenda.pop()
        {
            parse.chart.recall(entry.origin, skipped.position);
            parse.complete(entry, parse.trace.tokens[skipped.position as usize]);
        }
        let landed = parse.trace.add_agenda(parse.agenda.drain());
        parse.trace.jumps[jump].agenda = landed.clone();
        parse.trace.agendas[landed.start as usize + slot].links
    }

    /// What lies behind a link that is a single one, and its step but for the edge.
    #[inline(always)]
    fn follow(&self, link: Link, span: Span) -> Option<(Cause, Split)> {
        let trace = &self.0.trace;
        match link {
            Link::Completion { before, child } => {
                let Record { items, start, .. } = trace.records[child];
                let cause = Cause::Completion { before: trace.records[before].items, child: items };
                Some((cause, Split { at: start, before, child }))
            }
            Link::Scan { before } => {
                let at = span.end - 1;
                let items = before.map_or(Items::EMPTY, |it| trace.records[it].items);
                let cause = Cause::Scan { before: items, token: trace.tokens[at as usize] };
                let before = before.unwrap_or_default();
                Some((cause, Split { at, before, child: before }))
            }
            Link::Pair(_) | Link::Landing { .. } => None,
        }
    }

    #[inline(always)]
    fn ways(&mut self, state: StateId, own: Items, cause: Cause) -> &[Way] {
        let Cache { readings, items, .. } = &mut *self.0.cache;
        readings.ways(items, state, own, cause)
    }
}

/// Where the last child starts, and the records on both sides.
#[derive(Clone, Copy)]
struct Split {
    at: u32,
    before: RecordId,
    child: RecordId,
}

/// The step of a way into the items of `record`, whose link has the split `linked`.
#[inline(always)]
fn step(way: Way, span: Span, record: RecordId, linked: Split) -> Step<RecordId> {
    match way {
        Way::Linked(edge) => {
            Step { edge, split: linked.at, before: linked.before, child: linked.child }
        }
        Way::Whole(edge) => Step { edge, split: span.start, before: record, child: record },
        Way::Empty(edge) => Step { edge, split: span.end, before: record, child: record },
    }
}

impl Chart for Traced<'_, '_> {
    type Cell = RecordId;

    #[inline]
    fn endings(
        &mut self,
        rule: RuleId,
        _: Span,
        record: RecordId,
        found: &mut Vec<(StateId, RecordId)>,
    ) {
        if let Some(&only) = self.only_endings(rule, record).first() {
            return found.push((only, record));
        }
        let items = self.0.cache.items.get(self.0.trace.records[record].items);
        found.extend(final_states(self.0.grammar, items, rule).map(|state| (state, record)));
    }

    #[inline]
    fn steps(
        &mut self,
        state: StateId,
        span: Span,
        record: RecordId,
        found: &mut Vec<Step<RecordId>>,
    ) {
        let Record { items, links, .. } = self.0.trace.records[record];
        // The steps within the closure are asked for once, along with the first link.
        let (mut own, mut earlier) = (items, Some(links));
        let mut pending = Vec::new();
        while let Some(mut links) = earlier.take().or_else(|| pending.pop()) {
            if let Link::Pair(pair) = links.decode() {
                let [older, newest] = self.0.trace.pairs[pair];
                (earlier, links) = (Some(older), newest);
            }
            let link = links.decode();
            if let Some((cause, split)) = self.follow(link, span) {
                for &way in self.ways(state, std::mem::take(&mut own), cause) {
                    found.push(step(way, span, record, split));
                }
            } else if let Link::Landing { jump, slot } = link {
                pending.push(self.replay(jump, slot));
            } else {
                pending.push(links);
            }
        }
    }

    #[inline(always)]
    fn only_endings(&mut self, rule: RuleId, record: RecordId) -> &[StateId] {
        let own = self.0.trace.records[record].items;
        let Cache { readings, items, .. } = &mut *self.0.cache;
        readings.only_endings(items, rule, own)
    }

    #[inline(always)]
    fn only_step(
        &mut self,
        state: StateId,
        span: Span,
        record: RecordId,
        scratch: &mut Vec<Step<RecordId>>,
    ) -> Option<Step<RecordId>> {
        let Record { items: own, links, .. } = self.0.trace.records[record];
        let Some((cause, split)) = self.follow(links.decode(), span) else {
            return self.only_step_of_all(state, span, record, scratch);
        };
        let Cache { readings, items, .. } = &mut *self.0.cache;
        readings.only_way(items, state, own, cause).map(|way| step(way, span, record, split))
    }

    fn bytes(&self) -> usize {
        self.0.bytes()
    }
}
