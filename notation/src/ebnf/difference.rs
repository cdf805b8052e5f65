//! The difference of two regular expressions, as a pattern.
//!
//! One DFA runs both sides, and accepts where the first does and the second does not. Its states are
//! then eliminated one at a time: the ways through each become edges that bear expressions.

use std::collections::{BTreeMap, BTreeSet};

use spinney_common::internal::regular::{Allowance, Dfa, Term, TermId, Terms, Thread};
use spinney_common::{LimitError, Limits};

use crate::class::Class;
use crate::lark::quantifier;

/// What `kept` matches and `lost` does not, but for the empty string.
pub(super) fn subtract(
    terms: &mut Terms,
    [kept, lost]: [TermId; 2],
    allowance: &mut Allowance,
) -> Result<TermId, LimitError> {
    // This thread keeps the start from accepting, and any other text from leading back there.
    let empty = Thread { tag: 2, term: Terms::EMPTY };
    let dfa = Dfa::build(
        terms,
        &[Thread { tag: 0, term: kept }, Thread { tag: 1, term: lost }, empty],
        allowance,
    )?;
    // Two more states stand before the start and after all that accept.
    let (first, last) = (dfa.states(), dfa.states() + 1);
    let mut graph =
        Graph { exits: vec![BTreeMap::new(); last + 1], sources: vec![BTreeSet::new(); last + 1] };
    graph.join(terms, [first, 0], Terms::EMPTY);
    for from in 0..dfa.states() {
        for (to, letters) in dfa.by_target(from) {
            let set = terms.set(&letters);
            graph.join(terms, [from, to as usize], set);
        }
        if dfa.accepts.get(from) == [0] {
            graph.join(terms, [from, last], Terms::EMPTY);
        }
    }
    // States are numbered by their distance from the start. Taking the furthest first turns a trie of
    // keywords into one nested choice, with each prefix written once.
    for state in (0..dfa.states()).rev() {
        graph.eliminate(terms, state, allowance)?;
    }
    Ok(graph.exits[first].get(&last).copied().unwrap_or(Terms::NOTHING))
}

struct Graph {
    exits: Vec<BTreeMap<usize, TermId>>,
    sources: Vec<BTreeSet<usize>>,
}

impl Graph {
    fn join(&mut self, terms: &mut Terms, [from, to]: [usize; 2], term: TermId) {
        let edge = self.exits[from].entry(to).or_insert(Terms::NOTHING);
        let options = |term| match terms.get(term) {
            Term::Choice(list) => terms.options(list).to_vec(),
            _ => vec![term],
        };
        *edge = terms.choice([options(*edge), options(term)].concat());
        self.sources[to].insert(from);
    }

    fn eliminate(
        &mut self,
        terms: &mut Terms,
        state: usize,
        allowance: &mut Allowance,
    ) -> Result<(), LimitError> {
        let mut exits = std::mem::take(&mut self.exits[state]);
        let rounds = terms.repeat(exits.remove(&state).unwrap_or(Terms::NOTHING), 0, None);
        for from in std::mem::take(&mut self.sources[state]) {
            // The state itself has no exits left, nor have those that went before it.
            let Some(entry) = self.exits[from].remove(&state) else { continue };
            for (&to, &exit) in &exits {
                allowance.spend(0)?;
                let onward = terms.concat(rounds, exit);
                let through = terms.concat(entry, onward);
                self.join(terms, [from, to], through);
            }
        }
        Ok(())
    }
}

/// A term in the syntax of the `regex` crate. Its shared parts are written out, so that can be long.
pub(super) fn write(
    terms: &Terms,
    term: TermId,
    allowance: &mut Allowance,
    limits: &Limits,
) -> Result<String, LimitError> {
    let mut writer = Writer { terms, allowance, nesting: limits.nesting(), regex: String::new() };
    writer.write(term, 0).map(|()| writer.regex)
}

struct Writer<'a> {
    terms: &'a Terms,
    allowance: &'a mut Allowance,
    nesting: usize,
    regex: String,
}

impl Writer<'_> {
    fn write(&mut self, mut term: TermId, depth: usize) -> Result<(), LimitError> {
        if depth > self.nesting {
            return Err(LimitError::Nesting(self.nesting));
        }
        while let Term::Concat(head, tail) = self.terms.get(term) {
            self.write(head, depth)?;
            term = tail;
        }
        self.allowance.spend(0)?;
        match self.terms.get(term) {
            Term::Empty => {}
            Term::Set(set) => self.regex += &Class::of(self.terms.letters(set)).to_regex(false),
            Term::Choice(list) => self.group(self.terms.options(list), depth)?,
            Term::Repeat(body, min, max) => {
                self.group(&[body], depth)?;
                self.regex += &quantifier(min, max);
            }
            _ => self.regex += &Class::default().to_regex(false),
        }
        Ok(())
    }

    fn group(&mut self, options: &[TermId], depth: usize) -> Result<(), LimitError> {
        for (index, &option) in options.iter().enumerate() {
            self.regex += if index == 0 { "(?:" } else { "|" };
            self.write(option, depth + 1)?;
        }
        self.regex.push(')');
        Ok(())
    }
}
