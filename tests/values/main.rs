//! From forests to users' own values and back to text: actions, combinators and `unparse`.

mod actions;
mod all_values;
mod combinators;
mod manual;
mod misuse;
mod unparse;

use proptest::test_runner::Config;

/// Far deeper than a test's stack would let anything recurse.
const DEEP: usize = 50_000;

fn lark(grammar: &str) -> spinney::Parser {
    spinney::Parser::from_lark(grammar).unwrap()
}

fn cases(cases: u32) -> Config {
    Config { cases, failure_persistence: None, ..Config::default() }
}
