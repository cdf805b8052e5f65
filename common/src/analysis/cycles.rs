//! The ways in which a rule can lead back to itself. Vertices are the indices of rules, except in
//! [`empty_loops`].

use super::Derives;
use crate::automata::{Automata, Edge, StateId};
use crate::store::{Components, Lists};

/// Rules that derive themselves and nothing else, and so have infinitely many trees.
pub fn unit_cycles(automata: &Automata, nullable: &Derives, after_empty: &[bool]) -> Components {
    recursion(automata, |edge| after_empty[edge.from.index()] && nullable.rest(edge.to))
}

/// Rules that can begin with themselves.
pub fn left_recursion(automata: &Automata, after_empty: &[bool]) -> Components {
    recursion(automata, |edge| after_empty[edge.from.index()])
}

/// Rules that can end with themselves.
pub fn right_recursion(automata: &Automata, nullable: &Derives) -> Components {
    recursion(automata, |edge| nullable.rest(edge.to))
}

/// States that lead back to themselves over empty children, as in `gap*`. Vertices are states.
pub fn empty_loops(automata: &Automata, nullable: &Derives) -> Components {
    Components::of(automata.states().len(), |state| {
        let calls = automata.calls(StateId::new(state)).iter();
        calls.filter(|call| nullable.rule(call.symbol)).map(|call| call.to.index())
    })
}

fn recursion(automata: &Automata, counts: impl Fn(&Edge) -> bool) -> Components {
    let edges = automata.call_edges().filter(|(_, edge)| counts(edge));
    let pairs = edges.map(|(child, edge)| (automata.rule_of(edge.from).index(), child.index()));
    let children = Lists::group(automata.rules().len(), pairs);
    Components::of(children.count(), |rule| children.get(rule).iter().copied())
}
