//! Lexing many tokens in one loop, with no branch that depends on the text.
//!
//! Where the DFA stops in a state that accepts, the token ends and the next one begins with that
//! byte. The sweep's table has both in one entry, so the end of a token costs what any byte does.
//! It knows only what the [`Matcher`](super::matcher::Matcher) has already done, and hands any other
//! token back to it.

use std::hint::select_unpredictable;

use spinney_common::internal::compiled::TokenClass;

use super::dfa::LazyDfa;
use super::feed::Feed;
use super::vocabulary::Vocabulary;

/// The most tokens of one sweep.
const ROOM: usize = 256;

#[derive(Clone, Copy, Debug)]
struct Hop {
    /// The row of the state after the byte.
    to: u32,
    /// The class of the token that ends before the byte, or one of the values above all classes.
    ends: u32,
}

impl Hop {
    const IGNORED: u32 = u32::MAX - 1;
    const NOTHING: u32 = u32::MAX;
    /// It leads out of the table, so the check of the bounds ends the sweep.
    const UNKNOWN: Self = Self { to: u32::MAX, ends: Self::NOTHING };
}

#[derive(Debug, Default)]
pub(super) struct Sweep {
    /// Laid out like the table of the DFA, in this generation.
    hops: Vec<Hop>,
    generation: usize,
    /// For each column, whether a terminal that the DFA lacks may begin with it.
    contested: Vec<bool>,
    found: Box<Found>,
}

#[derive(Debug)]
struct Found([[u32; 3]; ROOM]);

impl Default for Found {
    fn default() -> Self {
        Self([[0; 3]; ROOM])
    }
}

impl Sweep {
    pub(super) fn new(vocabulary: &Vocabulary, dfa: &LazyDfa) -> Self {
        let mut contested = vec![false; 256];
        for byte in 0..=u8::MAX {
            contested[dfa.column(byte)] |=
                vocabulary.backtracking.iter().any(|it| it.may_start(byte));
        }
        Self { contested, ..Self::default() }
    }

    /// Adds up to `most` tokens from `at` on to the batch. Returns where the next token starts, and
    /// whether it is one that the sweep cannot match.
    #[inline(never)]
    pub(super) fn run(
        &mut self,
        dfa: &LazyDfa,
        text: &[u8],
        at: usize,
        most: usize,
        feed: &mut Feed<'_>,
    ) -> (usize, bool) {
        let hops = if self.generation == dfa.generation { &self.hops[..] } else { &[] };
        let (found, most) = (&mut self.found.0, most.min(ROOM));
        let (mut state, mut start, mut count) = (LazyDfa::START.row(), at as u32, 0);
        for (&byte, end) in text[at..].iter().zip(at as u32..) {
            let Some(hop) = hops.get(state + dfa.column(byte)).filter(|_| count < most) else {
                break;
            };
            found[count] = [hop.ends, start, end];
            count += usize::from(hop.ends < Hop::IGNORED);
            start = select_unpredictable(hop.ends == Hop::NOTHING, start, end);
            state = hop.to as usize;
        }
        feed.extend(
            found[..count]
                .iter()
                .map(|&[class, start, end]| (TokenClass::new(class as usize), start..end)),
        );
        (start as usize, count < most)
    }

    /// Copies the transitions that the DFA knows along the token that `text` begins with.
    pub(super) fn learn(&mut self, dfa: &LazyDfa, text: &[u8]) {
        if self.generation != dfa.generation {
            self.hops.clear();
            self.generation = dfa.generation;
        }
        self.hops.resize(dfa.entries(), Hop::UNKNOWN);
        let begin = |column: usize| {
            dfa.known(LazyDfa::START, column).flatten().filter(|_| !self.contested[column])
        };
        let mut state = None;
        for column in text.iter().map(|&byte| dfa.column(byte)) {
            let Some(from) = state else {
                let Some(to) = begin(column) else { return };
                self.hops[LazyDfa::START.row() + column] =
                    Hop { to: to.row() as u32, ends: Hop::NOTHING };
                state = Some(to);
                continue;
            };
            let hop = &mut self.hops[from.row() + column];
            match (dfa.known(from, column), dfa.winners(from), begin(column)) {
                // The row of the start state is for tokens that have not begun.
                _ if from == LazyDfa::START => return,
                (Some(Some(to)), ..) => {
                    *hop = Hop { to: to.row() as u32, ends: Hop::NOTHING };
                    state = Some(to);
                }
                (Some(None), Some(winners), Some(to)) => {
                    let ends = winners.token.map_or(Hop::IGNORED, |class| class.index() as u32);
                    *hop = Hop { to: to.row() as u32, ends };
                    return;
                }
                _ => return,
            }
        }
    }
}
