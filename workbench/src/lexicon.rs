//! One automaton for all the terminals that a lexer looks for. Each state stands for the texts
//! that lead to it, which all match the same terminals, so a question about every text becomes one
//! about every state.
//!
//! With `"if"` and `NAME: /[a-z]+/`, one state has the text `if` and both terminals. That one state
//! shows that they overlap, and gives the example.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashSet;
use spinney_common::grammar::TerminalId;
use spinney_common::internal::Meter;
use spinney_common::internal::analysis::sought_terminals;
use spinney_common::internal::regular::{Allowance, Dfa, Letters, Terms, Thread, Transition};
use spinney_common::internal::store::Lists;
use spinney_common::{Grammar, LimitError, Limits};

use crate::approximation::Approximation;
use crate::plain::plainest;
use spinney_parser::internal::Rank;

/// States are numbered from 0, the start, in the order of their shortest texts.
#[derive(Debug)]
pub(crate) struct Lexicon {
    grammar: Grammar,
    terms: Terms,
    /// For each terminal, its approximation if the lexer looks for it.
    approximations: Vec<Option<Approximation>>,
    first_letters: Lists<Letters>,
    dfa: Dfa,
    /// For each state but the start, the state before it and the last character of its text.
    last_steps: Vec<Option<(usize, char)>>,
    /// For each terminal, the states at which it matches.
    endings: Lists<usize>,
}

impl Lexicon {
    pub(crate) fn new(grammar: &Grammar, meter: &mut Meter) -> Result<Self, LimitError> {
        let (mut terms, mut allowance) = (Terms::default(), Allowance::new(meter.limits()));
        let (mut approximations, mut first_letters) = (Vec::new(), Lists::default());
        let (mut start, mut moves) = (Vec::new(), Vec::new());
        let sought = sought_terminals(grammar);
        for (id, terminal) in grammar.terminals() {
            let mut approximation = None;
            if let Some(pattern) = terminal.pattern()
                && sought[id]
            {
                let found = Approximation::of(&mut terms, pattern, grammar, meter.limits())?;
                let thread = Thread { tag: id.index() as u32, term: found.term };
                terms.derive(&[thread], &mut moves);
                allowance.grant(1 + pattern.to_regex().len());
                start.push(thread);
                approximation = Some(found);
            }
            approximations.push(approximation);
            first_letters.push(moves.drain(..).flat_map(|it| terms.letters(it.on)).copied());
        }
        // No token is empty. With a thread that ends at once, no other text leads to the start.
        start.push(Thread { tag: u32::MAX, term: Terms::EMPTY });
        let dfa = Dfa::build(&mut terms, &start, &mut allowance)?;
        meter.spend(dfa.transitions.items().len(), || dfa.transitions.bytes())?;

        let mut lexicon = Self {
            grammar: grammar.clone(),
            last_steps: vec![None; dfa.states()],
            endings: Lists::default(),
            terms,
            approximations,
            first_letters,
            dfa,
        };
        lexicon.find_texts();
        let states = (0..lexicon.dfa.states()).flat_map(|state| {
            lexicon.terminals(state).map(move |terminal| (terminal.index(), state))
        });
        lexicon.endings = Lists::group(grammar.terminals().len(), states);
        Ok(lexicon)
    }

    /// Gives each state a shortest text, of plain characters where there is a choice.
    fn find_texts(&mut self) {
        let mut queue = VecDeque::from([0]);
        while let Some(state) = queue.pop_front() {
            for (c, to) in self.steps(state) {
                if self.last_steps[to].is_none() {
                    self.last_steps[to] = Some((state, c));
                    queue.push_back(to);
                }
            }
        }
    }

