//! Reading a very ambiguous region as rows of bits.

use super::read::Reader;
use super::region::{self, Task};
use super::{Chart, Step};
use crate::LimitError;
use crate::automata::Edge;
use crate::compiled::Category;
use crate::forest::dense::Trimmed;
use crate::store::{Memo, SpanTable, bytes_of};
use crate::tree::tokens::Span;

impl<C: Chart> Reader<'_, C> {
    #[inline(never)]
    pub(super) fn read_dense(&mut self, top: Task<C::Cell>) -> Result<(), LimitError> {
        let (grammar, span) = (self.grammar, top.span);
        let mut table = SpanTable::new(span.start + 1);
        let has_rows = (span.start + 1..=span.end).all(|end| {
            let has_rows = self.chart.copy_rows(end, &mut table);
            has_rows.then(|| table.end_column()).is_some()
        });
        if !has_rows {
            self.explore(top, &mut table)?;
        }
        table.build_index(Category::count(grammar.automata()));
        self.check_with(table.bytes())?;

        let held = self.bytes();
        let trimmed = Trimmed::new(grammar, table, (top.category, span), self.meter, held)?;
        let nodes = trimmed.most_nodes();
        self.meter.afford(held + self.graph.bytes(nodes) - self.graph.bytes(0))?;
        if self.graph.is_full(nodes) {
            return Err(LimitError::Size);
        }
        let empty: Vec<_> =
            trimmed.empty_nodes(grammar).map(|(it, at)| self.empty_node(it, at)).collect();
        self.graph.reserve(nodes);
        trimmed.add_to(&mut self.graph, grammar, top.node, &empty, &mut self.cyclic);
        self.meter.count(nodes);
        self.check()
    }

    /// Fills the table from a chart that has no rows, by visiting every derivation beneath `top`.
    fn explore(&mut self, top: Task<C::Cell>, table: &mut SpanTable) -> Result<(), LimitError> {
        let (grammar, automata) = (self.grammar, self.grammar.automata());
        let (mut seen, mut found) = (Memo::<3, ()>::default(), Vec::new());
        let mut meet = |found: &mut Vec<_>, category, span: Span, cell| {
            if !span.is_empty() && seen.insert(region::key(category, span), ()) {
                found.push((category, span, cell));
            }
        };
        meet(&mut found, top.category, top.span, top.cell);
        let mut done = 0;
        while let Some(&(category, span, cell)) = found.get(done) {
            done += 1;
            if matches!(category, Category::Rule(rule) if grammar.is_opaque(rule)) {
                continue;
            }
            self.find_endings(category, span, cell);
            for index in 0..self.endings.len() {
                let state = self.endings[index];
                if category.wraps(grammar, state) {
                    meet(&mut found, Category::Prefix(state), span, cell);
                    continue;
                }
                self.steps.clear();
                self.chart.steps(state, span, cell, &mut self.steps);
                for &Step { edge, split, before, child } in &self.steps {
                    let Edge { from, symbol, .. } = self.edges[edge.index()];
                    meet(&mut found, Category::Prefix(from), Span { end: split, ..span }, before);
                    meet(&mut found, symbol.into(), Span { start: split, ..span }, child);
                }
                if self.meter.count(self.steps.len()) {
                    self.check_with(3 * bytes_of(&found))?;
                }
            }
        }

        found.sort_unstable_by_key(|&(category, span, _)| {
            (span.end, category.key(automata), span.start)
        });
        let mut rows = found.chunk_by(|a, b| (a.0, a.1.end) == (b.0, b.1.end)).peekable();
        let mut starts = Vec::new();
        for end in top.span.start + 1..=top.span.end {
            while let Some(row) = rows.next_if(|row| row[0].1.end == end) {
                let word = |span: Span| span.start as usize / 64;
                let skipped = word(row[0].1);
                starts.clear();
                starts.resize(word(row[row.len() - 1].1) + 1 - skipped, 0);
                row.iter().for_each(|&(_, span, _)| {
                    starts[word(span) - skipped] |= 1 << (span.start % 64)
                });
                table.push(row[0].0.key(automata), skipped, &starts);
            }
            table.end_column();
        }
        Ok(())
    }
}
