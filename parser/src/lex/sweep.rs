//! The lexer's fast path: many tokens in one loop, with no branch that depends on the text.
//!
//! A DFA lexer leaves its loop at the end of each token, and the processor cannot predict when. But
//! where the DFA stops in a state that accepts, the token ends and the next one begins with that
//! same byte. The sweep's table has both facts in one entry, which makes it a Mealy machine whose
//! output is tokens, so the end of a token costs what any byte does.
//!
//! With `NUM: /[0-9]+/`, `"+"` and an ignored `" "`, the text `12+ 3` goes like this:
//!
//! ```text
//! offset  byte  state     entry.to  entry.ends  start  tokens so far
//! 0       1     start     in NUM    NOTHING     0
//! 1       2     in NUM    in NUM    NOTHING     0
//! 2       +     in NUM    after +   NUM         2      NUM 0..2
//! 3       ␣     after +   after ␣   "+"         3      NUM 0..2, "+" 2..3
//! 4       3     after ␣   in NUM    IGNORED     4      NUM 0..2, "+" 2..3
//! ```
//!
//! No byte ends the last token, so [`Sweep::run`] returns its start, 4, and the
//! [`Matcher`](super::matcher::Matcher) takes it from there. The same happens at any entry that is
//! not filled in. [`Sweep::learn`] fills entries in after each token that the matcher finds, unless
//! the token needs backing up to an earlier match, or a backtracking terminal could compete.

use std::hint::select_unpredictable;

use spinney_common::internal::compiled::TokenClass;

use super::dfa::LazyDfa;
use super::feed::Feed;
use super::vocabulary::Vocabulary;

/// The most tokens of one sweep.
const MOST_TOKENS: usize = 256;

/// What one byte does in one state.
#[derive(Clone, Copy, Debug)]
struct Transition {
    /// The row of the state after the byte.
    to: u32,
    /// The class of the token that ends before the byte, or one of the values above all classes.
    ends: u32,
}

impl Transition {
    /// Ignored text ends before the byte.
    const IGNORED: u32 = u32::MAX - 1;
    /// The byte is one more of the current token.
    const NOTHING: u32 = u32::MAX;
    /// An entry that is not filled in. It leads out of the table, so the bounds check that the next
    /// byte needs anyway ends the sweep, and the loop needs no test of its own.
    const UNKNOWN: Self = Self { to: u32::MAX, ends: Self::NOTHING };
}

/// The table of the fast path, and room for its output.
#[derive(Debug, Default)]
pub(super) struct Sweep {
    /// Laid out like the table of the DFA: a state's row plus a byte's column.
    table: Vec<Transition>,
    /// The generation of the DFA that the rows belong to.
    generation: usize,
    /// For each column, whether a backtracking terminal may begin with it. The DFA lacks those
    /// terminals, so it cannot decide such a token alone.
    may_backtrack: Vec<bool>,
    tokens: Box<TokenBuffer>,
}

/// The class, the start and the end of each token of one sweep.
#[derive(Debug)]
struct TokenBuffer([[u32; 3]; MOST_TOKENS]);

impl Default for TokenBuffer {
    fn default() -> Self {
        Self([[0; 3]; MOST_TOKENS])
    }
}

impl Sweep {
    pub(super) fn new(vocabulary: &Vocabulary, dfa: &LazyDfa) -> Self {
        let mut may_backtrack = vec![false; 256];
        for byte in 0..=u8::MAX {
            may_backtrack[dfa.column(byte)] |=
                vocabulary.backtracking.iter().any(|it| it.may_start(byte));
        }
        Self { may_backtrack, ..Self::default() }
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
        // Once the DFA has emptied its cache, the rows mean nothing. An empty table stops at once.
        let table = if self.generation == dfa.generation { &self.table[..] } else { &[] };
        let (tokens, most) = (&mut self.tokens.0, most.min(MOST_TOKENS));
        let (mut state, mut start, mut count) = (LazyDfa::START.row(), at as u32, 0);
        for (&byte, end) in text[at..].iter().zip(at as u32..) {
            let Some(transition) = table.get(state + dfa.column(byte)).filter(|_| count < most)
            else {
                break;
            };
            // Every byte writes a token, and only a real one advances `count`. The others are
            // overwritten, which costs less than a mispredicted branch.
            tokens[count] = [transition.ends, start, end];
            count += usize::from(transition.ends < Transition::IGNORED);
            // A conditional move: a token begins here if anything, ignored or not, has just ended.
            start = select_unpredictable(transition.ends == Transition::NOTHING, start, end);
            state = transition.to as usize;
        }
        feed.extend(
            tokens[..count]
                .iter()
                .map(|&[class, start, end]| (TokenClass::new(class as usize), start..end)),
        );
        (start as usize, count < most)
    }

    /// Copies the transitions that the DFA knows along the token that `text` begins with.
    pub(super) fn learn(&mut self, dfa: &LazyDfa, text: &[u8]) {
        if self.generation != dfa.generation {
            self.table.clear();
            self.generation = dfa.generation;
        }
        debug_assert!(self.table.len() <= dfa.entries(), "within a generation the DFA only grows");
        self.table.resize(dfa.entries(), Transition::UNKNOWN);
        // The state after the first byte of a token, if the DFA alone decides that token.
        let begin = |column: usize| {
            dfa.known(LazyDfa::START, column).flatten().filter(|_| !self.may_backtrack[column])
        };
        let mut state = None;
        for column in text.iter().map(|&byte| dfa.column(byte)) {
            let Some(from) = state else {
                let Some(to) = begin(column) else { return };
                self.table[LazyDfa::START.row() + column] =
                    Transition { to: to.row() as u32, ends: Transition::NOTHING };
                state = Some(to);
                continue;
            };
            let transition = &mut self.table[from.row() + column];
            match (dfa.known(from, column), dfa.winners(from), begin(column)) {
                // A pattern such as `(ab)*` can lead back to the start state, whose row is kept for
                // tokens that have not begun.
                _ if from == LazyDfa::START => return,
                // The token goes on.
                (Some(Some(to)), ..) => {
                    *transition = Transition { to: to.row() as u32, ends: Transition::NOTHING };
                    state = Some(to);
                }
                // The DFA stops where it accepts, and the byte begins the next token.
                (Some(None), Some(winners), Some(to)) => {
                    debug_assert!(
                        winners.token.is_none_or(|it| it.index() < Transition::IGNORED as usize)
                    );
                    let ends =
                        winners.token.map_or(Transition::IGNORED, |class| class.index() as u32);
                    *transition = Transition { to: to.row() as u32, ends };
                    return;
                }
                _ => return,
            }
        }
    }
}
