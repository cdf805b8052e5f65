//! Grammars that are read like Lark. Each expected tree is the one that Lark 1.3.1 gives.

use spinney::render::{Indented, Json};
use spinney::{GrammarReader, Like, Limits, Notation, Parser};

use crate::{each_engine, error, forest};

const WORDS: &str = "\nW: /[a-z]/\nN: /[0-9]/\n%ignore \" \"";

fn reader(like: Like) -> GrammarReader {
    GrammarReader::new(Notation::Lark).with_like(like)
}

#[track_caller]
fn parser(like: Like, grammar: &str) -> Parser {
    Parser::new(&reader(like).read(grammar).unwrap()).unwrap()
}

#[track_caller]
fn assert_first(like: Like, grammar: &str, text: &str, tree: &str) {
    let parser = parser(like, grammar);
    forest(&parser, text);
    for parser in each_engine(&parser) {
        let first = parser.parse(text).unwrap().first_tree().unwrap();
        assert_eq!(first.to_string().replace('"', ""), tree, "{like}, {}", parser.engine());
    }
}

#[track_caller]
fn assert_both(grammar: &str, text: &str, tree: &str) {
    Like::ALL.iter().for_each(|&like| assert_first(like, grammar, text, tree));
}

#[test]
fn a_pattern_takes_pythons_first_match() {
    assert_both("start: /a|ab/ /b?c/", "abc", "(start a bc)");
    assert_both("start: /<.*?>/+", "<a><b>", "(start <a> <b>)");
    assert_both("start: /(a|ab)(c|bcd)?/ /d/?", "abcd", "(start abcd)");
    assert_both("start: /(a*|b)*c|a/ /b+/", "abb", "(start a bb)");
}

#[test]
fn unnamed_patterns_that_tie_are_tried_by_larks_names() {
    let first = |grammar: &str, tree| assert_first(Like::LarkLalr, grammar, "12", tree);
    first("start: /\\w+/ -> word | /\\d+/ -> number", "(word 12)");
    first("start: /\\w+/ -> word | /\\d+/+ -> number", "(number 12)");
    // `__ANON_10` sorts before `__ANON_9`.
    let nine = "/a/ /b/ /c/ /d/ /e/ /f/ /g/ /h/ /i/";
    first(&format!("start: {nine} -> x | /\\w+/ -> word | /\\d+/ -> number"), "(number 12)");
}

#[test]
fn the_parts_of_a_terminal_are_joined_as_text() {
    assert_both("start: T+\nT: /a|b/ \"c\"", "abc", "(start a bc)");
    assert_both(r"start: /\x2e/", "z", "(start z)");
}

#[test]
fn a_missing_option_leaves_a_placeholder_for_each_child() {
    let grammar =
        format!("start: \"<\" [W \"=\" N | \"-\"] [_pair] [W+] N? \">\"\n_pair: \"(\" W W{WORDS}");
    assert_both(&grammar, "<>", "(start None None)");
    assert_both(&grammar, "<->", "(start)");
    assert_both(&format!("start: item+\n?item: \"(\" [W] \")\"{WORDS}"), "()(a)", "(start None a)");
    assert_both(&format!("!start: ([W] \";\")+ [\"!\"]{WORDS}"), ";a;", "(start None ; a ; None)");
}

