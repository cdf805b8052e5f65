//! The rules by which each lexer cuts a text.

use spinney::{Lexer, Notation, Parser};

use crate::{cfg, error, forest, lark, trees};

fn lexing(lexer: Lexer, grammar: &str) -> Parser {
    Parser::new(&Notation::Lark.read(grammar).unwrap().with_lexer(lexer)).unwrap()
}

/// The tokens of a sentence, as `TERMINAL|OTHER:text` with spaces between.
#[track_caller]
fn tokens(parser: &Parser, text: &str) -> String {
    forest(parser, text);
    let tokens = parser.tokens(text).map(Result::unwrap).map(|token| {
        let mut names: Vec<_> =
            token.terminals().iter().map(|&it| parser.grammar().name(it)).collect();
        names.sort_unstable();
        format!("{}:{}", names.join("|"), token.text())
    });
    tokens.collect::<Vec<_>>().join(" ")
}

/// Both lexers that take the best match give these tokens, where the parser takes any terminal.
#[track_caller]
fn assert_munched(terminals: &str, text: &str, wanted: &str) {
    let names: Vec<_> =
        terminals.lines().filter_map(|it| it.trim().split([':', '.']).next()).collect();
    let grammar = format!("start: ({})*\n{terminals}\n%ignore \" \"", names.join(" | "));
    for lexer in [Lexer::Contextual, Lexer::Longest] {
        assert_eq!(tokens(&lexing(lexer, &grammar), text), wanted, "{lexer}");
    }
}

#[test]
fn the_longest_match_wins() {
    assert_munched("LT: \"<\"\nSHIFT: \"<<\"", "<<<", "SHIFT:<< LT:<");
    assert_munched("A: /a|ab/\nB: \"b\"", "abb", "A:ab B:b");
    assert_munched("IF: \"if\"\nNAME: /[a-z]+/", "iffy", "NAME:iffy");
}

#[test]
fn a_match_that_fails_late_gives_way_to_a_shorter_one() {
    assert_munched(
        "INT: /[0-9]+/\nREAL: /[0-9]+[.][0-9]+/\nDOTS: \"..\"",
        "1..2.5",
        "INT:1 DOTS:.. REAL:2.5",
    );
}

#[test]
fn priority_comes_before_length() {
    assert_munched("A.1: \"a\"\nWORD: /[a-z]+/", "abc bca", "A:a WORD:bc WORD:bca");
    assert_munched("A: \"a\"\nWORD.-1: /[a-z]+/", "abc", "A:a WORD:bc");
    assert_munched("IF: \"if\"\nNAME.1: /[a-z]+/", "if", "NAME:if");
}

#[test]
fn a_keyword_wins_a_tie_with_a_pattern() {
    assert_munched(
        "NAME: /[a-z]+/i\nIF: \"if\"i\nBOOL: \"yes\" | \"no\"",
        "If no",
        "IF:If BOOL:no",
    );
}

#[test]
fn tied_terminals_all_stay_on_the_token() {
    assert_munched(
        "HEX: /[0-9a-f]+/\nNAME: /[a-z]+/",
        "face 1a go",
        "HEX|NAME:face HEX:1a NAME:go",
    );
    assert_eq!(forest(&lark("start: (/[ab]/ | /[bc]/)*"), "abbc").count(), 4);
}

#[test]
fn case_folds_beyond_ascii() {
    assert_munched("WORD: \"σοφός\"i\nK: /k/i", "ΣΟΦΌΣ \u{212a}", "WORD:ΣΟΦΌΣ K:\u{212a}");
}

#[test]
fn a_lazy_quantifier_stops_at_the_first_end() {
    assert_munched("TAG: /<.*?>/\nTEXT: /[a-z>]+/", "<a>b><c>", "TAG:<a> TEXT:b> TAG:<c>");
}

#[test]
fn look_around_sees_the_text_on_both_sides() {
    assert_munched(
        "CALL.1: /[a-z]+(?=!)/\nNAME: /[a-z]+/\nBANG: \"!\"",
        "f! x",
        "CALL:f BANG:! NAME:x",
    );
    assert_munched("UNIT.1: /(?<=[0-9])m/\nNAME: /m/\nINT: /[0-9]/", "2m m", "INT:2 UNIT:m NAME:m");
    assert_munched("TWICE: /([ab])\\1/\nONCE: /[ab]/", "abba", "ONCE:a TWICE:bb ONCE:a");
}

