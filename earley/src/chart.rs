//! The Earley sets that a later completion can still return to.
//!
//! A set refers only to earlier ones, so all sets after the latest origin in use are dead. The
//! chart drops them, and on a deterministic input it is the stack of an LR parser.

use spinney_common::define_id;
use spinney_common::store::bytes_of;

use crate::sets::{Items, Rules};

define_id! {
    /// A set of the [`Chart`]. A greater origin lies later in the input.
    pub(crate) Origin
}

/// Items of one origin that wait for a rule which begins at this set.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Waiting<Record> {
    pub(crate) origin: Origin,
    pub(crate) items: Items,
    pub(crate) record: Record,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct EarleySet {
    /// The rules that begin here.
    pub(crate) predicted: Rules,
    /// The number of tokens before it.
    pub(crate) position: u32,
    first_entry: u32,
    end_entry: u32,
}

#[derive(Debug)]
pub(crate) struct Chart<Record> {
    sets: Vec<EarleySet>,
    entries: Vec<Waiting<Record>>,
    /// This many sets stay, in use or not.
    pinned: usize,
}

impl<Record: Copy> Chart<Record> {
    pub(crate) fn new() -> Self {
        Self { sets: Vec::new(), entries: Vec::new(), pinned: 0 }
    }

    #[inline]
    pub(crate) fn set(&self, origin: Origin) -> EarleySet {
        self.sets[origin]
    }

    #[inline]
    pub(crate) fn waiting(&self, set: EarleySet) -> &[Waiting<Record>] {
        &self.entries[set.first_entry as usize..set.end_entry as usize]
    }

    /// Adds a set, after dropping those later than `latest_in_use`. `waiting` runs from the latest
    /// origin to the earliest.
    #[inline]
    pub(crate) fn push(
        &mut self,
        latest_in_use: Option<Origin>,
        position: u32,
        predicted: Rules,
        waiting: &[Waiting<Record>],
    ) -> Origin {
        self.sets.truncate(latest_in_use.map_or(0, |origin| origin.index() + 1).max(self.pinned));
        let first_entry = self.sets.last().map_or(0, |set| set.end_entry);
        self.entries.truncate(first_entry as usize);
        for &entry in waiting {
            self.entries.push(entry);
        }
        self.sets.push(EarleySet {
            predicted,
            position,
            first_entry,
            end_entry: self.entries.len() as u32,
        });
        Origin::new(self.sets.len() - 1)
    }

    /// Keeps all present sets for good, so that their origins can be remembered.
    pub(crate) fn pin(&mut self) {
        self.pinned = self.sets.len();
    }

    pub(crate) fn len(&self) -> usize {
        self.sets.len()
    }

    pub(crate) fn is_full(&self) -> bool {
        self.entries.len() > i32::MAX as usize
    }

    pub(crate) fn bytes(&self) -> usize {
        bytes_of(&self.sets) + bytes_of(&self.entries)
    }
}
