//! FIRST and FOLLOW.

use super::Derives;
use crate::automata::{Automata, Exit, StateId};
use crate::grammar::{RuleId, TerminalId};
use crate::store::{BitMatrix, Lists, ones};

/// FIRST and FOLLOW as rows of bits.
#[derive(Clone, Debug)]
pub struct FirstFollow {
    /// For each state, FIRST of the rest of its rule.
    pub first: BitMatrix,
    /// For each rule, its FOLLOW.
    pub follow: BitMatrix,
}

impl FirstFollow {
    /// The sets, in rows of `columns` bits. `columns_of` gives the bits that stand for a terminal:
    /// terminals may share one, and a terminal may have several.
    ///
    /// Each set is some terminals and the union of other sets, so one [`BitMatrix::close`] solves
    /// all the equations of FIRST, and another those of FOLLOW.
    pub fn new<C: IntoIterator<Item = usize>>(
        automata: &Automata,
        nullable: &Derives,
        columns: usize,
        columns_of: impl Fn(TerminalId) -> C,
    ) -> Self {
        // FIRST(t β) = {t}, and FIRST(A β) = FIRST(A), with FIRST(β) if A is nullable.
        let mut first = BitMatrix::new(automata.states().len(), columns);
        let mut includes = Lists::default();
        for state in automata.states() {
            for scan in automata.scans(state) {
                columns_of(scan.symbol).into_iter().for_each(|it| first.set(state.index(), it));
            }
            let included = automata.calls(state).iter().flat_map(|&Exit { symbol, to, .. }| {
                [automata.initial(symbol)].into_iter().chain(nullable.rule(symbol).then_some(to))
            });
            includes.push(included.map(|state| state.index() as u32));
        }
        first.close(&includes);

        // For `B -> α A β`, FOLLOW(A) includes FIRST(β), and FOLLOW(B) if β is nullable.
        let rules = automata.rules().len();
        let mut follow = BitMatrix::new(rules, columns);
        let mut ends = Vec::new();
        for (rule, edge) in automata.call_edges() {
            follow.include(rule.index(), first.row(edge.to.index()));
            if nullable.rest(edge.to) {
                ends.push((rule.index(), automata.rule_of(edge.to).index() as u32));
            }
        }
        follow.close(&Lists::group(rules, ends));
        Self { first, follow }
    }
}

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
        let columns = automata.terminal_count().min(mask + 1);
        let FirstFollow { first: mut next, follow } =
            FirstFollow::new(automata, nullable, columns, |terminal| [terminal.index() & mask]);

        let mut first = BitMatrix::new(automata.rules().len(), columns);
        for rule in automata.rules() {
            first.include(rule.index(), next.row(automata.initial(rule).index()));
        }
        // Where the rest of a rule can be empty, what follows the rule can come next too.
        for state in automata.states().filter(|&state| nullable.rest(state)) {
            next.include(state.index(), follow.row(automata.rule_of(state).index()));
        }
        Self { mask, first, follow, next }
    }

    #[inline]
    fn any(&self, matrix: &BitMatrix, row: usize, token: &[TerminalId]) -> bool {
        // Under the scannerless lexer, a letter is a terminal for each word that has it, and looking
        // each up for each state would be quadratic in the words. A token with more terminals than
        // there are columns meets nearly any row, so it is taken to meet all that are not empty.
        if token.len() > self.mask {
            return matrix.row(row).iter().any(|&word| word != 0);
        }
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
