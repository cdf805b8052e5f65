//! Each tool of the workbench, held against its definition.

mod ambiguity;
mod antlr;
mod automaton;
mod check;
mod derivation;
mod generate;
mod ll1;
mod random;
mod sets;

use spinney::{Notation, Parser};

#[track_caller]
fn parser(notation: Notation, text: &str) -> Parser {
    let parser = notation.read(text).and_then(|grammar| Parser::new(&grammar));
    parser.unwrap_or_else(|error| panic!("{text:?} does not load: {error}"))
}

#[track_caller]
fn lark(text: &str) -> Parser {
    parser(Notation::Lark, text)
}

#[track_caller]
fn cfg(text: &str) -> Parser {
    parser(Notation::Cfg, text)
}

fn json() -> Parser {
    lark(include_str!("../../../grammars/json.lark"))
}

/// Every string of up to `longest` characters out of `alphabet`, the shorter first.
fn strings(alphabet: &str, longest: usize) -> Vec<String> {
    let longer = |strings: &Vec<String>| {
        let longer =
            strings.iter().flat_map(|it| alphabet.chars().map(move |c| format!("{it}{c}")));
        Some(longer.collect())
    };
    std::iter::successors(Some(vec![String::new()]), longer).take(longest + 1).flatten().collect()
}
