//! Sweeping several parts of a long text side by side.
//!
//! Each look-up of a [sweep](super::sweep) waits for the one before it, which leaves most of the
//! processor idle. So the next *stretch* of the text is cut into *lanes*, and one loop takes a byte
//! from each, and notes what ends before it.
//!
//! Every lane begins in the start state, which for all but the first is a guess. So each lane is then
//! continued into the next, until it is in the state that the guess had led to. That mostly takes
//! a few bytes. With `NAME: /[a-z]+/`, `NUM: /[0-9]+/` and `"="`:
//!
//! ```text
//! text                     a   b   =     1    | x    y   =     2
//! what ends, by the lanes  .   .   NAME  "="  | .    .   NAME  "="
//! once they are joined     .   .   NAME  "="  | NUM  .   NAME  "="
//! ```
//!
//! An unknown entry does not stop a lane, which goes on from another guess. That does no harm, since
//! a token does not depend on the text before it: from any boundary at which a real token starts,
//! the boundaries are right up to the next unknown entry.

use std::array;

use spinney_common::Limits;
use spinney_common::internal::Threshold;

use super::dfa::LazyDfa;
use super::sweep::{Ends, Transition};

/// Enough to fill the wait for a look-up, and few enough that their states stay in registers.
const LANES: usize = 4;
/// The bytes of a lane: enough to repay joining it, while a stretch stays in the first-level cache.
const LANE: Threshold = Threshold::new(USUAL_LANE, SHORT_LANE);
const USUAL_LANE: usize = 1024;
const SHORT_LANE: usize = 2;

/// The boundaries of tokens in one stretch of the text.
#[derive(Debug, Default)]
pub(super) struct Lanes {
    /// Where the stretch starts in the text.
    start: usize,
    /// For each of its bytes, what ends before it.
    ends: Vec<Ends>,
    /// A bit for each byte, which is set unless that is [`Ends::NOTHING`].
    boundaries: Vec<u64>,
}

impl Lanes {
    /// Forgets the stretch, as another text begins.
    pub(super) fn clear(&mut self) {
        self.start = 0;
        self.ends.clear();
    }

    /// The end of the stretch.
    pub(super) fn end(&self) -> usize {
        self.start + self.ends.len()
    }

    /// Sweeps the stretch that begins with the token at `start`, if the text is long enough.
    pub(super) fn sweep(
        &mut self,
        table: &[Transition],
        dfa: &LazyDfa,
        text: &[u8],
        start: usize,
        limits: &Limits,
    ) {
        let lane = LANE.under(limits);
        let Some(stretch) = text.get(start..start + LANES * lane) else { return };
        self.start = start;
        self.ends.resize(stretch.len(), Ends::NOTHING);
        // With a constant length, one register reaches all lanes, and no index needs a check.
        debug_assert!(matches!(lane, USUAL_LANE | SHORT_LANE));
        match lane {
            USUAL_LANE => sweep::<USUAL_LANE>(table, dfa, stretch, &mut self.ends),
            _ => sweep::<SHORT_LANE>(table, dfa, stretch, &mut self.ends),
        }
        self.boundaries.clear();
        self.boundaries.extend(self.ends.chunks(64).map(boundary_bits));
    }

    /// If a token starts at `at` by the lanes too, shows `visit` each later boundary and what ends
    /// there, for as long as it returns `true`.
    #[inline]
    pub(super) fn visit_after(&self, at: usize, mut visit: impl FnMut(usize, Ends) -> bool) {
        let Some(offset) = at.checked_sub(self.start) else { return };
        // Nothing ends before the first byte, but a token starts there, if its entry is known.
        let begins = |&ends: &Ends| ends.is_match() || offset == 0 && ends == Ends::NOTHING;
        if !self.ends.get(offset).is_some_and(begins) {
            return;
        }
        let mut wanted = !1 << (offset % 64);
        for (word, &bits) in self.boundaries.iter().enumerate().skip(offset / 64) {
            let mut bits = bits & std::mem::replace(&mut wanted, !0);
            while bits != 0 {
                let offset = 64 * word + bits.trailing_zeros() as usize;
                if !visit(self.start + offset, self.ends[offset]) {
                    return;
                }
                bits &= bits - 1;
            }
        }
    }
}

/// Fills `ends` as one sweep of `text` would, if it went on past unknown entries.
#[inline(never)]
fn sweep<const LENGTH: usize>(table: &[Transition], dfa: &LazyDfa, text: &[u8], ends: &mut [Ends]) {
    let (text, ends) = (&text[..LANES * LENGTH], &mut ends[..LANES * LENGTH]);
    let step = |state: &mut usize, at: usize| {
        let transition = table[*state + dfa.column(text[at])];
        *state = transition.to();
        transition.ends()
    };
    let mut states = [LazyDfa::START.row(); LANES];
    for offset in 0..LENGTH {
        for (lane, state) in states.iter_mut().enumerate() {
            let at = lane * LENGTH + offset;
            ends[at] = step(state, at);
        }
    }

    let mut real = states[0];
    for (lane, last) in states.into_iter().enumerate().skip(1) {
        let (mut guess, mut at) = (LazyDfa::START.row(), lane * LENGTH);
        while real != guess && at < (lane + 1) * LENGTH {
            ends[at] = step(&mut real, at);
            step(&mut guess, at);
            at += 1;
        }
        // From the same state on, the lane was right, and so is the state in which it ended.
        if real == guess {
            real = last;
        }
    }
}

/// A bit for each of up to 64 bytes, which is set if it is a boundary.
#[inline]
fn boundary_bits(ends: &[Ends]) -> u64 {
    // The compiler makes vector instructions of this loop, but not of one that shifts bits in.
    let mut flags = [0; 64];
    for (flag, &ends) in flags.iter_mut().zip(ends) {
        *flag = u8::from(ends != Ends::NOTHING);
    }
    // The product has the lowest bit of each of the eight bytes in its highest byte.
    let pack = |eight| (u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
    u64::from_le_bytes(array::from_fn(|index| pack(flags.as_chunks().0[index])))
}
