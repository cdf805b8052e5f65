//! The HTML page, and the forest that it carries.

use serde_json::Value;
use spinney::render::Page;
use spinney::{Cancel, Forest, LimitError, Limits};

use crate::{TELESCOPE, cfg, english, lark, sum, sums};

pub(crate) fn data(html: &str) -> Value {
    let (_, rest) = html.split_once(r#"id="forest">"#).unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

fn data_of(forest: &Forest<'_>) -> Value {
    data(&Page::new(forest).unwrap().to_string())
}

fn number(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// The S-expression of a child, given the derivation to take at each node.
fn sexpr(data: &Value, child: &Value, choose: &mut dyn FnMut(&Value) -> usize) -> String {
    if let Some(leaf) = child.as_array() {
        let text: Vec<_> = data["text"].as_str().unwrap().encode_utf16().collect();
        let word = String::from_utf16(&text[number(&leaf[1])..number(&leaf[2])]).unwrap();
        return format!(" {}", Value::from(word));
    }
    let node = &data["nodes"][number(child)];
    let derivation = list(&node[4][choose(node)]);
    let children: String = derivation[1..].iter().map(|it| sexpr(data, it, choose)).collect();
    match derivation[0].as_u64() {
        Some(label) => {
            format!(" ({}{children})", data["labels"][label as usize]["name"].as_str().unwrap())
        }
        None => children,
    }
}

fn assert_opens_on_the_first_tree(forest: &Forest<'_>, data: &Value) {
    let mut first = list(&data["first"]).iter();
    let mut choose =
        |node: &Value| if list(&node[4]).len() > 1 { number(first.next().unwrap()) } else { 0 };
    let opened = sexpr(data, &0.into(), &mut choose);
    assert_eq!(opened.trim_start(), forest.first_tree().unwrap().concrete().to_string());
    assert_eq!(first.next(), None);
}

fn count(data: &Value, child: &Value) -> usize {
    let Some(node) = child.as_u64() else { return 1 };
    let trees =
        |it: &Value| list(it)[1..].iter().map(|child| count(data, child)).product::<usize>();
    list(&data["nodes"][node as usize][4]).iter().map(trees).sum()
}

#[test]
fn a_page_opens_on_the_first_tree() {
    let cases = [
        (english(), TELESCOPE),
        (cfg("S -> A A A\nA -> a | a a | ε"), "aaaa"),
        (cfg("S -> S | S S | a | ε"), "aaa"),
        // The same empty node takes one derivation beneath `A`, and another beside it.
        (cfg("S -> A B\nA -> B | ε\nB -> A | ε"), ""),
        (lark("start: a | b\na: X\nb.2: X\nX: \"😀\""), "😀"),
        (lark("%left \"+\"\ne: e \"+\" e | e \"?\" e | \"é\""), "é+é?é+é"),
        (lark("%lexer scannerless\nstart: W+\nW: /[a ]+/\n%ignore \" \""), " a a "),
    ];
    for (parser, text) in cases {
        let forest = parser.parse(text).unwrap();
        assert_opens_on_the_first_tree(&forest, &data_of(&forest));
    }
}

#[test]
fn a_page_holds_every_tree() {
    let data = data_of(&sums().parse(&sum(7)).unwrap());
    assert_eq!((count(&data, &0.into()), &data["isCut"]), (132, &false.into()));
}

#[test]
fn the_fallbacks_of_a_cyclic_forest_go_round_no_cycle() {
    for grammar in ["S -> S | S S | a | ε", "S -> A | a\nA -> B | a\nB -> S | A"] {
        let data = data_of(&cfg(grammar).parse("a").unwrap());
        let nodes = list(&data["nodes"]).len();
        for top in 0..nodes {
            let mut steps = 0;
            sexpr(&data, &top.into(), &mut |node| {
                steps += 1;
                assert!(steps <= nodes * nodes, "{grammar}");
                number(&node[2])
            });
        }
    }
}

#[test]
fn a_huge_forest_is_cut_and_keeps_its_first_tree() {
    // 120 terms have about 120³ / 6 = 288,000 splits. The priority puts the first tree's deep down.
    let parser = lark("e: e \"+\" e | \"a\" | pair\npair.1: \"a\" \"+\" \"a\"");
    let text = sum(120);
    let forest = parser.parse(&text).unwrap();
    let data = data_of(&forest);
    assert_eq!(data["isCut"], true);
    assert!(list(&data["nodes"]).iter().any(|node| number(&node[3]) > 0));
    assert!(list(&data["nodes"]).iter().map(|node| list(&node[4]).len()).sum::<usize>() < 220_000);
    assert_opens_on_the_first_tree(&forest, &data);
}

#[test]
fn a_page_takes_an_input_of_any_depth() {
    let text = "a".repeat(50_000);
    assert_eq!(list(&data_of(&cfg("S -> a S | a").parse(&text).unwrap())["nodes"]).len(), 50_000);
}

#[test]
fn a_page_refers_to_nothing_outside_itself() {
    let html = Page::new(&english().parse(TELESCOPE).unwrap()).unwrap().to_string();
    for reference in ["://", "src=", "href=", "url(", "@import", "import "] {
        assert!(!html.contains(reference), "{reference}");
    }
    assert!(html.contains("default-src 'none'"));
}

#[test]
fn making_a_page_obeys_the_limits_of_the_parse() {
    let cancel = Cancel::new();
    let parser = english().with_limits(Limits::new().with_cancel(cancel.clone()));
    let forest = parser.parse(TELESCOPE).unwrap();
    cancel.cancel();
    assert_eq!(Page::new(&forest).unwrap_err(), LimitError::Cancelled);
}
