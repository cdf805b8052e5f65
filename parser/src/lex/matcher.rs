//! The best match at a position: highest priority, then longest, then a keyword.
//!
//! Maximal munch can read far past the match that it settles on. With `"a"` and `/a*b/`, each token
//! of `aaaa…` would read to the end of the text in search of a `b`. So the matcher remembers *dead
//! ends*: a state and a position from which no match ended. A later scan that meets one stops
//! there.

use std::cmp::Ordering;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use spinney_common::grammar::TerminalId;
use spinney_common::internal::Meter;
use spinney_common::{LimitError, Limits};

use super::dfa::{LazyDfa, State, Winners};
use super::feed::Feed;
use super::sweep::Sweep;
use super::vocabulary::Vocabulary;

/// Dead ends are remembered once in this many bytes, which saves memory and costs a later scan at
/// most this many bytes more.
const SPACING: usize = 16;

/// A match that is not empty.
#[derive(Clone, Copy, Debug)]
pub(super) struct Match {
    pub(super) end: usize,
    pub(super) winners: Winners,
}

/// Finds matches. It holds the caches that lexing fills, so each thread takes its own from a pool.
#[derive(Debug)]
pub(crate) struct Matcher {
    vocabulary: Arc<Vocabulary>,
    dfa: LazyDfa,
    sweep: Sweep,
    /// States and positions from which no match ends. Without them, a terminal that fails far ahead
    /// would make lexing quadratic (Reps, "Maximal-munch tokenization in linear time", 1998).
    dead_ends: FxHashSet<(State, usize)>,
    /// The generation of their states, and the position just past the last of them.
    dead_ends_generation: usize,
    dead_ends_until: usize,
}

impl Matcher {
    pub(super) fn new(vocabulary: &Arc<Vocabulary>) -> Self {
        let dfa = LazyDfa::new(vocabulary);
        Self {
            vocabulary: Arc::clone(vocabulary),
            sweep: Sweep::new(vocabulary, &dfa),
            dfa,
            dead_ends: FxHashSet::default(),
            dead_ends_generation: 0,
            dead_ends_until: 0,
        }
    }

    pub(super) fn begin_text(&mut self, limits: &Limits) {
        self.dfa.drop_surplus_terms(limits.cache());
        self.sweep.begin_text();
        self.forget_dead_ends();
    }

    fn forget_dead_ends(&mut self) {
        self.dead_ends = FxHashSet::default();
        (self.dead_ends_generation, self.dead_ends_until) = (self.dfa.generation, 0);
    }

    /// Fills the batch up to `batch` tokens with the best matches among all terminals. Returns
    /// where it stopped, which is short of both that and the end of the text only if nothing
    /// matches there.
    pub(super) fn find_all(
        &mut self,
        text: &str,
        mut at: usize,
        batch: usize,
        feed: &mut Feed<'_>,
    ) -> Result<usize, LimitError> {
        while at < text.len() && feed.pending() < batch {
            // The sweep does not look for dead ends, so it must not run where there may be some.
            if at >= self.dead_ends_until {
                let is_stuck;
                (at, is_stuck) =
                    self.sweep.run(&self.dfa, text.as_bytes(), at, batch - feed.pending(), feed);
                if !is_stuck {
                    continue;
                }
            }
            let Some(found) = self.find(text, at, None, feed.run.meter())? else { break };
            if let Some(class) = found.winners.token {
                feed.push(class, at..found.end);
            }
            // One byte more than the token, since that byte's entry is the one that ends it.
            self.sweep.learn(&self.dfa, &text.as_bytes()[at..text.len().min(found.end + 1)]);
            at = found.end;
        }
        Ok(at)
    }

    /// The best match at `at`, among `allowed` terminals (in rising order) or among all.
    #[inline]
    pub(super) fn find(
        &mut self,
        text: &str,
        at: usize,
        allowed: Option<&[TerminalId]>,
        meter: &mut Meter,
    ) -> Result<Option<Match>, LimitError> {
        debug_assert!(allowed.is_none_or(<[_]>::is_sorted), "`backtrack` searches it");
        let found = match self.find_at_stop(text, at, allowed, meter)? {
            None => self.find_backing_up(text, at, allowed, meter)?,
            found => found,
        };
        if self.vocabulary.backtracking.is_empty() {
            return Ok(found);
        }
        self.backtrack(text, at, allowed, found, meter)
    }

    #[inline]
    fn start(&mut self, allowed: Option<&[TerminalId]>) -> State {
        allowed.map_or(LazyDfa::START, |terminals| self.dfa.start(terminals))
    }

