//! What the forest's reader asks about each state, in one place.

use super::{Category, CompiledGrammar, LabelId, Labels};
use crate::automata::StateId;

#[derive(Clone, Copy, Debug)]
pub(crate) struct StateInfo {
    /// It is initial, and no empty children lead back to it.
    pub(crate) is_beginning: bool,
    /// A node can pass it twice without reading a token.
    pub(crate) is_on_empty_loop: bool,
    /// The label of a node that ends here, if there is just one and the node can go round no cycle.
    pub(crate) label: Option<LabelId>,
    /// What derives the children that lead here: their symbol, if they are always that one alone.
    pub(crate) prefix: Category,
}

impl StateInfo {
    pub(super) fn of(grammar: &CompiledGrammar, state: StateId) -> Self {
        let automata = grammar.automata();
        let has_no_incoming = |state| automata.incoming(state).len() == 0;
        let is_on_empty_loop = grammar.0.empty_loops.on_cycle(state.index());
        let rule = automata.rule_of(state);
        let is_plain = !is_on_empty_loop && !grammar.is_cyclic(rule) && !grammar.is_opaque(rule);
        let label = only(Labels::at(automata, state)).filter(|_| is_plain);
        let keeps_prefixes = grammar.has_priorities() && grammar.is_cyclic(rule);
        let prefix = match only(automata.incoming(state)) {
            Some((_, edge)) if has_no_incoming(edge.from) && !keeps_prefixes => edge.symbol.into(),
            _ => Category::Prefix(state),
        };
        let is_beginning = automata.initial(rule) == state && !is_on_empty_loop;
        Self { is_beginning, is_on_empty_loop, label, prefix }
    }
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}
