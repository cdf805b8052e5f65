//! The greatest length that the rest of a rule derives, from each state. Lengths can be exponential
//! in the size of a grammar, so they stop at `u64::MAX`.

use spinney_common::internal::compiled::{Automata, StateId};
use spinney_common::internal::store::Components;

/// States that derive each other have one greatest length. It is unbounded if a way round from one
/// back to itself can add a letter.
pub(super) fn longest(automata: &Automata) -> Vec<u64> {
    // Each edge is its child, which is `None` for a letter, and the state after it.
    let edges = |state| {
        let state = StateId::new(state);
        let calls = automata.calls(state).iter();
        let calls = calls.map(|it| (Some(automata.initial(it.symbol).index()), it.to.index()));
        calls.chain(automata.scans(state).iter().map(|it| (None, it.to.index())))
    };
    let successors = |state| edges(state).flat_map(|(child, to)| child.into_iter().chain([to]));
    let components = Components::of(automata.states().len(), successors);
    let mut longest = vec![0u64; automata.states().len()];
    for members in components.iter() {
        let is_member = |state| components.together(state, members[0] as usize);
        // `grows`: a way round adds letters, as in `A -> a A`. `doubles`: it has two members, as in
        // `A -> A A`, which adds letters if the members derive any.
        let (mut most, mut grows, mut doubles) = (0, false, false);
        for (child, to) in members.iter().flat_map(|&state| edges(state as usize)) {
            // Members still count as 0.
            let length = child.map_or(1, |child| longest[child]).saturating_add(longest[to]);
            most = most.max(length);
            grows |= length > 0 && (child.is_some_and(is_member) || is_member(to));
            doubles |= child.is_some_and(is_member) && is_member(to);
        }
        let most = if grows || doubles && most > 0 { u64::MAX } else { most };
        members.iter().for_each(|&state| longest[state as usize] = most);
    }
    longest
}
