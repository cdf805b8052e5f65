//! Lark's terminals in pieces, its libraries, weights, and the directives for the lexer.

use spinney::{Notation, Parser};

use crate::{assert_faults, matches, read, terminal};

#[track_caller]
fn assert_terminal(definitions: &str, name: &str, matched: &[&str], unmatched: &[&str]) {
    let grammar = read(Notation::Lark, &format!("start: {name}\n{definitions}"));
    let terminal = terminal(&grammar, name);
    matched.iter().for_each(|it| assert!(matches(terminal, it), "{name} misses {it:?}"));
    unmatched.iter().for_each(|it| assert!(!matches(terminal, it), "{name} matches {it:?}"));
}

#[test]
fn pieces_that_mean_nothing_alone_are_joined_first() {
    assert_terminal(
        "T: /(?!/ KEY /\\b)/ /[a-z]+/\nKEY: \"if\" | \"a.\"",
        "T",
        &["iffy", "ab"],
        &["if"],
    );
    assert_terminal("T: D /{2}/\nD: \"0\"..\"9\"", "T", &["20"], &["2"]);
    assert_terminal("T: OPEN \"a\" /)+/\nOPEN: /(b|/", "T", &["abba"], &["c"]);
    assert_faults(Notation::Lark, &[("start: T\nT: /(a/ \"b\"", "2:5", "never closed")]);
}

#[test]
fn a_large_count_of_a_large_class_may_look_around() {
    let parser = Parser::from_lark(r"start: /\b\w{1,255}\b/ | /(?<!x)\d{1,300}!/").unwrap();
    assert!(
        parser.recognize(&"é".repeat(255)).is_ok() && parser.recognize(&"é".repeat(256)).is_err()
    );
}

#[test]
fn extending_int_reaches_number_and_overriding_it_does_not() {
    let import = "%import common (INT, NUMBER)\n";
    assert_terminal(
        &format!("{import}%extend INT: /[0-9][0-9_]+/"),
        "NUMBER",
        &["1_0", "1_0.5e1_0"],
        &["_"],
    );
    assert_terminal(
        &format!("{import}%override INT: \"x\""),
        "NUMBER",
        &["1", "1.5e3", "1e3"],
        &["x"],
    );
}

#[test]
fn pythons_terminals_are_built_in() {
    let python = |name, matched: &[&str], unmatched: &[&str]| {
        assert_terminal(&format!("%import python.{name}"), name, matched, unmatched);
    };
    python("NAME", &["_é1"], &["1a"]);
    python("STRING", &[r#"Rb"a\"b""#, "''"], &["'a\nb'", "ub''"]);
    python("LONG_STRING", &[r#"f"""a""b""""#, r#""""""""#], &[r#""""a"""""#]);
    python("DEC_NUMBER", &["1_000", "00"], &["01", "1_"]);
    python("HEX_NUMBER", &["0x_fF"], &["0x"]);
    python("IMAG_NUMBER", &["1j", ".5e-1J"], &["j"]);
}

#[test]
fn a_weight_ends_an_alternative_and_is_written_back() {
    let grammar =
        read(Notation::Lark, "start: /a+/ [B] [0.25] -> x | B -> y [ 2e-1 ] | [0]\nB: \"b\"");
    for grammar in [read(Notation::Lark, &Notation::Lark.write(&grammar).unwrap()), grammar] {
        let weights = grammar.rule(grammar.start()).alternatives().iter().map(|it| it.weight());
        assert_eq!(Vec::from_iter(weights), [0.25, 0.2, 0.0]);
    }
}

#[test]
fn faults_in_weights_and_directives_name_their_place() {
    assert_faults(
        Notation::Lark,
        &[
            ("start: \"a\" [-1]", "1:12", "a number from 0 up"),
            ("start: (\"a\" [0.5])", "1:13", "ends a whole alternative"),
            ("start: A\nA: \"a\" [0.5]", "2:4", "only a rule takes"),
            ("start: \"a\"\n%push text \"a\"", "2:7", "the mode `text` is not defined"),
            ("start: \"a\"\n%pop \"a\" \"a\"", "2:10", "already changes the mode"),
            ("start: A\nA: \"a\"\n%mode A", "3:7", "the name of a mode"),
            ("start: \"a\"\n%pop start", "2:6", "expected a terminal"),
            ("start: \"a\"\n%indent A B", "2:12", "%indent _NEWLINE"),
            ("start: \"a\"\n%indent \"a\" B C", "2:13", "`B` is not defined"),
        ],
    );
}
