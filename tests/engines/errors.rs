//! Where a syntax error lies, and what it says.

use spinney::{ParseError, Parser};

use crate::{cfg, each_engine, error, lark};

fn expected(parser: &Parser, text: &str) -> Vec<String> {
    let error = error(parser, text);
    let names = error.expected().iter().map(|&it| parser.grammar().name(it).to_owned());
    let mut names: Vec<_> =
        names.chain(error.is_end_expected().then(|| "end".to_owned())).collect();
    names.sort();
    names
}

#[test]
fn an_error_is_at_the_first_token_that_no_sentence_has() {
    let parser = lark("start: NAME (\",\" NAME)*\nNAME: /\\w+/\n%ignore /\\s+/");
    let text = "été,\n  naïf là, ,";
    let error = error(&parser, text);
    assert_eq!((&text[error.span()], error.position().to_string()), ("là", "2:8".to_owned()));
    assert_eq!(expected(&parser, text), ["\",\"", "end"]);
}

#[test]
fn an_input_that_stops_short_fails_at_its_end() {
    let parser = lark("start: \"(\" \")\"\n%ignore \" \"");
    assert_eq!(error(&parser, "(  ").span(), 3..3);
    assert_eq!(expected(&parser, "(  "), ["\")\""]);
    assert_eq!(error(&parser, "").span(), 0..0);
}

#[test]
fn a_refused_token_comes_before_a_later_character_that_is_no_token() {
    let parser = lark(r#"start: "a" "b""#);
    assert_eq!(error(&parser, "aa€").span(), 1..2);
    assert_eq!(error(&parser, "a€a").span(), 1..4);
}

#[test]
fn a_rule_that_derives_nothing_does_not_move_an_error() {
    let parser = cfg("S -> ab | acL\nL -> cL");
    assert_eq!(error(&parser, "accc").span(), 1..2);
    assert_eq!(expected(&parser, "accc"), ["\"b\""]);
}

#[test]
fn a_grammar_without_sentences_fails_at_once_and_expects_nothing() {
    let parser = cfg("S -> aS");
    assert_eq!(error(&parser, "aa").span(), 0..1);
    assert!(expected(&parser, "aa").is_empty());
}

#[test]
fn common_mistakes_get_advice() {
    for (parser, text, advice) in [
        (lark(r#"start: "a" "b""#), "a b", "%ignore"),
        (lark(r#"start: "a" "\r\n""#), "a\n", "CRLF"),
        (lark("start: TAG\nTAG: /<[a-z]+>/"), "<ab", "TAG can begin here, but the input ends"),
        (lark("start: /<[a-z]+>/"), "<ab!>", r#"cannot go on with "!" after "<ab""#),
        (cfg("S -> 'id' '+' 'id'"), "id+id", "spaces"),
        (cfg("S -> 'the' 'telescope'"), "the telescop", "\"telescope\""),
    ] {
        let error = error(&parser, text);
        assert!(error.help().is_some_and(|help| help.contains(advice)), "{error}");
    }
}

#[test]
fn a_message_is_short_and_holds_no_control_character() {
    let words: Vec<_> = (0..500).map(|it| format!("'word{it}'")).collect();
    let message =
        error(&cfg(&format!("S -> {}", words.join(" | "))), &"\u{1b}[2J".repeat(1000)).to_string();
    assert!(message.len() < 500 && !message.contains(char::is_control), "{message:?}");
}

#[test]
fn a_stream_refuses_spans_that_do_not_fit_its_text() {
    for parser in each_engine(&lark("start: A A\n%declare A")) {
        let a = [parser.grammar().find_terminal("A").unwrap()];
        for spans in [[0..2, 2..9], [2..3, 0..2], [0..3, 2..3], [0..1, 2..3]] {
            let mut stream = parser.stream();
            assert!(spans.iter().all(|span| stream.feed(&a, span.clone()) == Ok(true)));
            assert_eq!(stream.finish("éa").err(), Some(ParseError::Spans), "{spans:?}");
        }
    }
}

#[test]
fn a_fault_in_a_pattern_shows_its_control_characters_as_escapes() {
    let mut builder = spinney::Grammar::builder();
    let pattern = spinney::grammar::Pattern::regex("(?=a(?\t");
    let (start, terminal) = (builder.rule("start"), builder.terminal("T", pattern));
    builder.alternative(start, spinney::grammar::Expr::from(terminal));
    let error = spinney::Parser::new(&builder.build().unwrap()).unwrap_err();
    assert!(error.message().ends_with(r"(?\t"), "{error}");
}
