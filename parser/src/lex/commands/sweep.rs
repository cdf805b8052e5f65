//! The fast path through changes of mode.
//!
//! The usual [sweep](crate::lex::sweep) stops at each change, and in XML that is at every tag. But a
//! text has few different stacks of modes. So here a state is a whole stack together with a state of
//! its mode's DFA, and a change of mode is a transition like any other.

use std::hint::select_unpredictable;
use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use spinney_common::LimitError;
use spinney_common::internal::Meter;
use spinney_common::internal::antlr::Outcome;
use spinney_common::internal::compiled::TokenClass;

use crate::lex::dfa::{LazyDfa, State};
use crate::lex::feed::{Feed, Stop};
use crate::lex::matcher::Matcher;
use crate::lex::modes::{ModeStacks, Modes};

/// A row has a column for each byte.
const ROW: usize = 256;
/// The table stays within 4 MiB. Deeper stacks are left to the matcher.
const MOST_STATES: usize = 2048;
const MOST_TOKENS: usize = 256;

/// What ends before a byte is a terminal's index, or one of these.
const IGNORED: u32 = u32::MAX - 3;
const NOTHING: u32 = u32::MAX - 2;
/// The matcher must decide this token.
const HARD: u32 = u32::MAX - 1;
const UNKNOWN: u32 = u32::MAX;

/// The offset of the next row, and what ends.
type Transition = (u32, u32);

#[derive(Debug, Default)]
pub(in crate::lex) struct ModalSweep {
    pub(super) stacks: ModeStacks,
    /// The modes of each state, and the DFA's state unless no match has begun.
    states: IndexSet<(Modes, Option<State>), FxBuildHasher>,
    table: Vec<Transition>,
    /// The sum of the generations of the DFAs, which the states belong to.
    generation: usize,
}

/// Where a sweep stands: at a byte and in a row, within a token that began at another and in another.
#[derive(Clone, Copy)]
struct Position {
    at: usize,
    row: usize,
    start: usize,
    first_row: usize,
}

impl ModalSweep {
    pub(super) fn begin_text(&mut self) {
        if self.stacks.count() > MOST_STATES {
            *self = Self::default();
        }
    }

    /// Feeds the tokens from `at` on, and returns the start and the modes of one that it cannot match.
    pub(super) fn run(
        &mut self,
        matchers: &mut [Matcher],
        text: &[u8],
        at: usize,
        modes: Modes,
        feed: &mut Feed<'_>,
    ) -> Result<(usize, Modes), Stop> {
        let generation = |matchers: &[Matcher]| matchers.iter().map(Matcher::generation).sum();
        if std::mem::replace(&mut self.generation, generation(matchers)) != self.generation {
            (self.states, self.table) = Default::default();
        }
        // Like the other sweep, it does not look for dead ends.
        let is_clear = matchers.iter().all(|it| it.has_no_dead_ends_from(at));
        let Some(row) = self.row(modes, None).filter(|_| is_clear) else { return Ok((at, modes)) };
        let mut position = Position { at, row, start: at, first_row: row };
        let mut tokens = [const { (NOTHING, 0..0) }; MOST_TOKENS];
        loop {
            let count = sweep(&self.table, text, &mut position, &mut tokens);
            let found = tokens[..count].iter();
            feed.extend(
                found.clone().map(|it| TokenClass::new(it.0 as usize)),
                found.map(|it| it.1.clone()),
            );
            if feed.pending() >= Feed::BATCH {
                feed.flush()?;
            }
            let entry = text.get(position.at).map(|&byte| (position.row + usize::from(byte), byte));
            match entry.map(|(entry, byte)| (entry, byte, self.table[entry].1)) {
                Some((entry, byte, UNKNOWN)) => {
                    let learnt = self.learn(matchers, position.row, byte, feed.run.meter())?;
                    self.table[entry] = learnt
                        .filter(|_| generation(matchers) == self.generation)
                        .unwrap_or((0, HARD));
                    if generation(matchers) != self.generation {
                        break;
                    }
                }
                Some((_, _, HARD)) | None => break,
                Some(_) => {}
            }
        }
        Ok((position.start, self.states[position.first_row / ROW].0))
    }

    /// The offset of a state's row, unless the table is full.
    fn row(&mut self, modes: Modes, state: Option<State>) -> Option<usize> {
        if self.states.len() < MOST_STATES {
            self.states.insert((modes, state));
            self.table.resize(self.states.len() * ROW, (0, UNKNOWN));
        }
        self.states.get_index_of(&(modes, state)).map(|index| index * ROW)
    }

    #[cold]
    fn learn(
        &mut self,
        matchers: &mut [Matcher],
        row: usize,
        byte: u8,
        meter: &mut Meter,
    ) -> Result<Option<Transition>, LimitError> {
        let ((mut modes, state), mut ends) = (self.states[row / ROW], NOTHING);
        if !byte.is_ascii() {
            return Ok(None);
        }
        let matcher = &mut matchers[modes.current.index()];
        let mut next = matcher.dfa().step(state.unwrap_or(LazyDfa::START), byte, meter)?;
        if next.is_none() {
            // If the DFA stops where it accepts, the byte begins the next match.
            let winners = state.and_then(|it| matcher.dfa().winners(it));
            let Some(rule) = winners.and_then(|it| matcher.lexer_rule(it.first)) else {
                return Ok(None);
            };
            ends = match (rule.outcome, rule.token()) {
                (Outcome::More, _) if rule.hides.is_some() => return Ok(None),
                (Outcome::More, _) => NOTHING,
                (_, token) => token.map_or(IGNORED, |it| it.index() as u32),
            };
            modes = self.stacks.after(modes, rule.mode_changes.iter().copied());
            next = matchers[modes.current.index()].dfa().step(LazyDfa::START, byte, meter)?;
        }
        Ok(next.and_then(|it| self.row(modes, Some(it))).map(|row| (row as u32, ends)))
    }
}

/// Follows known transitions until `tokens` is full, and returns how many it has found.
#[inline(never)]
fn sweep(
    table: &[Transition],
    text: &[u8],
    position: &mut Position,
    tokens: &mut [(u32, Range<u32>); MOST_TOKENS],
) -> usize {
    let (Position { mut at, mut row, mut start, mut first_row }, mut count) = (*position, 0);
    while let Some(&byte) = text.get(at) {
        let (to, ends) = table[row + usize::from(byte)];
        if count >= MOST_TOKENS || ends >= HARD {
            break;
        }
        // What is no token is overwritten, which costs less than a mispredicted branch.
        tokens[count] = (ends, start as u32..at as u32);
        count += usize::from(ends < IGNORED);
        row = to as usize;
        start = select_unpredictable(ends == NOTHING, start, at);
        first_row = select_unpredictable(ends == NOTHING, first_row, row);
        at += 1;
    }
    *position = Position { at, row, start, first_row };
    count
}
