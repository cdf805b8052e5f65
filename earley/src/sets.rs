//! Interned sets, with their unions memoised.

use std::hash::Hash;
use std::marker::PhantomData;

use spinney_common::grammar::{RuleId, TerminalId};
use spinney_common::internal::compiled::StateId;
use spinney_common::internal::store::{Interner, Memo};

/// A set of `T` in a [`Sets`]. Equal sets have equal ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Set<T>(u32, PhantomData<T>);

/// Items that share an origin. An item is a state of a rule's automaton.
pub(crate) type Items = Set<StateId>;
pub(crate) type Rules = Set<RuleId>;
pub(crate) type Terminals = Set<TerminalId>;

impl<T> Set<T> {
    pub(crate) const EMPTY: Self = Self(0, PhantomData);

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.0 == 0
    }

    /// The set whose [`id`](Self::id) this is.
    #[inline]
    pub(crate) fn with_id(id: u32) -> Self {
        Self(id, PhantomData)
    }

    /// Its number, as part of a key.
    #[inline]
    pub(crate) fn id(&self) -> u32 {
        self.0
    }
}

impl<T> Default for Set<T> {
    fn default() -> Self {
        Self::EMPTY
    }
}

#[derive(Debug)]
pub(crate) struct Sets<T> {
    members: Interner<T>,
    unions: Memo<2, Set<T>>,
}

impl<T: Copy + Ord + Hash> Sets<T> {
    pub(crate) fn new() -> Self {
        let mut members = Interner::default();
        members.intern(&[]);
        Self { members, unions: Memo::default() }
    }

    /// The set of `members`, which is left empty for its next use.
    pub(crate) fn intern(&mut self, members: &mut Vec<T>) -> Set<T> {
        if members.is_empty() {
            return Set::EMPTY;
        }
        members.sort_unstable();
        members.dedup();
        let set = Set(self.members.intern(members) as u32, PhantomData);
        members.clear();
        set
    }

    /// The members of a set, in rising order.
    #[inline]
    pub(crate) fn get(&self, set: Set<T>) -> &[T] {
        self.members.get(set.0 as usize)
    }

    #[inline]
    pub(crate) fn union(&mut self, a: Set<T>, b: Set<T>) -> Set<T> {
        if a == b || a.is_empty() {
            return b;
        }
        self.unions.get([a.0, b.0]).copied().unwrap_or_else(|| self.merge(a, b))
    }

    #[cold]
    fn merge(&mut self, a: Set<T>, b: Set<T>) -> Set<T> {
        let mut members = [self.get(a), self.get(b)].concat();
        let union = self.intern(&mut members);
        self.unions.insert([a.0, b.0], union);
        union
    }

    /// Its own id for a set of another's.
    pub(crate) fn adopt(&mut self, set: Set<T>, from: &Self) -> Set<T> {
        Set(self.members.intern(from.get(set)) as u32, PhantomData)
    }

    pub(crate) fn count(&self) -> usize {
        self.members.count()
    }

    pub(crate) fn forget_unions(&mut self) {
        self.unions = Memo::default();
    }

    pub(crate) fn member_bytes(&self) -> usize {
        self.members.bytes()
    }

    pub(crate) fn union_bytes(&self) -> usize {
        self.unions.bytes()
    }
}
