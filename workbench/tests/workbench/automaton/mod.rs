//! Derivatives and automata, held against the `regex` crate and against their definitions.

mod examples;
mod properties;

use std::collections::BTreeSet;

use spinney::automaton::{Automaton, Regex};

#[track_caller]
fn regex(pattern: &str) -> Regex {
    Regex::new(pattern).unwrap_or_else(|error| panic!("{pattern:?} does not load: {error}"))
}

/// The states that `c` leads to from `from`.
fn targets(automaton: &Automaton, from: usize, c: char) -> Vec<usize> {
    let transitions = automaton.states().nth(from).unwrap().transitions();
    let taken = transitions.filter(|it| it.characters().any(|range| range.contains(&c)));
    taken.map(|it| it.target()).collect()
}

fn is_accepting(automaton: &Automaton, state: usize) -> bool {
    automaton.states().nth(state).unwrap().is_accepting()
}

fn accepts(automaton: &Automaton, from: usize, text: &str) -> bool {
    let step = |states: BTreeSet<usize>, c| {
        states.into_iter().flat_map(|state| targets(automaton, state, c)).collect()
    };
    text.chars().fold([from].into(), step).into_iter().any(|state| is_accepting(automaton, state))
}
