//! The terminals' patterns, run side by side one character at a time.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use spinney_common::grammar::TerminalId;
use spinney_common::internal::Meter;
use spinney_common::internal::analysis::mentioned_terminals;
use spinney_common::internal::regular::{Letters, TermId, Terms, Thread};
use spinney_common::internal::store::{Interner, bytes_of_map};
use spinney_common::{Grammar, LimitError, Limits};

use crate::lex::pattern::{self, PatternKind};

/// A set of matches in progress, each tagged with its terminal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct MatchSet(usize);

impl MatchSet {
    pub(super) const NONE: Self = Self(0);
}

/// A lazy automaton over the terminals whose patterns are sets of strings.
pub(super) struct Patterns<'g> {
    grammar: &'g Grammar,
    limits: &'g Limits,
    terms: Terms,
    sets: Interner<Thread>,
    steps: FxHashMap<(MatchSet, MatchSet, char), MatchSet>,
}

impl<'g> Patterns<'g> {
    pub(super) fn new(grammar: &'g Grammar, limits: &'g Limits) -> Self {
        let mut sets = Interner::default();
        sets.intern(&[]);
        Self { grammar, limits, terms: Terms::default(), sets, steps: FxHashMap::default() }
    }

    /// The matches that begin where no character has been read, of the terminals that are ignored
    /// and of those that rules use.
    pub(super) fn starts(&mut self) -> [MatchSet; 2] {
        let mentioned = mentioned_terminals(self.grammar);
        let (mut ignored, mut all) = (Vec::new(), Vec::new());
        for (id, terminal) in self.grammar.terminals() {
            let wanted = terminal.is_ignored() || mentioned[id];
            let thread = wanted.then(|| self.thread(id)).flatten();
            ignored.extend(thread.filter(|_| terminal.is_ignored()));
            all.extend(thread);
        }
        [ignored, all].map(|threads| MatchSet(self.sets.intern(&threads)))
    }

    /// What is left of `a` and `b` after one more character.
    pub(super) fn step(
        &mut self,
        [a, b]: [MatchSet; 2],
        c: char,
        meter: &mut Meter,
    ) -> Result<MatchSet, LimitError> {
        meter.spend(4, || self.terms.bytes() + self.sets.bytes() + bytes_of_map(&self.steps))?;
        if let Some(&known) = self.steps.get(&(a, b, c)) {
            return Ok(known);
        }
        let mut moves = Vec::new();
        self.terms.derive(self.sets.get(a.0), &mut moves);
        self.terms.derive(self.sets.get(b.0), &mut moves);
        meter.count(moves.len());
        let mut threads = Vec::new();
        self.terms.step(&moves, c.into(), &mut threads);
        let next = MatchSet(self.sets.intern(&threads));
        self.steps.insert((a, b, c), next);
        Ok(next)
    }

    /// The terminals whose matches can end here.
    pub(super) fn ending(&self, matches: MatchSet) -> impl Iterator<Item = TerminalId> {
        self.terms.accepted(self.sets.get(matches.0)).map(|tag| TerminalId::new(tag as usize))
    }

    /// Texts that may be ignored, from the least conspicuous: nothing, white space, and the
    /// shortest text of each ignored terminal, alone and with the line end that a comment may need.
    pub(super) fn separators(&mut self, meter: &mut Meter) -> Result<Vec<String>, LimitError> {
        let mut separators = Vec::from(["", " ", "\n", "\t"].map(str::to_owned));
        for (id, _) in self.grammar.terminals().filter(|(_, terminal)| terminal.is_ignored()) {
            let Some(thread) = self.thread(id) else { continue };
            if let Some(text) = self.shortest(thread.term, meter)? {
                separators.extend([text.clone(), text + "\n"]);
            }
        }
        Ok(separators)
    }

    fn thread(&mut self, id: TerminalId) -> Option<Thread> {
        match pattern::read_terminal(&mut self.terms, self.grammar.terminal(id), self.limits) {
            Ok(Some(PatternKind::Regular(term) | PatternKind::Lazy(term))) => {
                Some(Thread { tag: id.index() as u32, term })
            }
            _ => None,
        }
    }

    /// A shortest string of `term` that is not empty.
    fn shortest(&mut self, term: TermId, meter: &mut Meter) -> Result<Option<String>, LimitError> {
        let (mut seen, mut moves) = (FxHashSet::default(), Vec::new());
        let mut next = VecDeque::from([(term, String::new())]);
        while let Some((term, text)) = next.pop_front() {
            self.terms.derive(&[Thread { tag: 0, term }], &mut moves);
            meter.spend(moves.len() * (1 + text.len()), || self.terms.bytes())?;
            for step in moves.drain(..) {
                let Some(c) = sample(self.terms.letters(step.on)) else { continue };
                if self.terms.is_nullable(step.rest.term) {
                    return Ok(Some(format!("{text}{c}")));
                }
                if seen.insert(step.rest.term) {
                    next.push_back((step.rest.term, format!("{text}{c}")));
                }
            }
        }
        Ok(None)
    }
}

/// One of `letters`, printable if it can be.
fn sample(letters: &[Letters]) -> Option<char> {
    let printable = letters.iter().flat_map(|&(first, last)| first.max(' '.into())..=last);
    printable.chain(letters.iter().map(|&(first, _)| first)).find_map(char::from_u32)
}
