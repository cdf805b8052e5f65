//! The Earley sets that a later completion can still return to.
//!
//! A set refers only to earlier ones, so all sets after the latest origin in use are dead. The
//! chart drops them, and on a deterministic input it is the stack of an LR parser.

use spinney_common::define_id;
use spinney_common::internal::store::bytes_of;

use crate::sets::{Items, Rules};
use crate::spare::emptied;
use crate::trace::RecordId;

define_id! {
    /// A set of the [`Chart`]. A greater origin lies later in the input.
    pub(crate) Origin
}

/// Items of one origin that wait for a rule which begins at this set.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Waiting {
    pub(crate) origin: Origin,
    pub(crate) items: Items,
    pub(crate) record: RecordId,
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

#[derive(Debug, Default)]
pub(crate) struct Chart {
    sets: Vec<EarleySet>,
    entries: Vec<Waiting>,
    archive: Archive,
}

/// Sets that the forest may need after they are dropped.
#[derive(Debug, Default)]
struct Archive {
    sets: Vec<(Origin, EarleySet)>,
    is_sorted: bool,
    /// It has every set of the chart that lies before this position.
    until: u32,
    /// This many entries belong to it, and stay.
    entries: u32,
}

impl Chart {
    /// Takes its arrays, as an empty chart.
    pub(crate) fn emptied(&mut self) -> Self {
        Self {
            sets: emptied(&mut self.sets),
            entries: emptied(&mut self.entries),
            archive: Archive::default(),
        }
    }

    #[inline]
    pub(crate) fn set(&self, origin: Origin) -> EarleySet {
        self.sets[origin]
    }

    #[inline]
    pub(crate) fn waiting(&self, set: EarleySet) -> &[Waiting] {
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
        waiting: impl Iterator<Item = Waiting>,
    ) -> Origin {
        self.sets.truncate(latest_in_use.map_or(0, |origin| origin.index() + 1));
        let first_entry = self.sets.last().map_or(0, |set| set.end_entry).max(self.archive.entries);
        self.entries.truncate(first_entry as usize);
        for entry in waiting {
            self.entries.push(entry);
        }
        let end_entry = self.entries.len() as u32;
        self.sets.push(EarleySet { predicted, position, first_entry, end_entry });
        Origin::new(self.sets.len() - 1)
    }

    /// The origins of the sets at `position` and after.
    pub(crate) fn since(&self, position: u32) -> impl Iterator<Item = Origin> + use<> {
        let earlier = self.sets.iter().rposition(|set| set.position < position);
        (earlier.map_or(0, |index| index + 1)..self.sets.len()).map(Origin::new)
    }

    /// Keeps the sets that there are at `position`, which is now.
    pub(crate) fn archive(&mut self, position: u32) {
        let new = self.since(self.archive.until).map(|origin| (origin, self.sets[origin]));
        self.archive.sets.extend(new);
        self.archive.is_sorted = false;
        (self.archive.until, self.archive.entries) = (position, self.entries.len() as u32);
    }

    /// Puts back the set that an origin stood for at an archived position. The input must have ended.
    pub(crate) fn recall(&mut self, origin: Origin, position: u32) {
        let Archive { sets, is_sorted, .. } = &mut self.archive;
        if !std::mem::replace(is_sorted, true) {
            sets.sort_by_key(|&(origin, _)| origin);
        }
        // Each origin up to the last has a set, so this one's lie no earlier than its own index.
        let spare = sets.len() - sets[sets.len() - 1].0.index();
        let near = &sets[origin.index()..][..spare];
        let after =
            near.partition_point(|&(other, set)| (other, set.position) < (origin, position));
        let (_, set) = near[after - 1];
        self.sets.resize(self.sets.len().max(origin.index() + 1), set);
        self.sets[origin] = set;
    }

    /// Every set of rules and of items that it refers to, outside its archive.
    pub(crate) fn ids_mut(
        &mut self,
    ) -> (impl Iterator<Item = &mut Rules>, impl Iterator<Item = &mut Items>) {
        (
            self.sets.iter_mut().map(|it| &mut it.predicted),
            self.entries.iter_mut().map(|it| &mut it.items),
        )
    }

    pub(crate) fn len(&self) -> usize {
        self.sets.len()
    }

    pub(crate) fn is_full(&self) -> bool {
        self.entries.len() > i32::MAX as usize
    }

    pub(crate) fn bytes(&self) -> usize {
        bytes_of(&self.sets) + bytes_of(&self.entries) + bytes_of(&self.archive.sets)
    }
}
