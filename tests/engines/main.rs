//! Written cases for parsers, each run with every engine. The random ones are in `differential`.

mod antlr;
mod debug;
mod dynamic;
mod errors;
mod forests;
mod fragments;
mod grammars;
mod growth;
mod lexer_state;
mod lexers;
mod like;
mod limits;
mod owned;
mod recovery;
mod relatives;
mod scale;
mod streams;
mod token_rules;
mod trees;
mod trivia;

use spinney::{Engine, Forest, ParseError, Parser, SyntaxError};

/// The parser with each engine in turn.
fn each_engine(parser: &Parser) -> impl Iterator<Item = Parser> {
    Engine::ALL.iter().map(|&engine| parser.clone().with_engine(engine))
}

/// The same, without CYK, whose table is quadratic in the length of any input.
fn linear_engines(parser: &Parser) -> impl Iterator<Item = Parser> {
    each_engine(parser).filter(|parser| parser.engine() != Engine::Cyk)
}

#[track_caller]
fn lark(grammar: &str) -> Parser {
    Parser::from_lark(grammar).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn cfg(grammar: &str) -> Parser {
    Parser::from_cfg(grammar).unwrap_or_else(|error| panic!("{error}"))
}

/// What every engine makes of `text`.
#[track_caller]
fn outcome<'t>(parser: &Parser, text: &'t str) -> Result<Forest<'t>, ParseError> {
    let result = parser.parse(text);
    for parser in each_engine(parser) {
        let engine = parser.engine();
        assert!(parser.parse(text) == result, "{engine} differs on {text:?}");
        assert_eq!(parser.recognize(text).err(), result.clone().err(), "{engine} on {text:?}");
    }
    result
}

#[track_caller]
fn forest<'t>(parser: &Parser, text: &'t str) -> Forest<'t> {
    match outcome(parser, text) {
        Ok(forest) => forest,
        Err(error) => panic!("{text:?}: {error}"),
    }
}

/// Every tree of `text`, in order.
#[track_caller]
fn trees(parser: &Parser, text: &str) -> Vec<String> {
    forest(parser, text).trees().map(|tree| tree.to_string()).collect()
}

#[track_caller]
fn error(parser: &Parser, text: &str) -> SyntaxError {
    match outcome(parser, text) {
        Err(ParseError::Syntax(error)) => error,
        Err(other) => panic!("{text:?}: {other}"),
        Ok(forest) => panic!("{text:?} is accepted:\n{forest}"),
    }
}
