//! Numbers for lists, so that equal lists compare as equal numbers.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::Lists;

/// Gives each distinct list an index, counting from zero.
#[derive(Clone, Debug)]
pub struct Interner<T> {
    lists: Lists<T>,
    /// Each list's index with its hash, so that growing the table reads no list.
    index: HashTable<(u32, u32)>,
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
        let hash = FxBuildHasher.hash_one(list) as u32;
        let is_same = |&(id, other): &_| other == hash && lists.get(id as usize) == list;
        let entry = index.entry(widen(hash), is_same, |&(_, hash)| widen(hash));
        entry.or_insert_with(|| (lists.push(list.iter().copied()) as u32, hash)).get().0 as usize
    }

    /// The same, but adds nothing once there are `most` lists.
    pub fn intern_up_to(&mut self, most: usize, list: &[T]) -> Option<usize> {
        if self.count() < most {
            return Some(self.intern(list));
        }
        let hash = widen(FxBuildHasher.hash_one(list) as u32);
        self.index.find(hash, |&(id, _)| self.get(id as usize) == list).map(|&(id, _)| id as usize)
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
        self.lists.bytes() + self.index.capacity() * 9
    }
}

/// The table looks at both the lowest and the highest bits of a hash.
#[inline]
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
