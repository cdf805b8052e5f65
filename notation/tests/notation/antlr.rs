use spinney::{GrammarReader, Lexer, LimitError, Notation, Parser};

use crate::imports::folder;
use crate::{assert_faults, matches, read, rules, terminal, terminals};

#[test]
fn code_labels_and_options_leave_only_the_rules() {
    let grammar = read(
        Notation::Antlr,
        r#"/** A grammar. */ grammar G; options { superClass = a.B; } @parser::members { char c = '}'; }
        s[int a] returns [int[] b] throws X, Y locals [int c] @init { /* } */ }
            : first=A rest+=t["]"]*? { f("{"); } # One
            | ( options { greedy = true; } : A<node=N> | 'b' )+ EOF # Two
            ; catch [E e] { } finally { }
        t : ; tokens : A ; A : 'a' ;"#,
    );
    assert_eq!(
        rules(&grammar),
        [r#"s = A t{0,}? -> One | (A | "b"){1,} EOF -> Two"#, "t = ()", "tokens = A"]
    );
}

#[test]
fn a_string_is_the_lexer_rule_that_is_spelt_just_so() {
    let text = r"grammar G; s : 'a' 'b' 'c' '\u0064' ; A : 'a' -> mode(DEFAULT_MODE) ;
                 B : ('b') ; fragment C : 'c' ; D : 'd' ;";
    assert_eq!(rules(&read(Notation::Antlr, text)), [r#"s = A "b" "c" "d""#]);
}

#[test]
fn sets_have_escapes_ranges_and_the_properties_of_unicode() {
    for (body, inside, outside) in [
        (r"[\]\-a-c-]", "]-b", r"\d"),
        (r"[\u0041-\u{43}]", "AC", "D"),
        (r"'\uD83D\uDE00'", "😀", "a"),
        (r"[\p{Lu}\p{Script=Greek}]", "Aα", "a"),
        (r"[\P{L}]", "1", "é"),
        (r"[\p{InBasic_Latin}]", "a\0", "é"),
        (r"~('a'..'c' | 'x' | [0-9])", "d\n", "bx5"),
    ] {
        let grammar = read(Notation::Antlr, &format!("grammar G; s : A ; A : {body} ;"));
        let parser = Parser::new(&grammar).unwrap();
        for c in inside.chars().chain(outside.chars()) {
            let (text, is_inside) = (c.to_string(), inside.contains(c));
            assert_eq!(parser.recognize(&text).is_ok(), is_inside, "{body} on {c:?}");
            assert_eq!(matches(terminal(&grammar, "A"), &text), is_inside, "{body} on {c:?}");
        }
    }
}

#[test]
fn a_files_own_rule_beats_an_import_and_an_earlier_import_a_later_one() {
    let files = [
        ("One.g4", "parser grammar One; import Deep, G; a : B ; b : B ;"),
        ("Deep.g4", "parser grammar Deep; c : C ;"),
        ("Two.g4", "grammar Two; b : C ; c : A ; A : 'a' ; B : 'b' ; C : 'c' ;"),
    ];
    let reader = GrammarReader::new(Notation::Antlr).with_imports(folder("antlr", files));
    let grammar = reader.read("grammar G; import One, Two; a : A ;").unwrap();
    assert_eq!(rules(&grammar), ["a = A", "b = B", "c = C"]);
}

#[test]
fn a_parser_grammar_takes_the_tokens_and_the_options_of_its_lexer() {
    let lexer = "lexer grammar L; options { caseInsensitive = true; } tokens { B } A : 'a' ;";
    let reader =
        GrammarReader::new(Notation::Antlr).with_imports(folder("vocab", [("L.g4", lexer)]));
    let read =
        |rule| reader.read(&format!("parser grammar P; options {{ tokenVocab = L; }} {rule}"));
    let grammar = read("s : 'a' ;").unwrap();
    assert_eq!(terminals(&grammar), ["A", "B"]);
    assert_eq!(Parser::new(&grammar).unwrap().recognize("A"), Ok(()));
    assert!(read("s : 'b' ;").unwrap_err().message().contains("no lexer rule is just `'b'`"));
    let outside = reader.read("parser grammar P; options { tokenVocab = '../vocab/L'; } s : A ;");
    assert!(outside.unwrap_err().message().contains("expected the name of a grammar"));
}

#[test]
fn a_fault_has_its_place_and_its_cause() {
    assert_faults(
        Notation::Antlr,
        &[
            ("s : 'a' ;", "1:1", "a file begins with `grammar Name;`"),
            ("lexer grammar L; A : 'a' ;", "1:15", "use the parser grammar"),
            ("grammar G; import H; s : ;", "1:19", "no file may be read"),
            ("grammar G; s : itme ; item : ;", "1:16", "did you mean `item`?"),
            ("grammar G; s : 'a'\nt : ;", "2:3", "end the rule before this one"),
            ("grammar G; s : \"a\" ;", "1:16", "single quotes"),
            ("grammar G; s : 'a ;", "1:16", "never closed"),
            ("grammar G; s : { ;", "1:16", "never closed"),
            ("grammar G; s : ; /* a", "1:18", "never closed"),
            (r"grammar G; s : '\x' ;", "1:17", "is no escape"),
            ("grammar G; s : ; s : ;", "1:18", "already defined"),
            ("grammar G; s : 'a'..'z' ;", "1:16", "only in a lexer rule"),
            ("grammar G; s : {p}? 'a' ;", "1:16", "the semantic predicate `{p}?` in `s`"),
            ("grammar G; s : 'a' ; A : 'a' ; B : 'a' ;", "1:16", "both `A` and `B`"),
            ("grammar G; s : ; A : [z-a] ;", "1:23", "is empty"),
            (r"grammar G; s : ; A : [\p{Nope}] ;", "1:23", "a property of Unicode"),
            ("grammar G; s : ; A : s ;", "1:22", "cannot use the parser rule"),
            ("grammar G; s : ; A : 'a'? B ; B : A ;", "1:18", "can begin with itself"),
            ("grammar G; s : ; A : ~'ab' ;", "1:23", "a single character"),
            ("grammar G; s : ; A : 'a' | 'b' -> skip ;", "1:35", "only one alternative"),
            ("grammar G; s : ; A : 'a' -> skipp ;", "1:29", "did you mean `skip`?"),
            ("grammar G; s : ; A : 'a' -> mode(M) ;", "1:34", "the mode `M` is not defined"),
        ],
    );
}

#[test]
fn nesting_and_fragments_that_double_reach_a_limit() {
    let limit = |text: String| Notation::Antlr.read(&text).unwrap_err().limit();
    assert_eq!(
        limit(format!("grammar G; s : {}", "(".repeat(100_000))),
        Some(LimitError::Nesting(200))
    );
    assert_eq!(
        limit(format!("grammar G; s : {}", "~".repeat(100_000))),
        Some(LimitError::Nesting(200))
    );
    let doubling = String::from_iter((0..64).map(|it| format!("A{it} : A{0} A{0} ;", it + 1)));
    let text = format!("grammar G; s : A0 ; {doubling} A64 : 'a' ;");
    assert_eq!(limit(text), Some(LimitError::Automaton(100_000)));
}

#[test]
fn the_notation_is_told_by_its_first_line_and_has_one_lexer() {
    let text = "/* (c) */\n// a: b\nparser grammar P;\ns : A ;";
    assert_eq!(Notation::guess(text), Notation::Antlr);
    assert_eq!(Notation::guess("grammar : rule+"), Notation::Lark);
    assert_eq!(Notation::from_path("P.g4".as_ref()), Some(Notation::Antlr));
    let error =
        Parser::new(&read(Notation::Antlr, text).with_lexer(Lexer::Contextual)).unwrap_err();
    assert_eq!(error.help(), Some("use the longest lexer"));
}
