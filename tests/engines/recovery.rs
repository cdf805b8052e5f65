//! Texts that are no sentences: their repairs and their trees.

use spinney::render::Json;
use spinney::tree::{Node, Visit};
use spinney::{GrammarReader, Lexer, Limits, Notation, ParseError, Parser, Recovery};

use crate::{cfg, each_engine, error, forest, lark};

const JSON: &str = include_str!("../../grammars/json.lark");
const GREETER: &str = include_str!("../../grammars/greeter.lark");
const SETTINGS: &str = r#"
start: setting*
setting: NAME "=" DIGIT ";"
NAME: /[a-z]/
DIGIT: /[0-9]/
%ignore " "
"#;

/// What every engine makes of `text`. It begins with the error of a plain parse, and gives a sentence.
#[track_caller]
fn recovery<'t>(parser: &Parser, text: &'t str) -> Recovery<'t> {
    let recovery = parser.recover(text).unwrap();
    for parser in each_engine(parser) {
        let other = parser.recover(text).unwrap();
        assert!(other.forest() == recovery.forest(), "{} on {text:?}", parser.engine());
        assert_eq!(other.errors(), recovery.errors());
    }
    assert_eq!(recovery.errors()[0].position(), error(parser, text).position());
    let tree = recovery.forest().first_tree().unwrap().concrete();
    if recovery.forest().count() == 1 {
        let (_, best) = recovery.forest().best_trees().unwrap().next().unwrap().unwrap();
        assert_eq!(Json::new(&best.concrete()).to_string(), Json::new(&tree).to_string());
    }
    let pieces = tree.root().leaves().flat_map(|it| [it.ignored_before(), it.text()]);
    assert_eq!(String::from_iter(pieces.chain([tree.root().ignored_after()])), text);
    forest(parser, &recovery.repaired_text().unwrap());
    recovery
}

#[track_caller]
fn repairs(parser: &Parser, text: &str) -> Vec<String> {
    recovery(parser, text).errors().iter().map(|it| it.repair().unwrap().to_string()).collect()
}

#[track_caller]
fn repaired(parser: &Parser, text: &str) -> String {
    recovery(parser, text).repaired_text().unwrap()
}

#[test]
fn a_sentence_has_no_errors_and_its_usual_forest() {
    let (parser, text) = (lark(JSON), "[1, {}]");
    let recovery = parser.recover(text).unwrap();
    assert_eq!(recovery.errors(), []);
    assert!(*recovery.forest() == forest(&parser, text));
    assert_eq!(recovery.repaired_text().unwrap(), text);
}

