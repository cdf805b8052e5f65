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
use spinney_common::compiled::TokenClass;
use spinney_common::store::{bytes_of, bytes_of_map};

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
    /// Where each agenda leads, as an index into `targets`.
    jumps: FxHashMap<Key, u32>,
    targets: Vec<Snapshot>,
    /// The number of silent completions in a row.
    length: usize,
    /// The position up to which even short chains are looked up.
    eager_until: u32,
    /// The agendas that the current chain has passed through, and where it has jumped to since.
    passed: Vec<Key>,
    jumped: Option<u32>,
}

impl Leo {
    pub(crate) fn bytes(&self) -> usize {
        bytes_of_map(&self.jumps) + bytes_of(&self.targets)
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
            let crosses = |next: Origin| next.index() / STRIDE != origin.index() / STRIDE;
            if self.agenda.entries().len() <= WIDTH && self.agenda.peek().is_some_and(crosses) {
                self.try_jump(question);
            }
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
    fn try_jump(&mut self, question: Question) {
        let mut entries =
            [Entry { origin: Origin::new(0), items: Items::EMPTY, links: Links::FIRST_SCAN };
                WIDTH];
        let width =
            entries.iter_mut().zip(self.agenda.entries()).map(|(slot, it)| *slot = it).count();
        entries[..width].sort_unstable_by_key(|entry| Reverse(entry.origin));
        let here = entries.map(|entry| (entry.origin, entry.items));
        let key = (here, self.chart.set(here[0].0).position, question);
        self.leo.jumped = self.leo.jumps.get(&key).copied();
        let Some(target) = self.leo.jumped.map(|it| self.leo.targets[it as usize]) else {
            return self.leo.passed.push(key);
        };
        self.leo.eager_until = self.position + PATIENCE as u32;
        let jump = self.trace.jump(&entries[..width], target[0].0, self.position);
        if self.trace.enabled {
            self.chart.archive(self.position);
        }
        self.agenda.drain().for_each(drop);
        let landed = target.into_iter().take_while(|(_, items)| !items.is_empty()).enumerate();
        self.agenda.load(landed.map(|(slot, (origin, items))| Entry {
            origin,
            items,
            links: Links::landing(jump, slot),
        }));
    }

    /// Leads all that the chain passed to where it last jumped, or else to the last that it passed.
    #[inline(never)]
    fn remember_chain(&mut self) {
        let Leo { jumps, targets, passed, jumped, .. } = &mut self.leo;
        let target = match *jumped {
            Some(target) => target,
            None => {
                let last = passed.pop().filter(|_| !passed.is_empty());
                let Some((snapshot, ..)) = last else { return };
                targets.push(snapshot);
                targets.len() as u32 - 1
            }
        };
        jumps.extend(passed.drain(..).map(|key| (key, target)));
    }
}
