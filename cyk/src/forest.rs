//! Answers the forest's questions from the table, in terms of the original rules.
//!
//! The table has a row for every prefix and rule, so the unit and empty derivations that the normal
//! form drops are found again from the edges that they came from.

use spinney_common::grammar::{RuleId, Symbol};
use spinney_common::internal::compiled::StateId;
use spinney_common::internal::{Chart, Span, Step};

use spinney_common::{Forest, LimitError};

use crate::kernel::CHUNK;
use crate::parse::Parse;

pub(crate) fn read(parse: &mut Parse<'_>) -> Result<Option<Forest<'static>>, LimitError> {
    let grammar = &parse.cyk.form.grammar;
    let length = parse.tokens.len();
    if !parse.columns[length]
        .rules
        .iter()
        .any(|row| row.rule == grammar.root() && row.band == 0 && row.starts().contains(0))
    {
        return Ok(None);
    }
    for column in &mut parse.columns {
        column.rules.sort_unstable_by_key(|row| (row.rule, row.band));
        column.prefixes.sort_unstable();
    }
    let mut meter = parse.meter.clone();
    let forest = Forest::read(grammar, &mut Table(parse), (), length as u32, &mut meter);
    parse.meter = meter;
    forest.map(Some)
}

struct Table<'p, 'e>(&'p Parse<'e>);

impl Table<'_, '_> {
    /// Tells of an end whether the tokens from `start` to it lead to `prefix`. They may be none.
    #[inline(always)]
    fn ends(&self, prefix: StateId, start: usize) -> impl Fn(usize) -> bool {
        let is_after_empty = self.0.cyk.form.grammar.is_after_empty(prefix);
        let (rows, first) = (self.0.bands[start / CHUNK].rows(prefix), start / CHUNK * CHUNK);
        #[inline(always)]
        move |end| {
            if end == start {
                return is_after_empty;
            }
            rows.and_then(|rows| rows.get(end - first)).is_some_and(|row| row.contains(start))
        }
    }

    /// For each edge the latest split comes first, which is the order that the forest wants.
    #[inline(always)]
    fn find_steps(&self, state: StateId, span: Span, found: &mut Vec<Step<()>>) {
        let grammar = &self.0.cyk.form.grammar;
        let (start, end) = (span.start as usize, span.end as usize);
        for (id, edge) in grammar.automata().incoming(state) {
            let step = |split: usize| Step { edge: id, split: split as u32, before: (), child: () };
            let fits = self.ends(edge.from, start);
            match edge.symbol {
                Symbol::Terminal(terminal) => {
                    if grammar.terminals(self.0.tokens[end - 1]).contains(&terminal) {
                        found.extend(fits(end - 1).then(|| step(end - 1)));
                    }
                }
                Symbol::Rule(rule) => {
                    let rows = &self.0.columns[end].rules;
                    let from = rows.partition_point(|row| {
                        (row.rule, row.band as usize) < (rule, start / CHUNK)
                    });
                    let count = rows[from..].iter().take_while(|row| row.rule == rule).count();
                    found.extend((grammar.nullable().rule(rule) && fits(end)).then(|| step(end)));
                    for row in rows[from..][..count].iter().rev() {
                        let first = row.band as usize * CHUNK;
                        let splits = row.starts().falling().map(|place| first + place);
                        for split in splits.take_while(|&split| split >= start) {
                            if fits(split) {
                                found.push(step(split));
                            }
                        }
                    }
                }
            }
        }
    }
}

impl Chart for Table<'_, '_> {
    /// A span is all it takes to find a cell.
    type Cell = ();

    fn endings(&mut self, rule: RuleId, span: Span, (): (), found: &mut Vec<(StateId, ())>) {
        let automata = self.0.cyk.form.grammar.automata();
        let (start, end) = (span.start as usize, span.end as usize);
        let prefixes = &self.0.columns[end].prefixes;
        let from = prefixes.partition_point(|&(prefix, _)| prefix < automata.initial(rule));
        for &(prefix, band) in
            prefixes[from..].iter().take_while(|it| automata.rule_of(it.0) == rule)
        {
            if band as usize == start / CHUNK
                && automata.is_final(prefix)
                && self.ends(prefix, start)(end)
            {
                found.push((prefix, ()));
            }
        }
    }

    fn steps(&mut self, state: StateId, span: Span, (): (), found: &mut Vec<Step<()>>) {
        self.0.cyk.kernel.run(
            #[inline(always)]
            || self.find_steps(state, span, found),
        );
    }

    fn bytes(&self) -> usize {
        self.0.bytes()
    }
}
