//! The ways to go on within an alternative, in the order in which ANTLR tries them.
//!
//! A place in an alternative is what is left of it. In `a? (b | c)*? d` the options at the start
//! are `a`, `d`, `b` and `c`. One rank among them stands for all the decisions up to the next child.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Ranked;
use crate::automata::translate_with;
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId};
use crate::regular::{TermId, Terms, Thread};

/// What an alternative can do next.
#[derive(Clone, Copy, Debug)]
pub(super) enum Way {
    End,
    /// Take a child with this [`letter`], and go on at this place.
    Child(u32, TermId),
    /// Match `EOF`.
    Eof(TermId),
}

pub(super) fn letter(symbol: Symbol) -> u32 {
    match symbol {
        Symbol::Terminal(id) => 2 * id.index() as u32,
        Symbol::Rule(id) => 2 * id.index() as u32 + 1,
    }
}

#[derive(Debug)]
pub(super) struct Options<'g> {
    grammar: &'g Grammar,
    eof: Option<TerminalId>,
    terms: Terms,
    starts: FxHashMap<(RuleId, u32), TermId>,
    /// For each place that has been asked about, where its options lie in `ways`.
    known: Vec<Range<u32>>,
    ways: Vec<Way>,
}

impl<'g> Options<'g> {
    pub(super) fn new(grammar: &'g Grammar) -> Self {
        let (terms, starts, known, ways) = Default::default();
        Self { grammar, eof: grammar.antlr().and_then(|it| it.eof), terms, starts, known, ways }
    }

    /// The place before an alternative's first child.
    pub(super) fn start(&mut self, Ranked { rule, alternative, .. }: Ranked) -> TermId {
        *self.starts.entry((rule, alternative)).or_insert_with(|| {
            let body = self.grammar.rule(rule).alternatives()[alternative as usize].body();
            let in_order = |terms: &mut Terms, options: Vec<_>| terms.choice_in_order(&options);
            translate_with(&mut self.terms, body, &|_, symbol| letter(symbol), in_order)
        })
    }

    /// The options at a place, the preferred one first.
    #[inline]
    pub(super) fn at(&mut self, place: TermId) -> &[Way] {
        if self.known.get(place.index()).is_none_or(Range::is_empty) {
            self.work_out(place);
        }
        let Range { start, end } = self.known[place];
        &self.ways[start as usize..end as usize]
    }

    #[cold]
    fn work_out(&mut self, place: TermId) {
        let (start, mut found) = (self.ways.len() as u32, Vec::new());
        let thread = Thread { tag: 0, term: place };
        self.terms.visit_in_order(&[thread], |on, rest| found.push((on, rest.term)));
        let eof = self.eof.map(|it| letter(it.into()));
        self.ways.extend(found.into_iter().map(|(on, rest)| {
            match on.map(|set| self.terms.letters(set)[0].0) {
                None => Way::End,
                letter if letter == eof => Way::Eof(rest),
                Some(letter) => Way::Child(letter, rest),
            }
        }));
        self.known.resize(self.known.len().max(place.index() + 1), 0..0);
        self.known[place] = start..self.ways.len() as u32;
    }
}
