use spinney::{Grammar, Lexer, Notation};

use crate::{assert_faults, read, rules, terminal, terminals};

#[track_caller]
fn cfg(text: &str) -> Vec<String> {
    rules(&read(Notation::Cfg, text))
}

fn weights(grammar: &Grammar) -> Vec<f64> {
    grammar.rules().flat_map(|(_, rule)| rule.alternatives()).map(|it| it.weight()).collect()
}

#[test]
fn alternatives_follow_a_bar_or_repeat_the_rule() {
    let text = "# top\nS -> 'a' | B # why\n\n  | 'c' |\n'd'\nB → 'b'\nS::='e'\n";
    assert_eq!(cfg(text), [r#"S = "a" | B | "c" | "d" | "e""#, r#"B = "b""#]);
    assert_eq!(cfg(&text.replace('\n', "\r\n")), cfg(text));
}

#[test]
fn an_alternative_goes_on_after_a_backslash_or_in_an_indented_line() {
    assert_eq!(cfg("<s> ::=\n  <s> = <s>\n     x\n| y \\\nz"), [r#"s = s "=" s "x" | "y" "z""#]);
}

#[test]
fn the_empty_alternative_has_four_spellings() {
    assert_eq!(
        cfg("S -> | ε | ϵ | \"\" | 'ε' |\nT ->"),
        [r#"S = () | () | () | () | "ε" | ()"#, "T = ()"]
    );
}

#[test]
fn a_bare_word_is_a_rule_if_there_is_one_and_otherwise_spells_itself() {
    assert_eq!(
        cfg("only -> \"only\" only ( id ) -> o'clock 'id' <= %"),
        [r#"only = "only" only "(" "id" ")" "->" "o'clock" "id" "<=" "%""#]
    );
}

#[test]
fn quotes_have_no_escapes_and_need_no_spaces() {
    assert_eq!(
        cfg(r##"E -> '\' "'s" '"' "#|" ‘a’ “b” '('E')' E"+"E"##),
        [r##"E = "\\" "'s" "\"" "#|" "a" "b" "(" E ")" E "+" E"##]
    );
}

#[test]
fn names_may_have_primes_and_nltks_punctuation() {
    assert_eq!(
        cfg("E -> id E'\nE' -> + id E' | 'x'"),
        [r#"E = "id" E'"#, r#"E' = "+" "id" E' | "x""#]
    );
    assert_eq!(cfg("S/NP -> NP-SBJ VP^<S>\nNP-SBJ->\nVP^<S> ->")[0], "S/NP = NP-SBJ VP^<S>");
}

#[test]
fn angle_brackets_are_not_part_of_a_name() {
    assert_eq!(
        cfg("<if stmt> ::= if(<id>)<if stmt> | <id> < <id> > 0\n<id> ::= id"),
        [r#"if stmt = "if(" id ")" if stmt | id "<" id ">" "0""#, r#"id = "id""#]
    );
    assert_eq!(cfg("< e > ::= < e > + < e >"), [r#"e = e "+" e"#]);
    assert_eq!(cfg("Exp -> Exp < Exp > Exp"), [r#"Exp = Exp "<" Exp ">" Exp"#]);
}

#[test]
fn the_blackboard_form_reads_a_character_at_a_time() {
    assert_eq!(
        cfg("S -> aSb | [S]S | <S>S | id | ε"),
        [r#"S = "a" S "b" | "[" S "]" S | "<" S ">" S | "i" "d" | ()"#]
    );
    assert_eq!(cfg("E -> aE'\nE' -> +EE'"), [r#"E = "a" E'"#, r#"E' = "+" E E'"#]);
}

#[test]
fn the_blackboard_form_needs_all_three_of_its_signs() {
    assert_eq!(cfg("S -> aSb | 'c'"), [r#"S = "aSb" | "c""#]);
    assert_eq!(cfg("S -> aSb\nNP ->")[0], r#"S = "aSb""#);
    assert_eq!(cfg("S -> S + S | id"), [r#"S = S "+" S | "id""#]);
    assert_eq!(cfg("E -> - E %prec NEG | id\n%right NEG"), [r#"E = "-" E | "id""#]);
}

#[test]
fn a_number_in_brackets_that_ends_an_alternative_is_its_weight() {
    let grammar =
        read(Notation::Cfg, "S -> 'a' [0.25] | S[1e-3] # c\n | [.5]| 'b' [ 2.0 ] | S | S [0]");
    assert_eq!(weights(&grammar), [0.25, 0.001, 0.5, 2.0, 1.0, 0.0]);
    assert_eq!(terminals(&grammar), ["\"a\"", "\"b\""]);
    assert_eq!(weights(&read(Notation::Cfg, "S -> [S]S [0.3] | aS[0.7]")), [0.3, 0.7]);
}

#[test]
fn other_brackets_are_terminals() {
    assert_eq!(cfg("E -> [ E ] | id [ 0 ] | []"), [r#"E = "[" E "]" | "id" "[" "0" "]" | "[]""#]);
}

#[test]
fn directives_set_the_start_the_lexer_and_precedence() {
    let text = "%left + '-'\n%right NEG\nT -> E\n% start E\nE -> E + E | - E %prec NEG [0.5]\n%lexer longest";
    let grammar = read(Notation::Cfg, text);
    assert_eq!((grammar.name(grammar.start()), grammar.lexer()), ("E", Lexer::Longest));
    let negation = &grammar.rule(grammar.start()).alternatives()[1];
    let sum = terminal(&grammar, "+").precedence().unwrap();
    assert_eq!(terminal(&grammar, "-").precedence(), Some(sum));
    assert!(negation.precedence().unwrap() > sum && negation.weight() == 0.5);
}

#[test]
fn bnf_ignores_white_space_unless_a_terminal_has_some() {
    let habits = |notation, text| {
        let grammar = read(notation, text);
        (grammar.lexer(), grammar.terminals().any(|(_, terminal)| terminal.is_ignored()))
    };
    assert_eq!(habits(Notation::Bnf, "<s> ::= 'a'"), (Lexer::Scannerless, true));
    assert_eq!(habits(Notation::Bnf, "<s> ::= 'a b'"), (Lexer::Scannerless, false));
    assert_eq!(habits(Notation::Cfg, "<s> ::= 'a'"), (Lexer::Words, false));
}

#[test]
fn everything_has_its_place() {
    let grammar = read(Notation::Bnf, "\n <s> ::= <s> 'é' [0.5] # c\n  | x");
    let rule = grammar.rule(grammar.start());
    assert_eq!(rule.place().unwrap().text(), "<s>");
    let written: Vec<_> = rule.alternatives().iter().map(|it| it.place().unwrap().text()).collect();
    assert_eq!(written, ["<s> 'é' [0.5]", "x"]);
    assert_eq!(terminal(&grammar, "x").place().unwrap().to_string(), "3:5");
}

#[test]
fn a_fault_names_its_cause() {
    assert_faults(
        Notation::Cfg,
        &[
            ("S -> A\nA 'a'", "2:3", "expected `->` or `::=` after `A`"),
            ("S -> A |\nA = 'a'", "2:3", "found `=`"),
            ("S -> A\nA B -> 'a'", "2:3", "one name stands before the arrow"),
            ("| 'a'\nS -> 'b'", "1:1", "the name of a rule"),
            ("S -> 'a\nA -> 'b'", "1:6", "this quote is never closed"),
            ("<expr> ::= <exrp>", "1:12", "did you mean `expr`?"),
            ("S -> 'a' [-0.5]", "1:10", "a number from 0 up"),
            ("S -> a [nan]", "1:8", "a number from 0 up"),
            ("S -> a [inf] | b", "1:8", "a number from 0 up"),
            ("S -> a [0,5]", "1:8", "`[0.25]`"),
            ("S -> a [0.5] | b [half]", "1:18", "`[half]` is no weight"),
            ("S -> 'a' [0.5] 'b'", "1:10", "ends its alternative"),
            ("%start Tpo\nTop -> a", "1:8", "did you mean `Top`?"),
            ("%start S S\nS -> a", "1:10", "the end of the line"),
            ("%strat S\nS -> a", "1:1", "did you mean `%start`?"),
            ("%left + *\nE -> E + E", "1:9", "is no terminal"),
            ("%left\nE -> a", "1:6", "a terminal or a name"),
            ("E -> - E %prec NEG", "1:16", "has no precedence"),
        ],
    );
}
