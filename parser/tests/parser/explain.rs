//! The report on an ambiguous input.

use spinney::ambiguity::{Ambiguity, Explanation, explain, only_tree};
use spinney::{Cancel, Engine, LimitError, Limits, ParseError, Parser};

const ARITHMETIC: &str = include_str!("../../../grammars/arithmetic.lark");
const C: &str = include_str!("../../../grammars/c.lark");

fn explained(grammar: &str, text: &str) -> Explanation {
    explain(&Parser::from_lark(grammar).unwrap().parse(text).unwrap()).unwrap()
}

fn bracketed(ambiguity: &Ambiguity) -> Vec<&str> {
    ambiguity.readings().iter().map(|reading| reading.bracketed()).collect()
}

#[track_caller]
fn assert_readings(grammar: &str, text: &str, expected: &[&[&str]]) {
    let explanation = explained(grammar, text);
    assert_eq!(Vec::from_iter(explanation.ambiguities().iter().map(bracketed)), expected);
}

#[test]
fn an_input_with_one_tree_has_nothing_to_explain() {
    assert_readings(ARITHMETIC, "(1+2)*3", &[]);
}

#[test]
fn only_the_smallest_spans_are_shown() {
    assert_readings(ARITHMETIC, "1+2*3-4", &[&["1+(2*3)", "(1+2)*3"], &["(2*3)-4", "2*(3-4)"]]);
}

#[test]
fn an_ambiguity_that_all_readings_share_does_not_hide_the_one_around_it() {
    let expected: &[&[&str]] = &[&["1+[(2-3-4)*5]", "[1+(2-3-4)]*5"], &["(2-3)-4", "2-(3-4)"]];
    assert_readings(ARITHMETIC, "1+(2-3-4)*5", expected);
}

