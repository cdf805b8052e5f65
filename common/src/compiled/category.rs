//! What can derive a span.

use super::{CompiledGrammar, LabelIds, Labels};
use crate::automata::{Automata, StateId};
use crate::grammar::{RuleId, Symbol, TerminalId};

/// What a node or a leaf of a forest derives its span as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Category {
    /// A rule.
    Rule(RuleId),
    /// The children that lead to this state.
    Prefix(StateId),
    /// A terminal.
    Terminal(TerminalId),
}

impl From<Symbol> for Category {
    #[inline(always)]
    fn from(symbol: Symbol) -> Self {
        match symbol {
            Symbol::Rule(rule) => Self::Rule(rule),
            Symbol::Terminal(terminal) => Self::Terminal(terminal),
        }
    }
}

impl Category {
    /// How many a grammar has.
    #[inline(always)]
    pub fn count(automata: &Automata) -> usize {
        automata.states().len() + automata.rules().len() + automata.terminal_count()
    }

    /// Its number: the prefixes come first, then the rules, then the terminals.
    #[inline(always)]
    pub fn key(self, automata: &Automata) -> u32 {
        let (states, rules) = (automata.states().len(), automata.rules().len());
        (match self {
            Self::Prefix(state) => state.index(),
            Self::Rule(rule) => states + rule.index(),
            Self::Terminal(terminal) => states + rules + terminal.index(),
        }) as u32
    }

    /// The category with this number.
    #[inline(always)]
    pub fn of(key: u32, automata: &Automata) -> Self {
        let Some(rule) = (key as usize).checked_sub(automata.states().len()) else {
            return Self::Prefix(StateId::new(key as usize));
        };
        match rule.checked_sub(automata.rules().len()) {
            None => Self::Rule(RuleId::new(rule)),
            Some(terminal) => Self::Terminal(TerminalId::new(terminal)),
        }
    }

    /// The states in which its derivations may end, in order, each with their labels. A leaf has
    /// none, and so has an opaque rule.
    #[inline]
    pub(crate) fn endings(
        self,
        grammar: &CompiledGrammar,
    ) -> impl Iterator<Item = (StateId, LabelIds)> {
        let automata = grammar.automata();
        let states = match self {
            Self::Prefix(state) => state.index()..state.index() + 1,
            Self::Rule(rule) if !grammar.is_opaque(rule) => {
                automata.initial(rule).index()..automata.last(rule).index() + 1
            }
            Self::Rule(_) | Self::Terminal(_) => 0..0,
        };
        let endings =
            states.map(StateId::new).map(move |state| (state, self.labels(automata, state)));
        endings.filter(|(_, labels)| labels.len() > 0)
    }

    /// The labels of its derivations that end in `state`.
    #[inline(always)]
    pub(crate) fn labels(self, automata: &Automata, state: StateId) -> LabelIds {
        match self {
            Self::Prefix(_) => Labels::of_prefix(),
            _ => Labels::at(automata, state),
        }
    }

    /// Whether its derivations that end in `state` are one prefix for all children. A loop of empty
    /// children must run through one node, to be seen as a cycle.
    #[inline(always)]
    pub(crate) fn wraps(self, grammar: &CompiledGrammar, state: StateId) -> bool {
        matches!(self, Self::Rule(_)) && grammar.state_info()[state.index()].is_on_empty_loop
    }

    /// Whether the grammar may let one of its nodes be its own descendant.
    #[inline]
    pub(crate) fn may_cycle(self, grammar: &CompiledGrammar) -> bool {
        match self {
            Self::Rule(rule) => grammar.is_cyclic(rule),
            Self::Prefix(state) => {
                grammar.state_info()[state.index()].is_on_empty_loop
                    || grammar.is_cyclic(grammar.automata().rule_of(state))
            }
            Self::Terminal(_) => false,
        }
    }
}