#[test]
fn a_placeholder_is_a_leaf_that_says_so() {
    let grammar = format!("start: [W] N{WORDS}");
    let tree = parser(Like::Lark, &grammar).parse_tree(" 1").unwrap();
    let none = tree.root().children().next().unwrap();
    assert!(none.is_leaf() && none.is_placeholder() && none.children().next().is_none());
    assert_eq!((none.name(), none.text(), none.terminal(), none.rule()), ("None", "", None, None));
    assert_eq!(Indented::new(&tree).to_string(), "start\n  None\n  N \"1\"\n");
    assert!(Json::new(&tree).to_string().contains(r#""children":[null,{"#));

    let without = reader(Like::Lark).without_placeholders().read(&grammar).unwrap();
    assert_eq!(
        Parser::new(&without).unwrap().parse_tree("1").unwrap().to_string(),
        r#"(start "1")"#
    );
}

#[test]
fn lalr_shifts_and_earley_takes_the_first_split_that_it_finds() {
    let minus = format!("?start: e\n?e: e \"-\" e | N{WORDS}");
    assert_first(Like::LarkLalr, &minus, "1-2-3", "(e 1 (e 2 3))");
    assert_first(Like::Lark, &minus, "1-2-3", "(e (e 1 2) 3)");
    let dangling = format!("?start: s\n?s: \"?\" s \":\" s -> long | \"?\" s -> short | N{WORDS}");
    assert_first(Like::LarkLalr, &dangling, "??1:2", "(short (long 1 2))");
    assert_first(Like::Lark, &dangling, "??1:2", "(long (short 1) 2)");
    assert_eq!(forest(&parser(Like::LarkLalr, &minus), "1-2-3").count(), 2);
}

#[test]
fn lalr_shifts_in_a_very_ambiguous_input_too() {
    let nested = (0..59).fold("1".to_owned(), |inner, _| format!("(e 1 {inner})"));
    let grammar = format!("?start: e\n?e: e \"-\" e | N{WORDS}");
    assert_first(Like::LarkLalr, &grammar, &["1"; 60].join("-"), &nested);
}

#[test]
fn between_two_reductions_the_rules_own_priority_decides() {
    let grammar = format!("start: low | high\nlow: W\nhigh.1: W{WORDS}");
    assert_both(&grammar, "a", "(start (high a))");
}

#[test]
fn the_agenda_of_larks_earley_settles_a_tie() {
    let two = |a, b| format!("start: a b\na: {a}\nb: {b}{WORDS}");
    assert_first(Like::Lark, &two("W+", "W+"), "wxyz", "(start (a w) (b x y z))");
    assert_first(Like::Lark, &two("W?", "W?"), "w", "(start (a) (b w))");
    assert_first(Like::Lark, &two("W a | W", "W b | W"), "wxy", "(start (a w (a x)) (b y))");
}

#[test]
fn earley_prefers_an_empty_rule_to_none_and_lalr_does_not() {
    let grammar = format!("start: \"(\" body? \")\"\nbody: W*{WORDS}");
    assert_first(Like::Lark, &grammar, "()", "(start (body))");
    assert_first(Like::LarkLalr, &grammar, "()", "(start)");
}

#[test]
fn lalr_tries_terminals_in_larks_order() {
    // Neither has a bound on its width, so the longer pattern comes first.
    let grammar = "start: (few | any)+\nfew: /[a-c]+|[x-z]+/\nany: /[a-z]+/";
    assert_first(Like::LarkLalr, grammar, "abd", "(start (few ab) (any d))");
    let numbers = "start: (int | float)+\nint: INT\nfloat: FLOAT\n%import common (INT, FLOAT)";
    assert_first(Like::LarkLalr, numbers, "1.5", "(start (float 1.5))");
}

#[test]
fn a_keyword_takes_over_a_name_that_spells_it() {
    let grammar = |keyword, name| {
        format!("start: (key | name)+\nkey: {keyword}\nname: {name}\n%ignore \" \"")
    };
    let lalr = |grammar: String, text, tree| assert_first(Like::LarkLalr, &grammar, text, tree);
    lalr(grammar("\"if\"", "/[a-z]+/"), "if iffy if i", "(start (key) (name iffy) (key) (name i))");
    lalr(grammar("\"if\"", r"/[a-z]+\b/"), "if iffy", "(start (key) (name iffy))");
    // The pattern must match the string as it is written.
    lalr(grammar("\"if\"i", "/[A-Z]+/"), "IF if", "(start (name IF) (key))");
}

#[test]
fn a_keyword_loses_to_the_pattern_that_is_expected_beside_it() {
    // `NAME` is tried first and makes `on` a keyword, but after `=` it is not expected.
    let grammar = "start: (NAME \"=\" (\"on\" | TEXT) \";\")+\nNAME: /[a-z_0-9]+/\nTEXT: /[a-z ]+/";
    assert_first(Like::LarkLalr, grammar, "a=on;b=on it;c=on it;", "(start a b on it c on it)");
}

#[test]
fn under_lalr_an_ignored_terminal_never_reaches_a_rule() {
    let grammar = "start: \"a\" SPACE \"b\"\nSPACE: \" \"\n%ignore SPACE";
    assert_eq!(error(&parser(Like::LarkLalr, grammar), "a b").span(), 2..3);
    assert_first(Like::Lark, grammar, "a b", "(start  )");
}

#[test]
fn a_terminal_that_can_be_empty_is_refused() {
    let error =
        Parser::new(&reader(Like::Lark).read("start: V\nV: /[0-9]*/").unwrap()).unwrap_err();
    assert!(error.to_string().starts_with("2:1: `V` can be empty"), "{error}");
}

#[test]
fn names_and_flags_are_cut_as_lark_cuts_them() {
    assert_both(
        "start: aB \"c\"ia\na: \"a\"\nB: \"b\"\nUNUSED: /[\\w-.]/",
        "abCa",
        "(start (a) b (a))",
    );
}

#[test]
fn an_override_leaves_imported_terminals_as_they_were() {
    assert_both(
        "start: INT DIGIT\n%import common (INT, DIGIT)\n%override DIGIT: \"x\"",
        "12x",
        "(start 12 x)",
    );
}

#[test]
fn an_expansion_that_doubles_with_each_option_meets_the_limit() {
    let options = String::from_iter((0..40).map(|it| format!("\"{it}\"? ")));
    assert!(reader(Like::Lark).read(&format!("start: {options}")).unwrap_err().limit().is_some());
}

#[test]
fn a_large_count_has_one_tree_and_no_more_than_its_bounds() {
    let parser = parser(Like::Lark, "start: (\"a\" | \"b\")~60..70");
    assert_eq!([60, 70].map(|it| forest(&parser, &"a".repeat(it)).count().to_u64()), [Some(1); 2]);
    assert_eq!([59, 71].map(|it| error(&parser, &"b".repeat(it)).span().start), [59, 70]);
}

#[test]
fn an_early_tie_costs_nothing_for_the_rest_of_the_input() {
    let grammar = format!("start: a a \";\" tail\na: W+\ntail: N tail | N{WORDS}");
    let parser = parser(Like::Lark, &grammar).with_limits(Limits::new().with_steps(2_000_000));
    assert!(parser.parse(&format!("abc;{}", "1".repeat(5000))).unwrap().first_tree().is_ok());
}
