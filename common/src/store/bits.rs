//! Sets of small numbers as rows of bits.

use super::{Components, Lists};

/// The positions of the set bits of `words`, in rising order.
#[inline]
pub fn ones(words: &[u64]) -> impl Iterator<Item = usize> {
    words.iter().enumerate().flat_map(|(index, &word)| {
        let rest = |&word: &u64| Some(word & (word - 1)).filter(|&rest| rest != 0);
        std::iter::successors(Some(word).filter(|&word| word != 0), rest)
            .map(move |word| index * 64 + word.trailing_zeros() as usize)
    })
}

/// Rows of bits, all of one width.
#[derive(Clone, Debug)]
pub struct BitMatrix {
    words: Vec<u64>,
    stride: usize,
}

impl BitMatrix {
    /// A matrix of zeros.
    pub fn new(rows: usize, columns: usize) -> Self {
        let stride = columns.div_ceil(64);
        Self { words: vec![0; rows * stride], stride }
    }

    /// One row.
    #[inline]
    pub fn row(&self, row: usize) -> &[u64] {
        &self.words[row * self.stride..][..self.stride]
    }

    /// Whether a bit is set.
    #[inline]
    pub fn get(&self, row: usize, column: usize) -> bool {
        self.words[row * self.stride + column / 64] >> (column % 64) & 1 != 0
    }

    /// Sets a bit.
    pub fn set(&mut self, row: usize, column: usize) {
        self.words[row * self.stride + column / 64] |= 1 << (column % 64);
    }

    /// Adds `bits` to a row.
    pub fn include(&mut self, row: usize, bits: &[u64]) {
        for (word, bits) in self.words[row * self.stride..][..self.stride].iter_mut().zip(bits) {
            *word |= bits;
        }
    }

    /// Makes each row include every row that it reaches through `includes`, in one pass over the
    /// edges (DeRemer and Pennello's digraph algorithm).
    pub fn close(&mut self, includes: &Lists<u32>) {
        let successors = |row| includes.get(row).iter().map(|&row| row as usize);
        let mut union = vec![0; self.stride];
        for members in Components::of(includes.count(), successors).iter() {
            let members = members.iter().map(|&row| row as usize);
            union.fill(0);
            for row in members.clone().flat_map(|row| successors(row).chain([row])) {
                union.iter_mut().zip(self.row(row)).for_each(|(word, bits)| *word |= bits);
            }
            members.for_each(|row| self.include(row, &union));
        }
    }
}
