//! The best match at a position: highest priority, then longest, then a keyword.
//!
//! Maximal munch can read far past the match that it settles on. With `"a"` and `/a*b/`, each token
//! of `aaaa…` would read to the end of the text in search of a `b`. So the matcher remembers *dead
//! ends*: a state and a position from which no match ended. A later scan that meets one stops
//! there.

mod each;
mod keywords;

use std::sync::Arc;

use rustc_hash::FxHashSet;
use spinney_common::grammar::{ModeChange, TerminalId};
use spinney_common::internal::Meter;
use spinney_common::internal::antlr::LexerRule;
use spinney_common::internal::regular::END_OF_TEXT;
use spinney_common::{LimitError, Limits};

use super::commands::ModalSweep;
use super::dfa::{LazyDfa, State};
use super::dynamic::Forcing;
use super::feed::Feed;
use super::pattern::Preference;
use super::sweep::Sweep;
use super::vocabulary::Vocabulary;
use super::winners::{Match, Winners};
use keywords::is_inside_word;

/// Dead ends are remembered once in this many bytes, which saves memory and costs a later scan at
/// most this many bytes more.
const SPACING: usize = 16;

/// How often one match may ask for the end of the text, as one with two fragments that do.
const MOST_ENDS: usize = 8;

/// Why [`Matcher::find_all`] stopped.
#[derive(Clone, Copy, Debug)]
pub(super) enum Pause {
    /// The batch is full, or the text has ended.
    Done,
    NoMatch,
    /// The next token depends on what the parser expects.
    Unsure,
    /// The last match changes the mode.
    Change(ModeChange),
}

/// Finds matches. It holds the caches that lexing fills, so each thread takes its own from a pool.
#[derive(Debug)]
pub(crate) struct Matcher {
    vocabulary: Arc<Vocabulary>,
    dfa: LazyDfa,
    sweep: Sweep,
    /// That of the first mode serves all. It holds states of their DFAs, so it must stay with them.
    pub(super) modal_sweep: ModalSweep,
    pub(super) forcing: Forcing,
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
            modal_sweep: ModalSweep::default(),
            forcing: Forcing::default(),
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

    pub(super) fn vocabulary(&self) -> &Vocabulary {
        &self.vocabulary
    }

    pub(super) fn dfa(&mut self) -> &mut LazyDfa {
        &mut self.dfa
    }

    /// How often its DFA has been emptied.
    pub(super) fn generation(&self) -> usize {
        self.dfa.generation
    }

    #[inline]
    pub(super) fn lexer_rule(&self, terminal: TerminalId) -> Option<&LexerRule> {
        self.vocabulary.grammar.grammar().terminal(terminal).lexer_rule()
    }

    pub(super) fn has_no_dead_ends_from(&self, at: usize) -> bool {
        at >= self.dead_ends_until
    }

    fn forget_dead_ends(&mut self) {
        self.dead_ends = FxHashSet::default();
        (self.dead_ends_generation, self.dead_ends_until) = (self.dfa.generation, 0);
    }