#[test]
fn each_slip_is_one_error_under_every_lexer() {
    let grammar = Notation::Lark.read(SETTINGS).unwrap();
    for lexer in
        [Lexer::Contextual, Lexer::Longest, Lexer::Words, Lexer::Scannerless, Lexer::Dynamic]
    {
        let parser = Parser::new(&grammar.clone().with_lexer(lexer)).unwrap();
        let text = "a = 1 b = 2 ; c = 3 ; d = 4 ; e = = 5 ; f = 6 ; g = 7 ; h 8 ;";
        let found = repairs(&parser, text);
        assert_eq!(found, [r#"insert ";""#, r#"delete "=""#, r#"insert "=""#], "{lexer:?}");
    }
}

#[test]
fn a_terminal_with_many_texts_is_named() {
    assert_eq!(repairs(&lark(SETTINGS), "a = ;"), ["insert DIGIT"]);
    assert_eq!(repairs(&lark(SETTINGS), "a = b;"), [r#"replace "b" with DIGIT"#]);
}

#[test]
fn text_that_no_terminal_matches_goes_in_one_piece() {
    assert_eq!(repairs(&lark(JSON), "[1, §¶§ 2]"), [r#"delete "§¶§""#]);
    assert_eq!(repairs(&lark(JSON), "§ 2"), [r#"delete "§""#]);
    assert_eq!(repairs(&lark(SETTINGS), "§ "), [r#"delete "§""#]);
}

#[test]
fn an_unclosed_string_is_closed() {
    assert_eq!(repaired(&lark(JSON), "[\n\"one\n, 2, 3]"), "[\n\"one\"\n, 2, 3]");
}

#[test]
fn a_file_that_is_cut_off_gets_a_shortest_ending() {
    let parser = lark(JSON);
    assert_eq!(repairs(&parser, r#"{"a": [[1"#), [r#"insert "]" "]" "}""#]);
    let deep = "[".repeat(30);
    assert_eq!(repaired(&parser, &deep).replace(' ', ""), deep + &"]".repeat(30));
}

#[test]
fn every_beginning_of_a_text_with_modes_and_blocks_is_mended() {
    let (parser, text) = (lark(GREETER), "for a in (b, \"c\"):\n  say \"x ${a}\"\nsay b\n");
    let broken = (0..text.len()).map(|end| &text[..end]).filter(|it| parser.recognize(it).is_err());
    for text in broken {
        assert_eq!(recovery(&parser, text).errors().len(), 1, "{text:?}");
    }
}

#[test]
fn a_missing_token_changes_the_mode_as_a_real_one_would() {
    assert_eq!(repairs(&lark(GREETER), "say \"${a\"\nsay b\nsay c\n"), [r#"insert "}""#]);
}

#[test]
fn a_line_is_indented_anew() {
    let parser = lark(GREETER);
    let text = "say a\n   say b\nsay c\n";
    assert_eq!(repairs(&parser, text), ["do not indent this line"]);
    assert_eq!(repaired(&parser, text), "say a\nsay b\nsay c\n");
    assert_eq!(repairs(&parser, "for a in (b):\nsay a\nsay b\n"), ["indent this line by 4"]);
    assert_eq!(repairs(&parser, "for a in (b):\n    say a\n  say b\nsay c\n").len(), 1);
}

#[test]
fn an_antlr_grammar_recovers_too() {
    let source = "grammar G; list: '[' N (',' N)* ']' EOF; N: [0-9]+; WS: ' ' -> skip;";
    let parser = Parser::new(&GrammarReader::new(Notation::Antlr).read(source).unwrap()).unwrap();
    assert_eq!(repaired(&parser, "[1, 2").replace(' ', ""), "[1,2]");
}

#[test]
fn missing_tokens_and_skipped_text_are_leaves_with_the_spans_of_the_input() {
    let text = "a = 1 b = 2; ? c = 3;";
    let tree = recovery(&lark(SETTINGS), text).forest().first_tree().unwrap();
    let spans = |is: fn(&Node<'_, '_>) -> bool| {
        let leaves = tree
            .root()
            .walk()
            .filter_map(|it| if let Visit::Leaf(it) = it { Some(it) } else { None });
        Vec::from_iter(leaves.filter(is).map(|it| (it.span().start, it.text())))
    };
    assert_eq!(spans(|it| it.is_missing()), [(5, "")]);
    assert_eq!(spans(|it| it.is_skipped()), [(13, "?")]);
    let json = Json::new(&tree).to_string();
    assert!(json.contains(r#""missing":true"#) && json.contains(r#""skipped":true"#), "{json}");
}

#[test]
fn the_repaired_input_keeps_all_its_parses() {
    assert_eq!(recovery(&cfg("E -> E + E | a"), "a + a + a +").forest().count(), 5);
}

#[test]
fn noise_is_mended_in_steps_that_grow_with_its_length() {
    let letters = b"[]{},:\"1t \\?";
    let noise = |length: usize| {
        String::from_iter((0..length).map(|it| char::from(letters[it * it / 7 % letters.len()])))
    };
    let parser = lark(JSON).with_limits(Limits::new().with_steps(50_000_000).with_memory(32 << 20));
    let text = noise(20_000);
    assert_eq!(parser.recognize(&parser.recover(&text).unwrap().repaired_text().unwrap()), Ok(()));
}

#[test]
fn recovery_stops_at_a_limit() {
    let parser = lark(JSON).with_limits(Limits::new().with_steps(5_000));
    assert!(matches!(parser.recover(&"]{".repeat(5_000)), Err(ParseError::Limit(_))));
}

#[test]
fn a_refused_token_with_no_text_is_named_and_passed() {
    let folder = tempfile::tempdir().unwrap();
    let lexer = "lexer grammar L; A: 'a'; O: '<' -> pushMode(M); mode M; B: 'b'; END: -> popMode;";
    std::fs::write(folder.path().join("L.g4"), lexer).unwrap();
    let reader = GrammarReader::new(Notation::Antlr).with_imports(folder.path());
    let source = "parser grammar P; options { tokenVocab = L; } s: (O B END A)* EOF;";
    let parser = Parser::new(&reader.read(source).unwrap()).unwrap();
    assert_eq!(error(&parser, "<aaaaaaaa").message(), "unexpected END with no text");
    assert_eq!(recovery(&parser, "<aaaaaaaa").errors().len(), 1);
}
