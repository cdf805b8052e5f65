//! Leo's optimisation, which keeps right recursion linear.
//!
//! Under `A -> a A | ε`, every token may end every `A` before it. Such completions are *silent*:
//! they leave nothing in the chart, and only lead to the next. Where a silent chain leads depends
//! only on the agenda and the lookahead, so it is remembered, and the next token jumps there.
//!
//! Leo remembers this for one item in each set. Here the key is the whole agenda while it is
//! narrow, so a jump can never pass work that is still pending, and the forest can replay it.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use spinney_common::internal::compiled::TokenClass;
use spinney_common::internal::store::{bytes_of, bytes_of_map};

use crate::agenda::Entry;
use crate::chart::Origin;
use crate::parse::Parse;
use crate::sets::{Items, Terminals};
use crate::trace::Links;

/// Shorter chains are cheaper to walk than to remember, unless the last one jumped.
const PATIENCE: usize = 8;
/// A chain is remembered only where its origin crosses a multiple of this.
const STRIDE: usize = 8;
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
    jumps: FxHashMap<Key, Snapshot>,
    /// The number of silent completions in a row.
    length: usize,
    /// The position up to which even short chains are looked up.
    eager_until: u32,
    /// The agendas of the current chain that are to be remembered, and the last that it reached.
    passed: Vec<Key>,
    reached: Option<Snapshot>,
}

impl Leo {
    pub(crate) fn bytes(&self) -> usize {
        bytes_of_map(&self.jumps) + bytes_of(&self.passed)
    }
}

impl Parse<'_> {
    /// Notes a completion at `origin`, and skips ahead if the rest of its chain is known.
    #[inline(always)]
    pub(crate) fn follow_chain(&mut self, origin: Origin, silent: bool, question: Question) {
        if !silent {
            return self.end_chain();
        }
        self.leo.length += 1;
        if self.leo.length >= PATIENCE || self.position < self.leo.eager_until {
            self.try_jump(origin, question);
        }
    }

    #[inline(always)]
    pub(crate) fn end_chain(&mut self) {
        self.leo.length = 0;
        if !self.leo.passed.is_empty() {
            self.remember_chain();
        }
    }

    #[inline(never)]
    fn try_jump(&mut self, origin: Origin, question: Question) {
        let Some(next) = self.agenda.peek() else { return };
        let crosses = next.index() / STRIDE != origin.index() / STRIDE;
        let width = self.agenda.entries().len();
        if width > WIDTH || !crosses && self.leo.passed.is_empty() {
            return;
        }
        let mut entries =
            [Entry { origin: Origin::new(0), items: Items::EMPTY, links: Links::NONE }; WIDTH];
        entries.iter_mut().zip(self.agenda.entries()).for_each(|(slot, entry)| *slot = entry);
        entries[..width].sort_unstable_by_key(|entry| Reverse(entry.origin));
        let here = entries.map(|entry| (entry.origin, entry.items));
        self.leo.reached = Some(here);
        if !crosses {
            return;
        }
        let key = (here, self.chart.set(next).position, question);
        let Some(&target) = self.leo.jumps.get(&key) else { return self.leo.passed.push(key) };
        self.leo.reached = Some(target);
        self.leo.eager_until = self.position + PATIENCE as u32;
        let jump = match question {
            Question::Token(token) if self.trace.enabled => {
                self.chart.archive(self.position);
                self.trace.jump(&entries[..width], target[0].0, self.position, token)
            }
            _ => 0,
        };
        self.agenda.drain().for_each(drop);
        let landed = target.into_iter().take_while(|(_, items)| !items.is_empty()).enumerate();
        self.agenda.load(landed.map(|(slot, (origin, items))| Entry {
            origin,
            items,
            links: Links::landing(jump, slot),
        }));
    }

    #[inline(never)]
    fn remember_chain(&mut self) {
        let Leo { jumps, passed, reached, .. } = &mut self.leo;
        let Some(target) = *reached else { return };
        jumps.extend(passed.drain(..).filter(|key| key.0 != target).map(|key| (key, target)));
    }
}
