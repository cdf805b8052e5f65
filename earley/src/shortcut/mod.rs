//! Shortcuts: the algorithm's own steps, memoised as a deterministic pushdown automaton.
//!
//! The chart is a stack, and closing one origin looks at just one set of it. With origins and
//! records counted from the current ones, the same few situations come up all through an input:
//!
//! ```text
//! (the work in hand, the set at its latest origin, the token)
//!     -> (the work in hand after one closure, how far the origin moves, perhaps a new set)
//! ```
//!
//! Such a [`Hop`] is [learnt](learn) by watching [`Parse`] take the step. Known hops then run in a
//! loop with one look-up each and no branch that depends on the input. This is an LR parser whose
//! table is built on demand, except that its states can hold several origins at once. Where the work
//! in hand grows wide, or hops do not repeat, the plain algorithm runs by itself.

mod learn;
mod relative;

use std::hint::select_unpredictable;

use spinney_common::internal::compiled::TokenClass;
use spinney_common::internal::store::{Memo, bytes_of, make_room};

use crate::chart::Origin;
use crate::parse::Parse;
use crate::sets::Items;
use crate::trace::Record;
use relative::{Anchor, FrameId, Recipe, Shapes, SituationId};

/// The most hops for one token. Longer chains are left to Leo's optimisation.
const MOST_HOPS: usize = 12;
/// Fewer tokens do not repay getting in and out of the automaton, and more delay the limits' checks.
const FEWEST_TOKENS: usize = 32;
const MOST_TOKENS: usize = 8192;

/// The balance of time that shortcuts have saved, in about eighths of a plain token. While it is
/// negative none is tried, and each plain token pays off a little.
const SAVED_BY_A_TOKEN: isize = 8;
const COST_OF_A_MISS: isize = 48;
const FIRST_CREDIT: isize = 2048 * COST_OF_A_MISS;

/// One closure, and if it is the set's last, the prediction and the scan. With its key it takes 16
/// bytes, so that the hops of a real grammar stay in the processor's cache.
#[derive(Clone, Copy, Debug, Default)]
struct Hop {
    to: SituationId,
    /// The new set, or [`FrameId::NONE`].
    pushed: FrameId,
    /// The change in the latest origin.
    climb: i8,
    /// Whether the token has been read.
    scans: bool,
    /// The index of its note.
    note: u16,
}

impl Hop {
    #[inline(always)]
    fn key(situation: SituationId, frame: FrameId, token: TokenClass) -> [u32; 2] {
        [u32::from(situation.0) << 16 | u32::from(frame.0), token.index() as u32]
    }
}

/// What a hop adds to the trace.
#[derive(Clone, Copy, Debug)]
struct Note {
    items: Items,
    links: Recipe,
    /// How many records lie after the first that the new set refers to, that one included.
    pushed_age: u8,
}

/// What one thread has learnt, either for verdicts or for forests.
#[derive(Debug)]
pub(crate) struct Shortcuts {
    hops: Memo<2, Hop>,
    notes: Vec<Note>,
    shapes: Shapes,
    credit: isize,
}

impl Default for Shortcuts {
    fn default() -> Self {
        Self {
            hops: Memo::default(),
            notes: Vec::new(),
            shapes: Shapes::default(),
            credit: FIRST_CREDIT,
        }
    }
}

impl Shortcuts {
    pub(crate) fn count(&self) -> usize {
        self.hops.count()
    }

    /// With nothing learnt, but the same record of whether learning pays.
    pub(crate) fn afresh(&self) -> Self {
        Self { credit: self.credit, ..Self::default() }
    }

    pub(crate) fn forget_hops(&mut self) {
        (self.hops, self.notes) = Default::default();
    }

    pub(crate) fn hop_bytes(&self) -> usize {
        self.hops.bytes() + bytes_of(&self.notes)
    }

    pub(crate) fn shape_bytes(&self) -> usize {
        self.shapes.bytes()
    }
}

/// The chart as the automaton sees it, indexed by origin.
#[derive(Debug, Default)]
pub(crate) struct Stack {
    frames: Vec<FrameId>,
    anchors: Vec<Anchor>,
    /// The sets of the chart that lie before this position are here too.
    mirrored: u32,
}

impl Stack {
    pub(crate) fn bytes(&self) -> usize {
        bytes_of(&self.frames) + bytes_of(&self.anchors)
    }
}

/// Where the automaton stands between two tokens.
#[derive(Clone, Copy)]
struct Stop {
    situation: SituationId,
    origin: usize,
    tokens: usize,
    /// No set beneath this one has been replaced.
    lowest_push: usize,
}

