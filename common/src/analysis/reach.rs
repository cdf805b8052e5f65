//! Which states a parse can get to.

use super::Derives;
use crate::automata::{Automata, StateId};
use crate::grammar::RuleId;

/// For each state, whether a derivation from `start` gets there. A rule is reachable when its
/// initial state is.
pub fn reachable(automata: &Automata, start: RuleId) -> Vec<bool> {
    search(automata, vec![automata.initial(start)], |state, next| {
        next.extend(automata.scans(state).iter().map(|exit| exit.to));
        next.extend(
            automata.calls(state).iter().flat_map(|call| [automata.initial(call.symbol), call.to]),
        );
    })
}

/// Keeps only the edges that are part of some sentence of `start`.
pub fn trim(automata: Automata, start: RuleId) -> Automata {
    let productive = Derives::productive(&automata);
    let automata = automata.retain(|it| productive.symbol(it.symbol) && productive.rest(it.to));
    let reachable = reachable(&automata, start);
    automata.retain(|edge| reachable[edge.from])
}

/// For each state, whether its rule can get there without reading a token.
pub fn after_empty(automata: &Automata, nullable: &Derives) -> Vec<bool> {
    let initial = automata.rules().map(|rule| automata.initial(rule)).collect();
    search(automata, initial, |state, next| {
        let calls = automata.calls(state).iter();
        next.extend(calls.filter(|call| nullable.rule(call.symbol)).map(|exit| exit.to));
    })
}

fn search(
    automata: &Automata,
    mut next: Vec<StateId>,
    successors: impl Fn(StateId, &mut Vec<StateId>),
) -> Vec<bool> {
    let mut seen = vec![false; automata.states().len()];
    while let Some(state) = next.pop() {
        if !std::mem::replace(&mut seen[state], true) {
            successors(state, &mut next);
        }
    }
    seen
}
