//! The column that is being filled: growing sets of starts, and a worklist of what is new in them.

use crate::kernel::Chunk;

#[derive(Debug)]
pub(crate) struct OpenColumn {
    /// For each key, one more than its index in `cells` if it has any start.
    slots: Vec<u32>,
    cells: Vec<Cell>,
    /// The indices of the cells with new starts.
    changed: Vec<u32>,
}

#[derive(Debug)]
struct Cell {
    starts: Chunk,
    /// The starts whose consequences have not been drawn yet.
    new: Chunk,
    key: usize,
}

impl OpenColumn {
    /// An empty column for the keys below `keys`.
    pub(crate) fn new(keys: usize) -> Self {
        Self { slots: vec![0; keys], cells: Vec::new(), changed: Vec::new() }
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, key: usize, starts: Chunk) {
        if starts.is_empty() {
            return;
        }
        let Some(slot) = self.slots[key].checked_sub(1) else {
            self.changed.push(self.cells.len() as u32);
            self.cells.push(Cell { starts, new: starts, key });
            self.slots[key] = self.cells.len() as u32;
            return;
        };
        let cell = &mut self.cells[slot as usize];
        let new = starts & !cell.starts;
        if !new.is_empty() {
            self.changed.extend(cell.new.is_empty().then_some(slot));
            (cell.starts, cell.new) = (cell.starts | new, cell.new | new);
        }
    }

    /// A key with the starts that it has gained since it was last taken.
    #[inline(always)]
    pub(crate) fn take_new(&mut self) -> Option<(usize, Chunk)> {
        let cell = &mut self.cells[self.changed.pop()? as usize];
        Some((cell.key, std::mem::take(&mut cell.new)))
    }

    /// Empties the column, and shows `visit` each key with all of its starts.
    #[inline(always)]
    pub(crate) fn drain(&mut self, mut visit: impl FnMut(usize, &Chunk)) {
        debug_assert!(self.changed.is_empty(), "a column is stored only when nothing is new");
        for cell in &self.cells {
            self.slots[cell.key] = 0;
            visit(cell.key, &cell.starts);
        }
        self.cells.clear();
    }
}
