//! Actions over a whole forest.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};

use spinney::actions::{Actions, Cause, Phrase, ValueError};
use spinney::grammar::Shape;
use spinney::{Cancel, Grammar, Lexer, LimitError, Limits, Parser};

use crate::lark;

const PAIRS: &str = "s: s s -> pair | A\nA: \"a\"";

/// Says all that an action is shown.
fn describe(phrase: &Phrase<'_>, values: Vec<String>) -> Result<String, Cause> {
    let span = Some(phrase.span()).filter(|span| !span.is_empty());
    Ok(format!("({} {span:?} {:?} {})", phrase.name(), phrase.leaves(), values.join(" ")))
}

/// Actions for `A` and for every node but those called `quiet`.
fn describing(grammar: &Grammar) -> Actions<'static, String> {
    let mut names = BTreeSet::from(["A"]);
    for (_, rule) in grammar.rules() {
        let own = (rule.shape() != Shape::Inline).then(|| rule.label());
        names.extend(rule.alternatives().iter().filter_map(|it| it.alias().or(own)));
    }
    names.remove("quiet");
    let add = |actions: Actions<'static, _>, name| actions.on_list(name, describe).unwrap();
    names.into_iter().fold(Actions::new(grammar), add)
}

#[test]
fn the_values_of_a_forest_are_those_of_its_trees() {
    let grammars = [
        "s: s s | A | B",
        r#"?s: s "b" s -> op | "b" s | s s | A"#,
        "s: _x _x\n_x: A | B | _x _x | t\n?t: A B? |",
        "s: (x | y)*\nx: A | A B\n?y: B | quiet\nquiet: A",
        r#"s: "a"? A* "a"? (t | "b")*\nt: B | "a" B"#,
        "s: s | t | A s\n?t: s | B |",
        "s: e* A e* B?\ne:",
        "s: (W | A)+\nW: /[ab]+/",
        "s: list{A} list{t}\nlist{x}: x*\n!t: \"a\" | \"b\"",
    ];
    let texts = ["", "a", "b", "a b", "aa", " ba ", "aba", "a ab", "abab", "a b a a"];
    for rules in grammars {
        let rules = rules.replace(r"\n", "\n");
        let grammar =
            lark(&format!("{rules}\nA: \"a\"\nB: \"b\"\n%ignore \" \"")).grammar().clone();
        let (actions, mut ambiguous) = (describing(&grammar), false);
        for lexer in [Lexer::Contextual, Lexer::Scannerless] {
            let parser = Parser::new(&grammar.clone().with_lexer(lexer)).unwrap();
            for forest in texts.iter().filter_map(|text| parser.parse(text).ok()) {
                let expected =
                    BTreeSet::from_iter(forest.trees().map(|it| actions.value(&it).unwrap()));
                let mut values = actions.all_values(&forest).unwrap();
                values.sort();
                assert_eq!(values, Vec::from_iter(expected), "{rules} {lexer} {:?}", forest.text());
                ambiguous |= forest.is_ambiguous();
            }
        }
        assert!(ambiguous || rules.contains("\"a\"?"), "{rules}");
    }
}

#[test]
fn a_shared_node_is_evaluated_once() {
    let (parser, calls, n) = (lark(PAIRS), AtomicUsize::new(0), 40);
    let actions = Actions::<usize>::new(parser.grammar()).on("A", |_, []| Ok(1)).unwrap();
    let actions = actions.on("pair", |_, [a, b]| {
        calls.fetch_add(1, Ordering::Relaxed);
        Ok(a + b)
    });
    assert_eq!(actions.unwrap().all_values(&parser.parse(&"a".repeat(n)).unwrap()).unwrap(), [n]);
    // One call for each start, split and end.
    assert_eq!(calls.into_inner(), (n + 1) * n * (n - 1) / 6);
}

#[test]
fn a_failure_rules_out_its_trees_and_is_the_result_only_if_none_is_left() {
    let parser = lark(PAIRS);
    let balanced = Actions::<u8>::new(parser.grammar())
        .on("A", |_, []| Ok(0))
        .and_then(|it| {
            it.on("pair", |_, [a, b]| (a == b).then_some(a + 1).ok_or("lopsided".into()))
        })
        .unwrap();
    assert_eq!(balanced.all_values(&parser.parse("aaaaaaaa").unwrap()).unwrap(), [3]);
    let error = balanced.all_values(&parser.parse("aaa").unwrap()).unwrap_err();
    assert_eq!(error.to_string(), "1:1: lopsided");
}

#[test]
fn a_missing_action_is_an_error_even_if_other_trees_have_values() {
    let parser = lark("s: A A -> known | A A -> forgotten\nA: \"a\"");
    let actions = Actions::new(parser.grammar()).on("known", |_, []| Ok(())).unwrap();
    let error = actions.all_values(&parser.parse("aa").unwrap()).unwrap_err();
    assert_eq!(error.to_string(), "1:1: there is no action for `forgotten`");
}

#[test]
fn too_many_values_meet_the_limits_of_the_parse() {
    let (text, cancel) = ("a".repeat(25), Cancel::new());
    for (limits, expected) in [
        (Limits::new().with_steps(300_000), LimitError::Steps(300_000)),
        (Limits::new().with_memory(1 << 20), LimitError::Memory(1 << 20)),
        (Limits::new().with_cancel(cancel.clone()), LimitError::Cancelled),
    ] {
        let parser = lark(PAIRS).with_limits(limits);
        let forest = parser.parse(&text).unwrap();
        if expected == LimitError::Cancelled {
            cancel.cancel();
        }
        let result = describing(parser.grammar()).all_values(&forest);
        assert!(matches!(result, Err(ValueError::Limit(limit)) if limit == expected), "{result:?}");
    }
}

#[test]
fn a_node_with_more_empty_children_than_fit_in_memory_meets_the_limit() {
    let doubling = String::from_iter((0..15).map(|n| format!("_r{n}: _r{0} _r{0}\n", n + 1)));
    let parser = lark(&format!("s: _r0 A\n{doubling}_r15: e\ne:\nA: \"a\""));
    let forest = parser.with_limits(Limits::new().with_memory(1 << 20)).parse("a").unwrap();
    let result = describing(forest.grammar()).all_values(&forest);
    assert!(matches!(result, Err(ValueError::Limit(LimitError::Memory(_)))), "{result:?}");
}
