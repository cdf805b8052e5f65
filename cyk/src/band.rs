//! The algorithm: filling one column of the table, for one band of starts.
//!
//! `A -> B C` spans `(i, j)` if `B` spans `(i, k)` and `C` spans `(k, j)`. So a band needs its own
//! earlier columns, for `B`, and this column of the bands with later starts, for `C`.
//!
//! With `S -> S S | b` on `b b b`, each row lists the starts from which `S` reaches that end:
//!
//! ```text
//! end 1    {0}          S -> b
//! end 2    {1, 0}       S -> b gives 1. S starts at 1, so S -> S S adds the row of end 1.
//! end 3    {2, 1, 0}    S -> b gives 2. S starts at 2, so S -> S S adds the row of end 2.
//! ```

use pulp::{Simd, WithSimd};
use spinney_common::grammar::{RuleId, TerminalId};

use crate::Cyk;
use crate::kernel::{CHUNK, Chunk};
use crate::normal_form::{Heads, NormalForm, Variable};
use crate::open::OpenColumn;
use crate::rows::Rows;

/// The number of starts in a band: a power of two, and [`CHUNK`] except in tests.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Width {
    shift: u32,
}

impl Width {
    pub(crate) fn new(starts: usize) -> Self {
        debug_assert!(starts.is_power_of_two() && starts <= CHUNK);
        Self { shift: starts.ilog2() }
    }

    /// The band that a position is a start of.
    #[inline(always)]
    pub(crate) fn band(self, position: usize) -> usize {
        position >> self.shift
    }

    /// The first start of a band.
    #[inline(always)]
    pub(crate) fn first(self, band: usize) -> usize {
        band << self.shift
    }

    /// The bit of a position in its band's chunks.
    #[inline(always)]
    pub(crate) fn place(self, position: usize) -> usize {
        position - self.first(self.band(position))
    }
}

/// What ends at one position.
#[derive(Debug, Default)]
pub(crate) struct Column {
    /// The rows of the variables that may end a pair, the later bands first.
    pub(crate) rights: Vec<Row>,
    /// The variables that may begin a pair, each with a band that holds a row of it.
    pub(crate) lefts: Vec<(Variable, u32)>,
}

/// The starts of a variable, within one band.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    pub(crate) variable: Variable,
    pub(crate) band: u32,
    /// A [`Chunk`], without the alignment that would pad this to twice its size.
    words: [u64; CHUNK / 64],
}

impl Row {
    #[inline(always)]
    pub(crate) fn starts(&self) -> Chunk {
        Chunk(self.words)
    }
}

/// The token that ends a column.
#[derive(Clone, Copy)]
pub(crate) struct Scan<'a> {
    pub(crate) terminals: &'a [TerminalId],
    /// Whether the rules that begin at this token are known, in [`Band::predicted`].
    pub(crate) is_predicted: bool,
}

/// The part of the table for some consecutive starts.
#[derive(Debug)]
pub(crate) struct Band {
    index: usize,
    width: Width,
    /// For each variable, one more than its index in `rows` if it has any.
    row_slots: Vec<u32>,
    rows: Vec<Rows>,
    /// The productions `A -> B C` whose `B` has rows here, in a linked list for each `C`.
    pairs: Vec<LivePair>,
    /// For each `C`, one more than the index of its first pair.
    first_pairs: Vec<u32>,
    /// For each rule, the index in `predicted` of the starts where it may begin.
    predicted_slots: Vec<u32>,
    predicted: Vec<Chunk>,
    /// The starts where any rule may begin, as they were filled ahead of their prediction.
    unchecked: Chunk,
    /// The column being filled, by variable and by shared set of heads.
    open: OpenColumn,
    open_sets: OpenColumn,
    pub(crate) bytes: usize,
    /// How many rows it has put into unions.
    pub(crate) gathered: usize,
}

#[derive(Clone, Copy, Debug)]
struct LivePair {
    /// The index of the rows of `B`.
    left: u32,
    heads: Heads,
    next: u32,
}

