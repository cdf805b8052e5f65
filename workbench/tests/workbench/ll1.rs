//! Conflicts, what their absence proves, and the LL(1) parser against the general one.

use proptest::prelude::*;
use spinney::{Lexer, LimitError, Limits, Notation, ParseError, Parser, ll1};

use crate::{cfg, json, lark, parser, random, strings};

fn conflicts(parser: &Parser) -> Vec<String> {
    ll1::Table::new(parser).unwrap().conflicts().map(|it| it.to_string()).collect()
}

/// If the table has no conflict, no text has two trees and both parsers say the same.
fn hold_to_the_engines(grammar: &str, alphabet: &str) {
    let general = lark(grammar);
    // The table is over tokens, and the dynamic lexer may cut one text into them in several ways.
    if general.grammar().lexer() == Lexer::Dynamic || !ll1::Table::new(&general).unwrap().is_ll1() {
        return;
    }
    let scannerless = general.grammar().lexer() == Lexer::Scannerless;
    let predictive = (!scannerless).then(|| ll1::Parser::new(&general).unwrap());
    for text in strings(alphabet, 5) {
        let tree = general.parse(&text).map(|forest| {
            assert!(!forest.is_ambiguous(), "{text:?}");
            forest.first_tree().unwrap()
        });
        if let Some(predictive) = &predictive {
            assert_eq!(predictive.parse(&text), tree, "{text:?}");
            assert_eq!(predictive.recognize(&text), tree.map(drop), "{text:?}");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(500))]

    #[test]
    fn without_conflicts_there_is_one_tree_and_the_parser_finds_it(grammar in random::ebnf()) {
        hold_to_the_engines(&grammar, "abc");
    }

    #[test]
    fn that_holds_under_every_lexer_when_terminals_overlap(grammar in random::lexical()) {
        hold_to_the_engines(&grammar, "ab ");
    }
}

#[test]
fn brackets_conflict_when_left_recursive_and_not_otherwise() {
    assert_eq!(conflicts(&cfg("B -> ε | B ( B )")), [r#"on "(", `B` can be `ε` or `B "(" B ")"`"#]);
    assert_eq!(conflicts(&cfg("B -> ε | ( B ) B")), [""; 0]);
}

#[test]
fn a_common_prefix_is_a_conflict() {
    assert_eq!(conflicts(&cfg("S -> a b | a c")), [r#"on "a", `S` can be `"a" "b"` or `"a" "c"`"#]);
}

#[test]
fn an_operator_conflicts_with_what_follows_it() {
    assert_eq!(
        conflicts(&lark(r#"list: "x" ("," "x")* ","?"#)),
        [r#"on ",", `("," "x")*` can be `"," "x" ("," "x")*` or `ε`"#]
    );
}

#[test]
fn terminals_that_tie_conflict_and_a_keyword_does_not() {
    assert_eq!(
        conflicts(&lark("s: INT | HEX\nINT: /[0-9]+/\nHEX: /[0-9a-f]+/")),
        [r#"at the text "0", the token can be INT or HEX, and so `s` can be `INT` or `HEX`"#]
    );
    assert_eq!(conflicts(&lark("s: \"if\" | NAME\nNAME: /[a-z]+/")), [""; 0]);
}

#[test]
fn a_scannerless_token_that_can_end_in_two_places_is_a_conflict() {
    let words = |body| lark(&format!("s: {body}\nW: /[a-z]+/\n%lexer scannerless"));
    assert_eq!(conflicts(&words("W W")), [r#"a token of W can end in two places in "aa""#]);
    assert_eq!(conflicts(&words(r#"W "," W"#)), [""; 0]);
}

#[test]
fn terminals_too_large_to_compare_leave_the_table_but_no_proof() {
    let parser = lark("s: /[ab]*a[ab]{30}/").with_limits(Limits::new().with_automaton(1000));
    let table = ll1::Table::new(&parser).unwrap();
    assert_eq!(table.productions().count(), 1);
    assert!(table.conflicts().map(|it| it.is_lexical()).eq([true]));
}

#[test]
fn the_rows_of_operators_follow_their_rule_in_written_order() {
    let table = ll1::Table::new(&lark("s: (a b*)? b~1..3\na: \"a\"\nb: \"b\"")).unwrap();
    let mut heads: Vec<_> = table.productions().map(|it| it.head()).collect();
    heads.dedup();
    assert_eq!(heads, ["s", "(a b*)?", "b*", "b~0..2", "b?", "a", "b"]);
}

#[test]
fn the_parser_shapes_and_places_nodes_as_the_engines_do() {
    let (general, text) = (json(), r#" {"a": [1, {}, [ ]], "b" : null} "#);
    let tree = ll1::Parser::new(&general).unwrap().parse(text).unwrap();
    let expected = general.parse(text).unwrap().first_tree().unwrap();
    assert_eq!(tree.to_string(), expected.to_string());
    assert_eq!(tree, expected);
}

#[test]
fn depth_takes_no_stack_and_obeys_the_limits() {
    let text = "[".repeat(200_000) + &"]".repeat(200_000);
    let tree = ll1::Parser::new(&json()).unwrap().parse(&text).unwrap();
    assert_eq!(tree.root().span(), 0..text.len());
    let limited = ll1::Parser::new(&json().with_limits(Limits::new().with_steps(100_000))).unwrap();
    assert_eq!(limited.recognize(&text), Err(ParseError::Limit(LimitError::Steps(100_000))));
}

#[test]
fn the_parser_refuses_a_conflict_at_its_place_and_the_scannerless_lexer() {
    let error = ll1::Parser::new(&cfg("S -> a\n | a b")).unwrap_err().to_string();
    assert_eq!(error, r#"2:4: the grammar is not LL(1): on "a", `S` can be `"a"` or `"a" "b"`"#);
    let error = ll1::Parser::new(&parser(Notation::Abnf, "s = \"a\"")).unwrap_err();
    assert!(error.message().contains("scannerless"));
}
