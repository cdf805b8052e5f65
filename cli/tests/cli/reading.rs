//! The options that change how a grammar is read, and the hints that lead to them.

use crate::Folder;

#[test]
fn like_gives_larks_tree_with_or_without_placeholders() {
    let folder = Folder::new().with("g.lark", "start: /a|ab/ /b/ [/c/]");
    let parse = |options| folder.run(&format!("parse g.lark --text ab --format sexpr{options}"));
    assert_eq!(parse(" --like lark").ok(), "(start \"a\" \"b\" None)\n");
    assert_eq!(parse(" --like lark-lalr --no-placeholders").ok(), "(start \"a\" \"b\")\n");
    parse("").says(1, &["use `--like lark`"]);
    Folder::new()
        .with("g.cfg", "S -> a")
        .run("check g.cfg --like lark")
        .says(2, &["only Lark's notation"]);
}

#[test]
fn indent_names_three_terminals() {
    let folder = Folder::new()
        .with("g.lark", "start: \"a\" _NL (_IN start _OUT)?\n_NL: /\\n */\n%declare _IN _OUT");
    for like in ["", " --like lark"] {
        assert_eq!(
            folder.feed(&format!("count g.lark --indent _NL,_IN,_OUT{like}"), "a\n a\n").ok(),
            "1\n"
        );
    }
    folder.run("count g.lark --indent _NL,_IN").says(2, &["three terminals"]);
    folder.run("count g.lark --indent _NL,_IN,_OTU").says(2, &["no terminal `_OTU`"]);
}

#[test]
fn token_and_ignore_give_a_tree_of_words() {
    let folder =
        Folder::new().with("g.ebnf", "pair ::= key '=' value\nkey ::= [a-z]+\nvalue ::= [0-9]+");
    let ran =
        folder.feed("parse g.ebnf --token key,value --ignore \\s+ --format sexpr", "ab = 12\n");
    assert_eq!(ran.ok(), "(pair \"ab\" \"=\" \"12\")\n");
}

#[test]
fn bytes_makes_a_character_of_each_byte() {
    let folder = Folder::new().with("g.abnf", "a = %xEF.BB.BF %x80 %x0D.0A");
    assert_eq!(folder.feed("count g.abnf --bytes", b"\xEF\xBB\xBF\x80\r\n").ok(), "1\n");
}

#[test]
fn a_rejection_names_its_likely_cause() {
    let folder = Folder::new()
        .with("start.cfg", "Drink -> tea\nRequest -> bring Drink")
        .with("accent.cfg", "S -> caf\u{e9} | the\u{301} x")
        .with("empty.lark", "start: \"=\" VALUE \";\"\nVALUE: /[0-9]*/")
        .with("braces.bnf", "<s> ::= { \"a\" b }")
        .with("spaced.ebnf", "s = 'a', 'b';")
        .with("blocks.lark", "start: \"a\" _INDENT\n%declare _INDENT")
        .with("core.abnf", "a = HEXDIG\ndigit = \"0\"");
    folder.feed("count start.cfg", "bring tea").says(1, &["use `--start Request`"]);
    folder.feed("count accent.cfg", "cafe\u{301}").says(1, &["normalise the input to NFC"]);
    folder.feed("count accent.cfg", "th\u{e9} y").says(1, &["normalise the input to NFD"]);
    folder.feed("count empty.lark", "=;").says(1, &["`VALUE` matches the empty string"]);
    folder.feed("count braces.bnf", "abab").says(1, &["use `--notation ebnf`"]);
    folder.feed("count spaced.ebnf", "a b").says(1, &["`--ignore '"]);
    folder.feed("count blocks.lark", "a").says(1, &["`--indent "]);
    folder.feed("count core.abnf", "9").says(1, &["`digit` replaces a core rule"]);
}

#[test]
fn blank_lines_are_named_and_can_be_skipped() {
    let folder = Folder::new().with("g.cfg", "S -> yes");
    folder.feed("count g.cfg --lines", "yes\n\nyes\n").says(1, &["--skip-blank"]);
    let ran = folder.feed("count g.cfg --lines --skip-blank --format json", "yes\n \nyes\n");
    assert_eq!(Vec::from_iter(ran.json().iter().map(|it| it["line"].as_u64())), [Some(1), Some(3)]);
}

#[test]
fn one_stray_byte_is_placed_and_spoils_no_other_character() {
    let folder = Folder::new().with("g.lark", "start: /[^;]+/");
    let ran = folder.feed("parse g.lark --format sexpr", b"Zo\xC3\xAB\nRen\xE9e");
    assert_eq!(ran.says(0, &["<stdin>:2:4 is not UTF-8"]).out, "(start \"Zoë\\nRenée\")\n");
}