impl Band {
    pub(crate) fn new(form: &NormalForm, index: usize, width: Width) -> Self {
        let (variables, rules) =
            (form.variables.all().len(), form.grammar.automata().rules().len());
        let (symbols, sets) = (form.variables.symbols(), form.head_sets.count());
        Self {
            index,
            width,
            row_slots: vec![0; variables],
            rows: Vec::new(),
            pairs: Vec::new(),
            first_pairs: vec![0; symbols],
            predicted_slots: vec![0; rules],
            predicted: vec![Chunk::EMPTY],
            unchecked: Chunk::EMPTY,
            open: OpenColumn::new(variables),
            open_sets: OpenColumn::new(sets),
            bytes: size_of::<u32>() * (2 * variables + symbols + rules + sets),
            gathered: 0,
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
        form: &NormalForm,
        end: usize,
        scan: Scan<'_>,
        column: &mut Column,
    ) -> usize {
        let mut steps = 1;

        // A -> t.
        if self.width.band(end - 1) == self.index {
            let here = Chunk::of(self.width.place(end - 1));
            self.unchecked =
                if scan.is_predicted { self.unchecked & !here } else { self.unchecked | here };
            for &terminal in scan.terminals {
                steps += self.add(form, form.terminal_heads(terminal), here);
            }
        }

        // A -> B C, where C starts in a later band.
        for row in &column.rights {
            steps += self.combine(simd, form, row.variable, row.band as usize, &row.starts());
        }

        // A -> B C, where C starts in this band, until no start is new.
        loop {
            if let Some((heads, starts)) = self.open_sets.take_new() {
                steps += self.add(form, Heads::new(heads), starts);
            } else if let Some((right, starts)) = self.open.take_new() {
                steps += self.combine(simd, form, Variable::new(right), self.index, &starts);
            } else {
                break;
            }
        }
        self.store(form, end, column);
        steps
    }

    /// Applies every `A -> B right`, given starts of `right` in the band `band`.
    #[inline(always)]
    fn combine(
        &mut self,
        simd: impl Simd,
        form: &NormalForm,
        right: Variable,
        band: usize,
        splits: &Chunk,
    ) -> usize {
        let (mut steps, mut link) = (0, self.first_pairs.get(right.index()).map_or(0, |&it| it));
        while let Some(index) = link.checked_sub(1) {
            let LivePair { left, heads, next } = self.pairs[index as usize];
            let (starts, rows) = self.rows[left as usize].gather(simd, band - self.index, splits);
            if rows > 0 {
                self.gathered += rows;
                steps += rows / 4 + self.add(form, heads, starts);
            }
            (steps, link) = (steps + 1, next);
        }
        steps
    }

    /// Gives the starts of a right-hand side to each of its heads that is predicted there.
    #[inline(always)]
    fn add(&mut self, form: &NormalForm, heads: Heads, starts: Chunk) -> usize {
        let (listed, included) = (form.head_sets.listed(heads), form.head_sets.included(heads));
        for &head in listed {
            let wanted = match form.rule_of(head) {
                Some(rule) => starts & (self.predicted(rule) | self.unchecked),
                None => starts,
            };
            self.open.add(head.index(), wanted);
        }
        // Many right-hand sides share these, so their starts are gathered before they are given.
        for set in included {
            self.open_sets.add(set.index(), starts);
        }
        listed.len() + included.len()
    }

    /// Moves the open column into the table.
    #[inline(always)]
    fn store(&mut self, form: &NormalForm, end: usize, column: &mut Column) {
        let (band, place) = (self.index as u32, self.column_place(end));
        self.open_sets.drain(|_, _| {});
        self.open.drain(
            #[inline(always)]
            |variable, starts| {
                let variable = Variable::new(variable);
                if form.is_symbol(variable) {
                    column.rights.push(Row { variable, band, words: starts.0 });
                    self.bytes += size_of::<Row>();
                }
                if !form.begins_pairs(variable) {
                    return;
                }
                if self.row_slots[variable] == 0 {
                    for pair in form.pairs(variable) {
                        let link = self.pairs.len() as u32 + 1;
                        let next = std::mem::replace(&mut self.first_pairs[pair.right], link);
                        let left = self.rows.len() as u32;
                        self.pairs.push(LivePair { left, heads: pair.heads, next });
                    }
                    self.bytes += size_of::<LivePair>() * form.pairs(variable).len();
                    self.rows.push(Rows::default());
                    self.row_slots[variable] = self.rows.len() as u32;
                }
                let rows = &mut self.rows[self.row_slots[variable] as usize - 1];
                self.bytes += size_of::<(Variable, u32)>() + rows.push(place, *starts);
                column.lefts.push((variable, band));
            },
        );
    }

    /// Where [`Rows`] has the column `end`: the ends in each band take a chunk of places, so that a
    /// chunk of starts of `C` picks out rows of `B` bit for bit.
    #[inline(always)]
    pub(crate) fn column_place(&self, end: usize) -> usize {
        (self.width.band(end) - self.index) * CHUNK + self.width.place(end)
    }

    #[inline(always)]
    pub(crate) fn rows(&self, left: Variable) -> Option<&Rows> {
        Some(&self.rows[self.row_slots[left].checked_sub(1)? as usize])
    }

    /// The starts at which the input so far lets `rule` begin.
    #[inline(always)]
    pub(crate) fn predicted(&self, rule: RuleId) -> Chunk {
        self.predicted[self.predicted_slots[rule] as usize]
    }

    pub(crate) fn predict(&mut self, rule: RuleId, start: usize) {
        if self.predicted_slots[rule] == 0 {
            self.predicted_slots[rule] = self.predicted.len() as u32;
            self.predicted.push(Chunk::EMPTY);
        }
        self.predicted[self.predicted_slots[rule] as usize] =
            self.predicted(rule) | Chunk::of(self.width.place(start));
    }

    /// Drops the columns after `end`.
    pub(crate) fn truncate(&mut self, end: usize) {
        let place = self.column_place(end);
        self.rows.iter_mut().for_each(|rows| rows.truncate(place + 1));
    }
}

/// A call of [`Band::fill_column`], which is compiled once for each kernel.
struct Fill<'a> {
    band: &'a mut Band,
    form: &'a NormalForm,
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
