//! A suggested declaration, once added to the grammar, chooses the reading that it is given for.

use proptest::prelude::*;
use proptest::sample::subsequence;
use spinney::ambiguity::{Declaration, explain};
use spinney::{Notation, Parser};

use super::{ARITHMETIC, search};

fn amended(grammar: &str, declaration: &Declaration) -> String {
    let mut text = grammar.to_owned();
    let mut endings: Vec<_> = declaration
        .endings()
        .map(|(line, ending)| (line.place().unwrap().span().end, ending))
        .collect();
    endings.sort_unstable();
    for (at, ending) in endings.into_iter().rev() {
        text.insert_str(at, &format!(" {ending}"));
    }
    let lines = declaration.lines().join("\n");
    if declaration.goes_first() { format!("{lines}\n{text}") } else { format!("{text}\n{lines}") }
}

/// For each reading of `text`, the one tree that is left once its declaration is added.
fn chosen_trees(notation: Notation, grammar: &str, text: &str) -> Vec<String> {
    let parser = |grammar: &str| Parser::new(&notation.read(grammar).unwrap()).unwrap();
    let explanation = explain(&parser(grammar).parse(text).unwrap()).unwrap();
    let declarations =
        explanation.ambiguities()[0].readings().iter().flat_map(|it| it.declaration());
    declarations
        .map(|it| parser(&amended(grammar, it)).parse_tree(text).unwrap().to_string())
        .collect()
}

#[test]
fn two_operators_get_a_level_each() {
    let trees = [r#"(add "1" (mul "2" "3"))"#, r#"(mul (add "1" "2") "3")"#];
    assert_eq!(chosen_trees(Notation::Lark, ARITHMETIC, "1+2*3"), trees);
}

#[test]
fn a_new_level_goes_above_or_below_one_that_is_declared() {
    let trees = [r#"(add "1" (mul "2" "3"))"#, r#"(mul (add "1" "2") "3")"#];
    for declared in ["+", "*"] {
        let grammar = format!("%left \"{declared}\"\n{ARITHMETIC}");
        assert_eq!(chosen_trees(Notation::Lark, &grammar, "1+2*3"), trees);
    }
}

#[test]
fn the_dangling_else_can_go_either_way() {
    let grammar = "!s: \"if\" s | \"if\" s \"else\" s | \"x\"\n%ignore \" \"";
    let inner = r#"(s "if" (s "if" (s "x") "else" (s "x")))"#;
    let outer = r#"(s "if" (s "if" (s "x")) "else" (s "x"))"#;
    assert_eq!(chosen_trees(Notation::Lark, grammar, "if if x else x"), [inner, outer]);
}

#[test]
fn an_alternative_with_no_operator_gets_a_named_level() {
    let trees = [r#"(S (S (S "a") (S "a")) (S "a"))"#, r#"(S (S "a") (S (S "a") (S "a")))"#];
    assert_eq!(chosen_trees(Notation::Cfg, "S -> S S | 'a'", "a a a"), trees);
}

#[test]
fn terminals_are_written_as_the_grammar_writes_them() {
    for grammar in [r"E -> E '\' E | 'a'", r"E -> E \ E | a", r"E -> E\E | a"] {
        assert_eq!(chosen_trees(Notation::Cfg, grammar, r"a \ a \ a").len(), 2, "{grammar}");
    }
}

#[test]
fn nothing_is_suggested_where_precedence_has_no_say() {
    assert!(chosen_trees(Notation::Lark, "s: a | b\na: \"x\"\nb: \"x\"", "x").is_empty());
    assert!(chosen_trees(Notation::Abnf, "e = e \"+\" e / \"1\"", "1+1+1").is_empty());
}

#[test]
fn nor_where_the_readings_part_twice() {
    // One ends the first `if` before the `-`, and the other also gives it the `else`.
    let grammar = r#"!e: "a" | e "-" e | "if" e | "if" e "else" e
        %right "-"
        %ignore " ""#;
    let report = search(&Parser::from_lark(grammar).unwrap(), 7);
    let witness = report.witnesses().iter().find(|it| it.alternatives() == [1, 3]).unwrap();
    assert_eq!(witness.sentence(), "if a else a - a");
    assert!(witness.ambiguity().readings().iter().all(|it| it.declaration().is_some()));

    let declared = format!("{grammar}\n%left \"else\"");
    let report = search(&Parser::from_lark(&declared).unwrap(), 7);
    let witness = report.witnesses().iter().find(|it| it.alternatives() == [1, 3]).unwrap();
    assert_eq!(witness.sentence(), "if a - if a else a");
    assert!(witness.ambiguity().readings().iter().all(|it| it.declaration().is_none()));
}

const FORMS: &[&str] = &[
    r#"e "+" e"#,
    r#"e "-" e"#,
    r#"e ("*" | "/") e"#,
    r#""-" e"#,
    r#""~" e %prec TIGHT"#,
    r#"e "!""#,
    r#"e "[" e "]""#,
    r#"e "?" e ":" e"#,
    r#""if" e"#,
    r#""if" e "else" e"#,
    r#""try" e [catch]"#,
    "e e",
    "e op e",
    "power",
];
const LEVELS: &[&str] = &[r#"%left "+""#, r#"%right "-""#, r#"%left "!""#, r#"%left "else""#];
const REST: &str = r#"
!op: "<" | ">"
!power: e "^" e
!catch: "catch" e
!unused: "+" "-" "!" "else" %prec TIGHT
%right TIGHT
%ignore " "
"#;

proptest! {
    #[test]
    fn each_declaration_keeps_its_tree_and_removes_the_other(
        forms in subsequence(FORMS, 1..4),
        levels in subsequence(LEVELS, 0..3),
    ) {
        let grammar = format!("{}\n!e: \"a\" | {}{REST}", levels.join("\n"), forms.join("\n | "));
        let report = search(&Parser::from_lark(&grammar).unwrap(), 7);
        for witness in report.witnesses() {
            for (index, reading) in witness.ambiguity().readings().iter().enumerate() {
                let Some(declaration) = reading.declaration() else { continue };
                let parser = Parser::from_lark(&amended(&grammar, declaration)).unwrap();
                let forest = parser.parse(witness.sentence()).unwrap();
                let has = |tree| forest.trees().any(|it| it.to_string() == tree);
                let (own, other) = (witness.trees()[index], witness.trees()[1 - index]);
                prop_assert!(has(own) && !has(other), "{}\n{}\n{}", grammar, witness, declaration);
            }
        }
    }
}