#[test]
fn each_reading_points_to_its_line_of_the_grammar() {
    let explanation = explained(ARITHMETIC, "1+2*3");
    let readings = explanation.ambiguities()[0].readings();
    for (reading, written) in readings.iter().zip([r#"expr "+" expr"#, r#"expr "*" expr"#]) {
        let [line] = reading.grammar_lines() else { panic!("{reading}") };
        let number = line.place().unwrap().position().line;
        assert!(ARITHMETIC.lines().nth(number - 1).unwrap().contains(written));
        assert!(line.to_string().starts_with(&format!("expr: {written}")));
    }
}

#[test]
fn rules_are_named_where_brackets_would_not_differ() {
    assert_readings("s: a | b\na: \"x\"\nb: \"x\"", "x", &[&["(a: x)", "(b: x)"]]);
    assert_readings("s: \"x\" -> a | \"x\" -> b", "x", &[&["(a: x)", "(b: x)"]]);
    assert_readings("s: A | B\nA: /x/\nB: /x|y/", "x", &[&["(A: x)", "(B: x)"]]);
    assert_readings(
        "s: _a | _b\n_a: \"x\"\n_b: \"x\"",
        "x",
        &[&["(s: (_a: (\"x\": x)))", "(s: (_b: (\"x\": x)))"]],
    );
}

#[test]
fn in_a_list_the_span_is_the_ambiguous_item() {
    let text = "void f() {\n  int x;\n  a * b;\n  x = 1;\n  c *\n d;\n}";
    let explanation = explained(C, text);
    let [ambiguity] = explanation.ambiguities() else { panic!("{explanation}") };
    let found =
        ambiguity.occurrences().iter().map(|it| (it.position().to_string(), &text[it.span()]));
    assert_eq!(Vec::from_iter(found), [("3:3".into(), "a * b;"), ("5:3".into(), "c *\n d;")]);
    let outermost = ambiguity.readings().iter().map(|it| it.grammar_lines()[0].to_string());
    let outermost: Vec<_> = outermost.collect();
    assert!(outermost[0].starts_with("declaration:"), "{outermost:?}");
    assert!(outermost[1].contains(r#"expression? ";""#), "{outermost:?}");
}

#[test]
fn brackets_are_of_a_kind_that_the_text_does_not_hold() {
    let readings = ["if (a) [if (b) x; else y;]", "if (a) [if (b) x;] else y;"];
    assert_readings(C, "void f() { if (a) if (b) x; else y; }", &[&readings]);
}

#[test]
fn ways_to_cut_the_text_are_readings() {
    let grammar = "%lexer scannerless\ns: N N\nN: /[0-9]+/\n%ignore \" \"";
    assert_readings(grammar, " 123", &[&["(12)(3)", "(1)(23)"]]);
}

#[test]
fn a_forest_of_more_than_a_googol_trees_is_one_entry() {
    let text = vec!["1"; 180].join("+");
    let forest = Parser::from_lark(ARITHMETIC).unwrap().parse(&text).unwrap();
    assert!(forest.count().to_string().len() > 101);
    let explanation = explain(&forest).unwrap();
    let [sum] = explanation.ambiguities() else { panic!("{explanation}") };
    assert_eq!(sum.occurrences().len(), 178);
    assert!(sum.to_string().ends_with("likewise at 1:3, 1:5, 1:7 and 174 more"));
}

#[test]
fn a_cycle_shows_as_a_reading_that_goes_round_once() {
    let explanation = explained("s: t | \"x\"\nt: s", "x");
    assert_eq!(bracketed(&explanation.ambiguities()[0])[0], "(t: x)");
    assert_readings("s: \"x\" e*\ne:", "x", &[&["x(e:)", "x"]]);
}

#[test]
fn long_spans_are_abridged_and_deep_ones_need_no_stack() {
    let grammar = "s: a | b\na: a \"x\" | \"x\"\nb: \"x\" b | \"x\"";
    let explanation = explained(grammar, &"x".repeat(50_000));
    let readings = bracketed(&explanation.ambiguities()[0]);
    assert!(readings[0].starts_with("((((") && readings[1].starts_with("x(x(x("), "{readings:?}");
    assert!(explanation.to_string().len() < 600, "{explanation}");
}

#[test]
fn many_readings_are_counted_and_a_few_shown() {
    let explanation = explained("s: a a\na: \"x\"+", &"x".repeat(30));
    let [splits] = explanation.ambiguities() else { panic!("{explanation}") };
    assert_eq!((splits.reading_count(), splits.readings().len()), (29, 4));
}

#[test]
fn control_characters_are_escaped() {
    let report = explained("s: a | b\na: /.+/\nb: /.+/", "\u{1b}[2J").to_string();
    assert!(!report.contains('\u{1b}') && report.contains("\\u{1b}[2J"), "{report}");
}

#[test]
fn every_engine_gives_the_same_report() {
    let parser = Parser::from_lark(ARITHMETIC).unwrap();
    let [earley, cyk, derivative] = [Engine::Earley, Engine::Cyk, Engine::Derivative]
        .map(|engine| parser.clone().with_engine(engine).parse_tree("-1+2*3-4/5").unwrap_err());
    assert!(matches!(earley, ParseError::Ambiguous(_)));
    assert!(earley == cyk && cyk == derivative);
}

#[test]
fn the_one_tree_is_returned_and_a_syntax_error_stays_one() {
    let parser = Parser::from_lark(ARITHMETIC).unwrap();
    assert_eq!(parser.parse_tree("1+2").unwrap().to_string(), r#"(add "1" "2")"#);
    assert!(matches!(parser.parse_tree("1+"), Err(ParseError::Syntax(_))));
}

#[test]
fn explaining_obeys_the_limits_of_the_parse() {
    let cancel = Cancel::new();
    let limits = Limits::new().with_cancel(cancel.clone());
    let forest = Parser::from_lark(ARITHMETIC).unwrap().with_limits(limits).parse("1+2+3").unwrap();
    cancel.cancel();
    assert_eq!(only_tree(&forest).unwrap_err(), ParseError::Limit(LimitError::Cancelled));
}
