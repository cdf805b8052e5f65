//! Interned regular expressions and their partial derivatives.

use rustc_hash::FxHashMap;

use super::Dfa;
use crate::define_id;
use crate::store::{Interner, Lists, Marks, bytes_of, bytes_of_map};

define_id! {
    /// A regular expression in a [`Terms`].
    pub TermId
}

define_id! {
    /// A set of letters in a [`Terms`].
    pub SetId
}

/// The letters from the first to the second, both included.
pub type Letters = (u32, u32);

/// Whether sorted, disjoint ranges hold a letter.
pub fn contains(ranges: &[Letters], letter: u32) -> bool {
    let next = ranges.partition_point(|&(_, last)| last < letter);
    ranges.get(next).is_some_and(|&(first, _)| first <= letter)
}

/// What is left to match of one of several expressions that run side by side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Thread {
    /// Which expression it came from.
    pub tag: u32,
    /// What is left of it.
    pub term: TermId,
}

/// A partial derivative: after any of these letters, this thread goes on.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    /// The letters.
    pub on: SetId,
    /// What follows them.
    pub rest: Thread,
}

/// The outermost operator of a regular expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// No string.
    Nothing,
    /// The empty string.
    Empty,
    /// One letter of a set.
    Set(SetId),
    /// The head is never itself a concatenation.
    Concat(TermId, TermId),
    /// Any one of its [`Terms::options`].
    Choice(u32),
    /// The body, and the fewest and the most times.
    Repeat(TermId, u32, Option<u32>),
    /// The same strings as a [`Repeat`](Self::Repeat), of which a first match
    /// prefers the fewest.
    Lazy(TermId),
    /// A state of an automaton: an index into `Terms::automata`.
    State(u32),
    /// What [`Terms::define`] has put under this index. Through it an expression can hold itself.
    Call(u32),
}

/// A store of regular expressions in which equal expressions have one id.
#[derive(Clone, Debug)]
pub struct Terms {
    terms: Vec<Term>,
    nullable: Vec<bool>,
    ids: FxHashMap<Term, TermId>,
    sets: Interner<Letters>,
    choices: Interner<TermId>,
    /// For each embedded state, its transitions.
    automata: Lists<(SetId, TermId)>,
    definitions: Vec<TermId>,
    derived: Marks,
}

impl Default for Terms {
    fn default() -> Self {
        Self {
            terms: vec![Term::Nothing, Term::Empty],
            nullable: vec![false, true],
            ids: FxHashMap::default(),
            sets: Interner::default(),
            choices: Interner::default(),
            automata: Lists::default(),
            definitions: Vec::new(),
            derived: Marks::new(0),
        }
    }
}

impl Terms {
    /// Matches no string.
    pub const NOTHING: TermId = TermId::new(0);
    /// Matches the empty string.
    pub const EMPTY: TermId = TermId::new(1);

    fn intern(&mut self, term: Term, nullable: bool) -> TermId {
        *self.ids.entry(term).or_insert_with(|| {
            self.terms.push(term);
            self.nullable.push(nullable);
            TermId::new(self.terms.len() - 1)
        })
    }

    /// Matches one letter out of `ranges`, which are sorted and disjoint.
    pub fn set(&mut self, ranges: &[Letters]) -> TermId {
        if ranges.is_empty() {
            return Self::NOTHING;
        }
        let set = SetId::new(self.sets.intern(ranges));
        self.intern(Term::Set(set), false)
    }

    /// Matches this letter.
    pub fn letter(&mut self, letter: u32) -> TermId {
        self.set(&[(letter, letter)])
    }

    /// Matches just this text, with a letter for each character.
    pub fn literal(&mut self, text: &str) -> TermId {
        text.chars().rev().fold(Self::EMPTY, |tail, c| {
            let head = self.letter(c.into());
            self.concat(head, tail)
        })
    }

