//! Numbers for lists, so that equal lists compare as equal numbers.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::Lists;

/// Gives each distinct list an index, counting from zero.
#[derive(Clone, Debug)]
pub struct Interner<T> {
    lists: Lists<T>,
    index: HashTable<u32>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { lists: Lists::default(), index: HashTable::new() }
    }
}

impl<T: Copy + Eq + Hash> Interner<T> {
    /// The index of `list`, which is added if it is new.
    pub fn intern(&mut self, list: &[T]) -> usize {
        let Self { lists, index } = self;
        let entry = index.entry(
            FxBuildHasher.hash_one(list),
            |&id| lists.get(id as usize) == list,
            |&id| FxBuildHasher.hash_one(lists.get(id as usize)),
        );
        *entry.or_insert_with(|| lists.push(list.iter().copied()) as u32).get() as usize
    }

    /// The same, but adds nothing once there are `most` lists.
    pub fn intern_up_to(&mut self, most: usize, list: &[T]) -> Option<usize> {
        if self.count() < most {
            return Some(self.intern(list));
        }
        let found =
            self.index.find(FxBuildHasher.hash_one(list), |&id| self.get(id as usize) == list);
        found.map(|&id| id as usize)
    }

    /// The list with this index.
    #[inline]
    pub fn get(&self, id: usize) -> &[T] {
        self.lists.get(id)
    }

    /// How many lists there are.
    #[inline]
    pub fn count(&self) -> usize {
        self.lists.count()
    }

    /// The bytes that it takes.
    pub fn bytes(&self) -> usize {
        self.lists.bytes() + self.index.capacity() * 5
    }
}
