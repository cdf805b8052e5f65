//! Answers the forest's questions from the table, in terms of the original rules.
//!
//! The table has the spans of every rule, and of every prefix that a rule can go on from. So the
//! unit and empty derivations that the normal form drops are found again from the grammar's edges.

use std::ops::ControlFlow;

use spinney_common::grammar::RuleId;
use spinney_common::internal::compiled::{Category, Edge, StateId};
use spinney_common::internal::store::{Lists, Marks, SpanTable};
use spinney_common::internal::{Chart, Plans, Span, Step};
use spinney_common::{Forest, LimitError};

use crate::normal_form::{Meaning, NormalForm, Variable};
use crate::parse::Parse;

/// An edge into a final state, with the variables that must have rows for a rule to end by it.
/// Either is absent if it may be empty.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ending {
    left: Option<Variable>,
    right: Option<Variable>,
    edge: Edge,
}

impl Ending {
    /// The endings of each rule.
    pub(crate) fn of_each_rule(form: &NormalForm) -> Lists<Self> {
        let (grammar, automata) = (&form.grammar, form.grammar.automata());
        let endings = automata.edges().iter().filter(|it| automata.is_final(it.to)).map(|&edge| {
            let left = (!grammar.is_after_empty(edge.from)).then(|| form.prefix(edge.from));
            let right =
                (!grammar.is_nullable(edge.symbol)).then(|| form.variables.of_symbol(edge.symbol));
            (automata.rule_of(edge.to).index(), Self { left, right, edge })
        });
        Lists::group(automata.rules().len(), endings)
    }
}

