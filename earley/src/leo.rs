//! Leo's optimisation, which keeps right recursion linear.
//!
//! Under `A -> a A | ε`, every token may end every `A` before it. Such completions are *silent*:
//! they leave nothing in the chart, and only lead to the next. Where a silent chain leads depends
//! only on the agenda and the lookahead, so it is remembered, and the next token jumps there.
//!
//! Leo remembers this for one item in each set. Here the key is the whole agenda while it is
//! narrow, so a jump can never pass work that is still pending, and the forest can replay it.

use rustc_hash::FxHashMap;
use spinney_common::compiled::TokenClass;
use spinney_common::store::bytes_of_map;

use crate::agenda::Entry;
use crate::chart::Origin;
use crate::parse::Parse;
use crate::sets::{Items, Terminals};
use crate::trace::Tracer;

/// Shorter chains are cheaper to walk than to remember.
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

#[derive(Debug, Default)]
pub(crate) struct Leo {
    jumps: FxHashMap<(Snapshot, Question), Snapshot>,
    /// The number of silent completions in a row.
    length: usize,
    /// The agendas that the current chain has passed through.
    passed: Vec<(Snapshot, Question)>,
}

impl Leo {
    pub(crate) fn bytes(&self) -> usize {
        bytes_of_map(&self.jumps)
    }
}

impl<T: Tracer> Parse<'_, T> {
    /// Notes a completion at `origin`, and skips ahead if the rest of its chain is known.
    #[inline]
    pub(crate) fn follow_chain(&mut self, origin: Origin, silent: bool, question: Question) {
        if !silent {
            return self.end_chain();
        }
        self.leo.length += 1;
        if self.leo.length >= PATIENCE {
            self.try_jump(origin, question);
        }
    }

    #[inline]
    pub(crate) fn end_chain(&mut self) {
        if std::mem::take(&mut self.leo.length) >= PATIENCE {
            self.remember_chain();
        }
    }

    #[cold]
    fn try_jump(&mut self, origin: Origin, question: Question) {
        let crosses = |next: Origin| next.index() / STRIDE != origin.index() / STRIDE;
        if self.agenda.len() > WIDTH || !self.agenda.peek().is_some_and(crosses) {
            return;
        }
        let entries: Vec<_> = self.agenda.drain().collect();
        let mut here = [(Self::FIRST, Items::EMPTY); WIDTH];
        for (slot, entry) in here.iter_mut().zip(&entries) {
            *slot = (entry.origin, entry.items);
        }
        self.leo.passed.push((here, question));
        let Some(&target) = self.leo.jumps.get(&(here, question)) else {
            return self.agenda.load(entries);
        };
        self.leo.passed.push((target, question));
        let jump = self.trace.jump(entries, target[0].0, self.position);
        let landed = target.into_iter().take_while(|(_, items)| !items.is_empty()).enumerate();
        self.agenda.load(landed.map(|(slot, (origin, items))| Entry {
            origin,
            items,
            links: jump(slot),
        }));
    }

    #[cold]
    fn remember_chain(&mut self) {
        let Leo { jumps, passed, .. } = &mut self.leo;
        let Some((target, _)) = passed.pop() else { return };
        if !passed.is_empty() {
            jumps.extend(passed.drain(..).map(|key| (key, target)));
            self.chart.pin();
        }
    }
}
