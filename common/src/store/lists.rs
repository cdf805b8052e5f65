//! Many short lists in one allocation.

use std::ops::Range;

/// A sequence of lists, stored end to end.
#[derive(Clone, Debug)]
pub struct Lists<T> {
    items: Vec<T>,
    /// List `i` is `items[bounds[i]..bounds[i + 1]]`. Without lists it may be empty, so that the
    /// default allocates nothing.
    bounds: Vec<u32>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { items: Vec::new(), bounds: Vec::new() }
    }
}

impl<T: Copy> Lists<T> {
    /// Sorts `(list, item)` pairs into `count` lists, keeping their order within each.
    pub fn group(count: usize, pairs: impl IntoIterator<Item = (usize, T)>) -> Self {
        let pairs: Vec<_> = pairs.into_iter().collect();
        let mut bounds = vec![0; count + 1];
        for &(list, _) in &pairs {
            bounds[list] += 1;
        }
        for list in 1..=count {
            bounds[list] += bounds[list - 1];
        }
        let mut items: Vec<T> = pairs.iter().map(|&(_, item)| item).collect();
        for &(list, item) in pairs.iter().rev() {
            bounds[list] -= 1;
            items[bounds[list] as usize] = item;
        }
        Self { items, bounds }
    }
}

impl<T> Lists<T> {
    /// Adds a list, and returns its index.
    #[inline]
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) -> usize {
        if self.bounds.is_empty() {
            self.bounds.push(0);
        }
        self.items.extend(list);
        self.bounds.push(self.items.len() as u32);
        self.bounds.len() - 2
    }

    /// One list.
    #[inline]
    pub fn get(&self, list: usize) -> &[T] {
        &self.items[self.range(list)]
    }

    /// Where a list lies in [`items`](Self::items).
    #[inline]
    pub fn range(&self, list: usize) -> Range<usize> {
        self.bounds[list] as usize..self.bounds[list + 1] as usize
    }

    /// All the lists, end to end.
    #[inline]
    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// All the lists, end to end, to change their items.
    pub fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    /// How many lists there are.
    #[inline]
    pub fn count(&self) -> usize {
        self.bounds.len().saturating_sub(1)
    }

    /// Keeps only the first `count` lists.
    #[inline]
    pub fn truncate(&mut self, count: usize) {
        self.items.truncate(if count == 0 { 0 } else { self.bounds[count] as usize });
        self.bounds.truncate(count + 1);
    }

    /// See [`stay_ahead`](super::stay_ahead).
    pub fn stay_ahead(&mut self) {
        super::stay_ahead(&mut self.items);
    }

    /// The bytes that it takes.
    pub fn bytes(&self) -> usize {
        super::bytes_of(&self.items) + super::bytes_of(&self.bounds)
    }
}
