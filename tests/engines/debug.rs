//! `Debug` prints a summary, and not the tables or the caches behind it.

use spinney::Limits;
use spinney_earley::Earley;
use spinney_earley::common::engine::CompiledGrammar;

use crate::{each_engine, lark};

#[track_caller]
fn assert_short(value: impl std::fmt::Debug) {
    let text = format!("{value:?}");
    assert!(text.len() < 500, "{} bytes: {text:.500}", text.len());
}

#[test]
fn debug_is_short_however_large_the_grammar_and_the_input() {
    let (parser, text) =
        (lark(include_str!("../../grammars/c.lark")), "int f() { a * b; }".repeat(9));
    let grammar = parser.grammar();
    let compiled = CompiledGrammar::new(grammar, &Limits::new()).unwrap();
    assert_short((grammar, grammar.to_builder(), &compiled, Earley::new(&compiled)));
    assert_short(spinney_cyk::Cyk::new(&compiled));
    each_engine(&parser).for_each(assert_short);

    let forest = parser.parse(&text).unwrap();
    assert_short((&parser, parser.tokens(&text), &forest, forest.root().derivations().next()));
    assert_short((forest.trees(), forest.best_trees(), forest.random_trees(0)));
    assert_short(forest.into_owned());
}

#[test]
#[cfg(all(feature = "workbench", feature = "pictures"))]
fn debug_is_short_for_the_tools_too() {
    use spinney::render::{Page, Picture};
    use spinney::{automaton::Regex, generate::Generator, ll1};

    let parser = lark("list: \"(\" (WORD | list)* \")\"\nWORD: /\\w+/");
    assert_short((ll1::Table::new(&parser), ll1::Parser::new(&parser), Generator::new(&parser)));
    let forest = parser.parse("(a(b))").unwrap();
    assert_short((Page::new(&forest), Picture::of_forest(&forest)));
    assert_short(Regex::new("[a-z]+|if").map(|regex| (regex.dfa(), regex)));
}
