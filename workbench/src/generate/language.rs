//! A compiled grammar with its terminals spelt out in *letters*, each of length one.

use spinney_common::grammar::{RuleId, Symbol, TerminalId};
use spinney_common::internal::analysis::{self, Shortest};
use spinney_common::internal::compiled::{Automata, Body, CompiledGrammar, StateId};

use super::longest::longest;

/// Automata whose terminals are letters, and in which every edge is part of some sentence.
#[derive(Debug)]
pub(super) struct Language {
    pub(super) automata: Automata,
    /// The state from which a whole sentence derives.
    pub(super) root: StateId,
    /// For each state, the least and the greatest length of the rest of its rule.
    pub(super) shortest: Shortest,
    pub(super) longest: Vec<u64>,
}

impl Language {
    /// `spell` gives the sequences of letters, each below `letters`, that a terminal can be.
    pub(super) fn new(
        compiled: &CompiledGrammar,
        letters: usize,
        spell: impl Fn(TerminalId) -> Vec<Vec<Symbol>>,
    ) -> Self {
        let old = compiled.automata();
        let rule_of = |terminal: TerminalId| RuleId::new(old.rules().len() + terminal.index());
        let rule = |rule| {
            let local = |state: StateId| (state.index() - old.initial(rule).index()) as u32;
            let mut body = Body::default();
            for state in old.states_of(rule) {
                let scans = old.scans(state).iter().map(|it| (rule_of(it.symbol), it.to));
                let edges = scans.chain(old.calls(state).iter().map(|it| (it.symbol, it.to)));
                let edges = edges.map(|(child, to)| (child.into(), local(to)));
                body.add_state(edges, old.is_final(state).then_some(0));
            }
            body
        };
        let terminal = |(id, _)| Body::any_of(spell(id).iter().map(Vec::as_slice));
        let terminals = compiled.grammar().terminals().map(terminal).chain([Body::sequence(&[])]);
        let bodies: Vec<_> = old.rules().map(rule).chain(terminals).collect();

        let automata = analysis::trim(Automata::new(&bodies, letters), compiled.root());
        Self {
            root: automata.initial(compiled.root()),
            shortest: Shortest::new(&automata),
            longest: longest(&automata),
            automata,
        }
    }

    /// The length of the shortest sentence, if there is one.
    pub(super) fn shortest(&self) -> Option<u64> {
        self.shortest.rest(self.root)
    }

    /// The length of the longest sentence, or `u64::MAX` if they get longer than that.
    pub(super) fn longest(&self) -> u64 {
        self.longest[self.root]
    }
}
