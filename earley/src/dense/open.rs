//! The set that is being closed: growing rows of origins, and a queue of what is new in them.

use std::collections::VecDeque;

use spinney_common::internal::compiled::StateId;
use spinney_common::internal::store::bytes_of;

/// The slot of a key that has not been met, and of one that the lookahead rules out.
const UNSEEN: u32 = u32::MAX;
const RULED_OUT: u32 = u32::MAX - 1;

#[derive(Debug)]
pub(super) struct OpenSet {
    /// For each key, its index in `rows`.
    slots: Vec<u32>,
    /// Each key that has a row, and whether that is in the queue.
    rows: Vec<(u32, bool)>,
    ruled_out: Vec<u32>,
    /// The words of a row.
    width: usize,
    origins: Vec<u64>,
    /// The origins whose consequences have been drawn.
    done: Vec<u64>,
    queue: VecDeque<u32>,
}

impl OpenSet {
    pub(super) fn new(keys: usize) -> Self {
        let (rows, ruled_out, origins, done, queue) = Default::default();
        Self { slots: vec![UNSEEN; keys], rows, ruled_out, width: 1, origins, done, queue }
    }

    /// Empties it, for origins before `position`.
    pub(super) fn begin(&mut self, position: u32) {
        for key in self.rows.drain(..).map(|(key, _)| key).chain(self.ruled_out.drain(..)) {
            self.slots[key as usize] = UNSEEN;
        }
        self.width = position as usize / 64 + 1;
        self.origins.clear();
        self.done.clear();
    }

    /// Adds origins to a key, from the word `skipped` on. `is_wanted` is asked once for a key.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        key: u32,
        skipped: usize,
        origins: &[u64],
        is_wanted: impl FnOnce() -> bool,
    ) {
        let mut slot = self.slots[key as usize];
        if slot >= RULED_OUT {
            if slot == RULED_OUT || origins.iter().all(|&word| word == 0) {
                return;
            }
            let Some(new) = self.meet(key, is_wanted()) else { return };
            slot = new;
        }
        let row = &mut self.origins[slot as usize * self.width + skipped..];
        let mut gained = 0;
        if let ([ours, ..], [theirs]) = (&mut *row, origins) {
            // A loop that is ready for vectors would take longer to start than this takes.
            (gained, *ours) = (theirs & !*ours, *ours | theirs);
        } else {
            for (ours, theirs) in row.iter_mut().zip(origins) {
                (gained, *ours) = (gained | theirs & !*ours, *ours | theirs);
            }
        }
        if gained != 0 && !std::mem::replace(&mut self.rows[slot as usize].1, true) {
            self.queue.push_back(slot);
        }
    }

    /// The same for an item, whose key is the number of its state.
    #[inline(always)]
    pub(super) fn add_item(
        &mut self,
        state: StateId,
        skipped: usize,
        origins: &[u64],
        continues: impl FnOnce(StateId) -> bool,
    ) {
        self.add(state.index() as u32, skipped, origins, || continues(state));
    }

    #[inline]
    fn meet(&mut self, key: u32, is_wanted: bool) -> Option<u32> {
        if !is_wanted {
            self.slots[key as usize] = RULED_OUT;
            self.ruled_out.push(key);
            return None;
        }
        self.slots[key as usize] = self.rows.len() as u32;
        self.rows.push((key, false));
        for _ in 0..self.width {
            self.origins.push(0);
            self.done.push(0);
        }
        Some(self.rows.len() as u32 - 1)
    }

    /// A key that has gained origins since it was last taken. Leaves those in `new`, and says how
    /// many words come before them.
    #[inline]
    pub(super) fn take_new(&mut self, new: &mut Vec<u64>) -> Option<(u32, usize)> {
        let slot = self.queue.pop_front()? as usize;
        self.rows[slot].1 = false;
        let words = slot * self.width..(slot + 1) * self.width;
        let mut skipped = 0;
        new.clear();
        for (&origins, done) in self.origins[words.clone()].iter().zip(&mut self.done[words]) {
            match origins & !std::mem::replace(done, origins) {
                0 if new.is_empty() => skipped += 1,
                word => new.push(word),
            }
        }
        Some((self.rows[slot].0, skipped))
    }

    /// Each key with its origins.
    pub(super) fn rows(&self) -> impl Iterator<Item = (u32, &[u64])> {
        self.rows.iter().map(|&(key, _)| key).zip(self.origins.chunks(self.width))
    }

    pub(super) fn words(&self) -> usize {
        self.origins.len()
    }

    pub(super) fn bytes(&self) -> usize {
        bytes_of(&self.slots) + bytes_of(&self.rows) + 2 * bytes_of(&self.origins)
    }
}
