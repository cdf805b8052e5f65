//! How large a tree the empty string can have.

use super::Derives;
use crate::automata::{Automata, StateId};
use crate::grammar::RuleId;
use crate::store::Components;

/// The rule with the largest empty tree, and its number of nodes. Cycles are left out.
///
/// With `a: b b`, `b: c c` and so on, the size doubles at each rule and the count of trees squares.
pub fn largest_empty_tree(automata: &Automata, nullable: &Derives) -> Option<(RuleId, usize)> {
    let edges = |state| {
        let calls = automata.calls(StateId::new(state)).iter();
        let empty = calls.filter(|call| nullable.rule(call.symbol) && nullable.rest(call.to));
        empty.map(|call| [automata.initial(call.symbol).index(), call.to.index()])
    };
    let components = Components::of(automata.states().len(), |state| edges(state).flatten());
    let mut sizes = vec![0usize; automata.states().len()];
    for state in components.iter().flatten().map(|&state| state as usize) {
        let size = |it| if components.together(it, state) { 0 } else { sizes[it] };
        let with =
            |[child, rest]: [usize; 2]| size(child).saturating_add(size(rest)).saturating_add(1);
        sizes[state] = edges(state).map(with).max().unwrap_or(0);
    }
    automata.rules().map(|rule| (rule, sizes[automata.initial(rule)])).max_by_key(|&(_, size)| size)
}
