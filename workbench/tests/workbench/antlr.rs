//! The tools on grammars in ANTLR's notation, and the report that their authors read.

use spinney::ambiguity::{Search, explain};
use spinney::check::{self, Kind};
use spinney::generate::Generator;
use spinney::{GrammarReader, Notation, Parser, ll1};

fn antlr(rules: &str) -> Parser {
    let reader = GrammarReader::new(Notation::Antlr).with_true_predicates();
    Parser::new(&reader.read(&format!("grammar G; {rules}")).unwrap()).unwrap()
}

fn advice(parser: &Parser, text: &str) -> Vec<String> {
    let explanation = explain(&parser.parse(text).unwrap()).unwrap();
    let readings = explanation.ambiguities()[0].readings().iter();
    let mut advice = Vec::from_iter(readings.map(|it| it.advice().unwrap_or_default().to_owned()));
    advice.sort();
    advice
}

#[test]
fn a_check_finds_code_and_tokens_that_never_come() {
    let parser = antlr(
        "s : {p}? NAME {a} {b} | IF | SPACE | LOST | EOF ; NAME : [a-z]+ ; IF : 'if' ;
         OTHER : '1' -> type(NAME) ; SIGN : '$' -> more ; SPACE : ' ' -> skip ; IDLE : '2' ;",
    );
    let findings = check::findings(&parser).unwrap();
    let found = findings.iter().map(|it| (it.kind(), it.place().unwrap().text()));
    let expected = [
        (Kind::Undefined, "LOST"),
        (Kind::Unused, "IDLE"),
        (Kind::NeverWins, "SPACE"),
        (Kind::NeverWins, "IF"),
        (Kind::Predicate, "{p}?"),
        (Kind::Code, "{a}"),
    ];
    assert_eq!(Vec::from_iter(found), expected);
}

#[test]
fn sentences_follow_modes_and_types() {
    let parser = antlr(
        "s : OPEN FLAG CLOSE EOF ; TEXT : ~'<'+ ; OPEN : '<' -> pushMode(IN) ;
         mode IN; YES : 'y' -> type(FLAG) ; NO : 'n' -> type(FLAG) ; CLOSE : '>' -> popMode ;",
    );
    let sentences = Generator::new(&parser).unwrap().sentences().map(Result::unwrap);
    assert_eq!(Vec::from_iter(sentences), ["<n>", "<y>"]);
}

#[test]
fn the_ll1_parser_takes_eof_only_at_the_end() {
    let parser = ll1::Parser::new(&antlr("s : x x? EOF ; x : 'a' (';' | EOF) ;")).unwrap();
    assert_eq!(
        ["a", "a;a", "a;", "aa"].map(|it| parser.recognize(it).is_ok()),
        [true, true, true, false]
    );
}

#[test]
fn advice_says_what_antlr_takes_and_how_to_get_the_other() {
    assert_eq!(
        advice(&antlr("s : y | x ; x : 'a' ; y : 'a' ;"), "a"),
        ["ANTLR takes this one", "to choose it, put `s: x` before `s: y`"]
    );
    assert_eq!(
        advice(&antlr("s : 'i' s ('e' s)? | 'a' ;"), "iiaea"),
        [
            "ANTLR takes this one",
            "to choose it, write `??` for the last `?` in `s: 'i' s ('e' s)?`"
        ]
    );
}

#[test]
fn advice_in_ebnf_declares_nothing() {
    let parser = Parser::new(&Notation::Ebnf.read(r#"e = e, "-", e | "n";"#).unwrap()).unwrap();
    let advice_for =
        |side| format!(r#"to choose it, write a rule without "-" for the operand {side} "-""#);
    assert_eq!(advice(&parser, "n-n-n"), ["after", "before"].map(advice_for));
}

#[test]
fn findings_that_part_at_one_token_have_one_cause() {
    let parser = antlr(
        "sum : sum '+' product | product ; product : product '*' unary | unary ;
         unary : '(' 'a' ')' unary | ('+' | '*') unary | '(' sum ')' | 'a' | one | other ;
         one : '1' ; other : '1' ;",
    );
    let report = Search::new(&parser).with_max_length(7).run().unwrap();
    let causes = report.causes();
    let [numbers, casts] = &causes[..] else { panic!("{report}") };
    assert_eq!((numbers.len(), casts[0].length()), (1, 5));
    assert!(casts.len() > 1 && casts.iter().all(|it| it.sentence().contains("(a)")), "{report}");
    let (short, full) = (report.to_string(), format!("{report:#}"));
    assert_eq!((short.matches("tree:").count(), short.matches("is ambiguous").count()), (0, 2));
    assert_eq!(full.matches("tree:").count(), 2 * report.witnesses().len());
}
