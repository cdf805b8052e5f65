//! EBNF in its four dialects.

use proptest::prelude::*;
use spinney::{GrammarReader, Limits, Notation, Parser};

use crate::{assert_faults, read, rules};

#[track_caller]
fn assert_rules(text: &str, expected: &[&str]) {
    assert_eq!(rules(&read(Notation::Ebnf, text)), expected);
}

#[track_caller]
fn assert_language(text: &str, accepted: &[&str], rejected: &[&str]) {
    let parser = Parser::new(&read(Notation::Ebnf, text)).unwrap();
    accepted.iter().for_each(|it| assert!(parser.recognize(it).is_ok(), "{it:?} is rejected"));
    rejected.iter().for_each(|it| assert!(parser.recognize(it).is_err(), "{it:?} is accepted"));
}

#[test]
fn iso_has_commas_counts_and_names_with_spaces() {
    assert_rules(
        "(* a (* nested *) remark *) a b = ['x'], {c}, 2 * c | {c}-; c = \"\\\" | ;",
        &[r#"a b = "x"{0,1} c{0,} c{2,2} | c{1,}"#, r#"c = "\\" | ()"#],
    );
}

#[test]
fn wirth_has_full_stops_ranges_and_gos_strings() {
    let text = "S = `\\` D { D } [ \"\\n\" | \"\\\"\" ] Rest .\nD = \"0\" … \"7\" .\nRest = .";
    assert_language(text, &["\\07", "\\1\n", "\\1\""], &["\\8", "\\1\\n"]);
}

#[test]
fn the_w3c_has_classes_codes_numbers_and_notes() {
    let text =
        "[1] S ::= [^\"{#x61-c] T* [ WFC: No | Twins ]\n[2a] T ::= #x20 | '[' [ab]+ ']' | [+-]";
    assert_language(text, &["d", "d [ab]-"], &["b", "{", "d[]"]);
}

#[test]
fn bnf_with_brackets_has_ellipses_and_bare_words() {
    assert_rules(
        "<a list> ::= GO <d>... { \",\" <d> } [ <d> ]\n<d> ::= [0-9] | {<d>}+",
        &[r#"a list = "GO" d{1,} ("," d){0,} d{0,1}"#, "d = [0-9] | d{1,}"],
    );
    assert_language("<d> ::= \"0\" | \"1\" | ... | \"9\"", &["0", "5", "9"], &["...", "a"]);
}

#[test]
fn braces_only_group_in_a_file_that_repeats_them_with_an_ellipsis() {
    assert_language("<s> ::= { A | B } [ { \",\" C }... ]", &["A", "B,C,C"], &["", "AB"]);
}

#[test]
fn square_brackets_are_options_in_a_file_that_puts_rules_in_them() {
    assert_language("s ::= 'a' [sign] [a-c]\nsign ::= '+'", &["a+b", "ab"], &["as", "a"]);
}

#[test]
fn a_hyphen_between_two_characters_is_a_range() {
    assert_language("s = 'a'-'z';", &["a", "m", "z"], &["-"]);
}

#[test]
fn a_hyphen_joins_a_name_only_if_that_is_defined() {
    assert_language("s ::= a-b a-c\na-b ::= '!'\na ::= [xy]\nc ::= 'y'", &["!x"], &["!y"]);
}

#[test]
fn a_difference_may_use_rules_that_recur_at_one_end() {
    let text = "s ::= left - right\nleft ::= left 'a' | 'b'\nright ::= 'b' more\nmore ::= 'aa' even?\neven ::= more";
    assert_language(text, &["b", "ba", "baaa"], &["baa", "baaaa", ""]);
    assert_language("s ::= '<' ([a-z]* - ([a-z]* 'xy' [a-z]*)) '>'", &["<>", "<yxx>"], &["<axyb>"]);
}

proptest! {
    #[test]
    fn a_difference_has_what_one_side_has_and_the_other_lacks(sides in [expression(), expression()]) {
        let [kept, lost] = sides.each_ref().map(|it| regex::Regex::new(&format!("^{}$", it.replace('\'', ""))).unwrap());
        let parser = Parser::new(&read(Notation::Ebnf, &format!("s ::= {} - {}", sides[0], sides[1]))).unwrap();
        for number in 1_u32..32 {
            let text = format!("{number:b}")[1..].replace('0', "a").replace('1', "b");
            prop_assert_eq!(parser.recognize(&text).is_ok(), kept.is_match(&text) && !lost.is_match(&text));
        }
    }
}

/// An expression that the `regex` crate reads alike, once its quotes are gone.
fn expression() -> impl Strategy<Value = String> {
    let leaf = proptest::sample::select(&["('a')", "('b')", "[ab]"][..]).prop_map(str::to_owned);
    leaf.prop_recursive(3, 8, 2, |inner| {
        (inner.clone(), inner, 0..4_usize).prop_map(|(a, b, kind)| match kind {
            0 => format!("({a}{b})"),
            1 => format!("({a}|{b})"),
            2 => format!("({a}*)"),
            _ => format!("({a}?)"),
        })
    })
}

#[test]
fn faults_name_their_cause_and_place() {
    assert_faults(
        Notation::Ebnf,
        &[
            ("s ::= n - 'x'\nn ::= '(' n? ')'", "1:7", "`n` nests in itself"),
            ("s ::= 'a' [args]", "1:12", "the rule `args` is not defined"),
            ("s ::= [ \\t]", "1:7", "no escapes"),
            ("<e> ::= <e> + <e> | x", "1:13", "text or an operator"),
            ("<e> ::= ( <e> ) | x", "1:9", "text or an operator"),
            ("s = t;", "1:5", "the rule `t` is not defined"),
            ("s = ? any letter ?;", "1:5", "needs the prose value"),
            ("s = /* any letter */ .", "1:5", "needs the prose value"),
            ("s ::= 'it\\'s'", "1:7", "backslash"),
            ("s ::= [z-a]", "1:8", "this range is empty"),
            ("s ::= #x110000", "1:7", "no Unicode character"),
            ("s = 'a' | ... | 'bc';", "1:11", "between two characters"),
            ("s = ('a';", "1:5", "never closed"),
            ("s = 'a' / 'b';", "1:9", "separated by `|`"),
            ("s = 'a' || 'b';", "1:9", "in quotes"),
            ("s = 'a'; (* open", "1:10", "never closed"),
        ],
    );
}

#[test]
fn a_rule_that_nests_is_named_however_far_down_it_lies() {
    let chain = String::from_iter((0..40).map(|it| format!("r{it} ::= r{}\n", it + 1)));
    let error =
        Notation::Ebnf.read(&format!("s ::= r0 - 'a'\n{chain}r40 ::= '(' r40? ')'")).unwrap_err();
    assert!(error.message().contains("`r40` nests in itself"), "{error}");
}

#[test]
fn depth_and_size_meet_the_limits() {
    let reader = GrammarReader::new(Notation::Ebnf).with_limits(Limits::new().with_automaton(500));
    let deep =
        [format!("s = {}", "(".repeat(100_000)), format!("s ::= 'a'{}", "?".repeat(100_000))];
    let chain = String::from_iter((0..5000).map(|it| format!("r{it} ::= r{} 'a'\n", it + 1)));
    let large = [
        format!("s ::= r0 - 'a'\n{chain}r5000 ::= 'b'"),
        format!("s ::= ([ab]* 'a' {}) - 'b'", "[ab]".repeat(30)),
    ];
    for text in deep.iter().chain(&large) {
        assert!(reader.read(text).unwrap_err().limit().is_some(), "{text:.40}");
    }
}

#[test]
fn it_is_told_from_abnf_by_its_marks() {
    for text in ["a = \"x\", b;", "a = { b } .", "(* c *)\na = b;", "[1] a ::= b"] {
        assert_eq!(Notation::guess(text), Notation::Ebnf, "{text}");
    }
    assert_eq!(Notation::guess("a = \",\" b ; one, two."), Notation::Abnf);
}

#[test]
fn it_is_written_as_the_w3c_writes_it() {
    let grammar = read(Notation::Abnf, "port = %s\"p'\" 2*3%x30-39 *(%x0A / port)");
    let written = Notation::Ebnf.write(&grammar).unwrap();
    assert_eq!(
        written,
        "port ::= \"p'\" [#x30-#x39] [#x30-#x39] [#x30-#x39]? ([#xA-#xA] | port)*\n"
    );
    assert_language(&written, &["p'12", "p'123\np'00"], &["p'1", "p'1234"]);
}
