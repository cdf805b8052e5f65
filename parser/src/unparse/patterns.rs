//! The terminals' patterns, run side by side one character at a time.

use rustc_hash::FxHashMap;
use spinney_common::grammar::{Pattern, TerminalId};
use spinney_common::internal::Meter;
use spinney_common::internal::analysis::mentioned_terminals;
use spinney_common::internal::regular::{Terms, Thread};
use spinney_common::internal::store::{Interner, bytes_of_map};
use spinney_common::{Grammar, LimitError, Limits};

use crate::lex::pattern::{self, PatternKind};
use crate::lex::relax::relax;
use crate::lex::sample::samples;

/// A set of matches in progress, each tagged with its terminal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct MatchSet(usize);

impl MatchSet {
    pub(super) const NONE: Self = Self(0);
}

/// A lazy automaton over the terminals whose patterns are sets of strings.
pub(crate) struct Patterns<'g> {
    grammar: &'g Grammar,
    limits: &'g Limits,
    terms: Terms,
    sets: Interner<Thread>,
    steps: FxHashMap<(MatchSet, MatchSet, char), MatchSet>,
}

impl<'g> Patterns<'g> {
    pub(crate) fn new(grammar: &'g Grammar, limits: &'g Limits) -> Self {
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
        let ignored = self.grammar.terminals().filter(|(_, terminal)| terminal.is_ignored());
        for pattern in ignored.filter_map(|(_, terminal)| terminal.pattern()) {
            if let Some(text) = samples(pattern, 1, meter)?.pop() {
                separators.extend([text.clone(), text + "\n"]);
            }
        }
        Ok(separators)
    }

    fn thread(&mut self, id: TerminalId) -> Option<Thread> {
        self.thread_of(id, self.grammar.terminal(id).pattern()?)
    }

    fn thread_of(&mut self, id: TerminalId, pattern: &Pattern) -> Option<Thread> {
        match pattern::read(&mut self.terms, pattern, self.limits) {
            Ok(PatternKind::Regular(term) | PatternKind::Lazy(term)) => {
                Some(Thread { tag: id.index() as u32, term })
            }
            _ => None,
        }
    }

    /// Whether a match of a terminal can begin with `text`.
    pub(crate) fn can_begin(
        &mut self,
        id: TerminalId,
        text: &str,
        meter: &mut Meter,
    ) -> Result<bool, LimitError> {
        let Some(pattern) = self.grammar.terminal(id).pattern() else { return Ok(false) };
        let relaxed =
            |this: &mut Self| this.thread_of(id, &Pattern::regex(&relax(&pattern.to_regex())));
        let thread = self.thread(id).or_else(|| relaxed(self));
        let mut matches = MatchSet(self.sets.intern(thread.as_slice()));
        for c in text.chars() {
            matches = self.step([matches, MatchSet::NONE], c, meter)?;
            if matches == MatchSet::NONE {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
