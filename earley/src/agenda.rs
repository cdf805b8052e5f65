//! The items of the current set that have yet to be closed, latest origin first.

use std::collections::BinaryHeap;

use spinney_common::store::bytes_of;

use crate::chart::Origin;
use crate::sets::Items;

/// Items of one origin, and how they were derived.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry<Links> {
    pub(crate) origin: Origin,
    pub(crate) items: Items,
    pub(crate) links: Links,
}

/// A priority queue with one entry an origin.
///
/// On a deterministic input it holds one entry at a time, so the latest has a field of its own.
#[derive(Debug)]
pub(crate) struct Agenda<Links> {
    /// If present, its origin is later than all of `earlier`.
    latest: Option<Entry<Links>>,
    earlier: BinaryHeap<Origin>,
    /// Indexed by origin. The items are empty unless the origin is in `earlier`.
    slots: Vec<(Items, Links)>,
}

impl<Links: Copy + Default> Agenda<Links> {
    pub(crate) fn new() -> Self {
        Self { latest: None, earlier: BinaryHeap::new(), slots: Vec::new() }
    }

    /// Adds an entry. If its origin has one already, `merge` makes one of the two.
    #[inline]
    pub(crate) fn add(
        &mut self,
        entry: Entry<Links>,
        merge: impl FnOnce((Items, Links), (Items, Links)) -> (Items, Links),
    ) {
        if self.latest.is_none() && self.earlier.is_empty() {
            self.latest = Some(entry);
            return;
        }
        if let Some(latest) = self.latest.take_if(|latest| latest.origin <= entry.origin) {
            *self.slot(latest.origin) = (latest.items, latest.links);
        }
        let slot = self.slot(entry.origin);
        let new = (entry.items, entry.links);
        *slot = if slot.0.is_empty() { new } else { merge(*slot, new) };
    }

    #[inline]
    fn slot(&mut self, origin: Origin) -> &mut (Items, Links) {
        if self.slots.len() <= origin.index() {
            self.slots.resize(origin.index() + 1, (Items::EMPTY, Links::default()));
        }
        let slot = &mut self.slots[origin];
        if slot.0.is_empty() {
            self.earlier.push(origin);
        }
        slot
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<Entry<Links>> {
        self.latest.take().or_else(|| {
            let origin = self.earlier.pop()?;
            let (items, links) = &mut self.slots[origin];
            Some(Entry { origin, items: std::mem::replace(items, Items::EMPTY), links: *links })
        })
    }

    /// The origin that [`pop`](Self::pop) would give.
    pub(crate) fn peek(&self) -> Option<Origin> {
        self.latest.map(|entry| entry.origin).or(self.earlier.peek().copied())
    }

    pub(crate) fn len(&self) -> usize {
        usize::from(self.latest.is_some()) + self.earlier.len()
    }

    /// Takes out every entry, latest first.
    pub(crate) fn drain(&mut self) -> impl Iterator<Item = Entry<Links>> {
        std::iter::from_fn(|| self.pop())
    }

    /// Fills the empty agenda with entries of different origins.
    #[inline]
    pub(crate) fn load(&mut self, entries: impl IntoIterator<Item = Entry<Links>>) {
        for entry in entries {
            self.add(entry, |_, new| new);
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        bytes_of(&self.slots)
    }
}
