//! The mistakes that people make: each message names the cause and the way out.

use crate::{BINARY, Folder, Ran};

fn parse(name: &str, grammar: &str, text: impl AsRef<[u8]>) -> Ran {
    Folder::new().with(name, grammar).with("in.txt", text).run(&format!("parse {name} in.txt"))
}

fn lark(grammar: &str, text: impl AsRef<[u8]>) -> Ran {
    parse("g.lark", grammar, text)
}

#[test]
fn a_syntax_error_shows_the_line_a_caret_and_what_was_expected() {
    let ran = lark("start: (NAME \";\")+\nNAME: /\\w+/\n%ignore /\\s/", "a;\né oops;\nb;");
    let message = "\
error: unexpected NAME \"oops\"
 --> in.txt:2:3
  |
2 | é oops;
  |   ^^^^ expected \";\"
";
    assert_eq!(ran, Ran { status: 1, out: String::new(), err: message.to_owned() });
}

#[test]
fn mistakes_in_a_grammar_are_shown_in_its_text() {
    for (grammar, phrases) in [
        ("start: a\na \"a\"", ["g.lark:2:3", "expected `:`"]),
        ("start ::= \"a\"", ["g.lark:1:7", "notation `bnf`"]),
        ("start: \"a", ["g.lark:1:8", "never closed"]),
        ("start: number\nNUMBER: /\\d/", ["g.lark:1:8", "upper case"]),
        ("", ["g.lark", "no rules"]),
    ] {
        lark(grammar, "a").says(2, &phrases);
    }
}

#[test]
fn mistakes_in_an_input_come_with_the_way_out() {
    lark(r#"start: "a" "b""#, "a b").says(1, &["%ignore"]);
    parse("g.cfg", "S -> the telescope", "the telescop").says(1, &["did you mean \"telescope\""]);
    parse("g.cfg", "E -> E + E | id", "id+id").says(1, &["`--lexer longest`"]);
    parse("g.abnf", "line = \"a\" CRLF", "a\n").says(1, &["wants CRLF"]);
    parse("g.abnf", "n = 2(HEXDIG / %x31-39)", "1 ")
        .says(1, &[r#"expected "0".."9", "A".."F" or "a".."f""#, "ABNF never does"]);
    parse("g.cfg", "S -> 0S1 | λ", "01").says(1, &["`λ` is a terminal that spells itself"]);
    parse("g.bnf", "S ::= \"a\" \"b\" +", "abb").says(1, &["`+` is a terminal"]);
    parse("g.cfg", "Sum -> Sum+n | n", "n + n").says(1, &["`Sum+n` is a terminal"]);
    lark("start: A \"a\"\nA: /a+/", "aaa").says(1, &["`--lexer scannerless`"]);
    lark(r#"start: "ab""#, "ab\nab\n").says(1, &["`--lines`"]);
    lark(r#"start: "a" "\n""#, "a").says(1, &["wants a line end"]);
    lark(r#"start: "a""#, "").says(1, &["is empty", "--text"]);
    lark(r#"start: "a""#, b"\x7fELF\x02\0\0\0\xff").says(1, &["binary file"]);
    lark(r#"start: "ab""#, b"a\0b\0").says(1, &["--encoding utf-16le"]);
}

#[test]
fn no_hint_is_given_that_would_not_help() {
    let ran = lark("start: A \"a\"\nA: /a+/", "aab").says(1, &[]);
    assert!(!ran.err.contains("help"), "{}", ran.err);
}

#[test]
fn an_input_that_stops_short_is_not_blamed_for_its_final_line_end() {
    lark(r#"start: "a" "b""#, "a\n").says(1, &["unexpected end of input", "in.txt:1:2"]);
}

#[test]
fn an_error_on_a_blank_last_line_shows_the_last_that_has_text() {
    lark("start: \"a\" \"b\"\n%ignore /\\s/", "\na\n").says(1, &["in.txt:3:1", "2 | a"]);
}

#[test]
fn mistakes_in_the_arguments_come_with_the_way_out() {
    let folder = Folder::new().with("g.lark", "start: \"a\"").with("in.txt", "a");
    folder.run("parse in.txt g.lark").says(2, &["swapped", "`g.lark in.txt`"]);
    folder.run("parse g.lark 1+2").says(2, &["no such file", "--text"]);
    folder.run("parse g.lark .").says(2, &["cannot read `.`"]);
    folder.run("parse g.lark in.txt --start strat").says(2, &["did you mean `start`"]);
}

#[test]
fn a_long_line_is_cut_around_the_caret_and_keeps_its_column() {
    let text = format!("{0}x{0}", "é".repeat(100_000));
    let ran = lark(r#"start: "é"*"#, text).says(1, &["in.txt:1:100001\n"]);
    let lines: Vec<_> = ran.err.lines().collect();
    let column = |line: &str, mark| line.chars().position(|c| c == mark).unwrap();
    assert_eq!(column(lines[3], 'x'), column(lines[4], '^'));
    assert!(lines.iter().all(|line| line.chars().count() <= 120));
}

#[test]
fn nothing_in_an_input_can_act_on_the_terminal() {
    let ran =
        lark("start: /[^!]*/", "\u{1b}]0;\u{7}\u{9b}\u{202e}\u{2066}\r\u{8}!").says(1, &[":1:11"]);
    let acts = |c: char| c != '\n' && c.is_control() || matches!(c, '\u{202e}' | '\u{2066}');
    assert!(!ran.err.contains(acts), "{:?}", ran.err);
}

#[test]
fn colour_can_be_forced_and_no_color_wins() {
    let folder = Folder::new().with("g.lark", "start: \"a\"");
    let is_coloured = |variables: &[&str]| {
        let mut command = folder.command(BINARY);
        command.args(["parse", "g.lark", "--text", "b"]).envs(variables.iter().map(|it| (it, "1")));
        Ran::of(&mut command).err.contains('\u{1b}')
    };
    assert!(!is_coloured(&[]));
    assert!(is_coloured(&["CLICOLOR_FORCE"]));
    assert!(!is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
}