    /// The match that ends just where the DFA stops, which nearly every match does. This loop need
    /// not look for an accepting state on the way. `None` means that the slower search must decide.
    #[inline]
    fn find_at_stop(
        &mut self,
        text: &str,
        at: usize,
        allowed: Option<&[TerminalId]>,
        meter: &mut Meter,
    ) -> Result<Option<Match>, LimitError> {
        if at < self.dead_ends_until {
            return Ok(None);
        }
        let (mut state, mut end) = (self.start(allowed), at);
        loop {
            let stopped;
            (state, end, stopped) = self.dfa.run(state, text.as_bytes(), end);
            if !stopped
                && let Some(c) = text[end..].chars().next()
                && let Some(next) = self.dfa.step(state, c, meter)?
            {
                (state, end) = (next, end + c.len_utf8());
                continue;
            }
            return Ok(self
                .dfa
                .winners(state)
                .filter(|_| end > at)
                .map(|winners| Match { end, winners }));
        }
    }

    /// Keeps the last match on the way, and remembers the dead end beyond it.
    #[cold]
    fn find_backing_up(
        &mut self,
        text: &str,
        at: usize,
        allowed: Option<&[TerminalId]>,
        meter: &mut Meter,
    ) -> Result<Option<Match>, LimitError> {
        let (mut state, mut end) = (self.start(allowed), at);
        let (mut found, mut beyond) = (None, Vec::new());
        for c in text[at..].chars() {
            let Some(next) = self.dfa.step(state, c, meter)? else { break };
            (state, end) = (next, end + c.len_utf8());
            if self.dead_ends_generation != self.dfa.generation {
                self.forget_dead_ends();
                beyond.clear();
            }
            if let Some(winners) = self.dfa.winners(state) {
                found = Some(Match { end, winners });
                beyond.clear();
            } else if end % SPACING < c.len_utf8() {
                // This character has crossed a multiple of `SPACING`, as it does in every scan.
                if self.dead_ends.contains(&(state, end)) {
                    break;
                }
                beyond.push((state, end));
            }
        }
        // A short overshoot is cheaper to repeat than to remember.
        if let [_, .., (_, last)] = beyond[..] {
            self.dead_ends_until = self.dead_ends_until.max(last);
            self.dead_ends.extend(beyond);
        }
        meter.spend(end - at, || self.dead_ends.capacity() * size_of::<(State, usize)>())?;
        Ok(found)
    }

    /// The end of the longest text at `at` that a match of `terminal` could begin with.
    pub(super) fn reach(
        &mut self,
        text: &str,
        at: usize,
        terminal: TerminalId,
        meter: &mut Meter,
    ) -> Result<usize, LimitError> {
        let (mut state, mut end) = (self.dfa.start(&[terminal]), at);
        for c in text[at..].chars() {
            let Some(next) = self.dfa.step(state, c, meter)? else { break };
            (state, end) = (next, end + c.len_utf8());
        }
        meter.spend(1 + end - at, || 0).map(|()| end)
    }

    /// Lets the terminals that are not in the DFA compete with `best`.
    fn backtrack(
        &self,
        text: &str,
        at: usize,
        allowed: Option<&[TerminalId]>,
        mut best: Option<Match>,
        meter: &mut Meter,
    ) -> Result<Option<Match>, LimitError> {
        let vocabulary = &*self.vocabulary;
        for it in &vocabulary.backtracking {
            if !it.may_start(text.as_bytes()[at])
                || allowed.is_some_and(|allowed| allowed.binary_search(&it.terminal).is_err())
            {
                continue;
            }
            let end = it.end(text, at, meter)?;
            let winners =
                Winners::among(vocabulary, [it.terminal].into_iter()).filter(|_| end > at);
            if let Some(new) = winners.map(|winners| Match { end, winners }) {
                best = Some(best.map_or(new, |old| self.better(old, new)));
            }
        }
        Ok(best)
    }

    /// The match that wins, or in a tie one with the terminals of both.
    fn better(&self, a: Match, b: Match) -> Match {
        let rank = |it: Match| (it.winners.priority, it.end, it.winners.keyword);
        match rank(a).cmp(&rank(b)) {
            Ordering::Greater => a,
            Ordering::Less => b,
            Ordering::Equal => {
                let grammar = &self.vocabulary.grammar;
                let token = [a, b].into_iter().filter_map(|it| it.winners.token).reduce(|a, b| {
                    grammar.class(&[&*grammar.terminals(a), &*grammar.terminals(b)].concat())
                });
                let ignorable = a.winners.ignorable || b.winners.ignorable;
                Match { winners: Winners { token, ignorable, ..a.winners }, ..a }
            }
        }
    }
}
