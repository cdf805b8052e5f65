//! The dynamic lexer.

use spinney::{Engine, Parser};

use crate::{error, forest, lark, linear_engines, trees};

fn dynamic(grammar: &str) -> Parser {
    lark(&format!("%lexer dynamic\n{grammar}"))
}

#[test]
fn each_expected_terminal_is_tried_with_its_one_match() {
    let parser = dynamic("start: DIGIT+ \";\" | INT \"d\"\nDIGIT: /[0-9]/\nINT: /[0-9]+/");
    assert_eq!(trees(&parser, "23;"), [r#"(start "2" "3")"#]);
    assert_eq!(trees(&parser, "23d"), [r#"(start "23")"#]);
    // The scannerless lexer would cut the number short.
    assert_eq!(error(&dynamic("start: /[0-9]+/ \"3\""), "23").span(), 2..2);
}

#[test]
fn every_cut_that_survives_is_in_the_forest() {
    let parser = dynamic("!start: \"if\" NAME | NAME\nNAME: /[a-z]+/");
    assert_eq!(trees(&parser, "iffy"), [r#"(start "if" "fy")"#, r#"(start "iffy")"#]);
}

#[test]
fn ignored_text_may_be_skipped_and_need_not_be() {
    let parser = dynamic("start: \":\" TEXT\nTEXT: /[ a-z]+/\n%ignore \" \"");
    let mut found = trees(&parser, ":  a");
    found.sort();
    assert_eq!(found, [r#"(start "  a")"#, r#"(start " a")"#, r#"(start "a")"#]);
    let parser = dynamic("start: /[a-z]+/ \"#\" /[0-9]+/\n%ignore /#.*/");
    assert_eq!(trees(&parser, "x#1#2"), [r#"(start "x" "1")"#]);
}

#[test]
fn two_ways_to_skip_the_same_text_make_one_tree() {
    let parser = dynamic("start: \"a\" \"b\" | \"a \" \"c\"\n%ignore \" \"\n%ignore / +/");
    assert_eq!(forest(&parser, "a    b  ").count(), 1);
}

#[test]
fn a_terminals_priority_chooses_the_first_tree() {
    let grammar = |priority| format!("start: X Y | XY\nX: \"x\"\nY: \"y\"\nXY{priority}: \"xy\"");
    assert_eq!(trees(&dynamic(&grammar("")), "xy")[0], r#"(start "x" "y")"#);
    assert_eq!(trees(&dynamic(&grammar(".1")), "xy")[0], r#"(start "xy")"#);
}

#[test]
fn any_number_of_tokens_of_one_terminal_may_overlap() {
    // The ways to make 24 of ones and twelves: no twelve, one in 13 places, or two.
    let parser = dynamic("start: (ONE | TWELVE)+\nONE: /./\nTWELVE: /.{12}/");
    assert_eq!(forest(&parser, &"a".repeat(24)).count(), 1 + 13 + 1);
}

#[test]
fn a_pattern_may_look_behind_its_token() {
    let parser = dynamic(
        r#"start: /[ab]/ /(?<=a)c/ | STRING
                            STRING: "'" /.*?/ /(?<!\\)(\\\\)*?/ "'""#,
    );
    assert_eq!(trees(&parser, r"'a\'b'"), [r#"(start "'a\\'b'")"#]);
    assert_eq!(
        (forest(&parser, "ac").count().to_u64(), error(&parser, "bc").span()),
        (Some(1), 1..2)
    );
}

#[test]
fn an_error_lies_past_the_ignored_text() {
    let error = error(&dynamic("start: \"a\" \"b\"\n%ignore \" \""), "a  c");
    assert_eq!(error.to_string(), r#"1:4: unexpected "c"; expected "b""#);
}

#[test]
fn its_work_is_linear_where_one_cut_survives() {
    let parser = dynamic(
        "start: (\"let\" \"=\" | NAME \";\" | /a*b/)+\nNAME: /[c-z]+/ | \"a\"\n%ignore \" \"",
    );
    for parser in linear_engines(&parser) {
        let steps = |count| parser.parse_counting(&"letter ; let =".repeat(count)).1.steps();
        assert!(steps(5000) <= 11 * steps(500), "{}", parser.engine());
    }
    let parser = dynamic("start: (\"a\" | /a*b/)+").with_engine(Engine::Earley);
    let steps = |count| parser.parse_counting(&"a".repeat(count)).1.steps();
    assert!(steps(20_000) <= 11 * steps(2000));
}

#[test]
fn a_token_that_its_first_character_forces_is_read_as_any_other() {
    let grammar = r#"start: (WORD | "a=" | "(" start ")" | /[0-9]+\.[0-9]/ | NOTE "!")*
                     WORD: /[a-c]+/
                     NOTE: /#[a-c]*/
                     %ignore " "
                     %ignore NOTE"#;
    // This ignored terminal can begin with any character and never matches, so nothing is forced.
    let [fast, slow] = ["", "%ignore /[ -~]~~~/"].map(|it| dynamic(&format!("{grammar}\n{it}")));
    let pieces = ["a", "a=", "(", ")", " ", "1.2", "1", "#b", "!"];
    let mut accepted = 0;
    for number in 0..pieces.len().pow(4) {
        let text = String::from_iter(
            (0..4).map(|at| pieces[number / pieces.len().pow(at) % pieces.len()]),
        );
        let [fast, slow] = [&fast, &slow]
            .map(|it| it.parse(&text).map(|it| it.to_string()).map_err(|it| it.to_string()));
        assert_eq!(fast, slow, "{text:?}");
        accepted += usize::from(fast.is_ok());
    }
    assert!(accepted > 500, "{accepted}");
}
