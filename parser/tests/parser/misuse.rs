//! Mistakes in the use of combinators are errors, and never panics.

use spinney::actions::ValueError;
use spinney::combinator::{Combinator, Rule, Rules, choice, pattern};
use spinney::grammar::Associativity::Left;
use spinney::{LimitError, Parser};

use crate::{DEEP, lark};

/// The message for a grammar whose start rule `s` is given its alternatives by `write`.
fn fault(write: impl FnOnce(&mut Rules, Rule<()>)) -> String {
    let mut rules = Rules::new();
    let start = rules.rule("s");
    write(&mut rules, start);
    rules.build(start).unwrap_err().to_string()
}

#[test]
fn a_rule_must_be_declared_once_and_have_an_alternative() {
    assert!(fault(|_, _| {}).starts_with("the rule `s` has no alternative"));
    assert_eq!(fault(|rules, _| _ = rules.rule::<u8>("s")), "the rule `s` is declared twice");
}

#[test]
fn a_rule_of_another_grammar_is_refused_wherever_it_is_used() {
    let foreign = Rules::new().rule::<()>("s");
    assert_eq!(
        fault(|it, s| _ = it.add(s, foreign)),
        "the rule `s` uses a rule from another `Rules`"
    );
    let expected = "a rule comes from another `Rules`";
    assert_eq!(fault(|rules, _| _ = rules.add(foreign, "a")), expected);
    assert_eq!(fault(|rules, _| _ = rules.priority(foreign, 1)), expected);
    assert_eq!(Rules::new().build(foreign).unwrap_err().to_string(), expected);
}

#[test]
fn a_faulty_alternative_is_refused() {
    let (five, two) = (5, 2);
    for (syntax, expected) in [
        ("".into_syntax(), "the rule `s` has an empty literal"),
        (("a".alias("x"), "b").map(drop), "on a part of an alternative"),
        ("a".weight(-1.0), "has the weight -1"),
        ("a".repeated(five..=two).map(drop), "at least 5 times and at most 2"),
        ("a".repeated(..0).map(drop), "at least 1 times and at most 0"),
        ("a".repeated(..=u32::MAX).map(drop), "the automaton limit"),
        (pattern("P", "(").map(drop), "the pattern is not valid"),
        (pattern("P", r"a|\g2444444444444").map(drop), "cannot call a group"),
        (pattern("P", r"(?<x>a\g<x>?b)").map(drop), "cannot call a group"),
        (pattern("P", "a").or(pattern("P", "b")).map(drop), "the terminal `P` has two patterns"),
    ] {
        let message = fault(|rules, start| _ = rules.add(start, syntax));
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn an_operator_must_be_a_terminal_and_have_one_level() {
    let with =
        |operators: &[&str]| fault(|it, s| _ = it.add(s, "plus").precedence(Left, operators));
    assert!(with(&["plsu"]).ends_with("is no terminal of the grammar (did you mean `plus`?)"));
    assert_eq!(with(&["plus", "plus"]), "the operator `plus` is given a level twice");
}

#[test]
fn nesting_has_a_limit_but_chains_of_choices_and_maps_have_none() {
    let mut rules = Rules::new();
    let start = rules.rule("s");
    rules.add(start, (0..DEEP).fold("a".into_syntax(), |inner, _| inner.repeated(1..).map(drop)));
    assert_eq!(rules.build(start).unwrap_err().limit(), Some(LimitError::Nesting(200)));

    let mut rules = Rules::new();
    let start = rules.rule("s");
    let word = |n: usize| format!("w{n}").as_str().map(move |()| n);
    let words = (1..1000).fold(word(0), |words, n| words.or(word(n)));
    rules.add(start, words).add(start, (0..DEEP).fold("a".map(|()| 0), |it, _| it.map(|n| n + 1)));
    let typed = rules.build(start).unwrap();
    assert_eq!(["w999", "a"].map(|text| typed.parse(text).unwrap()), [999, DEEP]);
}

#[test]
fn a_choice_of_nothing_never_matches() {
    let mut rules = Rules::new();
    let start = rules.rule("s");
    rules.add(start, ("a", choice::<&str>([]).optional()).map(|((), nothing)| nothing));
    assert_eq!(rules.build(start).unwrap().parse("a").unwrap(), None);
}

#[test]
fn a_tree_of_another_grammar_or_start_rule_has_no_value() {
    let mut rules = Rules::new();
    let (start, other) = (rules.rule("s"), rules.rule("other"));
    rules.add(start, "a").add(other, "a".map(|()| 1));
    let typed = rules.build(start).unwrap();
    let restarted = Parser::new(&typed.parser().grammar().clone().with_start("other").unwrap());
    for parser in [lark("s: \"a\""), restarted.unwrap()] {
        let tree = parser.parse("a").unwrap().first_tree().unwrap();
        assert!(matches!(typed.value(tree), Err(ValueError::ForeignTree)));
    }
}
