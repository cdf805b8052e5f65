//! A set of spans for each of many keys, as rows of bits.

use std::ops::Range;

use super::bytes_of;

/// For a key and an end, the starts of its spans as a row of bits. Only rows that have a bit exist,
/// and only their words from the first bit to the last.
#[derive(Clone, Debug, Default)]
pub struct SpanTable {
    first_end: u32,
    /// By end, and then by key.
    rows: Vec<Row>,
    /// For each end in turn, where its rows stop.
    columns: Vec<u32>,
    words: Vec<u64>,
    /// For each key, where its part of `index` starts. Keys without rows share the first part.
    parts: Vec<u32>,
    /// By key and then by end, one more than the index of the row.
    index: Vec<u32>,
}

/// Where the starts of one key and one end lie.
#[derive(Clone, Copy, Debug, Default)]
pub struct Row {
    /// Whose starts they are.
    pub key: u32,
    /// How many words of starts come before its first.
    skipped: u32,
    /// Its words in the table.
    first: u32,
    length: u32,
}

impl Row {
    /// The indices of its words in [`SpanTable::words`].
    #[inline(always)]
    pub fn words(self) -> Range<usize> {
        self.first as usize..(self.first + self.length) as usize
    }

    /// The number of the first word, where word `w` has the starts from `64 w` on.
    #[inline(always)]
    pub fn skipped(self) -> usize {
        self.skipped as usize
    }

    /// The index of the word that has the bit of `start`.
    #[inline(always)]
    pub fn word_of(self, start: u32) -> Option<usize> {
        let word = (start / 64).wrapping_sub(self.skipped);
        (word < self.length).then(|| (self.first + word) as usize)
    }

    /// Pairs of words of two rows that have the same starts.
    #[inline(always)]
    pub fn overlap(self, other: Self) -> impl Iterator<Item = (usize, usize)> {
        let from = self.skipped.max(other.skipped);
        let to = (self.skipped + self.length).min(other.skipped + other.length);
        let index = |row: Self, word| (row.first + (word - row.skipped)) as usize;
        (from..to).map(move |word| (index(self, word), index(other, word)))
    }

    /// Its starts from `least` on, the latest first. `words` is laid out as the table's are.
    #[inline(always)]
    pub fn falling(self, words: &[u64], least: u32) -> impl Iterator<Item = u32> {
        let words = &words[self.words()];
        let (mut index, mut word) = (words.len(), 0_u64);
        std::iter::from_fn(move || {
            while word == 0 {
                index = index.checked_sub(1)?;
                word = words[index];
            }
            let bit = word.ilog2();
            word ^= 1 << bit;
            Some(64 * (self.skipped + index as u32) + bit).filter(|&start| start >= least)
        })
    }
}

impl SpanTable {
    /// A table whose first column will have this end.
    pub fn new(first_end: u32) -> Self {
        Self { first_end, ..Self::default() }
    }

    /// Drops all rows, and keeps their memory.
    pub fn clear(&mut self) {
        self.rows.clear();
        self.columns.clear();
        self.words.clear();
        self.index.clear();
    }

    /// Adds a row to the open column, unless it is empty. `skipped` words come before `starts`.
    #[inline]
    pub fn push(&mut self, key: u32, skipped: usize, starts: &[u64]) -> Option<Row> {
        let from = starts.iter().position(|&word| word != 0)?;
        let to = starts.iter().rposition(|&word| word != 0)? + 1;
        let (first, length) = (self.words.len() as u32, (to - from) as u32);
        let row = Row { key, skipped: (skipped + from) as u32, first, length };
        match starts[from..to] {
            [only] => self.words.push(only),
            ref several => self.words.extend_from_slice(several),
        }
        self.rows.push(row);
        Some(row)
    }

    /// Ends the open column.
    pub fn end_column(&mut self) {
        let first = self.columns.last().copied().unwrap_or(0);
        self.rows[first as usize..].sort_unstable_by_key(|row| row.key);
        self.columns.push(self.rows.len() as u32);
    }

    /// Drops the rows of the open column.
    pub fn forget_column(&mut self) {
        let first = self.columns.last().copied().unwrap_or(0) as usize;
        let words = self.rows.drain(first..).map(|row| row.first as usize).min();
        self.words.truncate(words.unwrap_or(self.words.len()));
    }

    /// Lets [`row`](Self::row) find the rows of the keys below `keys`, once all columns are there.
    pub fn build_index(&mut self, keys: usize) {
        let width = self.columns.len();
        self.parts.clear();
        self.parts.resize(keys, 0);
        let mut length = width;
        for row in &self.rows {
            if self.parts[row.key as usize] == 0 {
                self.parts[row.key as usize] = length as u32;
                length += width;
            }
        }
        self.index.resize(length, 0);
        for (column, end) in self.ends().enumerate() {
            for row in self.column_range(end) {
                self.index[self.parts[self.rows[row].key as usize] as usize + column] =
                    row as u32 + 1;
            }
        }
    }

    /// The ends that it has columns for.
    pub fn ends(&self) -> Range<u32> {
        self.first_end..self.first_end + self.columns.len() as u32
    }

    #[inline]
    fn column_range(&self, end: u32) -> Range<usize> {
        let column = (end - self.first_end) as usize;
        let first = column.checked_sub(1).map_or(0, |before| self.columns[before]);
        first as usize..self.columns[column] as usize
    }

    /// The rows of one end, by rising key.
    #[inline]
    pub fn column(&self, end: u32) -> &[Row] {
        &self.rows[self.column_range(end)]
    }

    /// Every row with its end, by rising end.
    pub fn rows(&self) -> impl Iterator<Item = (u32, Row)> {
        self.ends().flat_map(|end| self.column(end).iter().map(move |&row| (end, row)))
    }

    /// Looks up the rows of one key by their end, which must be among [`ends`](Self::ends).
    #[inline(always)]
    pub fn rows_of(&self, key: u32) -> impl Fn(u32) -> Option<Row> + Copy {
        let index = &self.index[self.parts[key as usize] as usize..][..self.columns.len()];
        #[inline(always)]
        move |end| Some(self.rows[index[(end - self.first_end) as usize].checked_sub(1)? as usize])
    }

    /// Whether a key has any row.
    #[inline(always)]
    pub fn has_key(&self, key: u32) -> bool {
        self.parts[key as usize] != 0
    }

    /// The row of a key and an end.
    #[inline(always)]
    pub fn row(&self, key: u32, end: u32) -> Option<Row> {
        self.rows_of(key)(end)
    }

    /// Whether a row has a start.
    #[inline(always)]
    pub fn has(&self, row: Row, start: u32) -> bool {
        row.word_of(start).is_some_and(|word| self.words[word] >> (start % 64) & 1 != 0)
    }

    /// The words of all rows.
    #[inline(always)]
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// The same table with only some of its bits.
    pub fn with_words(self, words: Vec<u64>) -> Self {
        debug_assert_eq!(words.len(), self.words.len());
        Self { words, ..self }
    }

    /// Whether its 32-bit indices are near their end.
    pub fn is_full(&self) -> bool {
        self.words.len().max(self.rows.len()) > 1 << 30
    }

    /// The bytes that it takes.
    pub fn bytes(&self) -> usize {
        let index = bytes_of(&self.parts) + bytes_of(&self.index);
        bytes_of(&self.rows) + bytes_of(&self.columns) + bytes_of(&self.words) + index
    }
}
