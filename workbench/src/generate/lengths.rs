//! Exactly which lengths the rest of a rule derives, from each state. With that known, a search for
//! sentences of one length meets no dead end.
//!
//! In `B -> ε | ( B ) B`, the start of `B` has the lengths 0, 2, 4 and so on, and the state after
//! `(` has 1, 3, 5. They are found one length at a time, since each follows from shorter ones, or
//! from one as long where the other part of an edge is empty.

use std::cmp::Reverse;
use std::sync::Arc;

use spinney_common::LimitError;
use spinney_common::grammar::RuleId;
use spinney_common::internal::Meter;
use spinney_common::internal::compiled::{Exit, StateId};
use spinney_common::internal::store::Lists;

use super::language::Language;

#[derive(Debug)]
pub(super) struct Lengths {
    pub(super) language: Arc<Language>,
    /// For each state, its lengths below `known`, in rising order.
    lengths: Vec<Vec<u32>>,
    known: u32,
    stored: usize,
    /// For each state, those that have all its lengths, because the rest of their edge can be
    /// empty.
    dependents: Lists<StateId>,
    /// The states whose least length is still to come, the next on top.
    waiting: Vec<StateId>,
    /// The states that are between their least length and their greatest.
    active: Vec<StateId>,
}

impl Lengths {
    pub(super) fn new(language: Arc<Language>) -> Self {
        let Language { automata, shortest, .. } = &*language;
        let is_nullable = |state: StateId| shortest.rest(state) == Some(0);
        let dependents = automata.call_edges().flat_map(|(rule, edge)| {
            let child = automata.initial(rule);
            let pairs = [(child, edge.to), (edge.to, child)].into_iter();
            pairs.filter(|it| is_nullable(it.1)).map(move |it| (it.0.index(), edge.from))
        });
        let mut waiting: Vec<_> =
            automata.states().filter(|&it| shortest.rest(it).is_some()).collect();
        waiting.sort_by_key(|&state| Reverse(shortest.rest(state)));
        Self {
            lengths: vec![Vec::new(); automata.states().len()],
            dependents: Lists::group(automata.states().len(), dependents),
            known: 0,
            stored: 0,
            active: Vec::new(),
            waiting,
            language,
        }
    }

    /// Finds every length up to `length`, which it returns in fewer bits.
    pub(super) fn reach(&mut self, length: u64, meter: &mut Meter) -> Result<u32, LimitError> {
        // What is too long to hold is refused before any work is spent on it.
        const BYTES_PER_LETTER: usize = 64;
        let letters = usize::try_from(length).unwrap_or(usize::MAX);
        meter.afford(letters.saturating_mul(BYTES_PER_LETTER))?;
        let length =
            u32::try_from(length).ok().filter(|&it| it < u32::MAX).ok_or(LimitError::Size)?;
        while self.known <= length {
            self.extend(meter)?;
        }
        Ok(length)
    }

    fn extend(&mut self, meter: &mut Meter) -> Result<(), LimitError> {
        let (length, Language { automata, shortest, longest, .. }) = (self.known, &*self.language);
        let is_due = |state: &mut StateId| shortest.rest(*state) <= Some(length.into());
        self.active.extend(std::iter::from_fn(|| self.waiting.pop_if(is_due)));
        self.active.retain(|&state| longest[state] >= length.into());

        let mut found = Vec::new();
        for &state in &self.active {
            let mut steps = 4;
            let divides = |&call| {
                self.splits(call, length)
                    .inspect(|_| steps += 4)
                    .any(|child_length| child_length.is_some())
            };
            if length == 0
                || automata.scans(state).iter().any(|scan| self.has(scan.to, length - 1))
                || automata.calls(state).iter().any(divides)
            {
                found.push(state);
            }
            meter.spend(steps, || self.bytes())?;
        }
        while let Some(state) = found.pop() {
            if self.lengths[state].last() != Some(&length) {
                debug_assert!(
                    self.lengths[state].last() < Some(&length),
                    "`has` searches the list"
                );
                self.lengths[state].push(length);
                self.stored += 1;
                found.extend(self.dependents.get(state.index()));
            }
        }
        self.known += 1;
        meter.spend(4, || self.bytes())
    }

    /// The lengths that are known so far.
    pub(super) fn of(&self, state: StateId) -> &[u32] {
        &self.lengths[state]
    }

    pub(super) fn has(&self, state: StateId, length: u32) -> bool {
        self.of(state).binary_search(&length).is_ok()
    }

    /// The lengths that the child of a call can have, when it and the rest together have `length`.
    /// Each way that was tried in vain is a `None`, so that the caller can count its work.
    pub(super) fn splits(
        &self,
        call: Exit<RuleId>,
        length: u32,
    ) -> impl Iterator<Item = Option<u32>> {
        let child = self.language.automata.initial(call.symbol);
        // Going through the shorter list and searching the longer costs less.
        let by_child = self.of(child).len() <= self.of(call.to).len();
        let (fewer, other) = if by_child { (child, call.to) } else { (call.to, child) };
        self.of(fewer).iter().take_while(move |&&part| part <= length).map(move |&part| {
            self.has(other, length - part).then_some(if by_child { part } else { length - part })
        })
    }

    pub(super) fn bytes(&self) -> usize {
        2 * self.stored * size_of::<u32>()
    }
}
