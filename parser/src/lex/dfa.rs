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

use spinney_common::LimitError;
use spinney_common::grammar::TerminalId;
use spinney_common::internal::Meter;
use spinney_common::internal::compiled::TokenClass;
use spinney_common::internal::regular::{Move, Terms, Thread};
use spinney_common::internal::store::{Interner, Lists, bytes_of};

use super::vocabulary::Vocabulary;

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

/// The first column of a row holds the index of the state, and the second is always [`UNKNOWN`]:
/// it is where every byte beyond ASCII leads.
const BEYOND_ASCII: usize = 1;
const FIRST_CLASS: usize = 2;

/// The terminals that win among those which match one piece of text.
#[derive(Clone, Copy, Debug)]
pub(super) struct Winners {
    pub(super) priority: i32,
    pub(super) keyword: bool,
    /// Those that are offered to the parser. Without any, the text is ignored.
    pub(super) token: Option<TokenClass>,
    /// Whether one of them is ignored.
    pub(super) ignorable: bool,
}

impl Winners {
    pub(super) fn among(
        vocabulary: &Vocabulary,
        terminals: impl Iterator<Item = TerminalId> + Clone,
    ) -> Option<Self> {
        let info = |terminal: TerminalId| vocabulary.info[terminal];
        let best = terminals.clone().map(|terminal| info(terminal).rank).max()?;
        let winners = terminals.filter(|&terminal| info(terminal).rank == best);
        let offered: Vec<_> = winners.clone().filter(|&terminal| info(terminal).token).collect();
        let token = (!offered.is_empty()).then(|| vocabulary.grammar.class(&offered));
        Some(Self {
            priority: best.priority,
            keyword: best.is_keyword,
            token,
            ignorable: winners.into_iter().any(|it| info(it).ignored),
        })
    }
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
            generation: 0,
        };
        dfa.intern(&vocabulary.regular);
        dfa
    }

    /// The start state for just these terminals, which are in rising order.
    pub(super) fn start(&mut self, terminals: &[TerminalId]) -> State {
        debug_assert!(terminals.is_sorted());
        let all = &self.vocabulary.regular;
        let find = |terminal: &TerminalId| {
            all.binary_search_by_key(&terminal.index(), |it| it.tag as usize).ok()
        };
        let threads: Vec<_> = terminals.iter().filter_map(find).map(|index| all[index]).collect();
        self.intern(&threads)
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

    /// The state after a character, unless no terminal can go on.
    #[inline]
    pub(super) fn step(
        &mut self,
        state: State,
        c: char,
        meter: &mut Meter,
    ) -> Result<Option<State>, LimitError> {
        let column = match u8::try_from(c) {
            Ok(byte) if c.is_ascii() => self.column(byte),
            _ => FIRST_CLASS + self.vocabulary.alphabet.class(c),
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
        meter.spend(16 + 4 * moves.len(), || 0)?;
        let mut threads = Vec::new();
        terms.step(moves, sample, &mut threads);
        if threads.is_empty() {
            self.table[state.row() + column] = DEAD;
            return Ok(None);
        }

        // Once a terminal has matched, no longer match of a lower priority can win.
        if vocabulary.has_priorities {
            let priority = |tag: u32| vocabulary.info[tag as usize].rank.priority;
            let least = terms.accepted(&threads).map(priority).max();
            threads.retain(|thread| Some(priority(thread.tag)) >= least);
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

    fn intern(&mut self, threads: &[Thread]) -> State {
        let index = self.states.intern(threads);
        if index == self.winners.len() {
            let ended = self.terms.accepted(threads).map(|tag| TerminalId::new(tag as usize));
            self.winners.push(Winners::among(&self.vocabulary, ended));
            let mut moves = Vec::new();
            self.terms.derive(threads, &mut moves);
            self.moves.push(moves);
            self.table.push(index as u32);
            self.table.resize((index + 1) * self.stride, UNKNOWN);
        }
        debug_assert_eq!(self.table[index * self.stride] as usize, index);
        State((index * self.stride) as u32)
    }

    fn clear(&mut self) {
        self.table.clear();
        self.states = Interner::default();
        self.moves.truncate(0);
        self.winners.clear();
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
    }
}
