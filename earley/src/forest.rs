//! Answers the forest's questions from the trace.

use spinney_common::compiled::{Automata, CompiledGrammar, StateId};
use spinney_common::engine::{Chart, Step};
use spinney_common::forest::Span;
use spinney_common::grammar::{RuleId, Symbol};
use spinney_common::{Forest, LimitError};

use crate::parse::Parse;
use crate::trace::{Link, Links, RecordId, Trace, Tracer};

pub(crate) fn read(parse: &mut Parse<'_, Trace>) -> Result<Option<Forest<'static>>, LimitError> {
    let grammar = parse.grammar;
    let automata = grammar.automata();
    let root = parse.kernel.iter().find(|entry| {
        final_states(automata, parse.cache.items.get(entry.items), grammar.root()).next().is_some()
    });
    let Some(root) = root else { return Ok(None) };
    let record = parse.trace.record(root.items, 0, root.links);
    let (mut meter, length) = (parse.meter.clone(), parse.position);
    let mut chart = Traced { grammar, parse, links: Vec::new() };
    let forest = Forest::read(grammar, &mut chart, record, length, &mut meter);
    parse.meter = meter;
    forest.map(Some)
}

#[inline]
fn final_states(
    automata: &Automata,
    items: &[StateId],
    rule: RuleId,
) -> impl Iterator<Item = StateId> {
    let from = items.partition_point(|&item| item < automata.initial(rule));
    let of_rule =
        items[from..].iter().copied().take_while(move |&item| automata.rule_of(item) == rule);
    of_rule.filter(|&item| automata.is_final(item))
}

struct Traced<'p, 'e> {
    grammar: &'e CompiledGrammar,
    parse: &'p mut Parse<'e, Trace>,
    /// The links that are yet to be looked at.
    links: Vec<Links>,
}

impl Traced<'_, '_> {
    #[inline]
    fn items(&self, record: RecordId) -> &[StateId] {
        self.parse.cache.items.get(self.parse.trace.records[record].items)
    }

    #[inline]
    fn holds(&self, record: RecordId, item: StateId) -> bool {
        self.items(record).binary_search(&item).is_ok()
    }

    #[inline]
    fn completes(&self, record: RecordId, rule: RuleId) -> bool {
        final_states(self.grammar.automata(), self.items(record), rule).next().is_some()
    }

    /// Makes the completions that a jump skipped, and returns the links of one entry after them.
    #[cold]
    fn replay(&mut self, jump: usize, slot: usize) -> Links {
        let parse = &mut *self.parse;
        let jump_at = &mut parse.trace.jumps[jump];
        let (until, position) = (jump_at.until, jump_at.position);
        parse.agenda.load(jump_at.agenda.drain(..));
        while parse.agenda.peek().is_some_and(|origin| origin > until)
            && let Some(entry) = parse.agenda.pop()
        {
            parse.complete(entry, parse.trace.tokens[position as usize]);
        }
        let landed = &mut parse.trace.jumps[jump].agenda;
        landed.extend(parse.agenda.drain());
        landed[slot].links
    }

    /// The steps to `state` that come over one link.
    #[inline]
    fn steps_over(
        &mut self,
        links: Links,
        state: StateId,
        span: Span,
        found: &mut Vec<Step<RecordId>>,
    ) {
        let grammar = self.grammar;
        let edges = grammar.automata().incoming(state);
        match links.decode() {
            Link::Pair(pair) => self.links.extend(self.parse.trace.pairs[pair]),
            Link::Landing { jump, slot } => {
                let links = self.replay(jump, slot);
                self.links.push(links);
            }
            Link::Completion { before, child } => {
                for (id, edge) in edges {
                    if let Symbol::Rule(rule) = edge.symbol
                        && self.holds(before, edge.from)
                        && self.completes(child, rule)
                    {
                        let split = self.parse.trace.records[child].start;
                        found.push(Step { edge: id, split, before, child });
                    }
                }
            }
            Link::Scan { before } => {
                let split = span.end - 1;
                let token = grammar.terminals(self.parse.trace.tokens[split as usize]);
                for (id, edge) in edges {
                    if matches!(edge.symbol, Symbol::Terminal(terminal) if token.contains(&terminal))
                        && before.map_or(grammar.is_after_empty(edge.from), |it| {
                            self.holds(it, edge.from)
                        })
                    {
                        let before = before.unwrap_or_default();
                        found.push(Step { edge: id, split, before, child: before });
                    }
                }
            }
        }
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
        for state in final_states(self.grammar.automata(), self.items(record), rule) {
            found.push((state, record));
        }
    }

    #[inline]
    fn steps(
        &mut self,
        state: StateId,
        span: Span,
        record: RecordId,
        found: &mut Vec<Step<RecordId>>,
    ) {
        let (grammar, automata) = (self.grammar, self.grammar.automata());
        let within = |edge, split| Step { edge, split, before: record, child: record };

        // A closure holds the steps whose child spans everything, or nothing.
        let edges = automata.incoming(state);
        let only = edges.len() == 1;
        for (id, edge) in edges {
            if only && automata.incoming(edge.from).len() == 0 {
                return found.push(within(id, span.start));
            }
            let Symbol::Rule(rule) = edge.symbol else { continue };
            if grammar.is_after_empty(edge.from) && self.completes(record, rule) {
                found.push(within(id, span.start));
            }
            if grammar.nullable().rule(rule) && self.holds(record, edge.from) {
                found.push(within(id, span.end));
            }
        }

        let mut next = Some(self.parse.trace.records[record].links);
        while let Some(links) = next {
            self.steps_over(links, state, span, found);
            next = self.links.pop();
        }
    }

    fn bytes(&self) -> usize {
        self.parse.bytes()
    }
}
