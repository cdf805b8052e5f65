//! A DFA over all terminals at once, built as the text asks for it.
//!
//! A state is what is left of each terminal that still matches, so a transition is a derivative.
//! It is computed the first time that it is taken. A full cache is emptied and filled again.
//!
//! With `"if"` and `NAME: /[a-z]+/`, the text `if(` makes these states:
//!
//! ```text
//! state   what is left of "if"   of NAME    winners
//! start   if                     [a-z]+
//! i       f                      [a-z]*     NAME
//! if      ε                      [a-z]*     "if", as a keyword wins a tie
//! ```
//!
//! The entry for `(` in the last row is then [`DEAD`], and entries not yet asked for are
//! [`UNKNOWN`].

use std::sync::Arc;

use rustc_hash::FxHashMap;
use spinney_common::LimitError;
use spinney_common::grammar::TerminalId;
use spinney_common::internal::Meter;
use spinney_common::internal::regular::{Move, NON_GREEDY, Terms, Thread};
use spinney_common::internal::store::{Interner, Lists, bytes_of};

use super::pattern::Preference;
use super::vocabulary::Vocabulary;
use super::winners::Winners;

/// A state, as the offset of its row in the table, so that a step needs no multiplication.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct State(u32);

impl State {
    #[inline]
    pub(super) fn row(self) -> usize {
        self.0 as usize
    }
}

/// No terminal can go on.
const DEAD: u32 = u32::MAX - 1;
/// Not computed yet. It and [`DEAD`] lie above all states, so one comparison finds either.
const UNKNOWN: u32 = u32::MAX;

/// Marks the tag of a thread that can no longer win. The tag is then no index of a terminal.
const LOST: u32 = 1 << 31;

/// The first column of a row holds the index of the state, and the second is always [`UNKNOWN`]:
/// it is where every byte beyond ASCII leads.
const BEYOND_ASCII: usize = 1;
const FIRST_CLASS: usize = 2;

fn terminal_of(tag: u32) -> TerminalId {
    TerminalId::new((tag & !(LOST | NON_GREEDY)) as usize)
}

#[derive(Debug)]
pub(super) struct LazyDfa {
    vocabulary: Arc<Vocabulary>,
    terms: Terms,
    column_of_byte: [u8; 256],
    /// The classes of the alphabet that have a character beyond ASCII.
    beyond_ascii: Vec<usize>,
    /// The length of a row: two columns, and then one for each class of the alphabet.
    stride: usize,
    table: Vec<u32>,
    /// For each state by its index: what is left of each terminal, its moves, and its winners.
    states: Interner<Thread>,
    moves: Lists<Move>,
    winners: Vec<Option<Winners>>,
    /// The start state for each set of terminals that has been asked for, and the size of the sets.
    starts: FxHashMap<Box<[TerminalId]>, State>,
    starts_bytes: usize,
    /// How often the cache has been emptied, which makes every earlier [`State`] meaningless.
    pub(super) generation: usize,
}

impl LazyDfa {
    /// The start state for all terminals, in every generation.
    pub(super) const START: State = State(0);

    pub(super) fn new(vocabulary: &Arc<Vocabulary>) -> Self {
        let column = |byte| match char::from(byte as u8) {
            c if c.is_ascii() => FIRST_CLASS + vocabulary.alphabet.class(c),
            _ => BEYOND_ASCII,
        };
        let mut dfa = Self {
            vocabulary: Arc::clone(vocabulary),
            terms: vocabulary.terms.clone(),
            column_of_byte: std::array::from_fn(|byte| column(byte) as u8),
            beyond_ascii: vocabulary.alphabet.beyond_ascii(),
            stride: FIRST_CLASS + vocabulary.alphabet.samples().len(),
            table: Vec::new(),
            states: Interner::default(),
            moves: Lists::default(),
            winners: Vec::new(),
            starts: FxHashMap::default(),
            starts_bytes: 0,
            generation: 0,
        };
        dfa.intern(&vocabulary.regular);
        dfa
    }

