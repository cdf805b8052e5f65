//! `parse --recover` and `find`.

use serde_json::json;

use crate::{BINARY, Folder};

const LISTS: &str = "start: \"[\" N (\",\" N)* \"]\"\nN: /[0-9]/\n%ignore \" \"";
/// It lacks a comma, and has a stray `<`.
const BROKEN: &str = "[1 2, 3, 4 <, 5]";

fn lists() -> Folder {
    Folder::new().with("g.lark", LISTS)
}

#[test]
fn a_sentence_prints_as_it_does_without_recovery() {
    assert_eq!(
        lists().feed("parse g.lark --recover", "[1]").ok(),
        lists().feed("parse g.lark", "[1]").ok()
    );
}

#[test]
fn every_error_is_shown_with_its_repair_and_the_status_is_one() {
    let ran = lists().feed("parse g.lark --recover --format sexpr", BROKEN);
    let ran = ran.says(1, &["<stdin>:1:4", r#"insert ",""#, "<stdin>:1:12", r#"delete "<""#]);
    assert_eq!(ran.out, "(start \"1\" <missing \",\"> \"2\" \"3\" \"4\" <skipped \"<\"> \"5\")\n");
}

#[test]
fn json_has_the_tree_and_the_errors_with_their_edits() {
    let line = &lists().feed("parse g.lark --recover --format json", BROKEN).json()[0];
    assert_eq!(line["errors"].as_array().unwrap().len(), 2);
    assert_eq!(line["errors"][1]["repair"], r#"delete "<""#);
    assert_eq!(
        line["errors"][1]["edits"],
        json!([{"line": 1, "column": 12, "span": [11, 12], "text": ""}])
    );
    assert_eq!(line["tree"]["children"][1]["missing"], true);
    assert_eq!(line["tree"]["children"][5]["skipped"], true);
}

#[test]
fn every_format_shows_what_is_missing_and_what_is_skipped() {
    for format in ["tree", "derivation", "forest", "dot", "svg", "html"] {
        let out = lists().feed(&format!("parse g.lark --recover --format {format}"), BROKEN).out;
        assert!(out.contains("missing") && out.contains("skipped"), "{format}:\n{out}");
    }
}

#[test]
fn the_repaired_text_is_a_sentence_and_needs_recovery() {
    let ran = lists().feed("parse g.lark --recover --format repaired", BROKEN).says(1, &[]);
    assert_eq!(lists().feed("recognize g.lark", ran.out).ok(), "accept\n");
    assert_eq!(lists().feed("parse g.lark --recover --format repaired --quiet", BROKEN).out, "");
    lists().feed("parse g.lark --format repaired", BROKEN).says(2, &["--recover"]);
}

#[test]
fn find_prints_each_match_with_its_place_and_says_if_there_is_none() {
    let out = lists().feed("find g.lark", "é [1] [2,\nor [3, 4]").ok();
    assert_eq!(out, "1:3\t\"[1]\"\n2:4\t\"[3, 4]\"\n");
    assert_eq!(lists().feed("find g.lark", "[]").says(1, &[]).out, "");
}

#[test]
fn repaired_bytes_stay_bytes() {
    let folder = Folder::new().with("g.abnf", "s = %xFF %x01 %xFE\n");
    let line = "parse g.abnf --bytes --recover --format repaired";
    let output = folder.command(BINARY).args(line.split(' ')).write_stdin(*b"\xff\x01").output();
    assert_eq!(output.unwrap().stdout, b"\xff\x01\xfe");
}
