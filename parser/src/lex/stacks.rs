//! Stacks that are never changed, so that going back to an earlier one costs nothing.

use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// A stack in a [`Stacks`]. Equal stacks have equal ids, and the default is the empty one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Stack(u32);

impl Stack {
    pub(super) const EMPTY: Self = Self(0);
}

#[derive(Debug)]
pub(super) struct Stacks<T>(IndexSet<(Stack, T), FxBuildHasher>);

impl<T> Default for Stacks<T> {
    fn default() -> Self {
        Self(IndexSet::default())
    }
}

impl<T: Copy + Eq + Hash> Stacks<T> {
    pub(super) fn push(&mut self, below: Stack, top: T) -> Stack {
        Stack(self.0.insert_full((below, top)).0 as u32 + 1)
    }

    /// The rest of a stack and its top, unless it is empty.
    #[inline]
    pub(super) fn pop(&self, stack: Stack) -> Option<(Stack, T)> {
        stack.0.checked_sub(1).map(|index| self.0[index as usize])
    }

    pub(super) fn count(&self) -> usize {
        self.0.len()
    }
}
