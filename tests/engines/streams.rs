//! The built-in lexers on their own, and streams that go back.

use spinney::{ParseError, Parser, Token};

use crate::{each_engine, error, forest, lark};

const JSON: &str = include_str!("../../grammars/json.lark");
const GREETER: &str = include_str!("../../grammars/greeter.lark");

#[test]
fn a_scanner_needs_no_sentence_and_goes_on_after_an_error() {
    let parser = lark(JSON);
    let texts = |it: Result<Token<'static>, ParseError>| it.map_or("error", |it| it.text());
    let scanner = || parser.scanner("] 12 ? ,").unwrap();
    assert_eq!(Vec::from_iter(scanner().map(texts)), ["]", "12", "error", ","]);
    assert_eq!(scanner().with_ignored().map(texts).collect::<String>(), "] 12 error ,");
}

#[test]
fn a_scanner_and_a_stream_give_the_tree_of_a_parse() {
    let text = "for a in (b,\n c):\n  say \" ${a} say\"\nlet say = a\n";
    for parser in each_engine(&lark(GREETER)) {
        let (mut scanner, mut stream) = (parser.scanner(text).unwrap(), parser.stream());
        while let Some(token) = scanner.next_for(&mut stream).transpose().unwrap() {
            assert!(stream.feed(token.terminals(), token.span()).unwrap(), "{token:?}");
        }
        let tree = stream.finish(text).unwrap().first_tree().unwrap();
        assert_eq!(tree.to_string(), forest(&parser, text).first_tree().unwrap().to_string());
    }
}

fn letters() -> Parser {
    lark("!start: \"a\" (\"b\" \"c\" | \"c\" \"b\")")
}

#[test]
fn a_stream_goes_back_to_a_mark_unless_it_has_gone_back_past_it() {
    for parser in each_engine(&letters()) {
        let [a, b, c] = ["a", "b", "c"].map(|it| parser.grammar().find_terminal(it).unwrap());
        let mut stream = parser.stream();
        assert_eq!(stream.feed(&[a], 0..1), Ok(true));
        let early = stream.mark().unwrap();
        assert_eq!(stream.feed(&[b], 1..2), Ok(true));
        let late = stream.mark().unwrap();
        assert_eq!(stream.expected(), Ok(vec![c]));
        assert!(stream.rewind(early) && !stream.rewind(late));
        assert_eq!(stream.expected(), Ok(vec![b, c]));
        assert_eq!((stream.feed(&[c], 1..2), stream.feed(&[b], 2..3)), (Ok(true), Ok(true)));
        assert!(!stream.rewind(late));
        let tree = stream.finish("acb").unwrap().first_tree().unwrap();
        assert_eq!(tree.to_string(), r#"(start "a" "c" "b")"#);
    }
}

#[test]
fn a_refused_token_has_the_error_of_a_parse() {
    let parser = letters();
    let (a, mut stream) = (parser.grammar().find_terminal("a").unwrap(), parser.stream());
    assert_eq!((stream.feed(&[a], 0..1), stream.feed(&[a], 1..2)), (Ok(true), Ok(false)));
    let refusal = stream.refusal(&[a], 1..2, "aa").unwrap();
    assert_eq!(refusal.to_string(), error(&parser, "aa").to_string());
}

#[test]
fn the_token_whose_span_does_not_fit_is_named() {
    let parser = letters();
    let mut stream = parser.stream();
    for (name, span) in [("a", 0..1), ("b", 1..2), ("c", 2..9)] {
        assert_eq!(stream.feed(&[parser.grammar().find_terminal(name).unwrap()], span), Ok(true));
    }
    assert_eq!(stream.misplaced("abc"), Some((2, 2..9)));
    assert_eq!(stream.finish("abc").err(), Some(ParseError::Spans));
}
