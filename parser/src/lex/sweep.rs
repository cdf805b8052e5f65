//! The lexer's fast path: many tokens in one loop, with no branch at the end of a token.
//!
//! A DFA lexer leaves its loop at the end of each token, and the processor cannot predict when. But
//! where the DFA stops in a state that accepts, the token ends and the next one begins with that
//! same byte. The sweep's table has both facts in one entry, which makes it a Mealy machine whose
//! output is tokens, so the end of a token costs what any byte does.
//!
//! With `NUM: /[0-9]+/`, `"+"` and an ignored `" "`, the text `12+ 3` goes like this:
//!
//! ```text
//! offset  byte  state     to        ends        start  tokens so far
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
//! the token needs backing up to an earlier match or changes the mode, or a backtracking terminal
//! could compete.
//!
//! On a long text, most tokens come from [`Lanes`], which run the same table on several parts of
//! it at once.

use std::hint::select_unpredictable;
use std::ops::Range;

use spinney_common::internal::compiled::TokenClass;

use super::dfa::{LazyDfa, State};
use super::feed::Feed;
use super::lanes::Lanes;
use super::vocabulary::{Vocabulary, is_word_character};

/// The most tokens of one sweep.
const MOST_TOKENS: usize = 256;
/// The tokens that are swept where the lanes have gone astray, before those are tried again.
const TOKENS_TO_JOIN: usize = 2;

/// What one byte does in one state: the next row in the low half, and [`Ends`] in the highest 16
/// bits. As one word it takes one load, and loads are what bounds the speed of the lanes. Each load
/// waits for the row, which in the low half needs no shift.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Transition(u64);

impl Transition {
    fn new(to: State, ends: Ends) -> Self {
        Self(u64::from(ends.0) << 48 | to.row() as u64)
    }

    /// A loop on the state in this row, which does not accept: the inside of a string or a comment.
    fn inside(row: usize) -> Self {
        Self(u64::from(Ends::NOTHING.0) << 48 | 1 << 32 | row as u64)
    }

    /// The row of the state after the byte.
    pub(super) fn to(self) -> usize {
        self.0 as u32 as usize
    }

    pub(super) fn ends(self) -> Ends {
        Ends((self.0 >> 48) as u16)
    }
}

/// What ends before a byte: the class of a token, or one of the values above all classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Ends(u16);

impl Ends {
    /// Ignored text ends before the byte.
    const IGNORED: Self = Self(u16::MAX - 2);
    /// The entry is not filled in, and its `to` is only a guess at where a lane might go on.
    const UNKNOWN: Self = Self(u16::MAX - 1);
    /// The byte is one more of the current token.
    pub(super) const NOTHING: Self = Self(u16::MAX);

    /// The end of a token, unless its class is too large for the table.
    fn token(class: TokenClass) -> Option<Self> {
        u16::try_from(class.index()).ok().map(Self).filter(|it| it.is_token())
    }

    fn is_token(self) -> bool {
        self.0 < Self::IGNORED.0
    }

    /// Whether a token or ignored text ends, so that the byte begins the next.
    pub(super) fn is_match(self) -> bool {
        self.0 <= Self::IGNORED.0
    }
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
    lanes: Lanes,
}

/// The tokens of one sweep.
#[derive(Debug)]
struct TokenBuffer {
    classes: [Ends; MOST_TOKENS],
    spans: [Range<u32>; MOST_TOKENS],
}

impl Default for TokenBuffer {
    fn default() -> Self {
        Self { classes: [Ends::NOTHING; _], spans: [const { 0..0 }; _] }
    }
}

impl TokenBuffer {
    /// Writes what ends after `count` tokens, and returns the new count. Only a real token advances
    /// it. Anything else is overwritten, which costs less than a mispredicted branch.
    #[inline]
    fn put(&mut self, count: usize, ends: Ends, span: Range<usize>) -> usize {
        (self.classes[count], self.spans[count]) = (ends, span.start as u32..span.end as u32);
        count + usize::from(ends.is_token())
    }

    /// Finds up to `most` tokens from `at` on. Returns where the next one starts, and their number.
    #[inline(never)]
    fn sweep(
        &mut self,
        table: &[Transition],
        dfa: &LazyDfa,
        text: &[u8],
        at: usize,
        most: usize,
    ) -> (usize, usize) {
        let most = most.min(MOST_TOKENS);
        let (mut state, mut start, mut count) = (LazyDfa::START.row(), at, 0);
        for (&byte, end) in text[at..].iter().zip(at..) {
            let transition = table[state + dfa.column(byte)];
            // Each load waits for the state that the last one gave. This branch lets the processor
            // run ahead through a string. Names and numbers are too short to repay a wrong guess.
            if transition == Transition::inside(state) {
                continue;
            }
            let ends = transition.ends();
            if count >= most || ends == Ends::UNKNOWN {
                break;
            }
            count = self.put(count, ends, start..end);
            // A conditional move: a token begins here if anything, ignored or not, has just ended.
            start = select_unpredictable(ends == Ends::NOTHING, start, end);
            state = transition.to();
        }
        (start, count)
    }

