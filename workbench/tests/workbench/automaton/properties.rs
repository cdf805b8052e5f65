//! What holds of every pattern.

use std::collections::{BTreeMap, BTreeSet};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use spinney::automaton::Automaton;

use super::{accepts, is_accepting, regex, targets};

/// Python and the `regex` crate read these alike on [`ALPHABET`].
const ATOMS: &[&str] = &[
    "a",
    "a",
    "b",
    "b",
    "1",
    " ",
    "ε",
    r"\.",
    ".",
    "[ab]",
    "[^a]",
    r"\d",
    r"\w",
    r"[^\W\d]",
    "(?i:a)",
    "(?:)",
    r"[^\s\S]",
    r"[\x00-\uD7FF\uE000-\U0010FFFF]",
];

/// One character of each class that the atoms tell apart.
const ALPHABET: &[char] = &['a', 'b', 'A', 'c', '1', '2', ' ', 'ε', '.', '\n', '-'];

fn patterns() -> impl Strategy<Value = String> {
    select(ATOMS).prop_map(String::from).prop_recursive(4, 12, 3, |inner| {
        let operators = select(&["*", "+", "?", "*?", "{2}", "{0,2}", "{2,}"]);
        prop_oneof![
            vec(inner.clone(), 2..4).prop_map(|items| items.concat()),
            vec(inner.clone(), 2..4).prop_map(|items| format!("({})", items.join("|"))),
            (inner, operators).prop_map(|(body, operator)| format!("({body}){operator}")),
        ]
    })
}

fn texts() -> impl Strategy<Value = Vec<String>> {
    let character = prop_oneof![select(&['a', 'b']), select(ALPHABET)];
    vec(vec(character, 0..6).prop_map(String::from_iter), 30)
}

fn peer(pattern: &str) -> regex::Regex {
    regex::Regex::new(&format!(r"\A(?:{pattern})\z")).unwrap()
}

/// What a printed expression means, unless it is cut.
fn read_back(expression: &str) -> Option<spinney::automaton::Regex> {
    let mut in_class = false;
    let pattern = expression.chars().map(|c| {
        in_class = c == '[' || in_class && c != ']';
        match c {
            'ε' if !in_class => "(?:)".to_owned(),
            '∅' => r"[^\s\S]".to_owned(),
            _ => c.to_string(),
        }
    });
    (!expression.ends_with('…')).then(|| regex(&String::from_iter(pattern)))
}

/// Moore's algorithm: the number of states that some text tells apart, with a dead one added.
fn distinct_states(dfa: &Automaton) -> usize {
    let dead = dfa.states().len();
    let next = |state, c| (state < dead).then(|| targets(dfa, state, c).pop()).flatten();
    let row = |state| ALPHABET.iter().map(|&c| next(state, c).unwrap_or(dead)).collect();
    let table: Vec<Vec<_>> = (0..=dead).map(row).collect();
    let mut classes: Vec<_> =
        (0..=dead).map(|state| usize::from(state < dead && is_accepting(dfa, state))).collect();
    let mut count = 0;
    loop {
        let mut numbers = BTreeMap::new();
        let refined = table.iter().zip(&classes).map(|(row, &class)| {
            let fresh = numbers.len();
            *numbers
                .entry((class, Vec::from_iter(row.iter().map(|&to| classes[to]))))
                .or_insert(fresh)
        });
        classes = refined.collect();
        if std::mem::replace(&mut count, numbers.len()) == numbers.len() {
            return count;
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(100))]

    #[test]
    fn the_matcher_and_the_automata_agree_with_the_regex_crate(
        pattern in patterns(),
        texts in texts(),
    ) {
        let (ours, peer) = (regex(&pattern), peer(&pattern));
        let automata = [ours.nfa(), ours.dfa(), ours.minimal_dfa()].map(Result::unwrap);
        for text in &texts {
            let expected = peer.is_match(text);
            prop_assert_eq!(ours.is_match(text), Ok(expected), "{:?}", text);
            let last = ours.derivatives(text).last().unwrap().unwrap();
            prop_assert_eq!(last.is_nullable(), expected, "{:?}", text);
            for automaton in &automata {
                prop_assert_eq!(accepts(automaton, 0, text), expected, "{:?}\n{}", text, automaton);
            }
        }
    }

    #[test]
    fn a_printed_expression_matches_what_may_follow(pattern in patterns(), texts in texts()) {
        let ours = regex(&pattern);
        for automaton in [ours.nfa(), ours.dfa(), ours.minimal_dfa()].map(Result::unwrap) {
            for (number, state) in automaton.states().enumerate().take(5) {
                let Some(printed) = read_back(&state.expression()) else { continue };
                for text in &texts {
                    let expected = Ok(accepts(&automaton, number, text));
                    prop_assert_eq!(printed.is_match(text), expected, "{:?} {:?}", state, text);
                }
            }
        }
    }

    #[test]
    fn a_minimal_dfa_is_deterministic_and_has_no_state_to_spare(pattern in patterns()) {
        let dfa = regex(&pattern).minimal_dfa().unwrap();
        let states = dfa.states().len();
        let (mut reached, mut pending) = (BTreeSet::from([0]), vec![0]);
        while let Some(state) = pending.pop() {
            for &c in ALPHABET {
                let targets = targets(&dfa, state, c);
                prop_assert!(targets.len() <= 1);
                pending.extend(targets.into_iter().filter(|&to| reached.insert(to)));
            }
        }
        prop_assert_eq!(reached.len(), states);
        // Only the empty language has a dead state of its own.
        let is_empty = !dfa.states().any(|state| state.is_accepting());
        prop_assert_eq!(distinct_states(&dfa), states + usize::from(!is_empty), "{}", dfa);
        prop_assert!(!is_empty || states == 1);
    }
}