impl Parse<'_> {
    /// Reads one or more of `tokens` and returns how many, or 0 if the first is refused.
    #[inline]
    pub(crate) fn read_some(&mut self, tokens: &[TokenClass]) -> usize {
        let credit = &mut self.shortcuts().credit;
        *credit += 1;
        let start = if *credit > 0 && tokens.len() >= FEWEST_TOKENS { self.enter() } else { None };
        let Some(start) = start else { return usize::from(self.read(tokens[0])) };

        let tokens = &tokens[..tokens.len().min(MOST_TOKENS)];
        let stop = if self.trace.enabled {
            self.hop::<true>(start, tokens)
        } else {
            self.hop::<false>(start, tokens)
        };
        self.leave(stop, &tokens[..stop.tokens]);
        let credit = &mut self.shortcuts().credit;
        *credit = (*credit + stop.tokens as isize * SAVED_BY_A_TOKEN).min(4 * FIRST_CREDIT);
        let Some(&missed) = tokens.get(stop.tokens) else { return stop.tokens };
        *credit -= COST_OF_A_MISS;
        stop.tokens + usize::from(self.read_and_learn(missed, stop.situation))
    }

    fn shortcuts(&mut self) -> &mut Shortcuts {
        &mut self.cache.shortcuts[usize::from(self.trace.enabled)]
    }

    /// Takes known hops, and stops before the first token that needs any other.
    #[inline(never)]
    fn hop<const TRACE: bool>(&mut self, start: Stop, tokens: &[TokenClass]) -> Stop {
        let room = self.stack.frames.len().max(start.origin + tokens.len() + 1);
        self.stack.frames.resize(room, FrameId::NONE);
        self.stack.anchors.resize(if TRACE { room } else { 0 }, Anchor::default());
        let (frames, anchors) = (&mut self.stack.frames[..], &mut self.stack.anchors[..]);
        let Shortcuts { hops, notes, .. } = &self.cache.shortcuts[usize::from(TRACE)];
        let mut records = std::mem::take(&mut self.trace.records);
        make_room(&mut records, if TRACE { 2 * tokens.len() } else { 0 });
        let position = self.position;

        let Stop { mut situation, mut origin, tokens: mut read, mut lowest_push } = start;
        let (mut frame, mut previous) = (frames[origin], self.last_token);
        // The hops since the last token, with where each began. They have only read the stack.
        let mut trail = [(situation, origin); MOST_HOPS];
        let (mut since, mut taken) = (0, 0);
        while since < MOST_HOPS {
            trail[since] = (situation, origin);
            let Some(&token) = tokens.get(read) else { break };
            let Some(hop) = hops.get(Hop::key(situation, frame, token)) else {
                break;
            };
            let note = TRACE.then(|| &notes[usize::from(hop.note)]);
            if let Some(note) = note {
                let links = note.links.resolve(records.len(), origin, anchors, previous);
                records.push(Record { items: note.items, start: anchors[origin].position, links });
            }
            situation = hop.to;
            origin = origin.wrapping_add_signed(hop.climb.into());
            let pushes = hop.pushed != FrameId::NONE;
            frame = select_unpredictable(pushes, hop.pushed, frames[origin]);
            frames[origin] = frame;
            if let Some(note) = note {
                let new = Anchor::new(
                    position + read as u32,
                    records.len() - usize::from(note.pushed_age),
                );
                anchors[origin] = select_unpredictable(pushes, new, anchors[origin]);
            }
            lowest_push = lowest_push.min(select_unpredictable(pushes, origin, usize::MAX));
            read += usize::from(hop.scans);
            previous = select_unpredictable(hop.scans, token, previous);
            since = select_unpredictable(hop.scans, 0, since + 1);
            taken += 1;
        }

        records.truncate(records.len().saturating_sub(since));
        self.trace.records = records;
        self.meter.count(taken);
        Stop { situation: trail[0].0, origin: trail[0].1, tokens: read, lowest_push }
    }

    /// Describes the chart and the kernel to the automaton, if the kernel is narrow enough.
    fn enter(&mut self) -> Option<Stop> {
        let origin = self.kernel.last()?.origin;
        if self.kernel.len() > relative::WIDTH {
            return None;
        }
        self.mirror_chart();
        let situation = self.describe_kernel()?;
        Some(Stop { situation, origin: origin.index(), tokens: 0, lowest_push: origin.index() + 1 })
    }

    /// Brings the chart and the kernel up to date after some tokens.
    fn leave(&mut self, stop: Stop, tokens: &[TokenClass]) {
        if let Some(&last) = tokens.last() {
            self.position += tokens.len() as u32;
            self.last_token = last;
            (stop.lowest_push..=stop.origin)
                .for_each(|origin| self.restore_set(Origin::new(origin)));
            self.restore_kernel(stop.situation, Origin::new(stop.origin), last);
            self.stack.mirrored = self.position;
        }
    }
}
