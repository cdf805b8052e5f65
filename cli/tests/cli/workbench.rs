//! `check`, `generate` and `parse --format derivation`.

use serde_json::json;

use crate::{Folder, SUMS};

#[test]
fn check_fails_on_a_warning_and_on_a_conflict_only_if_asked() {
    let folder = Folder::new().with("sums.cfg", SUMS).with("lost.cfg", "S -> a\nT -> b");
    let status = |line| folder.run(line).status;
    assert_eq!(status("check lost.cfg"), 1);
    assert_eq!([status("check sums.cfg"), status("check sums.cfg --sets")], [0, 0]);
    assert_eq!([status("check sums.cfg --ll1"), status("check sums.cfg --table")], [1, 1]);
}

#[test]
fn check_reports_every_undefined_name() {
    let folder = Folder::new().with("g.lark", "list: iten other\nitem: \"x\"");
    folder
        .run("check g.lark")
        .says(2, &["`iten`", "did you mean `item`?", "`other`", "g.lark:1:12"]);
    let findings = &folder.run("check g.lark --format json").json()[0]["findings"];
    assert_eq!([&findings[0]["place"]["column"], &findings[1]["place"]["column"]], [7, 12]);
}

#[test]
fn check_cuts_a_long_list_unless_all_is_asked_for() {
    let unused: String = (0..50).map(|it| format!("Lost{it} -> 'a'\n")).collect();
    let folder = Folder::new().with("g.cfg", format!("S -> 'a'\n{unused}"));
    let cut = folder.run("check g.cfg").out;
    assert_eq!(cut.matches("is never used").count(), 20);
    assert!(cut.contains("30 more") && cut.contains("50 warnings"), "{cut}");
    assert_eq!(folder.run("check g.cfg --all").out.matches("is never used").count(), 50);
}

#[test]
fn check_gives_the_sets_the_table_and_the_conflicts_as_json() {
    let folder = Folder::new().with("g.cfg", "B -> ε | B ( B )");
    let report = &folder.run("check g.cfg --sets --table --format json").json()[0];
    let (open, close) = (r#""(""#, r#"")""#);
    let sets =
        json!([{"rule": "B", "nullable": true, "first": [open], "follow": [open, close, "$"]}]);
    assert_eq!(report["sets"], sets);
    assert_eq!(report["table"][1]["body"], json!(["B", open, "B", close]));
    assert_eq!(report["conflicts"][0]["lookaheads"], json!([open]));
    assert_eq!((&report["ll1"], &report["version"]), (&json!(false), &json!(1)));
}

#[test]
fn check_shows_control_characters_as_text() {
    let folder = Folder::new()
        .with("g.bnf", "<s\u{1b}> ::= '\u{1b}[2J' | '\u{1b}[2J' <s\u{1b}>\n<\u{7}> ::= ");
    let ran = folder.run("check g.bnf --sets --table");
    assert!(ran.out.contains("conflict") && !ran.out.contains(['\u{1b}', '\u{7}']), "{ran:?}");
}

#[test]
fn generate_ends_on_an_infinite_language_and_says_that_there_is_more() {
    let folder = Folder::new().with("sums.cfg", SUMS);
    assert_eq!(folder.run("generate sums.cfg").says(0, &["first 100"]).out.lines().count(), 100);
    assert_eq!(folder.run("generate sums.cfg -n 2").ok(), "a\na+a\n");
    assert_eq!(folder.run("generate sums.cfg --max-length 6").ok(), "a\na+a\na+a+a\n");
}

#[test]
fn generate_says_why_it_has_nothing() {
    let folder = Folder::new().with("none.cfg", "S -> a S").with("long.cfg", "S -> a a a");
    folder.run("generate none.cfg --random 5").says(0, &["no sentence"]);
    folder.run("generate long.cfg --max-length 2").says(0, &["least length is 3"]);
}

#[test]
fn a_seed_decides_the_random_sentences() {
    let folder = Folder::new().with("sums.cfg", SUMS);
    let drawn = |seed| folder.run(&format!("generate sums.cfg --random 20 --seed {seed}")).ok();
    assert_eq!(drawn(1), drawn(1));
    assert_ne!(drawn(1), drawn(2));
}

#[test]
fn a_sentence_with_line_ends_stays_whole_in_json() {
    let folder = Folder::new().with("g.abnf", "s = \"a\" CRLF");
    assert_eq!(folder.run("generate g.abnf").says(0, &["--format json"]).out, "a\r\n\n");
    assert_eq!(folder.run("generate g.abnf --format json").json()[0]["sentence"], "a\r\n");
}

#[test]
fn limits_end_check_and_generate_with_their_status() {
    let folder = Folder::new().with("g.lark", "s: W+\nW: /[a-z]{9}/\n%ignore \" \"");
    folder.run("check g.lark --max-steps 1").says(3, &["--max-steps"]);
    folder.run("generate g.lark --max-steps 1").says(3, &["--max-steps"]);
    folder.run("generate g.lark --random 1 --max-length 99999999999").says(3, &["--max-memory"]);
}

#[test]
fn derivations_are_leftmost_or_rightmost_and_a_blank_line_parts_them() {
    let folder = Folder::new().with("sums.cfg", SUMS);
    let run = |options| folder.run(&format!("parse sums.cfg --format derivation {options}")).ok();
    assert_eq!(run("--text a+a").lines().nth(2), Some(r#""a" "+" E"#));
    assert_eq!(run("--text a+a --rightmost").lines().nth(2), Some(r#"E "+" "a""#));
    assert_eq!(run("--text a+a+a --all").split("\n\n").count(), 2);
    folder.run("parse sums.cfg --text a --rightmost").says(2, &["--format derivation"]);
}
