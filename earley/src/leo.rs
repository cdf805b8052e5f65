//! Leo's optimisation, which keeps right recursion linear.
//!
//! A completion is *silent* if it leaves nothing in the chart, and only leads to the next. Under
//! `S -> A a b`, `A -> a A | ε`, each `a` may end every `A` before it. With the two thresholds below
//! at 1, on seven `a`s:
//!
//! ```text
//! before token   origins completed, latest first    with the memo
//! 5              3, 2, 1, 0                         3, 2, 1, 0       remembers 1 => 0
//! 6              4, 3, 2, 1, 0                      4, 3, 2, 1 => 0  remembers 2 => 0
//! 7              5, 4, 3, 2, 1, 0                   5, 4, 3, 2 => 0  remembers 3 => 0
//! ```
//!
//! The latest origin leaves `A -> a . A` waiting, and at 0 `S -> A . a b` reads the token. Those
//! between are silent. Where a silent chain leads depends only on the agenda and the lookahead, so
//! it is remembered, and the next token jumps there.
//!
//! Leo's *transitive item* remembers this for one item in each set. Here the key is the whole agenda
//! while it is narrow, so a jump can never pass work that is still pending, and the forest can replay
//! the completions that it skipped.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use spinney_common::Limits;
use spinney_common::internal::Threshold;
use spinney_common::internal::compiled::TokenClass;
use spinney_common::internal::store::{bytes_of, bytes_of_map};

use crate::agenda::{Agenda, Entry};
use crate::chart::{Chart, Origin};
use crate::sets::{Items, Terminals};
use crate::trace::{Links, Trace};

/// Shorter chains are cheaper to walk than to remember, unless the last one jumped.
const SHORTEST_CHAIN: Threshold = Threshold::new(8, 1);
/// A chain is remembered only where its origin crosses a multiple of this power of two. The memo is
/// that much smaller, and a chain meets a remembered point within that many completions.
const STRIDE: Threshold = Threshold::new(8, 1);
/// The most origins in a remembered agenda.
const WIDTH: usize = 4;

/// What a chain of completions is walked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Question {
    Token(TokenClass),
    /// To find expected terminals beyond these.
    Expected(Terminals),
}

/// An agenda, latest origin first, padded with empty items.
type Snapshot = [(Origin, Items); WIDTH];

/// An agenda and the position of its latest set. That tells the set from a later one that has taken
/// its place in the chart, and the sets beneath a set never change.
type Key = (Snapshot, u32, Question);

#[derive(Debug, Default)]
pub(crate) struct Leo {
    shortest_chain: usize,
    stride_shift: u32,
    jumps: FxHashMap<Key, Snapshot>,
    jump_count: usize,
    /// The number of silent completions in a row.
    length: usize,
    /// The position up to which even short chains are looked up.
    eager_until: u32,
    /// The agendas of the current chain that are to be remembered, and the last that it reached.
    passed: Vec<Key>,
    reached: Option<Snapshot>,
}

impl Leo {
    pub(crate) fn new(limits: &Limits) -> Self {
        let (shortest_chain, stride) = (SHORTEST_CHAIN.under(limits), STRIDE.under(limits));
        Self { shortest_chain, stride_shift: stride.ilog2(), ..Self::default() }
    }

    /// Counts a silent completion, and says whether to [try a jump](Self::try_jump) after it.
    #[inline(always)]
    pub(crate) fn lengthen_chain(&mut self, position: u32) -> bool {
        self.length += 1;
        self.length >= self.shortest_chain || position < self.eager_until
    }

    /// Ends the current chain, and remembers where it led.
    #[inline(always)]
    pub(crate) fn end_chain(&mut self) {
        self.length = 0;
        if !self.passed.is_empty() {
            self.remember_chain();
        }
    }

    /// After a silent completion at `origin`, moves the agenda to the chain's end if that is known.
    #[inline(never)]
    pub(crate) fn try_jump(
        &mut self,
        origin: Origin,
        question: Question,
        position: u32,
        agenda: &mut Agenda,
        chart: &mut Chart,
        trace: &mut Trace,
    ) {
        let Some(next) = agenda.peek() else { return };
        let crosses = next.index() >> self.stride_shift != origin.index() >> self.stride_shift;
        let width = agenda.entries().len();
        if width > WIDTH || !crosses && self.passed.is_empty() {
            return;
        }
        let mut entries =
            [Entry { origin: Origin::new(0), items: Items::EMPTY, links: Links::NONE }; WIDTH];
        entries.iter_mut().zip(agenda.entries()).for_each(|(slot, entry)| *slot = entry);
        entries[..width].sort_unstable_by_key(|entry| Reverse(entry.origin));
        let here = entries.map(|entry| (entry.origin, entry.items));
        self.reached = Some(here);
        if !crosses {
            return;
        }
        let key = (here, chart.set(next).position, question);
        let Some(&target) = self.jumps.get(&key) else { return self.passed.push(key) };
        self.reached = Some(target);
        self.eager_until = position + self.shortest_chain as u32;
        self.jump_count += 1;
        let jump = match question {
            Question::Token(token) if trace.enabled => {
                // The replay will need the sets on the way, which the chart may drop.
                chart.archive(position);
                trace.jump(&entries[..width], target[0].0, position, token)
            }
            _ => 0,
        };
        agenda.drain().for_each(drop);
        let landed = target.into_iter().take_while(|(_, items)| !items.is_empty()).enumerate();
        agenda.load(landed.map(|(slot, (origin, items))| Entry {
            origin,
            items,
            links: Links::landing(jump, slot),
        }));
    }

    #[inline(never)]
    fn remember_chain(&mut self) {
        let Leo { jumps, passed, reached, .. } = self;
        let Some(target) = *reached else { return };
        jumps.extend(passed.drain(..).filter(|key| key.0 != target).map(|key| (key, target)));
    }

    /// Drops the memo, as when the sets of items get new ids.
    pub(crate) fn forget(&mut self) {
        self.jumps = FxHashMap::default();
    }

    pub(crate) fn jump_count(&self) -> usize {
        self.jump_count
    }

    pub(crate) fn bytes(&self) -> usize {
        bytes_of_map(&self.jumps) + bytes_of(&self.passed)
    }
}