    /// The start state for just these terminals, which are in rising order.
    pub(super) fn start(&mut self, terminals: &[TerminalId]) -> State {
        debug_assert!(terminals.is_sorted());
        if let Some(&known) = self.starts.get(terminals) {
            return known;
        }
        let all = &self.vocabulary.regular;
        let find = |terminal: &TerminalId| {
            all.binary_search_by_key(&terminal.index(), |it| it.tag as usize).ok()
        };
        let threads: Vec<_> = terminals.iter().filter_map(find).map(|index| all[index]).collect();
        let state = self.intern(&threads);
        self.starts.insert(terminals.into(), state);
        self.starts_bytes += size_of_val(terminals) + size_of::<(Box<[TerminalId]>, State)>();
        state
    }

    /// The column of a byte. Every byte beyond ASCII has the same, in which nothing is ever stored.
    #[inline]
    pub(super) fn column(&self, byte: u8) -> usize {
        self.column_of_byte[usize::from(byte)].into()
    }

    /// The size of the table.
    pub(super) fn entries(&self) -> usize {
        self.table.len()
    }

    /// Where a run of characters beyond ASCII leads, if that is known and the same for all such
    /// runs. Their bytes then need no decoding.
    fn after_non_ascii(&self, state: State) -> Option<State> {
        let over_one = |state: State| {
            let samples = self.vocabulary.alphabet.samples();
            let treats_all_alike = |step: &Move| {
                let takes = |&class: &usize| self.terms.contains(step.on, samples[class]);
                self.beyond_ascii.iter().all(takes) || !self.beyond_ascii.iter().any(takes)
            };
            let next = self
                .beyond_ascii
                .iter()
                .find_map(|class| self.known(state, FIRST_CLASS + class))?;
            next.filter(|_| {
                self.moves.get(self.table[state.row()] as usize).iter().all(treats_all_alike)
            })
        };
        over_one(state).filter(|&next| over_one(next) == Some(next))
    }

    /// What [`step`](Self::step) gives for a column, if it has been asked before.
    #[inline]
    pub(super) fn known(&self, state: State, column: usize) -> Option<Option<State>> {
        if column == BEYOND_ASCII {
            return self.after_non_ascii(state).map(Some);
        }
        let next = self.table[state.row() + column];
        (next != UNKNOWN).then_some((next != DEAD).then_some(State(next)))
    }

    /// Follows known transitions over ASCII from `at` on. Returns where it stopped and in which
    /// state, and whether that is because no terminal can go on.
    #[inline]
    pub(super) fn run(&self, mut state: State, text: &[u8], mut at: usize) -> (State, usize, bool) {
        while let Some(&byte) = text.get(at) {
            let next = self.table[state.row() + self.column(byte)];
            if next >= DEAD {
                return (state, at, next == DEAD);
            }
            (state, at) = (State(next), at + 1);
        }
        (state, at, true)
    }

    /// The state after a character or the end of the text, unless no terminal can go on.
    #[inline]
    pub(super) fn step(
        &mut self,
        state: State,
        letter: impl Into<u32>,
        meter: &mut Meter,
    ) -> Result<Option<State>, LimitError> {
        let column = match letter.into() {
            ascii @ ..0x80 => self.column(ascii as u8),
            other => FIRST_CLASS + self.vocabulary.alphabet.class(other),
        };
        match self.table[state.row() + column] {
            UNKNOWN => self.derive(state, column, meter),
            DEAD => Ok(None),
            next => Ok(Some(State(next))),
        }
    }

    /// The terminals that win if the match ends in this state.
    #[inline]
    pub(super) fn winners(&self, state: State) -> Option<Winners> {
        self.winners[self.table[state.row()] as usize]
    }

    /// Every terminal that matches the text which leads to this state, even if it has lost.
    pub(super) fn matching(&self, state: State) -> impl Iterator<Item = TerminalId> {
        let threads = self.states.get(self.table[state.row()] as usize);
        self.terms.accepted(threads).map(terminal_of)
    }

    /// Every terminal that matches, or may go on to match, from this state. One may come twice.
    pub(super) fn alive(&self, state: State) -> impl Iterator<Item = TerminalId> {
        self.states.get(self.table[state.row()] as usize).iter().map(|it| terminal_of(it.tag))
    }

