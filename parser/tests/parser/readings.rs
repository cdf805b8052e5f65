//! Combinator alternatives that fit the same children, and the ways to choose among their values.

use std::time::Duration;

use proptest::prelude::*;
use spinney::actions::ValueError;
use spinney::combinator::{Combinator, Rules, TypedParser, choice, pattern};
use spinney::{Engine, Lexer, LimitError, Limits, ParseError};

use crate::cases;

#[test]
fn alternatives_with_the_same_symbols_and_other_maps_each_give_a_value() {
    for &engine in Engine::ALL {
        let mut rules = Rules::new();
        let word = rules.rule("word");
        rules.add(word, "saw".map(|()| "noun")).add(word, "saw".map(|()| "verb").weight(2.0));
        let typed = rules.build(word).unwrap().with_engine(engine);
        let forest = typed.parser().parse("saw").unwrap();
        assert_eq!(Vec::from_iter(typed.values(&forest).map(Result::unwrap)), ["noun", "verb"]);
        assert_eq!(typed.parse("saw").unwrap(), "noun");
        assert_eq!(typed.best_value(&forest).unwrap(), "verb");
        assert!(matches!(typed.parser().parse_tree("saw"), Err(ParseError::Ambiguous(_))));
    }
}

#[test]
fn alternatives_merge_only_if_they_share_their_maps_and_their_weight() {
    let count = |weight| {
        let mut rules = Rules::new();
        let word = rules.rule("word");
        rules.add(word, choice(["a".weight(1.0), "a".weight(weight)]).map(|()| 1));
        rules.build(word).unwrap().parser().parse("a").unwrap().count()
    };
    assert_eq!(count(1.0), 1);
    assert_eq!(count(0.5), 2);
}

/// Lists of numbers, each with the first of the widths 8 and 16 that it fits in.
fn widths() -> TypedParser<Vec<u32>> {
    let mut rules = Rules::new();
    let (list, number) = (rules.rule("list"), rules.rule("number"));
    let digits = pattern("N", "[0-9]+");
    rules.add(list, number.repeated(0..)).ignore(" ");
    rules.add(number, (&digits).try_map(|it| it.parse::<u8>().map(|_| 8)));
    rules.add(number, digits.try_map(|it| it.parse::<u16>().map(|_| 16)));
    rules.build(list).unwrap()
}

#[test]
fn the_first_value_that_succeeds_is_found_without_trying_every_tree_before_it() {
    // The only tree that succeeds is the last of 2^100.
    let (typed, text) = (widths(), "300 ".repeat(100));
    assert_eq!(typed.first_ok_value(&typed.parser().parse(&text).unwrap()).unwrap(), [16; 100]);
}

#[test]
fn if_no_tree_succeeds_the_error_is_that_of_the_first() {
    let typed = widths();
    let value = typed.first_ok_value(&typed.parser().parse("1 300 70000").unwrap());
    assert!(matches!(value, Err(ValueError::Action(it)) if it.span() == (2..5)));
}

#[test]
fn a_deadline_ends_the_search_for_a_value() {
    let typed = widths().with_limits(Limits::new().with_timeout(Duration::from_millis(300)));
    let text = "1 ".repeat(100) + "70000";
    let value = typed.first_ok_value(&typed.parser().parse(&text).unwrap());
    assert!(matches!(value, Err(ValueError::Limit(LimitError::Timeout(_)))), "{value:?}");
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn the_first_value_that_succeeds_is_the_first_such_among_all_values(
        text in "[0-4]( ?- ?[0-4]){0,4}",
        modulus in 2..6i64,
        lexer in prop::sample::select(&[Lexer::Contextual, Lexer::Scannerless, Lexer::Dynamic][..]),
    ) {
        let mut rules = Rules::new();
        let [e, bias] = ["e", "bias"].map(|name| rules.rule::<i64>(name));
        let check = move |it: i64| if it % modulus == 0 { Err("a multiple") } else { Ok(it) };
        let digit = pattern("N", "[0-9]").try_map(|it| it.parse::<i64>());
        rules.add(e, (e, "-", e).try_map(move |(a, (), b)| check(3 * a - b)));
        rules.add(e, (bias, digit, bias).try_map(move |(a, b, c)| check(a + b + 2 * c)));
        rules.add(bias, ().try_map(move |()| check(2))).add(bias, ().map(|()| 1));
        rules.ignore(" ").lexer(lexer);
        let typed = rules.build(e).unwrap();
        let forest = typed.parser().parse(&text).unwrap();
        let expected = typed.values(&forest).take(1000).find_map(Result::ok);
        if expected.is_some() || text.len() < 5 {
            prop_assert_eq!(typed.first_ok_value(&forest).ok(), expected);
        }
    }
}
