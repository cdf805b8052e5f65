//! Small random grammars, as text in Lark's notation.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

const RULES: [&str; 3] = ["p", "q", "r"];
const LETTERS: &[&str] = &[r#""a""#, r#""b""#, r#""c""#];

/// Terminals that match the same texts, or the starts of each other's.
const OVERLAPPING: &[&str] = &[
    r#""a""#, r#""b""#, r#""ab""#, r#""aa""#, r#""a"i"#, "/a+/", "/[ab]/", "/ab?/", "/b+a/",
    "/ ?b/",
];

/// Plain BNF over the letters a, b and c.
pub(crate) fn bnf() -> impl Strategy<Value = String> {
    grammar(symbol(LETTERS))
}

/// The same with EBNF operators.
pub(crate) fn ebnf() -> impl Strategy<Value = String> {
    grammar(item(LETTERS))
}

/// EBNF over terminals that overlap, under any lexer, and perhaps with ignored spaces.
pub(crate) fn lexical() -> impl Strategy<Value = String> {
    let lexer = select(spinney::Lexer::ALL);
    (grammar(item(OVERLAPPING)), lexer, select(&["", "%ignore \" \"\n"][..]))
        .prop_map(|(rules, lexer, ignore)| format!("{rules}%lexer {lexer}\n{ignore}"))
}

fn symbol(terminals: &'static [&str]) -> BoxedStrategy<String> {
    prop_oneof![2 => select(terminals), 1 => select(&RULES[..])].prop_map(str::to_owned).boxed()
}

fn item(terminals: &'static [&str]) -> BoxedStrategy<String> {
    let group = symbol(terminals).prop_recursive(2, 6, 2, |inner| {
        let options = vec(vec(inner, 1..3).prop_map(|items| items.join(" ")), 1..3);
        (options, select(&["", "?", "*", "+", "~2", "~1..3"][..]))
            .prop_map(|(options, operator)| format!("({}){operator}", options.join(" | ")))
    });
    prop_oneof![2 => symbol(terminals), 1 => group].boxed()
}

fn grammar(item: BoxedStrategy<String>) -> impl Strategy<Value = String> {
    let alternatives = vec(vec(item, 0..4).prop_map(|items| items.join(" ")), 1..3);
    vec(alternatives, RULES.len()).prop_map(|rules| {
        let rules = RULES.iter().zip(rules);
        rules.map(|(name, bodies)| format!("!{name}: {}\n", bodies.join(" | "))).collect()
    })
}
