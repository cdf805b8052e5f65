//! How the cost of a parse, forest included, grows with its input. Work is counted, never timed.

use spinney::Parser;

use crate::{cfg, each_engine, lark, linear_engines};

/// The steps and the bytes of a parse from a cold cache, for each of two inputs, as ratios.
fn growth(parser: &Parser, texts: &[String; 2]) -> [f64; 2] {
    let [small, large] = texts.each_ref().map(|text| {
        let (result, work) = parser.clone().with_engine(parser.engine()).parse_counting(text);
        assert_eq!(result.err(), None);
        work
    });
    assert!(large.steps() > small.steps(), "{} counts no steps", parser.engine());
    [large.steps() as f64 / small.steps() as f64, large.memory() as f64 / small.memory() as f64]
}

/// Eight times the input may take ten times the steps. Arrays double, so memory gets more room.
#[track_caller]
fn assert_linear(parser: &Parser, text: impl Fn(usize) -> String) {
    let texts = [1000, 8000].map(text);
    for parser in linear_engines(parser) {
        let [steps, memory] = growth(&parser, &texts);
        let engine = parser.engine();
        assert!(
            steps <= 10.0 && memory <= 17.0,
            "{engine}: {steps:.1} × steps, {memory:.1} × memory"
        );
    }
}

#[test]
fn left_recursion_is_linear() {
    assert_linear(&cfg("S -> Sa | a"), |n| "a".repeat(n));
    assert_linear(&cfg("S -> Sa | ε"), |n| "a".repeat(n));
}

#[test]
fn right_recursion_is_linear() {
    assert_linear(&cfg("S -> aS | a"), |n| "a".repeat(n));
    assert_linear(&cfg("S -> aS | ε"), |n| "a".repeat(n));
}

#[test]
fn right_recursion_is_linear_where_one_token_of_lookahead_cannot_end_it() {
    assert_linear(&cfg("S -> Aab\nA -> aA | ε"), |n| "a".repeat(n) + "b");
}

#[test]
fn right_recursion_is_linear_through_other_rules() {
    assert_linear(&cfg("S -> Aac\nA -> aB | ε\nB -> C\nC -> bA"), |n| "ab".repeat(n) + "ac");
}

#[test]
fn earley_is_linear_on_right_recursion_before_an_empty_rule() {
    let texts = [1000, 8000].map(|n| "a".repeat(n) + "b");
    let [steps, _] = growth(&cfg("S -> Aab\nA -> aAE | ε\nE -> ε"), &texts);
    assert!(steps <= 10.0, "{steps:.1} × steps");
}

#[test]
fn right_recursion_is_linear_when_the_lexer_keeps_asking_what_may_follow() {
    // The longest match is never one that the parser can take.
    let parser = lark("start: list | \"!\" PAIR\nlist: \"a\" list |\nPAIR: \"aa\"");
    assert_linear(&parser, |n| "a".repeat(n));
}

#[test]
fn nesting_is_linear() {
    assert_linear(&cfg("S -> (S)S | ε"), |n| "(".repeat(n) + &")".repeat(n));
}

#[test]
fn nesting_is_linear_in_indirect_left_recursion() {
    let parser = cfg("E -> S | T\nS -> E+T\nT -> P | F\nP -> T*F\nF -> (E) | a");
    assert_linear(&parser, |n| "(a+".repeat(n / 4) + "a" + &"*a)".repeat(n / 4));
}

#[test]
fn nesting_is_linear_where_several_rules_begin_alike() {
    let shared = cfg("S -> B | C\nB -> Ax\nC -> Ay\nA -> (S) | a");
    assert_linear(&shared, |n| "(".repeat(n / 2) + "ax" + &")y".repeat(n / 2));
    let apart = cfg("S -> Ax | By\nA -> (A) | a\nB -> (B) | a");
    assert_linear(&apart, |n| "(".repeat(n / 2) + "a" + &")".repeat(n / 2) + "y");
}

#[test]
fn repetition_is_linear_where_two_loops_of_one_rule_compete() {
    for grammar in ["l: l \"a\"+ |", "l: m \"a\"+ |\nm: l", "l: (\"a\" | e)*\ne:"] {
        assert_linear(&lark(&format!("start: l\n{grammar}")), |n| "a".repeat(n));
    }
}

#[test]
fn right_recursion_is_linear_where_lookahead_rules_out_its_end() {
    assert_linear(&cfg("A -> aAE | ε\nE -> b | ε"), |n| "a".repeat(n));
}

#[test]
fn repetition_is_linear() {
    assert_linear(&lark("start: item (\",\" item)*\nitem: \"a\"+"), |n| "aa,".repeat(n) + "a");
}

#[test]
fn local_ambiguity_is_linear() {
    assert_linear(&cfg("S -> SE; | ε\nE -> E+E | a"), |n| "a+a+a;".repeat(n / 2));
}

#[test]
fn json_and_c_are_linear() {
    let json = lark(include_str!("../../grammars/json.lark"));
    assert_linear(&json, |n| format!("[{}0]", r#"{"a": [1, null]}, "#.repeat(n / 2)));
    let c = lark(include_str!("../../grammars/c.lark"));
    assert_linear(&c, |n| "int f(T a) { a * b; return (a) - 1; }\n".repeat(n / 8));
}

#[test]
fn lexing_is_linear_where_a_terminal_fails_far_ahead() {
    for lexer in ["longest", "contextual"] {
        let parser = lark(&format!("start: (\"a\" | /a+b/)*\n%lexer {lexer}"));
        assert_linear(&parser, |n| "a".repeat(n));
    }
}

#[test]
fn lexing_is_linear_where_an_unwanted_terminal_matches_far_ahead() {
    let parser = lark("start: \"a\"* | \"!\" /.+/s");
    assert_linear(&parser, |n| "a".repeat(4 * n));
}

#[test]
fn no_engine_is_worse_than_cubic() {
    let texts = [30, 90].map(|n| "b".repeat(n));
    for parser in each_engine(&cfg("S -> SSS | SS | b")) {
        // Cubic is 27 and quartic 81.
        let [steps, memory] = growth(&parser, &texts);
        let engine = parser.engine();
        assert!(
            steps <= 35.0 && memory <= 56.0,
            "{engine}: {steps:.1} × steps, {memory:.1} × memory"
        );
    }
}

#[test]
fn a_forest_is_cubic_however_long_the_alternatives() {
    let parser = cfg("S -> SSSSSS | SS | b");
    let [small, large] = [25, 50].map(|n| parser.parse(&"b".repeat(n)).unwrap().size());
    // Cubic is 8 and quartic 16.
    assert!(large < 12 * small, "{small} derivations, then {large}");
}
