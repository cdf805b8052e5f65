//! The whole automaton of some expressions, with a derivative for each state.

use std::collections::BTreeMap;

use super::{Letters, Terms, Thread};
use crate::store::{Interner, Lists};
use crate::{LimitError, Limits};

/// What is left of [`Limits::automaton`] while the automata of one grammar are built.
#[derive(Debug)]
pub struct Allowance {
    limit: usize,
    /// Counted in moves, since a state costs in proportion to them.
    left: usize,
}

impl Allowance {
    const MOVES_PER_STATE: usize = 64;

    /// The whole allowance.
    pub fn new(limits: &Limits) -> Self {
        let limit = limits.automaton();
        Self { limit, left: limit.saturating_mul(Self::MOVES_PER_STATE) }
    }

    /// Allows more states, for symbols that the author wrote out.
    pub fn grant(&mut self, states: usize) {
        self.left = self.left.saturating_add(states * Self::MOVES_PER_STATE);
    }

    /// Pays for one state with this many moves.
    pub fn spend(&mut self, moves: usize) -> Result<(), LimitError> {
        let left = self.left.checked_sub(moves.max(Self::MOVES_PER_STATE));
        self.left = left.ok_or(LimitError::Automaton(self.limit))?;
        Ok(())
    }
}

/// An edge of a [`Dfa`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transition {
    /// The letters that take it.
    pub on: Letters,
    /// The state that it leads to.
    pub to: u32,
}

/// A deterministic automaton. State 0 is the start, and a missing transition rejects.
#[derive(Clone, Debug, Default)]
pub struct Dfa {
    /// For each state, its transitions in the order of their letters.
    pub transitions: Lists<Transition>,
    /// For each state, the tags of the expressions that it accepts, in rising order.
    pub accepts: Lists<u32>,
}

impl Dfa {
    /// Builds the automaton that runs `start`, which is sorted.
    pub fn build(
        terms: &mut Terms,
        start: &[Thread],
        allowance: &mut Allowance,
    ) -> Result<Self, LimitError> {
        let mut dfa = Self::default();
        let mut states = Interner::default();
        states.intern(start);
        let (mut moves, mut ranges, mut tags) = (Vec::new(), Vec::new(), Vec::new());
        let mut sweep = Sweep::default();
        while dfa.states() < states.count() {
            let threads = states.get(dfa.states());
            tags.extend(terms.accepted(threads));
            tags.dedup();
            dfa.accepts.push(tags.drain(..));

            terms.derive(threads, &mut moves);
            for step in moves.drain(..) {
                ranges.extend(terms.letters(step.on).iter().map(|&on| (on, step.rest)));
            }
            // Unicode classes have hundreds of ranges, which are cheaper than moves.
            allowance.spend(threads.len().max(ranges.len() / 2))?;
            dfa.transitions.push(sweep.transitions(&mut ranges, &mut states));
        }
        Ok(dfa)
    }

    /// For each state that `from` leads to, the letters that lead there.
    pub fn by_target(&self, from: usize) -> BTreeMap<u32, Vec<Letters>> {
        let mut targets = BTreeMap::<u32, Vec<Letters>>::new();
        for &Transition { on, to } in self.transitions.get(from) {
            let ranges = targets.entry(to).or_default();
            match ranges.last_mut() {
                Some((_, last)) if *last + 1 == on.0 => *last = on.1,
                _ => ranges.push(on),
            }
        }
        targets
    }

    /// How many states it has.
    pub fn states(&self) -> usize {
        self.accepts.count()
    }
}

/// Cuts overlapping ranges of letters into disjoint ones.
#[derive(Default)]
struct Sweep {
    active: Vec<(u32, Thread)>,
    target: Vec<Thread>,
    found: Vec<Transition>,
}

impl Sweep {
    fn transitions(
        &mut self,
        ranges: &mut Vec<(Letters, Thread)>,
        states: &mut Interner<Thread>,
    ) -> impl Iterator<Item = Transition> {
        // The next range to open is on top.
        ranges.sort_unstable_by(|a, b| b.cmp(a));
        let mut first = 0;
        loop {
            if self.active.is_empty() {
                let Some(&((opens, _), _)) = ranges.last() else { break };
                first = opens;
            }
            while let Some(((_, last), thread)) = ranges.pop_if(|((opens, _), _)| *opens == first) {
                self.active.push((last, thread));
            }
            let before_next = ranges.last().map_or(u32::MAX, |((opens, _), _)| opens - 1);
            let last = self.active.iter().map(|&(last, _)| last).fold(before_next, u32::min);

            self.target.clear();
            self.target.extend(self.active.iter().map(|&(_, thread)| thread));
            self.target.sort_unstable();
            self.target.dedup();
            let to = states.intern(&self.target) as u32;
            self.found.push(Transition { on: (first, last), to });

            self.active.retain(|&(end, _)| end > last);
            first = last.saturating_add(1);
        }
        self.found.drain(..)
    }
}
