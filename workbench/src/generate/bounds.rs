//! The least and the greatest length that the rest of a rule derives, from each state. Lengths can
//! be exponential in the size of a grammar, so they stop at `u64::MAX`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use spinney_common::grammar::Symbol;
use spinney_common::internal::compiled::{Automata, StateId};
use spinney_common::internal::store::{Components, Lists};

/// Settles the states in the order of their lengths (Knuth, "A generalization of Dijkstra's
/// algorithm", 1977).
pub(super) fn shortest(automata: &Automata) -> Vec<Option<u64>> {
    let uses = automata.call_edges().map(|(rule, edge)| (automata.initial(rule).index(), edge));
    let uses = Lists::group(automata.states().len(), uses);
    let mut shortest = vec![None; automata.states().len()];
    let finals = automata.states().filter(|&state| automata.is_final(state));
    let mut offers: BinaryHeap<_> = finals.map(|state| Reverse((0u64, state))).collect();
    while let Some(Reverse((length, state))) = offers.pop() {
        if shortest[state].is_some() {
            continue;
        }
        shortest[state] = Some(length);
        let edges = automata.incoming(state).map(|(_, edge)| edge);
        offers.extend(edges.chain(uses.get(state.index()).iter().copied()).filter_map(|edge| {
            let child: u64 = match edge.symbol {
                Symbol::Terminal(_) => 1,
                Symbol::Rule(rule) => shortest[automata.initial(rule)]?,
            };
            Some(Reverse((child.saturating_add(shortest[edge.to]?), edge.from)))
        }));
    }
    shortest
}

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
