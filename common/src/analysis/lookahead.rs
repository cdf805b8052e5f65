//! FIRST and FOLLOW.

use super::Derives;
use crate::automata::{Automata, Exit, StateId};
use crate::grammar::{RuleId, TerminalId};
use crate::store::{BitMatrix, Lists, ones};

/// Which terminals can begin a rule, follow it, or come next at a state.
///
/// Exact sets take rules × terminals bits. Engines only prune with them, so [`folded`](Self::folded)
/// lets terminals share columns: the answers may then be yes too often, but never no.
#[derive(Clone, Debug)]
pub struct Lookahead {
    /// A terminal's column is its index under this mask.
    mask: usize,
    first: BitMatrix,
    follow: BitMatrix,
    next: BitMatrix,
}

impl Lookahead {
    /// The exact sets.
    pub fn exact(automata: &Automata, nullable: &Derives) -> Self {
        Self::new(automata, nullable, usize::MAX >> 1)
    }

    /// Sets whose size is linear in the grammar's. They are exact up to 1,024 terminals.
    pub fn folded(automata: &Automata, nullable: &Derives) -> Self {
        Self::new(automata, nullable, 1023)
    }

    fn new(automata: &Automata, nullable: &Derives, mask: usize) -> Self {
        let (states, rules) = (automata.states().len(), automata.rules().len());
        let columns = automata.terminal_count().min(mask + 1);

        // To begin with, `next` holds FIRST of the rest of the rule.
        let mut next = BitMatrix::new(states, columns);
        let mut includes = Lists::default();
        for state in automata.states() {
            for scan in automata.scans(state) {
                next.set(state.index(), scan.symbol.index() & mask);
            }
            includes.push(automata.calls(state).iter().flat_map(
                |&Exit { symbol: rule, to, .. }| {
                    let states = [automata.initial(rule)].into_iter();
                    states
                        .chain(nullable.rule(rule).then_some(to))
                        .map(|state| state.index() as u32)
                },
            ));
        }
        next.close(&includes);

        let mut first = BitMatrix::new(rules, columns);
        for rule in automata.rules() {
            first.include(rule.index(), next.row(automata.initial(rule).index()));
        }

        let mut follow = BitMatrix::new(rules, columns);
        let mut ends = Vec::new();
        for (rule, edge) in automata.call_edges() {
            follow.include(rule.index(), next.row(edge.to.index()));
            if nullable.rest(edge.to) {
                ends.push((rule.index(), automata.rule_of(edge.to).index() as u32));
            }
        }
        follow.close(&Lists::group(rules, ends));

        for state in automata.states().filter(|&state| nullable.rest(state)) {
            next.include(state.index(), follow.row(automata.rule_of(state).index()));
        }
        Self { mask, first, follow, next }
    }

    #[inline]
    fn any(&self, matrix: &BitMatrix, row: usize, token: &[TerminalId]) -> bool {
        token.iter().any(|terminal| matrix.get(row, terminal.index() & self.mask))
    }

    /// Whether a rule may begin with one of the token's terminals.
    #[inline]
    pub fn begins(&self, rule: RuleId, token: &[TerminalId]) -> bool {
        self.any(&self.first, rule.index(), token)
    }

    /// Whether one of the token's terminals may follow a rule.
    #[inline]
    pub fn follows(&self, rule: RuleId, token: &[TerminalId]) -> bool {
        self.any(&self.follow, rule.index(), token)
    }

    /// Whether one of the token's terminals may come next at a state, in its rule or after it.
    #[inline]
    pub fn continues(&self, state: StateId, token: &[TerminalId]) -> bool {
        self.any(&self.next, state.index(), token)
    }

    /// FIRST of a rule, if the sets are exact.
    pub fn first(&self, rule: RuleId) -> impl Iterator<Item = TerminalId> {
        ones(self.first.row(rule.index())).map(TerminalId::new)
    }

    /// FOLLOW of a rule, if the sets are exact.
    pub fn follow(&self, rule: RuleId) -> impl Iterator<Item = TerminalId> {
        ones(self.follow.row(rule.index())).map(TerminalId::new)
    }

    /// What may come next at a state, if the sets are exact.
    pub fn next(&self, state: StateId) -> impl Iterator<Item = TerminalId> {
        ones(self.next.row(state.index())).map(TerminalId::new)
    }
}
