//! The rows of one variable within one band, for just the columns where it has any.

use pulp::Simd;

use crate::kernel::{self, CHUNK, Chunk, Group};

/// Columns are known by their [places](crate::band::Band::column_place).
#[derive(Debug, Default)]
pub(crate) struct Rows {
    rows: Vec<Chunk>,
    groups: Vec<Group>,
}

impl Rows {
    /// Adds the row of a column after all that it has, and returns the bytes that took.
    #[inline(always)]
    pub(crate) fn push(&mut self, column: usize, starts: Chunk) -> usize {
        let new_groups = column / 64 + 1 - self.groups.len();
        self.groups.resize(column / 64 + 1, Group { present: 0, first: self.rows.len() });
        self.groups[column / 64].present |= 1 << (column % 64);
        self.rows.push(starts);
        size_of::<Chunk>() + new_groups * size_of::<Group>()
    }

    #[inline(always)]
    pub(crate) fn get(&self, column: usize) -> Option<&Chunk> {
        let (group, bit) = (self.groups.get(column / 64)?, column as u32 % 64);
        (group.present >> bit & 1 != 0).then(|| &self.rows[group.index(bit)])
    }

    /// The union of the rows of `columns`, which lie this many bands on, and how many that took.
    #[inline(always)]
    pub(crate) fn gather(
        &self,
        simd: impl Simd,
        bands_on: usize,
        columns: &Chunk,
    ) -> (Chunk, usize) {
        match self.groups.get(bands_on * (CHUNK / 64)..) {
            Some(groups) => kernel::gather(simd, &self.rows, groups, columns),
            None => (Chunk::EMPTY, 0),
        }
    }

    /// Drops the rows of `column` and all after it.
    pub(crate) fn truncate(&mut self, column: usize) {
        self.groups.truncate(column / 64 + 1);
        if let Some(group) = self.groups.get_mut(column / 64) {
            self.rows.truncate(group.index(column as u32 % 64));
            group.present &= (1 << (column % 64)) - 1;
        }
    }
}
