//! The JSON and C grammars that come with the library.

use crate::{error, forest, lark, trees};

const JSON: &str = include_str!("../../grammars/json.lark");
const C: &str = include_str!("../../grammars/c.lark");

#[test]
fn a_json_text_has_one_tree() {
    let json = lark(JSON);
    assert_eq!(
        trees(&json, " {\"a\": [-0.5E+3, true],\r\n\t\"\": {}} "),
        [r#"(object (member "\"a\"" (array "-0.5E+3" "true")) (member "\"\"" (object)))"#]
    );
    for text in ["null", "0", "-0", "1e9", r#""\u00e9\/😀""#, "\"\u{7f}\"", "[[],[[]]]"] {
        assert_eq!(forest(&json, text).count(), 1, "{text}");
    }
}

#[test]
fn what_rfc_8259_forbids_is_rejected_where_it_begins() {
    let json = lark(JSON);
    for (good, bad) in [
        ("", ""),
        ("[1,", "]"),
        ("[1 ", "2]"),
        ("{\"a\":1,", "}"),
        ("{", "1:2}"),
        ("0", "1"),
        ("1", "."),
        ("", ".5"),
        ("", "+1"),
        ("", "True"),
        ("", "'a'"),
        ("", "\"\t\""),
        ("", r#""\x41""#),
        ("", r#""\u12""#),
        ("[]", "[]"),
        ("[]", "\u{c}"),
        ("[[]", ""),
    ] {
        assert_eq!(error(&json, &format!("{good}{bad}")).span().start, good.len(), "{good}{bad}");
    }
}

#[test]
fn c_that_needs_no_symbol_table_has_one_tree() {
    let c = lark(C);
    for text in [
        "",
        "static const unsigned long x = 0x1Ful, *y[3] = { [1] = &x, };",
        "struct s { int a : 3; struct s *next; } v = { .a = 'x' };",
        "enum { A, B = 1 << 2 }; // comment",
        "int main(void) { for (int i = 0; i < 9; i++) x += i ? 1.5e3f : -y[i]->z; return 0; }",
        "void f(char *s, ...) { switch (*s) { case 1: goto end; default: ; } end: s = \"a\" \"b\"; }",
        "int old(a, b) int a; char b; { /* comment */ do a--; while (a+++b); }",
    ] {
        assert_eq!(forest(&c, text).count(), 1, "{text}");
    }
}

#[test]
fn typedef_names_and_the_dangling_else_stay_ambiguous_in_c() {
    let c = lark(C);
    for (body, count) in [
        ("a * b;", 2),
        ("f(x);", 2),
        ("return (a) - b;", 2),
        ("return sizeof(a);", 2),
        ("if (1) if (2) ; else ;", 2),
        ("a * b; f(x); return (a) - b;", 2 * 2 * 2),
    ] {
        assert_eq!(forest(&c, &format!("void f(void) {{ {body} }}")).count(), count, "{body}");
    }
}

#[test]
fn faults_in_c_are_rejected_where_they_begin() {
    let c = lark(C);
    for (good, bad) in [
        ("int x = 1 ", "int y;"),
        ("int ", "while;"),
        ("int x = ", ";"),
        ("void f(void) { ", "else; }"),
        ("void f(void) { return 1 + 2 ", "= 3; }"),
        ("void f(void) {", ""),
    ] {
        assert_eq!(error(&c, &format!("{good}{bad}")).span().start, good.len(), "{good}{bad}");
    }
}

#[test]
fn a_builder_from_a_grammar_keeps_all_of_it_and_adds_a_tighter_level() {
    use spinney::grammar::{Associativity, Expr};

    let sums = lark("other: \"?\"\ne: e \"+\" e | /[a-z]/\n%left \"+\"\n%ignore \" \"");
    let grammar = sums.grammar().clone().with_start("e").unwrap();
    let mut builder = grammar.to_builder();
    let (e, times, level) =
        (builder.rule("e"), builder.literal("*"), builder.level(Associativity::Left));
    builder.terminal_mut(times).set_precedence(level);
    builder.alternative(e, Expr::sequence([e.into(), Expr::Hidden(times), e.into()]));

    let products = spinney::Parser::new(&builder.build().unwrap()).unwrap();
    assert_eq!(crate::trees(&products, "a + b * c"), [r#"(e (e "a") (e (e "b") (e "c")))"#]);
    assert!(spinney::Parser::new(&grammar).unwrap().parse("a * b").is_err());
}

#[test]
fn the_end_of_the_input_and_skipped_text_have_names() {
    use spinney::grammar::TerminalId;
    use spinney_earley::common::engine::{CompiledGrammar, Engine, Goal};

    let (parser, limits) = (lark("start: \"a\"?"), spinney::Limits::new());
    let grammar = parser.grammar();
    let engine = spinney_earley::Earley::new(&CompiledGrammar::new(grammar, &limits).unwrap());
    let expected = engine.start(Goal::Verdict, &limits).expected().unwrap();
    assert_eq!(
        Vec::from_iter(expected.iter().map(|&it| grammar.name(it))),
        ["\"a\"", "end of input"]
    );
    assert!(grammar.terminal(expected[1]).pattern().is_none());
    assert_eq!(grammar.name(TerminalId::new(grammar.terminals().len() + 1)), "skipped");
}