    /// Fills the batch up to `batch` tokens with the best matches among all terminals, and says where
    /// and why it stopped.
    pub(super) fn find_all(
        &mut self,
        text: &str,
        mut at: usize,
        batch: usize,
        feed: &mut Feed<'_>,
    ) -> Result<(usize, Pause), LimitError> {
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
            let Some(found) = self.find(text, at, None, feed.run.meter())? else {
                return Ok((at, Pause::NoMatch));
            };
            if found.winners.is_retyped && !self.is_sure(text, at, found, feed.run.meter())? {
                return Ok((at, Pause::Unsure));
            }
            if let Some(class) = found.winners.token {
                feed.push(class, at..found.end);
            }
            // One byte more than the token, since that byte's entry is the one that ends it.
            self.sweep.learn(&self.dfa, &text.as_bytes()[at..text.len().min(found.end + 1)]);
            at = found.end;
            if let Some(change) = found.winners.change {
                return Ok((at, Pause::Change(change)));
            }
        }
        Ok((at, Pause::Done))
    }

    /// The best match at `at`, among `allowed` terminals (in rising order) or among all.
    #[inline(always)]
    pub(super) fn find(
        &mut self,
        text: &str,
        at: usize,
        allowed: Option<&[TerminalId]>,
        meter: &mut Meter,
    ) -> Result<Option<Match>, LimitError> {
        match self.find_anywhere(text, at, allowed, meter)? {
            Some(found) if found.winners.is_word && is_inside_word(text, found.end) => {
                self.find_at_edge(text, at, allowed, meter)
            }
            found => Ok(found),
        }
    }

    /// The terminal that matches no text at all, if there is one.
    pub(super) fn find_empty(&self, at: usize) -> Option<Match> {
        self.dfa.winners(LazyDfa::START).map(|winners| Match { end: at, winners })
    }

    /// The best match, whether or not it ends at the edge of a word.
    #[inline(always)]
    fn find_anywhere(
        &mut self,
        text: &str,
        at: usize,
        allowed: Option<&[TerminalId]>,
        meter: &mut Meter,
    ) -> Result<Option<Match>, LimitError> {
        debug_assert!(allowed.is_none_or(<[_]>::is_sorted), "`backtrack` searches it");
        let mut found = self.find_at_stop(text, at, allowed, meter)?;
        if found.is_none() {
            self.scan(text, at, allowed, meter, |_, _, it| found = Some(it))?;
        }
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
            let may_go_on = end == text.len() && self.vocabulary.has_eof;
            return Ok(self
                .dfa
                .winners(state)
                .filter(|_| end > at && !may_go_on)
                .map(|winners| Match { end, winners }));
        }
    }

    /// Visits each match on the way, and remembers the dead end beyond the last.
    #[inline(never)]
    fn scan(
        &mut self,
        text: &str,
        at: usize,
        allowed: Option<&[TerminalId]>,
        meter: &mut Meter,
        mut visit: impl FnMut(&LazyDfa, State, Match),
    ) -> Result<(), LimitError> {
        let (mut state, mut end) = (self.start(allowed), at);
        let mut beyond = Vec::new();
        let ends =
            std::iter::repeat_n((END_OF_TEXT, 0), MOST_ENDS * usize::from(self.vocabulary.has_eof));
        for (letter, length) in text[at..].chars().map(|c| (c.into(), c.len_utf8())).chain(ends) {
            let Some(next) = self.dfa.step(state, letter, meter)? else { break };
            (state, end) = (next, end + length);
            if self.dead_ends_generation != self.dfa.generation {
                self.forget_dead_ends();
                beyond.clear();
            }
            if let Some(winners) = self.dfa.winners(state) {
                visit(&self.dfa, state, Match { end, winners });
                beyond.clear();
            } else if end % SPACING < length {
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
        meter.spend(end - at, || self.dead_ends.capacity() * size_of::<(State, usize)>())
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
        &mut self,
        text: &str,
        at: usize,
        allowed: Option<&[TerminalId]>,
        mut best: Option<Match>,
        meter: &mut Meter,
    ) -> Result<Option<Match>, LimitError> {
        let (vocabulary, mut has_won) = (&*self.vocabulary, false);
        for it in vocabulary.candidates(text.as_bytes()[at], allowed) {
            let priority = vocabulary.info[it.terminal].rank.priority;
            if best.is_some_and(|best| best.winners.rank.priority > priority) {
                continue;
            }
            let end = it.end(text, at, meter)?;
            if end > at
                && let Some(winners) = Winners::among(vocabulary, [it.terminal].into_iter())
            {
                let new = Match { end, winners };
                best = Some(best.map_or(new, |old| old.or(new, vocabulary)));
                has_won = true;
            }
        }
        match best.filter(|_| has_won && vocabulary.preference == Preference::First) {
            Some(found) => self.retype(&text[at..found.end], allowed, found, meter).map(Some),
            None => Ok(best),
        }
    }
}
