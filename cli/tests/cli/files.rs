//! Files as people save them.

use std::fs;

use crate::Folder;

const GRAMMAR: &str = "S -> 'Zoë' '€'\n";
const TEXT: &str = "Zoë €\n";
const TREE: &str = "(S \"Zoë\" \"€\")\n";

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn parse(grammar: impl AsRef<[u8]>, text: impl AsRef<[u8]>, options: &str) -> crate::Ran {
    let folder = Folder::new().with("g.cfg", grammar).with("in.txt", text);
    folder.run(format!("parse g.cfg in.txt --format sexpr {options}").trim_end())
}

#[test]
fn a_byte_order_mark_names_the_encoding() {
    let savers: [fn(&str) -> Vec<u8>; 3] =
        [|it| it.into(), |it| utf16(it, u16::to_le_bytes), |it| utf16(it, u16::to_be_bytes)];
    for save in savers {
        let marked = |text: &str| save(&format!("\u{feff}{}", text.replace('\n', "\r\n")));
        assert_eq!(parse(marked(GRAMMAR), marked(TEXT), "").ok(), TREE);
        assert_eq!(parse(GRAMMAR, marked(&TEXT.repeat(3)), "--lines").ok(), TREE.repeat(3));
    }
}

#[test]
fn what_is_not_utf_8_is_windows_1252_with_one_note() {
    let ran = parse(GRAMMAR, b"Zo\xEB \x80", "").says(0, &["in.txt", "Windows-1252", "--encoding"]);
    assert_eq!(ran.out, TREE);
    let ran = parse(GRAMMAR, b"Zo\xEB \x80\nZo\xEB \x80\n", "--lines");
    assert_eq!((ran.out, ran.err.lines().count()), (TREE.repeat(2), 1));
    assert_eq!(parse(b"S -> 'Zo\xEB' '\x80'", TEXT, "").says(0, &["g.cfg"]).out, TREE);
}

#[test]
fn a_named_encoding_leaves_a_utf_8_grammar_alone() {
    assert_eq!(parse("S -> 'да'", b"\xE4\xE0", "--encoding windows-1251").ok(), "(S \"да\")\n");
    assert_eq!(parse(b"S -> '\xE4\xE0'", b"\xE4\xE0", "--encoding cp1251").ok(), "(S \"да\")\n");
    let unmarked = utf16(TEXT, u16::to_le_bytes);
    assert_eq!(parse(GRAMMAR, unmarked, "--encoding utf-16le --lines").ok(), TREE);
    parse(GRAMMAR, TEXT, "--encoding klingon").says(2, &["shift_jis"]);
}

#[test]
fn bytes_that_break_their_encoding_are_never_replaced() {
    parse(GRAMMAR, b"\xEF\xBB\xBF\nZo\xEB", "").says(2, &["line 2 is not valid UTF-8", "in.txt"]);
    parse(GRAMMAR, b"\xFF\xFEZ\0o", "").says(2, &["not valid UTF-16LE"]);
    parse(GRAMMAR, b"\xFF\xFE\0\0Z\0\0\0", "").says(2, &["UTF-32"]);
}

fn count(grammar: &str, text: impl AsRef<[u8]>, options: &str) -> String {
    Folder::new()
        .with("g.lark", grammar)
        .feed(format!("count g.lark {options}").trim_end(), text)
        .out
}

#[test]
fn crlf_is_a_line_feed_unless_the_grammar_spells_a_return() {
    assert_eq!(count(r#"start: "a\nb""#, "a\r\nb", ""), "1\n");
    assert_eq!(count(r#"start: "a" /\s/ "b""#, "a\r\nb", ""), "1\n");
    assert_eq!(count(r#"start: "a\r\nb""#, "a\r\nb", ""), "1\n");
    assert_eq!(count(r#"start: /a\x0d\nb/"#, "a\r\nb", ""), "1\n");
    assert_eq!(count(r#"start: "a\r\nb""#, "a\nb", ""), "0\n");
}

#[test]
fn a_grammar_may_end_its_lines_with_bare_returns_and_an_input_is_told_not_to() {
    assert_eq!(parse("# two\rS -> A A\rA -> a\r", "aa", "").status, 0);
    parse("S -> a", "a\ra\r", "--lines").says(1, &["bare CR"]);
}

#[test]
fn one_final_line_end_goes_if_only_it_is_at_fault() {
    for (text, trees) in [("a\n", "1\n"), ("a\r\n", "1\n"), ("a\n\n", "0\n"), ("\na", "0\n")] {
        assert_eq!(count(r#"start: "a""#, text, ""), trees, "{text:?}");
    }
    assert_eq!(count(r#"start: "a" | "a\n" "b""#, "a\n", ""), "1\n");
    let folder = Folder::new().with("g.lark", "start: ALL\nALL: /.+/s");
    assert_eq!(folder.feed("parse g.lark --format sexpr", "a\n").ok(), "(start \"a\\n\")\n");
}

#[test]
fn exact_changes_nothing() {
    for text in ["a\n", "\u{feff}a"] {
        assert_eq!(count(r#"start: "a""#, text, "--exact"), "0\n");
    }
    assert_eq!(count(r#"start: "a\nb""#, "a\r\nb", "--exact"), "0\n");
    assert_eq!(count(r#"start: "a""#, "a\r\na\n", "--exact --lines"), "0\n1\n");
    parse(GRAMMAR, b"Zo\xEB \x80", "--exact").says(2, &["not valid UTF-8"]);
}

#[test]
fn a_grammar_imports_the_files_beside_it() {
    let folder = Folder::new();
    fs::create_dir(folder.path().join("sub")).unwrap();
    let folder = folder
        .with("sub/g.lark", "start: WORD\n%import .words.WORD")
        .with("sub/words.lark", "WORD: \"beside\"")
        .with("words.lark", "WORD: \"elsewhere\"");
    assert_eq!(folder.run("count sub/g.lark --text beside").ok(), "1\n");
}
