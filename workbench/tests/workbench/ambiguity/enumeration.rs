//! The search and the explanation on random grammars, against parsing every short text.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use proptest::sample::select;
use spinney::ambiguity::explain;
use spinney::forest::Child;
use spinney::{Forest, Parser};

use super::search_within;

/// The name of a rule, and two of its alternatives.
type Kind = (String, [usize; 2]);

/// Three rules over `symbols`, which keep all their tokens.
fn rules(symbols: &'static [&str]) -> impl Strategy<Value = String> {
    let item = (select(symbols), select(&["", "", "", "", "", "", "", "", "?", "*", "+"][..]));
    let item = item.prop_map(|(symbol, operator)| format!("{symbol}{operator}"));
    let items = prop_oneof![1 => Just(vec![]), 12 => prop::collection::vec(item, 1..4)];
    let alternative = (items, select(&["", "", "", "", " -> other"][..]));
    let alternative = alternative.prop_map(|(items, alias)| items.join(" ") + alias);
    prop::array::uniform3(prop::collection::vec(alternative, 1..4)).prop_map(|rules| {
        let lines = ["s", "t", "u"].iter().zip(rules);
        lines
            .map(|(name, alternatives)| format!("!{name}: {}\n", alternatives.join(" | ")))
            .collect()
    })
}

fn texts(letters: &str, longest: usize) -> Vec<String> {
    let (mut texts, mut done) = (vec![String::new()], 0);
    while texts[done].len() < longest {
        let longer: Vec<_> = letters.chars().map(|c| format!("{}{c}", texts[done])).collect();
        texts.extend(longer);
        done += 1;
    }
    texts
}

/// The pairs of alternatives by which one node has two different lists of children.
fn kinds(forest: &Forest<'_>) -> BTreeSet<Kind> {
    let grammar = forest.grammar();
    let (mut next, mut seen, mut kinds) = (vec![forest.root()], BTreeSet::new(), BTreeSet::new());
    kinds.extend(forest.root().is_partial().then(|| ("s".to_owned(), [0, 0])));
    while let Some(node) = next.pop() {
        let mut lists = Vec::new();
        for derivation in node.derivations() {
            lists.extend(derivation.alternative_index());
            for child in derivation.children() {
                if let Child::Node(child) = child {
                    lists.extend(derivation.alternative_index().filter(|_| child.is_partial()));
                    next.extend(seen.insert(child.id()).then_some(child));
                }
            }
        }
        lists.sort_unstable();
        for (index, &a) in lists.iter().enumerate() {
            let name = grammar.name(node.rule().unwrap());
            kinds.extend(lists[index + 1..].iter().map(|&b| (name.to_owned(), [a, b])));
        }
    }
    kinds
}

/// Every token of these grammars is one of `letters`.
fn check(grammar: &str, letters: &str, longest: usize) -> Result<(), TestCaseError> {
    let parser = Parser::from_lark(grammar).unwrap();
    let mut expected = BTreeMap::new();
    for text in texts(letters, longest) {
        let Ok(forest) = parser.parse(&text) else { continue };
        let explanation = explain(&forest).unwrap();
        prop_assert_eq!(explanation.ambiguities().is_empty(), forest.count() == 1, "{}", text);
        for kind in kinds(&forest) {
            expected.entry(kind).or_insert(text.len());
        }
    }

    // The search is exponential at worst, so on a few grammars it stops short of `longest`.
    let report = search_within(&parser, longest, 3_000_000);
    let is_covered = |length| report.searched_length().is_none_or(|covered| length <= covered);
    expected.retain(|_, length| is_covered(*length));
    let mut found = BTreeMap::new();
    for witness in report.witnesses() {
        let rule = parser.grammar().name(witness.ambiguity().rule()).to_owned();
        let kind = (rule, witness.alternatives());
        let forest = parser.parse(witness.sentence()).unwrap();
        prop_assert!(witness.is_text() && kinds(&forest).contains(&kind), "{}", witness);
        prop_assert_ne!(witness.trees()[0], witness.trees()[1]);
        found.extend(is_covered(witness.length()).then_some((kind, witness.length())));
    }
    prop_assert_eq!(&found, &expected, "{}\n{}", grammar, report);

    match report.searched_length() {
        Some(length) => prop_assert!(length == longest || report.limit_reached().is_some()),
        None => {
            let longer = texts(letters, longest + 1);
            let forests = longer.iter().filter_map(|text| parser.parse(text).ok());
            let new = forests.flat_map(|it| kinds(&it)).find(|kind| !found.contains_key(kind));
            prop_assert_eq!(new, None, "{}\n{}", grammar, report);
        }
    }
    Ok(())
}

#[test]
fn a_cycle_does_not_hide_two_ways_through_one_alternative() {
    // In `ca` the `c` is a `t` or an `A`. In `aa` only the inner `s` has two trees, by the cycle.
    check("!s: t t s | t A s*\n!t: B |\nA: /[ac]/\nB: /[bc]/", "abc", 3).unwrap();
}

#[test]
fn nor_does_the_cycle_of_a_child() {
    // `u` is `t A` or `t t A` in `aaa`. In `aa` it is only the first, whatever the `t` does.
    check("!s: t u? t\n!t: t+ | A\n!u: t t? A\nA: \"a\"", "a", 5).unwrap();
    // The same with cycles through two rules.
    check("!s: u t A\n!t: u | A\n!u: t | t B | B\nA: \"a\"\nB: \"b\"", "ab", 5).unwrap();
    check("!s: t | A\n!t: s | t s? B\nA: \"a\"\nB: \"b\"", "ab", 5).unwrap();
}

#[test]
fn an_alternative_on_a_cycle_is_also_tried_with_its_other_children() {
    // `b` is `t B` with an empty `t`, or a `t` alone that leads back to `s`.
    check("!s: A | t B*\n!t: u |\n!u: s\nA: \"a\"\nB: \"b\"", "ab", 3).unwrap();
}

#[test]
fn two_rules_with_one_alias_give_trees_that_read_differently() {
    check("s: t | u\nt: A -> other\nu: A -> other\nA: \"a\"", "a", 1).unwrap();
}

#[test]
fn a_search_that_runs_out_of_steps_among_cycles_still_reports() {
    check("%right B\n!s: t\n!t: t* B? s*\nB: \"b\"", "b", 5).unwrap();
}

const PLAIN: &[&str] = &["s", "t", "u", "A", "B", "A", "B"];

proptest! {
    #![proptest_config(ProptestConfig::with_cases(100))]

    #[test]
    fn each_ambiguity_is_found_at_its_least_length(rules in rules(PLAIN)) {
        check(&format!("{rules}A: \"a\"\nB: \"b\""), "ab", 5)?;
    }

    #[test]
    fn so_it_is_where_terminals_tie(rules in rules(PLAIN)) {
        check(&format!("{rules}A: /[ac]/\nB: /[bc]/"), "abc", 3)?;
    }

    #[test]
    fn so_it_is_where_the_text_can_be_cut_in_several_ways(rules in rules(PLAIN)) {
        check(&format!("%lexer scannerless\n{rules}A: /a+/\nB: /ab|b|c+b/\n%ignore \"c\""), "abc", 3)?;
    }

    #[test]
    fn so_it_is_under_precedence(rules in rules(PLAIN)) {
        check(&format!("%left A\n%right B\n{rules}A: \"a\"\nB: \"b\""), "ab", 5)?;
    }
}
