//! The NFA and the DFA of an expression.

use spinney_common::LimitError;
use spinney_common::internal::regular::{Allowance, Dfa, Terms, Thread};

use super::graph::{Graph, Numbering, characters};

/// A state for each partial derivative.
pub(super) fn nfa(
    terms: &mut Terms,
    start: Thread,
    allowance: &mut Allowance,
) -> Result<Graph, LimitError> {
    let (mut graph, mut states) = (Graph::default(), Numbering::starting_with(start));
    let mut moves = Vec::new();
    while let Some(&thread) = states.keys.get(graph.states()) {
        terms.derive(&[thread], &mut moves);
        let ranges = moves.drain(..).flat_map(|step| {
            let ranges = terms.letters(step.on).iter().copied().filter_map(characters);
            ranges.map(move |range| (step.rest, range))
        });
        let ranges: Vec<_> = ranges.collect();
        allowance.spend(ranges.len())?;
        let accepts = terms.is_nullable(thread.term);
        graph.add_state(&[thread], accepts, ranges, |rest, _| states.number(rest));
    }
    Ok(graph)
}

/// A state for each derivative: the lexers' automaton, with an expression for each of its states.
pub(super) fn dfa(
    terms: &mut Terms,
    start: Thread,
    allowance: &mut Allowance,
) -> Result<Graph, LimitError> {
    let dfa = Dfa::build(terms, &[start], allowance)?;
    let (mut graph, mut states) = (Graph::default(), Numbering::starting_with(0));
    // For each state after the start, a state and a character that lead to it.
    let mut predecessors = Vec::new();
    let (mut threads, mut moves) = (vec![start], Vec::new());
    while let Some(&state) = states.keys.get(graph.states()) {
        let from = graph.states();
        if let Some(&(before, c)) = from.checked_sub(1).map(|it| &predecessors[it]) {
            moves.clear();
            terms.derive(graph.threads.get(before), &mut moves);
            terms.step(&moves, u32::from(c), &mut threads);
        }
        let transitions = dfa.transitions.get(state as usize).iter();
        let ranges = transitions.filter_map(|it| Some((it.to, characters(it.on)?))).collect();
        let accepts = !dfa.accepts.get(state as usize).is_empty();
        graph.add_state(&threads, accepts, ranges, |to, c| {
            let number = states.number(to);
            predecessors.extend((number > predecessors.len()).then_some((from, c)));
            number
        });
    }
    Ok(graph)
}
