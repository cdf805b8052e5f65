use std::fs;

use spinney::{GrammarReader, Notation};

use crate::{read, rules};

const SAMPLES: [(Notation, &str); 4] = [
    (Notation::Lark, "// a -> b\n?list{x}.2: x\nsum: list{sum} -> all"),
    (Notation::Cfg, "# a: b\n%start S\nS->S | a"),
    (Notation::Bnf, "<sum> ::= <sum> \":\""),
    (Notation::Abnf, "; a: b\n   sum = sum \"->\""),
];

#[test]
fn a_notation_is_known_by_its_name_and_by_its_first_rule() {
    for (notation, text) in SAMPLES {
        assert_eq!(Notation::from_name(notation.name()), Some(notation));
        assert_eq!(Notation::guess(text), notation);
    }
}

#[test]
fn a_byte_order_mark_is_skipped() {
    for (notation, text) in SAMPLES {
        let marked = format!("\u{feff}{text}");
        assert_eq!(Notation::guess(&marked), notation);
        assert_eq!(rules(&read(notation, &marked)), rules(&read(notation, text)));
    }
}

#[test]
fn a_grammar_in_another_notation_is_told_so() {
    let advice = |notation: Notation, text| notation.read(text).unwrap_err().to_string();
    assert!(advice(Notation::Lark, "S -> 'a'").contains("the notation `cfg`"));
    assert!(advice(Notation::Lark, "<s> ::= \"a\"").contains("the notation `bnf`"));
    assert!(advice(Notation::Cfg, "s: \"a\"").contains("the notation `lark`"));
    assert!(advice(Notation::Bnf, "s = \"a\"").contains("the notation `abnf`"));
}

#[test]
fn a_text_that_is_no_grammar_is_told_so() {
    // An ANTLR file is told by its first line, and that is what its error asks for.
    for &notation in Notation::ALL.iter().filter(|&&it| it != Notation::Antlr) {
        let empty = notation.read(" \n").unwrap_err().to_string();
        assert!(empty.contains("no rules") && empty.contains("rule is written"), "{empty}");
        for text in [r#"{"key": [1, 2]}"#, "the dog barks", "1 + 2"] {
            let error = notation.read(text).unwrap_err().to_string();
            assert!(error.contains("does not look like a grammar"), "{error}");
        }
        let binary = notation.read("\x7FELF\x02\x1B[2J\0\0").unwrap_err().to_string();
        assert!(binary.contains("binary file") && !binary.contains(char::is_control), "{binary}");
    }
}

#[test]
fn the_start_rule_can_be_chosen() {
    let reader = GrammarReader::new(Notation::Cfg);
    let grammar = reader.clone().with_start("Noun").read("S -> Noun\nNoun -> a").unwrap();
    assert_eq!(grammar.name(grammar.start()), "Noun");
    let error = reader.with_start("noun").read("S -> Noun\nNoun -> a").unwrap_err();
    assert_eq!(error.help(), Some("did you mean `Noun`?"));
}

#[test]
fn the_bundled_grammars_load_in_the_notation_that_their_content_suggests() {
    let paths: Vec<_> = fs::read_dir("../grammars").unwrap().map(|it| it.unwrap().path()).collect();
    assert!(paths.len() >= 5);
    for path in paths {
        let text = fs::read_to_string(&path).unwrap();
        assert_eq!(Notation::from_path(&path), Some(Notation::guess(&text)), "{path:?}");
        read(Notation::guess(&text), &text);
    }
}
