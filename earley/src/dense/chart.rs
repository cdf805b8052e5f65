//! Answers the forest's questions from the rows of origins.

use spinney_common::engine::Goal;
use spinney_common::grammar::RuleId;
use spinney_common::internal::compiled::{Category, StateId};
use spinney_common::internal::store::SpanTable;
use spinney_common::internal::{Chart, Meter, Plans, Span, Step};
use spinney_common::{Forest, LimitError};

use super::DenseRecognizer;

impl DenseRecognizer {
    /// The forest, if the end of the input has been read. This may be asked only once after that.
    pub(crate) fn forest(
        &mut self,
        goal: Goal,
        plans: &mut Plans,
        meter: &mut Meter,
    ) -> Result<Option<Forest<'static>>, LimitError> {
        let (grammar, automata) = (&self.grammar.clone(), self.grammar.automata());
        let is_end = |state| automata.rule_of(state) == grammar.root() && automata.is_final(state);
        if !self.kernel.iter().any(|&(state, _)| is_end(state)) {
            return Ok(None);
        }
        self.close(None);
        self.store_set();
        self.table.end_column();
        self.table.build_index(Category::count(grammar.automata()));
        let length = self.position;
        Forest::read(grammar, self, (), length, goal, plans, meter).map(Some)
    }
}

impl Chart for DenseRecognizer {
    /// A span is all it takes to find a row.
    type Cell = ();

    fn endings(&mut self, rule: RuleId, span: Span, (): (), found: &mut Vec<StateId>) {
        let (automata, column) = (self.grammar.automata(), self.table.column(span.end));
        let [first, last] = [automata.initial(rule), automata.last(rule)]
            .map(|it| Category::Prefix(it).key(automata));
        let rows = &column[column.partition_point(|row| row.key < first)..];
        for &row in rows.iter().take_while(|row| row.key <= last) {
            if let Category::Prefix(state) = Category::of(row.key, automata)
                && automata.is_final(state)
                && self.table.has(row, span.start)
            {
                found.push(state);
            }
        }
    }

    fn steps(&mut self, state: StateId, span: Span, (): (), found: &mut Vec<Step<()>>) {
        let (grammar, automata, table) = (&self.grammar, self.grammar.automata(), &self.table);
        for (id, edge) in automata.incoming(state) {
            let prefixes = table.rows_of(Category::Prefix(edge.from).key(automata));
            let fits = |&split: &u32| match split == span.start {
                true => grammar.is_after_empty(edge.from),
                false => prefixes(split).is_some_and(|row| table.has(row, span.start)),
            };
            let children = table.row(Category::from(edge.symbol).key(automata), span.end);
            let splits =
                children.into_iter().flat_map(|row| row.falling(table.words(), span.start));
            let splits =
                grammar.is_nullable(edge.symbol).then_some(span.end).into_iter().chain(splits);
            splits
                .filter(fits)
                .for_each(|split| found.push(Step { edge: id, split, before: (), child: () }));
        }
    }

    fn copy_rows(&self, end: u32, table: &mut SpanTable) -> bool {
        let (grammar, automata) = (&self.grammar, self.grammar.automata());
        for &row in self.table.column(end) {
            let category = Category::of(row.key, automata);
            let is_needed = |state| automata.has_exits(state) && grammar.prefix(state) == category;
            if !matches!(category, Category::Prefix(state) if !is_needed(state)) {
                table.push(row.key, row.skipped(), &self.table.words()[row.words()]);
            }
        }
        true
    }

    fn bytes(&self) -> usize {
        DenseRecognizer::bytes(self)
    }
}
