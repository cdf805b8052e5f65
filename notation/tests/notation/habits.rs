//! Habits of other notations in BNF and ABNF: each is read rightly, or refused with its cause.

use spinney::Notation;

use crate::{assert_faults, read, rules};

#[test]
fn ebnf_is_refused_by_name() {
    assert_faults(
        Notation::Bnf,
        &[
            ("<s> ::= a ( b | c ) d", "1:11", "EBNF's group"),
            ("S -> (a|b)S | c", "1:6", "EBNF's group"),
            ("<s> ::= <d> { , <d> }\n<d> ::= 1", "1:13", "EBNF's repetition"),
            ("<s> ::= \"a\" [ \"b\" ]", "1:13", "EBNF's option"),
            ("E -> T {+ T}\nT -> id", "1:8", "EBNF's repetition"),
            ("<s> ::= \"a\"{2}", "1:12", "EBNF's repetition"),
            ("<s> ::= \"a\" // a letter", "1:13", "EBNF's comment"),
            ("<s> ::= <d>+\n<d> ::= 1", "1:12", "EBNF's repetition"),
            ("<s> ::= <d>...\n<d> ::= 1", "1:12", "EBNF's repetition"),
            ("<s> ::= \"a\"* \"b\"", "1:12", "EBNF's repetition"),
            ("NP -> the Adj* cat\nAdj -> old", "1:11", "EBNF's operator"),
            ("<d> ::= 0 | 1 | ... | 9", "1:17", "EBNF's range"),
            ("<d> ::= \"a\" .. \"z\"", "1:13", "EBNF's range"),
            ("<d> ::= 0..9", "1:9", "EBNF's range"),
            ("<d> ::= x [0-9]", "1:11", "EBNF's class"),
            ("<d> ::= [^x]*", "1:9", "EBNF's class"),
            ("<s> ::= <t> ;\n<t> ::= x ;", "1:13", "EBNF's end of a rule"),
            ("<s> ::= \"a\" #x20 \"b\"", "1:13", "EBNF has codes"),
        ],
    );
}

#[test]
fn a_mark_that_was_meant_as_text_is_refused() {
    assert_faults(
        Notation::Cfg,
        &[
            ("Op -> && | ||", "1:12", "empty alternative"),
            ("Op -> += | |=", "1:12", "empty alternative"),
            ("Op -> + | | | -", "1:11", "empty alternative"),
            ("Op -> + | # | -", "1:11", "begins a comment"),
            ("NP -> CD # [0.2]\nNP -> CD [0.8]", "1:10", "begins a comment"),
            (r"S -> 'it\'s' 'late'", "1:6", "backslash"),
            (r"S -> 'a\' b'", "1:6", "backslash"),
        ],
    );
    assert_faults(Notation::Abnf, &[("a = ALPHA* DIGIT", "1:10", "count comes first")]);
}

#[test]
fn bare_punctuation_still_spells_itself() {
    for text in [
        "E -> ( E ) | E * E | E + E | 'id'",
        "P -> ( | ) | [ | ] | . | .. | ...",
        "I -> ( a , b ] | [ a , b )",
        "<b> ::= { <b> } | <b> .. <b> | <b>* | x ;\n<c> ::= <b>",
        "S -> a S | | b",
        "S -> a S | | | b",
        "S -> 'if' E { S } | S { S } | 'x'\nE -> 'e'",
        "E -> E + E | 'id' [ E ] | 'id' 0-1",
        "S -> NP said .\nNP -> Mr.",
        r#"S -> '\' "'" | C++ # it's a comment"#,
        "S -> 'a' [0.5] # was [0.4]\nS -> 'b' [1e-5]",
    ] {
        read(Notation::Cfg, text);
    }
}

#[test]
fn words_that_have_a_rules_capital_are_no_blackboard_form() {
    let read = |text| rules(&read(Notation::Cfg, text));
    assert_eq!(read("T -> True | False"), [r#"T = "True" | "False""#]);
    assert_eq!(read("T -> True | no"), [r#"T = "True" | "no""#]);
    assert_eq!(read("E -> E PLUS E | x"), [r#"E = E "PLUS" E | "x""#]);
    assert_eq!(read("S -> Sab | c"), [r#"S = S "a" "b" | "c""#]);
    assert_eq!(read("S -> ASB | c"), [r#"S = "A" S "B" | "c""#]);
}

#[test]
fn a_grammar_loads_as_nltk_prints_it() {
    let grammar = read(
        Notation::Cfg,
        r#"Grammar with 4 productions (start state = S|<''-#>)
    '' -> "''" [1.0]
    S|<''-#> -> '' # ADVP|PRT [1.0]
    # -> '#' [1.0]
    ADVP|PRT -> '1\\/2' [1.0]"#,
    );
    assert_eq!(grammar.name(grammar.start()), "S|<''-#>");
    assert_eq!(rules(&grammar)[1], "S|<''-#> = '' # ADVP|PRT");
    assert!(grammar.find_terminal(r"1\/2").is_some());
}
