//! The algorithm: filling one column of the table, for one band of starts.
//!
//! `A -> B C` spans `(i, j)` if `B` spans `(i, k)` and `C` spans `(k, j)`. So a band needs its own
//! earlier columns, for `B`, and this column of the bands with later starts, for `C`.

use pulp::{Simd, WithSimd};
use spinney_common::grammar::{RuleId, TerminalId};
use spinney_common::internal::compiled::StateId;

use crate::Cyk;
use crate::binary::{BinaryForm, Kind, Variable};
use crate::kernel::{CHUNK, Chunk};
use crate::rows::Rows;

/// What ends at one position.
#[derive(Debug, Default)]
pub(crate) struct Column {
    pub(crate) rules: Vec<RuleRow>,
    /// The prefixes, each with a band that holds a row of it.
    pub(crate) prefixes: Vec<(StateId, u32)>,
}

/// The starts of a rule, within one band.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RuleRow {
    pub(crate) rule: RuleId,
    pub(crate) band: u32,
    words: [u64; CHUNK / 64],
}

impl RuleRow {
    #[inline]
    pub(crate) fn starts(&self) -> Chunk {
        Chunk(self.words)
    }
}

/// The token that ends a column.
#[derive(Clone, Copy)]
pub(crate) struct Scan<'a> {
    pub(crate) terminals: &'a [TerminalId],
    /// The prefixes that are just this token.
    pub(crate) opened: &'a [StateId],
    /// Whether the rules that begin at this token are known, in [`Band::predicted`].
    pub(crate) is_predicted: bool,
}

/// The part of the table for [`CHUNK`] consecutive starts.
#[derive(Debug)]
pub(crate) struct Band {
    index: usize,
    /// For each prefix, one more than its index in `rows` if it has any.
    row_slots: Vec<u32>,
    rows: Vec<(StateId, Rows)>,
    /// For each rule `C`, the productions `A -> B C` whose `B` has rows here, as `B`'s index and `A`.
    pairs: Vec<Vec<(u32, StateId)>>,
    /// For each rule, one more than the index in `predicted` of the starts where it may begin.
    predicted_slots: Vec<u32>,
    predicted: Vec<Chunk>,
    /// The starts where any rule may begin, as they were filled ahead of their prediction.
    unchecked: Chunk,
    /// The indices of the prefixes in the last column.
    last_column: Vec<u32>,
    open: OpenColumn,
    pub(crate) bytes: usize,
}

impl Band {
    pub(crate) fn new(form: &BinaryForm, index: usize) -> Self {
        let automata = form.grammar.automata();
        let (states, rules) = (automata.states().len(), automata.rules().len());
        Self {
            index,
            row_slots: vec![0; states],
            rows: Vec::new(),
            pairs: vec![Vec::new(); rules],
            predicted_slots: vec![0; rules],
            predicted: vec![Chunk::EMPTY],
            unchecked: Chunk::EMPTY,
            last_column: Vec::new(),
            open: OpenColumn {
                slots: vec![0; states + rules],
                cells: Vec::new(),
                changed: Vec::new(),
            },
            bytes: 8 * states + 32 * rules,
        }
    }

    /// Fills column `end`, whose later bands are done. Returns the steps that it took.
    pub(crate) fn fill(
        &mut self,
        cyk: &Cyk,
        end: usize,
        scan: Scan<'_>,
        column: &mut Column,
    ) -> usize {
        cyk.kernel.run(Fill { band: self, form: &cyk.form, end, scan, column })
    }

    #[inline(always)]
    fn fill_column(
        &mut self,
        simd: impl Simd,
        form: &BinaryForm,
        end: usize,
        scan: Scan<'_>,
        column: &mut Column,
    ) -> usize {
        let automata = form.grammar.automata();
        let mut steps = 1;

        // A -> B t, and A -> t.
        for &slot in &self.last_column {
            let (prefix, rows) = &self.rows[slot as usize];
            let starts = rows.get(end - 1 - self.index * CHUNK).copied().unwrap_or_default();
            automata.scan(*prefix, scan.terminals, |exit| {
                self.open.add(BinaryForm::prefix(exit.to), starts)
            });
        }
        if (end - 1) / CHUNK == self.index {
            let here = Chunk::of(end - 1);
            self.unchecked =
                if scan.is_predicted { self.unchecked & !here } else { self.unchecked | here };
            for &prefix in scan.opened {
                self.open.add(BinaryForm::prefix(prefix), here);
            }
        }

        // A -> B C, where C starts in a later band.
        for row in &column.rules {
            steps += self.combine(simd, row.rule, row.band as usize, &row.starts());
        }

        // A -> B C where C starts in this band, and A -> C, until no start is new.
        while let Some((variable, starts)) = self.open.take_news() {
            steps += 1 + form.unit_heads(variable).len();
            match form.kind(variable) {
                Kind::Prefix(_) => {
                    for &head in form.unit_heads(variable) {
                        self.open.add(head, starts);
                    }
                }
                Kind::Rule(rule) => {
                    steps += self.combine(simd, rule, self.index, &starts);
                    for &head in form.unit_heads(variable) {
                        let predicted =
                            self.predicted(automata.rule_of(StateId::new(head.index())));
                        self.open.add(head, starts & (predicted | self.unchecked));
                    }
                }
            }
        }
        self.store(form, end, column);
        steps
    }

