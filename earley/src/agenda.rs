//! The items of the current set that have yet to be closed, latest origin first.

use std::collections::BinaryHeap;

use spinney_common::internal::store::bytes_of;

use crate::chart::Origin;
use crate::sets::Items;
use crate::trace::Links;

/// Items of one origin, and how they were derived.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub(crate) origin: Origin,
    pub(crate) items: Items,
    pub(crate) links: Links,
}

/// A priority queue with one entry an origin.
#[derive(Debug, Default)]
pub(crate) struct Agenda {
    origins: BinaryHeap<Origin>,
    /// Indexed by origin. The items are empty unless the origin is in the queue.
    slots: Vec<(Items, Links)>,
}

impl Agenda {
    /// Adds an entry. If its origin has one already, `merge` adds it to that.
    #[inline(always)]
    pub(crate) fn add(&mut self, entry: Entry, merge: impl FnOnce(&mut Items, &mut Links)) {
        if self.slots.len() <= entry.origin.index() {
            self.slots.resize(entry.origin.index() + 16, Default::default());
        }
        let (items, links) = &mut self.slots[entry.origin];
        if items.is_empty() {
            (*items, *links) = (entry.items, entry.links);
            self.origins.push(entry.origin);
        } else {
            merge(items, links);
        }
    }

    /// Fills the empty agenda with entries of different origins.
    #[inline]
    pub(crate) fn load(&mut self, entries: impl IntoIterator<Item = Entry>) {
        for entry in entries {
            self.add(entry, |_, _| {});
        }
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Option<Entry> {
        let origin = self.origins.pop()?;
        let (items, links) = &mut self.slots[origin];
        Some(Entry { origin, items: std::mem::take(items), links: *links })
    }

    /// The origin that [`pop`](Self::pop) would give.
    #[inline]
    pub(crate) fn peek(&self) -> Option<Origin> {
        self.origins.peek().copied()
    }

    /// Its entries, in no order.
    pub(crate) fn entries(&self) -> impl ExactSizeIterator<Item = Entry> {
        self.origins.iter().map(|&origin| {
            let (items, links) = self.slots[origin];
            Entry { origin, items, links }
        })
    }

    /// Takes out every entry, latest first.
    pub(crate) fn drain(&mut self) -> impl Iterator<Item = Entry> {
        std::iter::from_fn(|| self.pop())
    }

    pub(crate) fn bytes(&self) -> usize {
        bytes_of(&self.slots)
    }
}