    #[cold]
    fn derive(
        &mut self,
        state: State,
        column: usize,
        meter: &mut Meter,
    ) -> Result<Option<State>, LimitError> {
        let (vocabulary, terms) = (&*self.vocabulary, &self.terms);
        let sample = vocabulary.alphabet.samples()[column - FIRST_CLASS];
        let moves = self.moves.get(self.table[state.row()] as usize);
        // A recursive rule has a derivative for each depth, which no emptying of the cache frees.
        let grown = || terms.bytes() - vocabulary.terms.bytes().min(terms.bytes());
        meter.spend(16 + 4 * moves.len(), || grown() + size_of_val(moves))?;
        let mut threads = Vec::new();
        match vocabulary.preference {
            Preference::Longest => terms.step(moves, sample, &mut threads),
            _ => terms.step_in_order(moves, sample, &mut threads),
        }
        if threads.is_empty() {
            self.table[state.row() + column] = DEAD;
            return Ok(None);
        }

        if vocabulary.has_priorities {
            self.drop_losers(&mut threads);
        }

        // The cap of 1 GiB keeps every row's offset within 32 bits, whatever limit the user sets.
        if self.bytes() > meter.limits().cache().min(1 << 30) {
            // The row of `state` is gone after this, so the transition cannot be stored.
            self.clear();
            return Ok(Some(self.intern(&threads)));
        }
        let next = self.intern(&threads);
        self.table[state.row() + column] = next.0;
        Ok(Some(next))
    }

    /// Once a terminal has matched, no longer match of a lower priority can win. A string that may
    /// yet [retype](Winners::retyped) the winner goes on, marked as [`LOST`].
    fn drop_losers(&self, threads: &mut Vec<Thread>) {
        let infos = &self.vocabulary.info;
        let priority = |tag: u32| infos.get(tag as usize).map(|it| it.rank.priority);
        let least = self.terms.accepted(threads).filter_map(priority).max();
        threads.retain_mut(|Thread { tag, .. }| match infos.get(*tag as usize) {
            Some(info) if Some(info.rank.priority) < least => {
                *tag |= LOST;
                info.retypes
            }
            _ => true,
        });
        threads.sort_by_key(|thread| thread.tag);
    }

    fn intern(&mut self, threads: &[Thread]) -> State {
        let index = self.states.intern(threads);
        let state = State((index * self.stride) as u32);
        if index == self.winners.len() {
            self.table.push(index as u32);
            self.table.resize((index + 1) * self.stride, UNKNOWN);
            let vocabulary = &*self.vocabulary;
            let contenders = self.terms.accepted(threads).filter(|tag| tag & LOST == 0);
            let winners = Winners::among(vocabulary, contenders.map(terminal_of));
            self.winners.push(winners.map(|it| it.retyped(vocabulary, self.matching(state))));
            let mut moves = Vec::new();
            match vocabulary.preference {
                Preference::Longest => self.terms.derive(threads, &mut moves),
                Preference::First => self.terms.derive_in_order(threads, &mut moves),
                Preference::NonGreedy => self.terms.derive_non_greedy(threads, &mut moves),
            }
            self.moves.push(moves);
        }
        debug_assert_eq!(self.table[state.row()] as usize, index);
        state
    }

    fn clear(&mut self) {
        self.table.clear();
        self.states = Interner::default();
        self.moves.truncate(0);
        self.winners.clear();
        (self.starts, self.starts_bytes) = Default::default();
        self.generation += 1;
        let vocabulary = Arc::clone(&self.vocabulary);
        let start = self.intern(&vocabulary.regular);
        debug_assert_eq!(start, Self::START);
    }

    /// Starts afresh if derivatives have piled up, as under a large counted repetition. They cannot
    /// be dropped in the middle of a match.
    pub(super) fn drop_surplus_terms(&mut self, bound: usize) {
        if self.terms.bytes().saturating_sub(self.vocabulary.terms.bytes().saturating_mul(4))
            > bound
        {
            self.terms = self.vocabulary.terms.clone();
            self.clear();
        }
    }

    fn bytes(&self) -> usize {
        // The sweep keeps a copy of the table, with entries twice the size.
        3 * bytes_of(&self.table)
            + bytes_of(&self.winners)
            + self.states.bytes()
            + self.moves.bytes()
            + self.starts_bytes
    }
}