    /// Applies every `A -> B rule`, given starts of `rule` in the band `band`.
    #[inline(always)]
    fn combine(&mut self, simd: impl Simd, rule: RuleId, band: usize, splits: &Chunk) -> usize {
        let mut steps = 0;
        for &(left, head) in &self.pairs[rule] {
            let (starts, rows) = self.rows[left as usize].1.gather(simd, band - self.index, splits);
            self.open.add(BinaryForm::prefix(head), starts);
            steps += 1 + rows / 4;
        }
        steps
    }

    /// Moves the open column into the table.
    #[inline(always)]
    fn store(&mut self, form: &BinaryForm, end: usize, column: &mut Column) {
        let band = self.index as u32;
        self.last_column.clear();
        for cell in self.open.cells.drain(..) {
            self.open.slots[cell.variable] = 0;
            let prefix = match form.kind(cell.variable) {
                Kind::Prefix(prefix) => prefix,
                Kind::Rule(rule) => {
                    column.rules.push(RuleRow { rule, band, words: cell.starts.0 });
                    self.bytes += size_of::<RuleRow>();
                    continue;
                }
            };
            if self.row_slots[prefix] == 0 {
                for call in form.grammar.automata().calls(prefix) {
                    self.pairs[call.symbol].push((self.rows.len() as u32, call.to));
                }
                self.rows.push((prefix, Rows::default()));
                self.row_slots[prefix] = self.rows.len() as u32;
            }
            let slot = self.row_slots[prefix] - 1;
            self.bytes +=
                8 + self.rows[slot as usize].1.push(end - self.index * CHUNK, cell.starts);
            self.last_column.push(slot);
            column.prefixes.push((prefix, band));
        }
    }

    /// The starts from which `prefix` ends at `end`.
    #[inline]
    pub(crate) fn starts(&self, prefix: StateId, end: usize) -> Option<&Chunk> {
        self.rows(prefix)?.get(end.checked_sub(self.index * CHUNK)?)
    }

    #[inline]
    pub(crate) fn rows(&self, prefix: StateId) -> Option<&Rows> {
        Some(&self.rows[self.row_slots[prefix].checked_sub(1)? as usize].1)
    }

    /// The starts at which the input so far lets `rule` begin.
    #[inline]
    pub(crate) fn predicted(&self, rule: RuleId) -> Chunk {
        self.predicted[self.predicted_slots[rule] as usize]
    }

    pub(crate) fn predict(&mut self, rule: RuleId, start: usize) {
        if self.predicted_slots[rule] == 0 {
            self.predicted_slots[rule] = self.predicted.len() as u32;
            self.predicted.push(Chunk::EMPTY);
        }
        self.predicted[self.predicted_slots[rule] as usize] =
            self.predicted(rule) | Chunk::of(start);
    }

    /// Drops the columns after `end`.
    pub(crate) fn truncate(&mut self, end: usize) {
        let column = end - self.index * CHUNK;
        self.last_column.clear();
        for (slot, (_, rows)) in self.rows.iter_mut().enumerate() {
            rows.truncate(column + 1);
            self.last_column.extend(rows.get(column).map(|_| slot as u32));
        }
    }
}

/// A call of [`Band::fill_column`], which is compiled once for each kernel.
struct Fill<'a> {
    band: &'a mut Band,
    form: &'a BinaryForm,
    end: usize,
    scan: Scan<'a>,
    column: &'a mut Column,
}

impl WithSimd for Fill<'_> {
    type Output = usize;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> usize {
        self.band.fill_column(simd, self.form, self.end, self.scan, self.column)
    }
}

/// The column being filled.
#[derive(Debug)]
struct OpenColumn {
    /// For each variable, one more than its index in `cells` if it has any start.
    slots: Vec<u32>,
    cells: Vec<Cell>,
    /// The indices of the cells with news.
    changed: Vec<u32>,
}

#[derive(Debug)]
struct Cell {
    starts: Chunk,
    /// The starts whose consequences have not been drawn yet.
    news: Chunk,
    variable: Variable,
}

impl OpenColumn {
    #[inline(always)]
    fn add(&mut self, variable: Variable, starts: Chunk) {
        if starts.is_empty() {
            return;
        }
        let Some(slot) = self.slots[variable].checked_sub(1) else {
            self.changed.push(self.cells.len() as u32);
            self.cells.push(Cell { starts, news: starts, variable });
            self.slots[variable] = self.cells.len() as u32;
            return;
        };
        let cell = &mut self.cells[slot as usize];
        let news = starts & !cell.starts;
        if !news.is_empty() {
            self.changed.extend(cell.news.is_empty().then_some(slot));
            (cell.starts, cell.news) = (cell.starts | news, cell.news | news);
        }
    }

    #[inline(always)]
    fn take_news(&mut self) -> Option<(Variable, Chunk)> {
        let cell = &mut self.cells[self.changed.pop()? as usize];
        Some((cell.variable, std::mem::take(&mut cell.news)))
    }
}