    /// Matches `first`, then `tail`.
    pub fn concat(&mut self, mut first: TermId, tail: TermId) -> TermId {
        match (first, tail) {
            (Self::NOTHING, _) | (_, Self::NOTHING) => return Self::NOTHING,
            (Self::EMPTY, other) | (other, Self::EMPTY) => return other,
            _ => {}
        }
        let mut heads = Vec::new();
        while let Term::Concat(head, rest) = self.terms[first] {
            heads.push(head);
            first = rest;
        }
        std::iter::once(first).chain(heads.into_iter().rev()).fold(tail, |tail, head| {
            self.intern(Term::Concat(head, tail), self.nullable[head] && self.nullable[tail])
        })
    }

    /// Matches any one of `options`.
    pub fn choice(&mut self, mut options: Vec<TermId>) -> TermId {
        options.retain(|&option| option != Self::NOTHING);
        options.sort_unstable();
        options.dedup();
        self.choice_in_order(&options)
    }

    /// Matches any one of `options`, of which a first match prefers the earlier.
    pub fn choice_in_order(&mut self, options: &[TermId]) -> TermId {
        match *options {
            [] => Self::NOTHING,
            [only] => only,
            _ => {
                let nullable = options.iter().any(|&option| self.nullable[option]);
                let list = self.choices.intern(options) as u32;
                self.intern(Term::Choice(list), nullable)
            }
        }
    }

    /// Matches `body` from `min` to `max` times.
    pub fn repeat(&mut self, body: TermId, min: u32, max: Option<u32>) -> TermId {
        let min = if self.nullable[body] { 0 } else { min };
        match (body, min, max) {
            (Self::EMPTY, ..) | (Self::NOTHING, 0, _) | (_, _, Some(0)) => Self::EMPTY,
            (Self::NOTHING, ..) | (_, 1, Some(1)) => body,
            _ => self.intern(Term::Repeat(body, min, max), min == 0),
        }
    }

    /// Matches what `repetition` does, of which a first match prefers the fewest rounds.
    pub fn lazy(&mut self, repetition: TermId) -> TermId {
        match self.terms[repetition] {
            Term::Repeat(..) => self.intern(Term::Lazy(repetition), self.nullable[repetition]),
            _ => repetition,
        }
    }

    /// Matches an expression that is yet to be [defined](Self::define).
    pub fn declare(&mut self, is_nullable: bool) -> TermId {
        self.definitions.push(Self::NOTHING);
        self.intern(Term::Call(self.definitions.len() as u32 - 1), is_nullable)
    }

    /// Says what a [declared](Self::declare) expression matches. It must not begin with itself.
    pub fn define(&mut self, declared: TermId, body: TermId) {
        debug_assert_eq!(self.nullable[declared], self.nullable[body]);
        if let Term::Call(index) = self.terms[declared] {
            self.definitions[index as usize] = body;
        }
    }

    pub(super) fn definition(&self, index: u32) -> TermId {
        self.definitions[index as usize]
    }

    /// Matches the strings of `dfa` of which no shorter prefix, the empty one aside, is one too.
    pub fn shortest(&mut self, dfa: &Dfa) -> TermId {
        let first = self.automata.count();
        let state =
            |terms: &mut Self, state| terms.intern(Term::State((first + state) as u32), false);
        for from in 0..dfa.states() {
            let transitions = dfa.by_target(from).into_iter().map(|(to, letters)| {
                let done = !dfa.accepts.get(to as usize).is_empty();
                let rest = if done { Self::EMPTY } else { state(self, to as usize) };
                (SetId::new(self.sets.intern(&letters)), rest)
            });
            let transitions: Vec<_> = transitions.collect();
            self.automata.push(transitions);
        }
        state(self, 0)
    }

    /// What an expression is made of.
    pub fn get(&self, term: TermId) -> Term {
        self.terms[term]
    }

    /// The options of a [`Term::Choice`].
    pub fn options(&self, choice: u32) -> &[TermId] {
        self.choices.get(choice as usize)
    }

    /// Whether it matches the empty string.
    #[inline]
    pub fn is_nullable(&self, term: TermId) -> bool {
        self.nullable[term]
    }

