//! Text from an input or a grammar stays text.

use proptest::prelude::*;
use spinney::grammar::{Alternative, Expr, Pattern, Symbol};
use spinney::render::{Page, Picture};
use spinney::{Grammar, Lexer, Limits, Parser};
use spinney_common::engine::{CompiledGrammar, Engine, Goal};

use crate::drawing::Drawing;
use crate::lark;
use crate::page::data;

/// Each text, and how a picture shows it.
const AWKWARD: [(&str, &str); 9] = [
    ("</script><script>x()</script>", "</script><script>x()</script>"),
    ("<!--<script>", "<!--<script>"),
    ("]]>&amp;&#65;", "]]>&amp;&#65;"),
    (r#""'\N\"#, r#""'\N\"#),
    ("\0\u{1b}[31m\n\u{85}", r"\u{0}\u{1b}[31m\n\u{85}"),
    ("\u{ffff}\u{fffe}", r"\u{ffff}\u{fffe}"),
    ("\u{202e}abc", r"\u202eabc"),
    ("שלום عالم", "שלום عالم"),
    (" {x} ", "␣{x}␣"),
];

/// A parser of `text` in two ways, in which `text` is also the name of a rule and an alias.
fn parser(text: &str) -> Parser {
    let mut builder = Grammar::builder();
    let rule = builder.rule(text);
    let body = Expr::Symbol(Symbol::Terminal(builder.terminal("T", Pattern::literal(text))));
    builder.alternative(rule, Alternative::new(body.clone()));
    builder.alternative(rule, Alternative::new(body).with_alias(&format!("{text}2")));
    Parser::new(&builder.build().unwrap().with_lexer(Lexer::Longest)).unwrap()
}

/// The labels of a graph, as Graphviz reads them. Fails if a string does not end on its line.
fn dot_labels(dot: &str) -> Vec<String> {
    let string = regex::Regex::new(r#"(label=)?"((?:[^"\\\n]|\\.)*)""#).unwrap();
    assert!(!string.replace_all(dot, "").contains(['"', '\\']), "{dot}");
    let escape = regex::Regex::new(r"\\.|&#?\w+;").unwrap();
    let unescape = |found: &regex::Captures<'_>| match &found[0] {
        r"\\" => "\\",
        "\\\"" => "\"",
        r"\n" => "\n",
        "&amp;" => "&",
        other => panic!("Graphviz would expand {other}"),
    };
    let labels = string.captures_iter(dot).filter(|it| it.get(1).is_some());
    labels.map(|it| escape.replace_all(&it[2], unescape).into_owned()).collect()
}

#[test]
fn svg_shows_awkward_text_as_it_is_or_as_an_escape() {
    for (text, shown) in AWKWARD {
        let forest = parser(text).parse(text).unwrap();
        for picture in [Picture::of_forest(&forest), Picture::of_trees(forest.trees().take(1))] {
            let drawing = Drawing::of(&picture);
            assert_eq!([drawing.contents("rule"), drawing.contents("word")], [[shown]; 2]);
        }
    }
}

#[test]
fn dot_shows_awkward_text_as_it_is_or_as_an_escape() {
    for (text, shown) in AWKWARD {
        let labels = dot_labels(&Picture::of_forest(&parser(text).parse(text).unwrap()).to_dot());
        assert_eq!(labels[0], shown);
        assert!(labels.contains(&format!("{shown}\nT")), "{labels:?}");
    }
}

#[test]
fn awkward_text_adds_no_markup_to_a_page_and_reads_back_whole() {
    let page = |text| Page::new(&parser(text).parse(text).unwrap()).unwrap().to_string();
    let plain = page("a");
    for (text, _) in AWKWARD {
        let html = page(text);
        assert_eq!(html.matches('<').count(), plain.matches('<').count(), "{text:?}");
        assert!(!html.contains(|c: char| c.is_control() && !"\r\n".contains(c)), "{text:?}");
        let data = data(&html);
        assert_eq!([&data["text"], &data["labels"][0]["rule"]], [text; 2]);
    }
}

#[test]
fn a_forest_with_no_text_shows_the_names_of_its_terminals() {
    let parser = lark("start: NAME EQUALS NAME\n%declare NAME EQUALS");
    let grammar = CompiledGrammar::new(parser.grammar(), &Limits::new()).unwrap();
    let engine = spinney_earley::Earley::new(&grammar);
    let mut run = engine.start(Goal::Forest, &Limits::new());
    let names = ["NAME", "EQUALS", "NAME"];
    let terminals = names.map(|name| parser.grammar().find_terminal(name).unwrap());
    for terminal in terminals.into_iter().chain([grammar.end()]) {
        assert!(run.feed(terminal.into()).unwrap());
    }
    let forest = run.forest().unwrap().unwrap();
    assert_eq!(Drawing::of(&Picture::of_forest(&forest)).contents("word"), names);
    assert_eq!(Drawing::of(&Picture::of_trees(forest.trees())).contents("word"), names);
    assert_eq!(data(&Page::new(&forest).unwrap().to_string())["text"], "NAME EQUALS NAME ");
}

#[test]
fn a_long_word_keeps_its_two_ends() {
    let text = format!("<{}>", "é".repeat(500));
    let drawing = Drawing::of(&Picture::of_forest(&parser(&text).parse(&text).unwrap()));
    let word = drawing.contents("word")[0];
    assert!(word.starts_with("<é") && word.contains('…') && word.ends_with("é>"));
    assert!(word.chars().count() <= 48);
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn any_text_makes_well_formed_pictures(chars in prop::collection::vec(any::<char>(), 1..80)) {
        let text = String::from_iter(chars);
        let forest = parser(&text).parse(&text).unwrap();
        let picture = Picture::of_forest(&forest);
        let (labels, drawing) = (dot_labels(&picture.to_dot()), Drawing::of(&picture));
        prop_assert_eq!(&labels[0], drawing.contents("rule")[0]);
        let data = data(&Page::new(&forest).unwrap().to_string());
        prop_assert_eq!(&data["text"], text.as_str());
    }
}
