//! `automaton`.

use serde_json::json;

use crate::Folder;

fn folder() -> Folder {
    let grammar = "list: (WORD | \"if\" | LAST | TAB)+\nWORD: /[a-z]+/\nLAST: /a$/\n%declare TAB";
    Folder::new().with("g.lark", grammar)
}

#[test]
fn a_terminal_is_found_by_its_name_or_its_text() {
    let folder = folder();
    assert_eq!(
        folder.run("automaton g.lark WORD").ok(),
        folder.run("automaton --pattern [a-z]+").ok()
    );
    let states = folder.run("automaton g.lark if --format json").json();
    assert_eq!(
        states[1]["transitions"],
        json!([{ "to": 2, "label": "f", "ranges": [[102, 102]] }])
    );
}

#[test]
fn each_kind_is_another_automaton() {
    let states = |pattern: &str, kind: &str| {
        let line = format!("automaton --pattern {pattern} --kind {kind} --format json");
        folder().run(&line).json().len()
    };
    assert_eq!(["nfa", "dfa"].map(|kind| states("[ab]*a[ab]{3}", kind)), [5, 16]);
    // The derivatives by `b` and `c` are written differently, and match the same.
    assert_eq!(["dfa", "minimal"].map(|kind| states("ba*|c(a*)*", kind) == 2), [false, true]);
}

#[test]
fn the_status_says_whether_the_text_matches() {
    let folder = folder();
    assert!(folder.run("automaton g.lark WORD --text ab").ok().ends_with("\naccept\n"));
    let rejected = folder.run("automaton g.lark WORD --text a\u{1b}b").says(1, &[]);
    assert!(rejected.out.ends_with("\"\\u001b\" ∅\nreject\n"), "{}", rejected.out);
}

#[test]
fn each_mistake_is_named() {
    let cases: [(_, _, &[_]); 9] = [
        ("g.lark", 2, &["name a terminal", "WORD, LAST"]),
        ("g.lark WROD", 2, &["no terminal", "did you mean `WORD`"]),
        ("g.lark list", 2, &["is a rule"]),
        ("g.lark TAB", 2, &["no pattern", "g.lark:4:10"]),
        ("g.lark LAST", 2, &["anchor", "g.lark:3:1"]),
        ("g.lark --pattern a", 2, &["cannot be used with"]),
        ("--pattern a(b", 2, &["never closed"]),
        ("--pattern a --text a --format svg", 2, &["leave out `--text`"]),
        ("--pattern a{99} --max-automaton 9", 3, &["automaton limit", "--max-automaton"]),
    ];
    for (line, status, phrases) in cases {
        folder().run(&format!("automaton {line}")).says(status, phrases);
    }
}
