//! Sets of heads, shared among right-hand sides.
//!
//! Removing unit productions gives each right-hand side every head that could have reached it
//! through them. Under a chain of `n` unit rules those sets have `n²/2` members in all. So a small
//! set is listed, and a large one is stored once and included by reference in those that contain it.

use spinney_common::define_id;
use spinney_common::internal::store::{Interner, Lists};

use super::Variable;

/// A set with more members than this is shared, and not copied.
const MOST_COPIED: usize = 8;

define_id! {
    /// A set of variables in [`HeadSets`].
    pub(crate) Heads
}

#[derive(Debug, Default)]
pub(crate) struct HeadSets {
    listed: Lists<Variable>,
    included: Lists<Heads>,
}

impl HeadSets {
    pub(crate) fn count(&self) -> usize {
        self.listed.count()
    }

    /// The members that a set lists itself.
    #[inline(always)]
    pub(crate) fn listed(&self, set: Heads) -> &[Variable] {
        self.listed.get(set.index())
    }

    /// The sets whose members are its members too. They may overlap.
    #[inline(always)]
    pub(crate) fn included(&self, set: Heads) -> &[Heads] {
        self.included.get(set.index())
    }
}

#[derive(Default)]
pub(super) struct HeadSetsBuilder {
    sets: HeadSets,
    /// For each set, the number of its listed members, those members and the sets that it includes.
    known: Interner<u32>,
}

impl HeadSetsBuilder {
    /// The union of some variables and some sets.
    pub(super) fn union(&mut self, mut listed: Vec<Variable>, mut parts: Vec<Heads>) -> Heads {
        parts.sort_unstable();
        parts.dedup();
        if let ([], &[only]) = (&listed[..], &parts[..]) {
            return only;
        }
        let mut included = Vec::new();
        for part in parts {
            let (own, others) = (self.sets.listed(part), self.sets.included(part));
            if own.len() + others.len() <= MOST_COPIED {
                listed.extend(own);
                included.extend(others);
            } else {
                included.push(part);
            }
        }
        listed.sort_unstable();
        listed.dedup();
        included.sort_unstable();
        included.dedup();

        let indices =
            listed.iter().map(|it| it.index()).chain(included.iter().map(|it| it.index()));
        let key: Vec<_> = [listed.len()].into_iter().chain(indices).map(|it| it as u32).collect();
        let set = self.known.intern(&key);
        if set == self.sets.count() {
            self.sets.listed.push(listed);
            self.sets.included.push(included);
        }
        Heads::new(set)
    }

    pub(super) fn build(self) -> HeadSets {
        self.sets
    }
}
