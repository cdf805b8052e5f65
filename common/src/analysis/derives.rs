//! Nullable and productive: the two least fixed points of "derives something".

use crate::automata::{Automata, StateId};
use crate::grammar::{RuleId, Symbol};
use crate::store::Lists;

/// Which rules derive a string of some kind, and from which states the rest of a rule does.
#[derive(Clone, Debug)]
pub struct Derives {
    states: Vec<bool>,
    rules: Vec<bool>,
    terminals: bool,
}

impl Derives {
    /// What derives the empty string.
    pub fn nullable(automata: &Automata) -> Self {
        Self::solve(automata, false)
    }

    /// What derives any string of terminals.
    pub fn productive(automata: &Automata) -> Self {
        Self::solve(automata, true)
    }

    /// Works back from the final states. An edge is looked at when its target becomes known and
    /// when its rule does, so twice at most.
    fn solve(automata: &Automata, terminals: bool) -> Self {
        let rules = automata.rules().len();
        let uses =
            Lists::group(rules, automata.call_edges().map(|(rule, edge)| (rule.index(), edge)));
        let states = vec![false; automata.states().len()];
        let mut known = Self { states, rules: vec![false; rules], terminals };
        let mut news: Vec<_> =
            automata.states().filter(|&state| automata.is_final(state)).collect();
        while let Some(state) = news.pop() {
            if std::mem::replace(&mut known.states[state], true) {
                continue;
            }
            let rule = automata.rule_of(state);
            if automata.initial(rule) == state {
                known.rules[rule] = true;
                let uses = uses.get(rule.index()).iter();
                news.extend(uses.filter(|edge| known.states[edge.to]).map(|edge| edge.from));
            }
            let edges = automata.incoming(state).map(|(_, edge)| edge);
            news.extend(edges.filter(|edge| known.symbol(edge.symbol)).map(|edge| edge.from));
        }
        known
    }

    /// Whether a rule does.
    #[inline]
    pub fn rule(&self, rule: RuleId) -> bool {
        self.rules[rule]
    }

    /// Whether the rest of the rule does, from this state on.
    #[inline]
    pub fn rest(&self, state: StateId) -> bool {
        self.states[state]
    }

    /// Whether a symbol does.
    #[inline]
    pub fn symbol(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Terminal(_) => self.terminals,
            Symbol::Rule(rule) => self.rules[rule],
        }
    }
}
