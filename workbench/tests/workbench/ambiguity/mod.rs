//! Searching a grammar for ambiguity. The search also judges explanations and their declarations.

mod declarations;
mod enumeration;
mod search;

use std::time::Duration;

use spinney::ambiguity::{Report, Search};
use spinney::{Limits, Parser};

const ARITHMETIC: &str = include_str!("../../../../grammars/arithmetic.lark");
const C: &str = include_str!("../../../../grammars/c.lark");
const WHILE: &str = include_str!("../../../../grammars/while.lark");

/// A search that only `length` and `steps` bound, so that a slow machine changes nothing.
fn search_within(parser: &Parser, length: usize, steps: u64) -> Report {
    let limits = Limits::new().with_timeout(Duration::from_secs(3600)).with_steps(steps);
    Search::new(&parser.clone().with_limits(limits)).with_max_length(length).run().unwrap()
}

fn search(parser: &Parser, length: usize) -> Report {
    search_within(parser, length, u64::MAX)
}