    /// Appends the partial derivatives of `threads`, which are sorted by tag, to `moves`.
    pub fn derive(&mut self, threads: &[Thread], moves: &mut Vec<Move>) {
        debug_assert!(threads.is_sorted_by_key(|thread| thread.tag));
        self.derived.grow(self.terms.len());
        for same_tag in threads.chunk_by(|a, b| a.tag == b.tag) {
            self.derived.clear();
            for thread in same_tag {
                // Threads often share a tail, as in `a? a? a?`; it is derived once.
                let mut term = thread.term;
                while self.derived.insert(term.index()) {
                    let (head, tail) = self.split(term);
                    self.derive_before(head, Thread { term: tail, ..*thread }, moves);
                    if !self.nullable[head] {
                        break;
                    }
                    term = tail;
                }
            }
        }
    }

    /// Sets `threads` to the derivative by one letter: what is left after each of `moves` that takes
    /// it. They are sorted and distinct, so that equal derivatives are equal lists.
    pub fn step(&self, moves: &[Move], letter: u32, threads: &mut Vec<Thread>) {
        threads.clear();
        threads.extend(moves.iter().filter(|it| self.contains(it.on, letter)).map(|it| it.rest));
        threads.sort_unstable();
        threads.dedup();
    }

    /// The tag of each of `threads` that matches the empty string, and so has a match ending here.
    pub fn accepted(&self, threads: &[Thread]) -> impl Iterator<Item = u32> + Clone {
        threads.iter().filter(|thread| self.is_nullable(thread.term)).map(|thread| thread.tag)
    }

    pub(super) fn split(&self, term: TermId) -> (TermId, TermId) {
        match self.terms[term] {
            Term::Concat(head, tail) => (head, tail),
            _ => (term, Self::EMPTY),
        }
    }

    /// The moves that take their letter from `term`, when `after` follows it. The recursion is
    /// only as deep as the expression was written.
    fn derive_before(&mut self, mut term: TermId, after: Thread, moves: &mut Vec<Move>) {
        loop {
            match self.terms[term] {
                Term::Nothing | Term::Empty => {}
                Term::Set(on) => moves.push(Move { on, rest: after }),
                Term::Concat(head, tail) => {
                    let rest = self.concat(tail, after.term);
                    self.derive_before(head, Thread { term: rest, ..after }, moves);
                    if self.nullable[head] {
                        term = tail;
                        continue;
                    }
                }
                Term::Choice(list) => {
                    for option in self.choices.get(list as usize).to_vec() {
                        self.derive_before(option, after, moves);
                    }
                }
                Term::Lazy(repetition) => self.derive_before(repetition, after, moves),
                Term::Call(index) => self.derive_before(self.definition(index), after, moves),
                Term::State(state) => {
                    for (on, rest) in self.automata.get(state as usize).to_vec() {
                        moves.push(Move {
                            on,
                            rest: Thread { term: self.concat(rest, after.term), ..after },
                        });
                    }
                }
                Term::Repeat(body, min, max) => {
                    let again = self.repeat(body, min.saturating_sub(1), max.map(|max| max - 1));
                    let rest = self.concat(again, after.term);
                    self.derive_before(body, Thread { term: rest, ..after }, moves);
                }
            }
            return;
        }
    }

    /// The letters of a set.
    pub fn letters(&self, set: SetId) -> &[Letters] {
        self.sets.get(set.index())
    }

    /// Whether a set holds a letter.
    pub fn contains(&self, set: SetId, letter: u32) -> bool {
        contains(self.letters(set), letter)
    }

    /// Every set of letters that some expression mentions.
    pub fn sets(&self) -> impl Iterator<Item = &[Letters]> + Clone {
        (0..self.sets.count()).map(|set| self.sets.get(set))
    }

    /// The bytes that it takes.
    pub fn bytes(&self) -> usize {
        bytes_of(&self.terms) + bytes_of_map(&self.ids) + self.sets.bytes() + self.choices.bytes()
    }
}
