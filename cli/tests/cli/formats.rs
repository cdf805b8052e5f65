//! What each format prints.

use serde_json::json;

use crate::Folder;

fn sample() -> Folder {
    Folder::new()
        .with("g.lark", include_str!("fixtures/format.lark"))
        .with("in.txt", include_str!("fixtures/format.txt"))
}

#[test]
fn version_1_of_the_stored_formats_stays_as_it_is() {
    for engine in ["earley", "cyk", "derivative"] {
        let run = |format| sample().run(&format!("parse g.lark in.txt --engine {engine} {format}"));
        assert_eq!(run("--format forest").ok(), include_str!("fixtures/version-1.forest"));
        assert_eq!(run("--format json --best 2").ok(), include_str!("fixtures/version-1.json"));
    }
}

#[test]
fn json_keeps_any_text_and_its_spans_count_bytes() {
    let text = "\u{1}\"\\\u{2028}é\n</script>";
    let folder = Folder::new().with("g.lark", "start: ALL\nALL: /.+/s");
    let documents = folder.feed("parse g.lark --format json", text).json();
    assert_eq!(
        documents[0]["tree"]["children"],
        json!([{ "terminal": "ALL", "span": [0, text.len()], "text": text }])
    );
}

#[test]
fn a_rejected_input_gets_a_json_line_from_every_command() {
    let folder = Folder::new().with("g.lark", "start: \"a\" [B]\nB: \"b\"");
    let error = json!({
        "kind": "syntax", "message": "unexpected \"c\"", "line": 2, "column": 2, "span": [1, 2],
        "expected": ["B"], "end_expected": true,
    });
    for command in ["parse", "count", "recognize", "tokens"] {
        let ran = folder.feed(&format!("{command} g.lark --lines --format json"), "ab\nac");
        let last = ran.says(1, &[]).json().pop().unwrap();
        assert_eq!((&last["version"], &last["line"]), (&json!(1), &json!(2)));
        assert_eq!((&last["input"], &last["error"]), (&json!("<stdin>"), &error));
    }
}

#[test]
fn the_indented_format_tells_a_leaf_from_an_empty_rule_of_the_same_name() {
    let folder = Folder::new().with("g.bnf", "<s> ::= <a b> \"a b\"\n<a b> ::= \"\"");
    assert_eq!(folder.feed("parse g.bnf", "a b").ok(), "s\n  <a b>\n  \"a b\"\n");
}

#[test]
fn the_indented_format_shows_marks_that_would_reorder_a_terminal() {
    let folder = Folder::new().with("g.lark", "start: ALL\nALL: /.+/s");
    let out = folder.feed("parse g.lark", "a\u{202e}\u{1b}").ok();
    assert_eq!(out, "start\n  ALL \"a\\u202e\\u001b\"\n");
}

fn nested(depth: usize, format: &str) -> String {
    let folder = Folder::new().with("g.lark", "s: \"[\" [s] \"]\"");
    let text = "[".repeat(depth) + &"]".repeat(depth);
    folder.feed(&format!("parse g.lark --format {format}"), text).ok()
}

#[test]
fn every_line_of_a_deep_indented_tree_gives_its_depth() {
    let depth_of = |line: &str| {
        let (base, rest) =
            line.strip_prefix('[').map_or(("0", line), |it| it.split_once("] ").unwrap());
        base.parse::<usize>().unwrap() + (rest.len() - "s".len()) / 2
    };
    assert!(nested(1000, "tree").lines().map(depth_of).eq(0..1000));
}

#[test]
fn a_very_deep_tree_prints_in_linear_room_in_every_format() {
    const DEPTH: usize = 100_000;
    assert_eq!(nested(DEPTH, "sexpr"), "(s ".repeat(DEPTH - 1) + "(s" + &")".repeat(DEPTH) + "\n");
    assert_eq!(nested(DEPTH, "json").matches("\"children\"").count(), DEPTH);
    assert_eq!(nested(DEPTH, "forest").lines().count(), DEPTH + 1);
    assert!(nested(DEPTH, "tree").len() < 60 * DEPTH);
}

#[test]
fn tokens_have_a_position_in_characters_and_all_their_terminals() {
    let grammar = "start: (N | V)+\nN: \"é\" | \"saw\"\nV: \"saw\"\n%ignore /\\s/";
    let out = Folder::new().with("g.lark", grammar).feed("tokens g.lark", "é é\n\n saw").ok();
    assert_eq!(out, "1:1\tN\t\"é\"\n1:3\tN\t\"é\"\n3:2\tN V\t\"saw\"\n");
}
