//! The forests of well-known grammars. One snapshot serves all the engines.

use spinney::Parser;

use crate::{cfg, each_engine, forest, lark};

#[track_caller]
fn assert_snapshot(name: &str, parser: &Parser, text: &str, count: &str) {
    assert_eq!(forest(parser, text).count().to_string(), count);
    insta::allow_duplicates! {
        for parser in each_engine(parser) {
            insta::assert_snapshot!(name, parser.parse(text).unwrap(), text);
        }
    }
}

#[test]
fn three_operators_group_in_five_ways() {
    assert_snapshot("sums_and_products", &cfg("E -> E + E | E * E | n"), "n+n*n+n", "5");
}

#[test]
fn an_else_may_belong_to_either_if() {
    let parser = cfg("stmt -> if c then stmt | if c then stmt else stmt | go");
    assert_snapshot("dangling_else", &parser, "if c then if c then go else go", "2");
}

#[test]
fn brackets_that_may_be_empty_and_doubled_have_cycles() {
    assert_snapshot("brackets", &cfg("B -> ε | (B) | BB"), "()", "infinite");
}

#[test]
fn binary_trees_in_prefix_form_are_counted_by_catalan() {
    assert_snapshot("prefix_trees", &cfg("S -> iSS | ε"), "iii", "5");
}

#[test]
fn a_palindrome_keeps_none_of_its_false_middles() {
    assert_snapshot("palindrome", &cfg("P -> aPa | bPb | a | b | ε"), "abaaba", "1");
}

#[test]
fn a_minus_may_be_prefix_or_infix() {
    let parser = lark(
        r#"start: e+
           e: e "-" e -> subtract | "-" e -> negate | NAME
           NAME: /[a-z]/"#,
    );
    // (-a)-b, -(a-b), and the list of -a and -b.
    assert_snapshot("minus", &parser, "-a-b", "3");
}

#[test]
fn a_prepositional_phrase_attaches_to_the_noun_or_the_verb() {
    let parser = cfg(include_str!("../../grammars/english.cfg"));
    assert_snapshot("attachment", &parser, "I saw the man with the telescope", "2");
}

#[test]
fn long_alternatives_share_their_first_children() {
    // Three cuts among the four places between five letters, with no part longer than two.
    assert_snapshot("partial_nodes", &cfg("S -> AAAA\nA -> a | aa"), "aaaaa", "4");
}

#[test]
fn operators_and_repeats_add_no_trees() {
    for grammar in [
        r#"start: ("a"?)* "a"*"#,
        r#"start: "a"+ | "a"+ | "a" "a" "a" "a""#,
        r#"start: ("a" | "a" "a")+"#,
        r#"start: "a"~0..3 "a"~0..3"#,
    ] {
        assert_eq!(forest(&lark(grammar), "aaaa").count(), 1, "{grammar}");
    }
}

#[test]
fn an_alias_makes_another_tree() {
    let parser = lark(r#"start: "a" -> one | "a"+ -> many | "a" "a"? -> one"#);
    assert_eq!(crate::trees(&parser, "a"), ["(one)", "(many)"]);
    assert_eq!(crate::trees(&parser, "aa"), ["(many)", "(one)"]);
}

#[test]
fn a_cycle_counts_only_if_a_parse_can_reach_it() {
    let parser = cfg("S -> a | Lb\nL -> L | a");
    assert_eq!(forest(&parser, "a").count(), 1);
    assert!(forest(&parser, "ab").count().is_infinite());
    assert_eq!(crate::trees(&parser, "ab"), [r#"(S (L "a") "b")"#]);
}

#[test]
fn a_repeated_empty_rule_is_a_cycle() {
    let parser = lark("start: gap* \"a\"\ngap:");
    assert!(forest(&parser, "a").count().is_infinite());
    assert_eq!(crate::trees(&parser, "a")[0], "(start)");
}