    /// The states that follow one, each with a character that leads there, the plainest first.
    pub(crate) fn steps(&self, state: usize) -> impl Iterator<Item = (char, usize)> + use<> {
        let exits = self.transitions(state).iter();
        let mut exits: Vec<_> = exits.filter_map(|it| Some((plainest(it.on)?, it.to))).collect();
        exits.sort_unstable();
        let mut seen = FxHashSet::default();
        exits.retain(|&(_, to)| seen.insert(to));
        exits.into_iter().map(|((_, c), to)| (c, to as usize))
    }

    /// A shortest text that leads to a state.
    pub(crate) fn text(&self, state: usize) -> String {
        let steps =
            std::iter::successors(self.last_steps[state], |&(before, _)| self.last_steps[before]);
        let backwards: Vec<_> = steps.map(|(_, c)| c).collect();
        backwards.into_iter().rev().collect()
    }

    pub(crate) fn states(&self) -> usize {
        self.dfa.states()
    }

    /// A terminal's approximation, if the lexer looks for it.
    pub(crate) fn approximation(&self, terminal: TerminalId) -> Option<Approximation> {
        self.approximations[terminal]
    }

    /// Whether a terminal does match a text that leads to one of its endings.
    pub(crate) fn confirms(&self, terminal: TerminalId, text: &str) -> bool {
        let pattern = self.grammar.terminal(terminal).pattern();
        self.approximation(terminal)
            .zip(pattern)
            .is_some_and(|(approximation, it)| approximation.confirms(it, text))
    }

    pub(crate) fn transitions(&self, state: usize) -> &[Transition] {
        self.dfa.transitions.get(state)
    }

    /// The terminals that match at a state, in rising order.
    pub(crate) fn terminals(&self, state: usize) -> impl Iterator<Item = TerminalId> + Clone {
        let tags = if self.last_steps[state].is_some() { self.dfa.accepts.get(state) } else { &[] };
        tags.iter().map(|&tag| TerminalId::new(tag as usize))
    }

    /// The states at which a terminal matches.
    pub(crate) fn endings(&self, terminal: TerminalId) -> impl Iterator<Item = usize> {
        self.endings.get(terminal.index()).iter().copied()
    }

    /// The characters that can begin a terminal.
    pub(crate) fn first_letters(&self, terminal: TerminalId) -> &[Letters] {
        self.first_letters.get(terminal.index())
    }

    /// Of two terminals that match one text, the lexer keeps the one of higher rank.
    pub(crate) fn rank(&self, terminal: TerminalId) -> Rank {
        Rank::of(self.grammar.terminal(terminal), self.grammar.lexer())
    }

    /// Each pair of terminals, the lesser first, with the first state at which both match.
    pub(crate) fn overlaps(
        &self,
        meter: &mut Meter,
    ) -> Result<BTreeMap<(TerminalId, TerminalId), usize>, LimitError> {
        let mut overlaps = BTreeMap::new();
        for state in 0..self.dfa.states() {
            for (before, b) in self.terminals(state).enumerate() {
                meter.spend(16 * before, || overlaps.len() * 32)?;
                for a in self.terminals(state).take(before) {
                    overlaps.entry((a, b)).or_insert(state);
                }
            }
        }
        Ok(overlaps)
    }

    /// The characters with which a run of ignored text can begin, or go on where it could end.
    pub(crate) fn gap_letters(&self, limits: &Limits) -> Result<Vec<Letters>, LimitError> {
        let ignored = self.grammar.terminals().filter(|(_, terminal)| terminal.is_ignored());
        let mut terms = self.terms.clone();
        let any = terms
            .choice(ignored.filter_map(|(id, _)| Some(self.approximations[id]?.term)).collect());
        let run = Thread { tag: 0, term: terms.repeat(any, 0, None) };
        let mut allowance = Allowance::new(limits);
        allowance.grant(self.dfa.states());
        let dfa = Dfa::build(&mut terms, &[run], &mut allowance)?;
        let ends = (0..dfa.states()).filter(|&state| !dfa.accepts.get(state).is_empty());
        Ok(ends.flat_map(|state| dfa.transitions.get(state)).map(|it| it.on).collect())
    }
}
