//! A parser for `antlr-rust-runtime` as a contestant: `antlr-rust INPUT`.
//!
//! It goes from text to tree, warm, and answers with the number of leaves.

use std::{env, fs};

use antlr4_runtime::{
    CommonTokenStream, InputStream, ParsedFile, Parser, PredictionMode, TOKEN_EOF, Token,
};
use anyhow::{Context, Result, ensure};

// The driver writes this file. It names `GeneratedLexer` and `GeneratedParser`, and has the macro
// `start!`, which calls a parser's start rule.
include!(env!("GENERATED"));

fn main() -> Result<()> {
    let text = fs::read_to_string(env::args().nth(1).context("no input is named")?)?;
    // Finding the fastest mode that succeeds also warms the caches.
    let mode = [PredictionMode::Sll, PredictionMode::Ll]
        .into_iter()
        .find(|&mode| parse(&text, mode).is_ok())
        .context("it rejects the input")?;
    eprintln!("Prediction mode: {mode:?}");
    let (parsed, cost) = probe::measure(|| parse(&text, mode));
    let parsed = parsed?;
    let leaves = parsed.tree().descendants().filter_map(|node| node.as_terminal());
    // The end of the input is no leaf in Spinney's trees.
    cost.report(leaves.filter(|leaf| leaf.symbol().token_type() != TOKEN_EOF).count());
    Ok(())
}

fn parse(text: &str, mode: PredictionMode) -> Result<ParsedFile> {
    let tokens = CommonTokenStream::new(GeneratedLexer::new(InputStream::new(text)));
    let mut parser = GeneratedParser::new(tokens);
    parser.remove_error_listeners();
    parser.set_prediction_mode(mode);
    let tree = start!(parser)?;
    ensure!(parser.number_of_syntax_errors() == 0, "it found syntax errors");
    Ok(parser.into_parsed_file(tree))
}
