//! A set of small numbers that empties in constant time.

/// Remembers which indices have been seen since it was last cleared.
#[derive(Clone, Debug)]
pub struct Marks {
    /// An index is marked when its stamp is the current one.
    stamps: Vec<u32>,
    current: u32,
}

impl Marks {
    /// An empty set with room for the indices below `size`.
    pub fn new(size: usize) -> Self {
        Self { stamps: vec![0; size], current: 1 }
    }

    /// Unmarks everything.
    #[inline]
    pub fn clear(&mut self) {
        if self.current == u32::MAX {
            self.stamps.fill(0);
            self.current = 0;
        }
        self.current += 1;
    }

    /// Makes room for the indices below `size`.
    pub fn grow(&mut self, size: usize) {
        self.stamps.resize(size.max(self.stamps.len()), 0);
    }

    /// Marks an index, and says whether that is news.
    #[inline]
    pub fn insert(&mut self, index: usize) -> bool {
        std::mem::replace(&mut self.stamps[index], self.current) != self.current
    }

    /// Whether an index is marked.
    #[inline]
    pub fn contains(&self, index: usize) -> bool {
        self.stamps[index] == self.current
    }
}