pub(crate) fn read(parse: &mut Parse<'_>) -> Result<Option<Forest<'static>>, LimitError> {
    let form = &parse.cyk.form;
    let (length, root) = (parse.tokens.len(), form.variables.of_symbol(form.grammar.root()));
    let mut last = parse.columns[length].rights.iter();
    if !last.any(|row| row.variable == root && row.band == 0 && row.starts().contains(0)) {
        return Ok(None);
    }
    for column in &mut parse.columns {
        column.rights.sort_unstable_by_key(|row| (row.variable, row.band));
    }
    let (goal, mut meter) = (parse.goal, parse.meter.clone());
    let mut table = Table { parse, end: 0, ending_there: Marks::new(form.variables.symbols()) };
    let forest = Forest::read(
        &form.grammar,
        &mut table,
        (),
        length as u32,
        goal,
        &mut Plans::default(),
        &mut meter,
    );
    parse.meter = meter;
    forest.map(Some)
}

struct Table<'p, 'e> {
    parse: &'p Parse<'e>,
    /// The last end that was asked about, and the symbols that have rows there.
    end: usize,
    ending_there: Marks,
}

impl Table<'_, '_> {
    /// Tells of an end whether the tokens from `start` to it lead to `state`. They may be none.
    #[inline(always)]
    fn ends(&self, state: StateId, start: usize) -> impl Fn(usize) -> bool {
        let Parse { cyk, bands, width, .. } = self.parse;
        let is_after_empty = cyk.form.grammar.is_after_empty(state);
        let (band, place) = (&bands[width.band(start)], width.place(start));
        let rows = band.rows(cyk.form.prefix(state));
        #[inline(always)]
        move |end| {
            if end == start {
                return is_after_empty;
            }
            let row = rows.and_then(|rows| rows.get(band.column_place(end)));
            row.is_some_and(|row| row.contains(place))
        }
    }

    /// Shows `visit` each place where the child of `edge` can start, if it ends `span`. The latest
    /// comes first, which is the order that the forest wants.
    #[inline(always)]
    fn splits(
        &self,
        edge: Edge,
        span: Span,
        mut visit: impl FnMut(usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let Parse { cyk, columns, width, .. } = self.parse;
        let (start, end) = (span.start as usize, span.end as usize);
        let fits = self.ends(edge.from, start);
        if cyk.form.grammar.is_nullable(edge.symbol) && fits(end) {
            visit(end)?;
        }
        let (child, rows) = (cyk.form.variables.of_symbol(edge.symbol), &columns[end].rights);
        let from = rows
            .partition_point(|row| (row.variable, row.band as usize) < (child, width.band(start)));
        let count = rows[from..].iter().take_while(|row| row.variable == child).count();
        for row in rows[from..][..count].iter().rev() {
            let splits = row.starts().falling().map(|place| width.first(row.band as usize) + place);
            for split in splits.take_while(|&split| split >= start) {
                if fits(split) {
                    visit(split)?;
                }
            }
        }
        ControlFlow::Continue(())
    }
}

impl Chart for Table<'_, '_> {
    /// A span is all it takes to find a cell.
    type Cell = ();

    fn endings(&mut self, rule: RuleId, span: Span, (): (), found: &mut Vec<StateId>) {
        let Parse { cyk, bands, width, .. } = self.parse;
        let band = &bands[width.band(span.start as usize)];
        if std::mem::replace(&mut self.end, span.end as usize) != span.end as usize {
            self.ending_there.clear();
            for row in &self.parse.columns[self.end].rights {
                self.ending_there.insert(row.variable.index());
            }
        }
        for &Ending { left, right, edge } in cyk.endings.get(rule.index()) {
            // A rule may have hundreds of alternatives, and these two tests turn most away at once.
            let may_end_there = right.is_none_or(|it| self.ending_there.contains(it.index()));
            if may_end_there
                && left.is_none_or(|it| band.rows(it).is_some())
                && found.last() != Some(&edge.to)
                && self.splits(edge, span, |_| ControlFlow::Break(())).is_break()
            {
                found.push(edge.to);
            }
        }
    }

    fn steps(&mut self, state: StateId, span: Span, (): (), found: &mut Vec<Step<()>>) {
        let cyk = self.parse.cyk;
        cyk.kernel.run(
            #[inline(always)]
            || {
                for (id, edge) in cyk.form.grammar.automata().incoming(state) {
                    _ = self.splits(edge, span, |split| {
                        found.push(Step { edge: id, split: split as u32, before: (), child: () });
                        ControlFlow::Continue(())
                    });
                }
            },
        );
    }

    fn copy_rows(&self, end: u32, table: &mut SpanTable) -> bool {
        let Parse { cyk, columns, bands, width, .. } = self.parse;
        let (form, column) = (&cyk.form, &columns[end as usize]);
        let symbols = column.rights.iter().map(|row| (row.variable, row.band, row.starts()));
        let prefixes = column.lefts.iter().filter(|(left, _)| !form.is_symbol(*left));
        let prefixes = prefixes.filter_map(|&(left, index)| {
            let band = &bands[index as usize];
            Some((left, index, *band.rows(left)?.get(band.column_place(end as usize))?))
        });
        let mut chunks: Vec<_> = symbols.chain(prefixes).collect();
        chunks.sort_unstable_by_key(|&(variable, band, _)| (variable, band));
        let mut starts = Vec::new();
        for row in chunks.chunk_by(|a, b| a.0 == b.0) {
            let skipped = width.first(row[0].1 as usize) / 64;
            starts.clear();
            for (_, band, chunk) in row {
                // A band fills whole words, or else is a part of one.
                let first = width.first(*band as usize);
                let words = &chunk.0[..width.first(1).div_ceil(64)];
                starts.resize(first / 64 - skipped + words.len(), 0);
                let ours = starts[first / 64 - skipped..].iter_mut();
                ours.zip(words).for_each(|(ours, word)| *ours |= word << (first % 64));
            }
            let category = match form.variables.meaning(row[0].0) {
                Meaning::Rule(rule) => Category::Rule(rule),
                Meaning::Terminal(terminal) => Category::Terminal(terminal),
                Meaning::Prefix(state) => Category::Prefix(state),
            };
            table.push(category.key(form.grammar.automata()), skipped, &starts);
        }
        true
    }

    fn bytes(&self) -> usize {
        self.parse.bytes()
    }
}