#[test]
fn only_the_longest_lexer_reserves_keywords() {
    let grammar = "start: \"let\" NAME\nNAME: /[a-z]+/\n%ignore \" \"";
    assert_eq!(trees(&lexing(Lexer::Contextual, grammar), "let let"), [r#"(start "let")"#]);
    assert_eq!(error(&lexing(Lexer::Longest, grammar), "let let").span(), 4..7);
}

#[test]
fn the_contextual_lexer_cuts_a_token_that_the_parser_cannot_take() {
    let grammar = r#"start: type | "n" ">>" "n"
                     type: "T" ["<" type ">"]"#;
    assert_eq!(forest(&lexing(Lexer::Contextual, grammar), "T<T<T>>").count(), 1);
    assert_eq!(error(&lexing(Lexer::Longest, grammar), "T<T<T>>").span(), 5..7);
}

#[test]
fn an_ignored_terminal_loses_a_tie_and_wins_by_length() {
    let grammar = "start: (\"a\" END)*\nEND: /\\n/\n%ignore /\\s+/";
    let parser = lexing(Lexer::Contextual, grammar);
    assert_eq!(trees(&parser, "\na\n"), [r#"(start "\n")"#]);
    assert_eq!(error(&parser, "a\n\n").span(), 3..3);
    assert_eq!(error(&lexing(Lexer::Longest, grammar), "\na\n").span(), 0..1);
}

#[test]
fn ignored_text_makes_no_second_tree() {
    for &lexer in Lexer::ALL {
        let parser =
            lexing(lexer, "start: gap \"a\" gap \"b\" gap\ngap:\n%ignore / +/\n%ignore \" \"");
        assert_eq!(trees(&parser, "   a   b   "), ["(start (gap) (gap) (gap))"], "{lexer}");
    }
}

#[test]
fn no_lexer_makes_an_empty_token() {
    for &lexer in Lexer::ALL {
        let mut builder = spinney::Grammar::builder();
        let start = builder.rule("start");
        let letters = builder.terminal("LETTERS", spinney::grammar::Pattern::regex("a*"));
        builder.alternative(start, spinney::grammar::Expr::from(letters)).lexer(lexer);
        let parser = Parser::new(&builder.build().unwrap()).unwrap();
        assert_eq!(forest(&parser, "aa").count(), 1, "{lexer}");
        assert_eq!(error(&parser, "").span(), 0..0, "{lexer}");
    }
}

#[test]
fn a_word_must_spell_a_whole_terminal() {
    let parser = cfg("S -> 'in' 'to' | 'into'");
    assert_eq!(trees(&parser, "\tin\u{a0}\n to "), [r#"(S "in" "to")"#]);
    assert_eq!(error(&parser, "in tot").span(), 3..6);
    assert_eq!(error(&parser, "in to into").span(), 6..10);
}

#[test]
fn words_of_one_character_need_no_spaces() {
    assert_eq!(trees(&cfg("S -> 'é' '+' 'é'"), "é+ é"), [r#"(S "é" "+" "é")"#]);
    assert_eq!(error(&cfg("S -> 'id' '+' 'id'"), "id+id").span(), 0..5);
}

#[test]
fn the_scannerless_lexer_keeps_every_cut() {
    let parser = lexing(Lexer::Scannerless, "start: WORD+\nWORD: /a+/\n%ignore \" \"");
    let cuts = [
        r#"(start "aaa")"#,
        r#"(start "aa" "a")"#,
        r#"(start "a" "aa")"#,
        r#"(start "a" "a" "a")"#,
    ];
    let mut found = trees(&parser, "aaa");
    assert_eq!(found[0], cuts[0]);
    found.sort_by_key(|tree| cuts.iter().position(|cut| cut == tree));
    assert_eq!(found, cuts);
    // Each place between two letters is cut or not.
    assert_eq!(forest(&parser, "aaaaaa aaaaaa").count(), 1 << 10);
}

#[test]
fn a_terminal_that_matches_in_two_ways_is_one_leaf() {
    let parser = lexing(Lexer::Scannerless, "start: /(a|aa)+a*/");
    assert_eq!(trees(&parser, "aaaaa"), [r#"(start "aaaaa")"#]);
}

#[test]
fn without_a_scanner_lazy_means_shortest() {
    let parser = lexing(Lexer::Scannerless, "start: /<.*?>/+");
    assert_eq!(trees(&parser, "<a><b>"), [r#"(start "<a>" "<b>")"#]);
    assert_eq!(error(&parser, "<a>b>").span(), 3..4);
}

#[test]
fn without_a_scanner_look_around_is_refused() {
    let grammar = Notation::Lark.read("start: A\nA: /a(?!b)/\n%lexer scannerless").unwrap();
    let error = Parser::new(&grammar).unwrap_err();
    assert!(error.message().contains("look-around"), "{error}");
    assert_eq!(error.place().unwrap().position().line, 2);
}

#[test]
fn a_late_error_and_a_late_change_of_mind_are_found_in_a_long_text() {
    let parser = lark("start: \"a\"* \">\" \">\" | \">>\"");
    for length in [4094, 4095, 4096, 4097, 8191] {
        let letters = "a".repeat(length);
        assert_eq!(parser.parse(&format!("{letters}>>")).unwrap().count(), 1);
        let errors = parser.tokens(&format!("{letters}>a")).filter(Result::is_err).count();
        assert_eq!(errors, 1);
        let Err(spinney::ParseError::Syntax(error)) = parser.recognize(&format!("{letters}>a"))
        else {
            panic!("{length}")
        };
        assert_eq!(error.span(), length + 1..length + 2);
    }
}

#[test]
fn a_long_text_is_cut_into_the_tokens_that_it_was_made_of() {
    let grammar = r#"
        start: (STRING | NAME | "." | "...")*
        STRING: /"[^"]*"/
        NAME: /[a-z]+/
        %ignore " "
    "#;
    // A string's inside looks like other tokens, some strings outlast several lanes of the lexer,
    // and two dots make it back up.
    let pieces = (0..3000).flat_map(|index| {
        let length = if index % 500 == 499 { index } else { index % 7 };
        let string = format!(r#""{}""#, ["ab .", "é "][index % 2].repeat(length));
        let dots = if index % 100 == 0 { vec![".", "."] } else { vec!["..."] };
        [string, "x".repeat(1 + index % 5)].into_iter().chain(dots.into_iter().map(String::from))
    });
    let pieces: Vec<_> = pieces.collect();
    let (parser, text) = (lexing(Lexer::Longest, grammar), pieces.concat().replace("x.", "x ."));
    assert!(parser.tokens(&text).map(|it| it.unwrap().text()).eq(&pieces));
}

#[test]
fn each_character_of_a_long_scannerless_text_is_a_token() {
    let parser = lexing(Lexer::Scannerless, "start: /./*");
    let text = ["a".repeat(4095), "東é".repeat(3000), "b".repeat(9000)].concat();
    let characters = text.char_indices().map(|(at, c)| at..at + c.len_utf8());
    assert!(parser.tokens(&text).map(|it| it.unwrap().span()).eq(characters));
}
