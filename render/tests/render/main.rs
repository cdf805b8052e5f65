//! Pictures of trees and forests, read back as XML, DOT and JSON. The tests in `tests/browser` put
//! them through Chromium and Graphviz.

mod drawing;
mod forests;
mod page;
mod text;
mod trees;

use spinney::Parser;

const TELESCOPE: &str = "I saw the man with the telescope";

fn english() -> Parser {
    cfg(include_str!("../../../grammars/english.cfg"))
}

fn cfg(grammar: &str) -> Parser {
    Parser::from_cfg(grammar).unwrap()
}

fn lark(grammar: &str) -> Parser {
    Parser::from_lark(grammar).unwrap()
}

/// A parser under which [`sum`] has a Catalan number of trees.
fn sums() -> Parser {
    cfg("E -> E '+' E | 'a'")
}

fn sum(terms: usize) -> String {
    vec!["a"; terms].join("+")
}