    /// The same, as far as the lanes have found them.
    #[inline(never)]
    fn take_from(&mut self, lanes: &Lanes, at: usize, most: usize) -> (usize, usize) {
        let most = most.min(MOST_TOKENS);
        let (mut start, mut count) = (at, 0);
        lanes.visit_after(at, |end, ends| {
            let goes_on = count < most && ends != Ends::UNKNOWN;
            if goes_on {
                (count, start) = (self.put(count, ends, start..end), end);
            }
            goes_on
        });
        (start, count)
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

    pub(super) fn begin_text(&mut self) {
        self.lanes.clear();
    }

    /// Adds up to `most` tokens from `at` on to the batch. Returns where the next token starts, and
    /// whether it is one that the sweep cannot match.
    pub(super) fn run(
        &mut self,
        dfa: &LazyDfa,
        text: &[u8],
        at: usize,
        most: usize,
        feed: &mut Feed<'_>,
    ) -> (usize, bool) {
        // Once the DFA has emptied its cache, the rows mean nothing.
        if self.generation != dfa.generation || self.table.is_empty() {
            return (at, true);
        }
        // Lanes only ever move on, even if the lexer goes back, so they read no byte twice.
        if at >= self.lanes.end() {
            self.lanes.sweep(&self.table, dfa, text, at, feed.run.meter().limits());
        }
        let (mut next, mut count) = self.tokens.take_from(&self.lanes, at, most);
        let mut is_stuck = false;
        if next == at {
            let most = most.min(if at < self.lanes.end() { TOKENS_TO_JOIN } else { MOST_TOKENS });
            (next, count) = self.tokens.sweep(&self.table, dfa, text, at, most);
            is_stuck = count < most;
        }
        let classes = self.tokens.classes[..count].iter().map(|it| TokenClass::new(it.0.into()));
        feed.extend(classes, self.tokens.spans[..count].iter().cloned());
        (next, is_stuck)
    }

    /// Copies the transitions that the DFA knows along the token that `text` begins with.
    pub(super) fn learn(&mut self, dfa: &LazyDfa, text: &[u8]) {
        if self.generation != dfa.generation {
            self.table.clear();
            self.generation = dfa.generation;
        }
        debug_assert!(self.table.len() <= dfa.entries(), "within a generation the DFA only grows");
        self.table.resize(dfa.entries(), Transition::new(LazyDfa::START, Ends::UNKNOWN));
        // The state after the first byte of a token, if the DFA alone decides that token.
        let begin = |column: usize| {
            dfa.known(LazyDfa::START, column).flatten().filter(|_| !self.may_backtrack[column])
        };
        let mut state = None;
        for &byte in text {
            let column = dfa.column(byte);
            let Some(from) = state else {
                let Some(to) = begin(column) else { return };
                self.table[LazyDfa::START.row() + column] = Transition::new(to, Ends::NOTHING);
                state = Some(to);
                continue;
            };
            let transition = &mut self.table[from.row() + column];
            match (dfa.known(from, column), dfa.winners(from), begin(column)) {
                // A pattern such as `(ab)*` can lead back to the start state, whose row is kept for
                // tokens that have not begun.
                _ if from == LazyDfa::START => return,
                // The token goes on.
                (Some(Some(to)), winners, _) => {
                    *transition = match to == from && winners.is_none() {
                        true => Transition::inside(to.row()),
                        false => Transition::new(to, Ends::NOTHING),
                    };
                    state = Some(to);
                    // A lane that meets a byte with which no token begins is probably inside a long
                    // token, such as a string. It goes on in a state that loops on that byte.
                    let first = &mut self.table[LazyDfa::START.row() + column];
                    if to == from && first.ends() == Ends::UNKNOWN {
                        *first = Transition::new(to, Ends::UNKNOWN);
                    }
                }
                // What follows this token is not simply the next one.
                (_, Some(winners), _) if winners.change.is_some() => return,
                (_, Some(winners), _) if winners.is_word && is_word_character(byte.into()) => {
                    return;
                }
                // The DFA stops where it accepts, and the byte begins the next token.
                (Some(None), Some(winners), Some(to)) => {
                    if let Some(ends) = winners.token.map_or(Some(Ends::IGNORED), Ends::token) {
                        *transition = Transition::new(to, ends);
                    }
                    return;
                }
                _ => return,
            }
        }
    }
}
