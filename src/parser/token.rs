//! The tokens of a text.

use std::iter::FusedIterator;
use std::ops::Range;

use spinney_common::grammar::TerminalId;

use super::ParseError;

/// A piece of the input, and the terminals that it may be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token<'t> {
    terminals: Vec<TerminalId>,
    start: usize,
    text: &'t str,
}

impl<'t> Token<'t> {
    pub(super) fn new(terminals: Vec<TerminalId>, input: &'t str, span: Range<usize>) -> Self {
        Self { terminals, start: span.start, text: &input[span] }
    }

    /// Its terminals, in rising order. Under the scannerless lexer, they are the terminals that
    /// have this character somewhere.
    pub fn terminals(&self) -> &[TerminalId] {
        &self.terminals
    }

    /// Its bytes in the input.
    pub fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    /// Its text.
    pub fn text(&self) -> &'t str {
        self.text
    }
}

/// The iterator of [`Parser::tokens`](super::Parser::tokens). Only its last item can be an error.
#[derive(Clone, Debug)]
pub struct Tokens<'t> {
    tokens: std::vec::IntoIter<Token<'t>>,
    error: Option<ParseError>,
}

impl<'t> Tokens<'t> {
    pub(super) fn new(tokens: Vec<Token<'t>>, error: Option<ParseError>) -> Self {
        Self { tokens: tokens.into_iter(), error }
    }
}

impl<'t> Iterator for Tokens<'t> {
    type Item = Result<Token<'t>, ParseError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.tokens.next().map(Ok).or_else(|| self.error.take().map(Err))
    }
}

impl FusedIterator for Tokens<'_> {}
