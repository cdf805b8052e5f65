//! What one thread has learnt of the automaton. Nothing here mentions a position.

use spinney_common::internal::compiled::TokenClass;
use spinney_common::internal::store::{Interner, Memo, bytes_of};

use super::stack::RelativeLink;
use crate::recognizer::Recognizer;
use crate::sets::{Items, Rules};

/// The most entries in a frame or a configuration.
pub(super) const WIDTH: usize = 8;
/// Frames and configurations are never dropped, and are numbered in 16 bits.
const MOST_DESCRIPTIONS: usize = u16::MAX as usize;

/// The balance of time that the automaton has saved, in about eighths of a plain token. While it is
/// negative the automaton is not tried, and each plain token pays off a little.
const SAVED_BY_A_TOKEN: isize = 8;
const COST_OF_A_MISS: isize = 48;
const FIRST_CREDIT: isize = 2048 * COST_OF_A_MISS;

/// The agenda, and what the closures so far have left waiting and scanned.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ConfigurationId(u16);

/// One entry of a configuration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct OpenItems {
    pub(super) list: List,
    /// Counted from the latest origin on the agenda.
    pub(super) origin: i16,
    pub(super) items: Items,
    pub(super) links: RelativeLink,
}

/// Which of the recogniser's lists holds an entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum List {
    Agenda,
    Scanned,
    Waiting,
}

/// An Earley set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct FrameId(u16);

impl FrameId {
    pub(super) const NONE: Self = Self(0);
    /// A set that is not described, and so has no transitions.
    pub(super) const WIDE: Self = Self(u16::MAX);
}

/// A frame is the rules that its set predicts, and then the items that wait there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum FrameEntry {
    Predicted(Rules),
    /// Their origin lies `depth` sets down, and their record `offset` after the set's first.
    Waiting {
        depth: u16,
        items: Items,
        offset: u8,
    },
}

/// One closure, and if it is the set's last, the prediction and the scan. With its key it takes 16
/// bytes, so that the transitions of a real grammar stay in the processor's cache.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Transition {
    pub(super) to: ConfigurationId,
    /// The new set, or [`FrameId::NONE`].
    pub(super) pushed: FrameId,
    /// The change in the latest origin.
    pub(super) climb: i8,
    /// Whether the token has been read.
    pub(super) reads: bool,
    /// The index of its [`Output`].
    pub(super) output: u16,
}

impl Transition {
    #[inline(always)]
    pub(super) fn key(from: ConfigurationId, frame: FrameId, token: TokenClass) -> [u32; 2] {
        [u32::from(from.0) << 16 | u32::from(frame.0), token.index() as u32]
    }

    /// The key of the transition that reads the first token, before which there is no frame.
    pub(super) fn first_key(token: TokenClass) -> [u32; 2] {
        Self::key(ConfigurationId::default(), FrameId::NONE, token)
    }
}

/// What a transition adds to the trace.
#[derive(Clone, Copy, Debug)]
pub(super) struct Output {
    pub(super) items: Items,
    pub(super) links: RelativeLink,
    /// How many records lie after the first that the new set refers to, that one included.
    pub(super) pushed_age: u8,
}

/// The automaton, either for verdicts or for forests.
#[derive(Debug)]
pub(crate) struct Table {
    pub(super) transitions: Memo<2, Transition>,
    pub(super) outputs: Vec<Output>,
    configurations: Interner<OpenItems>,
    frames: Interner<FrameEntry>,
    credit: isize,
}

impl Default for Table {
    fn default() -> Self {
        let mut frames = Interner::default();
        frames.intern(&[]);
        let (transitions, outputs, configurations) = Default::default();
        Self { transitions, outputs, configurations, frames, credit: FIRST_CREDIT }
    }
}

impl Table {
    /// The table for a recogniser's goal.
    #[inline]
    pub(super) fn of<'r>(earley: &'r mut Recognizer<'_>) -> &'r mut Self {
        &mut earley.cache.tables[usize::from(earley.trace.enabled)]
    }

    pub(super) fn intern_frame(&mut self, entries: &[FrameEntry]) -> Option<FrameId> {
        self.frames.intern_up_to(MOST_DESCRIPTIONS, entries).map(|id| FrameId(id as u16))
    }

    pub(super) fn frame(&self, id: FrameId) -> &[FrameEntry] {
        self.frames.get(id.0.into())
    }

    pub(super) fn intern_configuration(
        &mut self,
        entries: &[OpenItems],
    ) -> Option<ConfigurationId> {
        let id = self.configurations.intern_up_to(MOST_DESCRIPTIONS, entries)?;
        Some(ConfigurationId(id as u16))
    }

    pub(super) fn configuration(&self, id: ConfigurationId) -> &[OpenItems] {
        self.configurations.get(id.0.into())
    }

    /// Whether the automaton has paid so far. Each asking pays off a little of a debt.
    #[inline]
    pub(super) fn is_in_credit(&mut self) -> bool {
        self.credit += 1;
        self.credit > 0
    }

    pub(super) fn credit_tokens(&mut self, tokens: usize) {
        self.credit = (self.credit + tokens as isize * SAVED_BY_A_TOKEN).min(4 * FIRST_CREDIT);
    }

    pub(super) fn debit_miss(&mut self) {
        self.credit -= COST_OF_A_MISS;
    }

    /// With nothing learnt, but the same record of whether learning pays.
    pub(crate) fn afresh(&self) -> Self {
        Self { credit: self.credit, ..Self::default() }
    }

    pub(crate) fn forget_transitions(&mut self) {
        (self.transitions, self.outputs) = Default::default();
    }

    pub(crate) fn transition_bytes(&self) -> usize {
        self.transitions.bytes() + bytes_of(&self.outputs)
    }

    pub(crate) fn description_bytes(&self) -> usize {
        self.configurations.bytes() + self.frames.bytes()
    }
}
