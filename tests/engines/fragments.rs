//! Parts of a text: what may be typed next, and the sentences that lie within it.

use spinney::{Lexer, Limits, Notation, Parser};

use crate::lark;

const QUERIES: &str = r#"
start: (("select" | "set") NAME ("=" STRING)? ";")*
NAME: /[A-Z]+/
STRING: /"[^"]*"/
%ignore " "
"#;
const DATES: &str = "start: N \"-\" N (\"-\" N)?\nN: /[0-9]+/\n%ignore \" \"";

/// The terminals that may stand at the `|`, each with what has been typed of it.
fn completions(parser: &Parser, text: &str) -> Vec<String> {
    let (offset, text) = (text.find('|').unwrap(), text.replace('|', ""));
    let found = parser.completions(&text, offset).unwrap();
    let name = |terminal| parser.grammar().name(terminal).replace('"', "");
    let mut names = Vec::from_iter(
        found.iter().map(|it| format!("{}/{}", name(it.terminal()), &text[it.span()])),
    );
    names.sort();
    names
}

fn find<'t>(parser: &Parser, text: &'t str) -> Vec<&'t str> {
    parser.find(text).map(|span| &text[span.unwrap()]).collect()
}

fn under(source: &str, lexers: &[Lexer]) -> Vec<Parser> {
    let grammar = Notation::Lark.read(source).unwrap();
    lexers.iter().map(|&it| Parser::new(&grammar.clone().with_lexer(it)).unwrap()).collect()
}

const CUTTING: &[Lexer] = &[Lexer::Contextual, Lexer::Longest, Lexer::Scannerless, Lexer::Dynamic];

#[test]
fn completions_are_the_terminals_that_may_come_next() {
    for parser in under(QUERIES, CUTTING) {
        let lexer = parser.grammar().lexer();
        assert_eq!(completions(&parser, "|"), ["select/", "set/"], "{lexer:?}");
        assert_eq!(completions(&parser, "set A | nonsense"), [";/", "=/"], "{lexer:?}");
    }
}

#[test]
fn a_half_typed_token_narrows_the_completions() {
    for parser in under(QUERIES, CUTTING) {
        let lexer = parser.grammar().lexer();
        assert_eq!(completions(&parser, "set A; se|"), ["select/se", "set/se"], "{lexer:?}");
        assert_eq!(completions(&parser, "set A; sel|"), ["select/sel"], "{lexer:?}");
        assert_eq!(completions(&parser, "set A = \"x y|"), ["STRING/\"x y"], "{lexer:?}");
    }
}

#[test]
fn completion_goes_on_after_errors() {
    assert_eq!(completions(&lark(QUERIES), "set set A; set ? B; set C; sel|"), ["select/sel"]);
}

#[test]
fn an_offset_beyond_the_text_or_inside_a_character_goes_back() {
    let parser = lark(QUERIES);
    assert_eq!(parser.completions("se", 99), parser.completions("se", 2));
    assert_eq!(parser.completions("seé", 3), parser.completions("se", 2));
}

#[test]
fn the_longest_prefix_is_the_last_that_is_a_sentence() {
    for parser in under(DATES, CUTTING) {
        assert_eq!(parser.longest_prefix("1-2-3-4"), Ok(Some(5)));
        assert_eq!(parser.longest_prefix("1 - 22 - x"), Ok(Some(6)));
        assert_eq!(parser.longest_prefix("1-x"), Ok(None));
    }
    assert_eq!(lark(QUERIES).longest_prefix("?"), Ok(Some(0)));
}

#[test]
fn matches_are_leftmost_and_longest_and_do_not_overlap() {
    for parser in under(DATES, CUTTING) {
        let found = find(&parser, "é 1-2-3-4-5, 6- and 77 - 8 .");
        assert_eq!(found, ["1-2-3", "4-5", "77 - 8"], "{:?}", parser.grammar().lexer());
    }
    assert_eq!(find(&lark(QUERIES), "no statement"), [""; 0]);
}

#[test]
fn a_search_that_fails_late_at_every_place_takes_linear_steps() {
    let parser = lark(r#"start: "a"+ "b""#).with_limits(Limits::new().with_steps(2_000_000));
    assert_eq!(find(&parser, &("a".repeat(20_000) + " ab")), ["ab"]);
}
