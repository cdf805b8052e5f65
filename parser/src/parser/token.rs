//! The tokens of a text.

use std::fmt;
use std::iter::{FusedIterator, Zip};
use std::ops::Range;
use std::vec::IntoIter;

use spinney_common::engine::TokenClass;
use spinney_common::grammar::TerminalId;

use super::{ParseError, Parser};

/// A piece of the input, and the terminals that it may be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token<'t> {
    pub(super) terminals: Vec<TerminalId>,
    pub(super) start: usize,
    pub(super) text: &'t str,
    pub(super) is_ignored: bool,
}

impl<'t> Token<'t> {
    /// Its terminals, in rising order. Under the scannerless lexer, they are the terminals that
    /// have this character somewhere.
    pub fn terminals(&self) -> &[TerminalId] {
        &self.terminals
    }

    /// Whether it is ignored text, as in [`Trivia`](super::Trivia) and from
    /// [`Scanner::with_ignored`](super::Scanner::with_ignored).
    pub fn is_ignored(&self) -> bool {
        self.is_ignored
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

/// The iterator of [`Parser::tokens`]. Only its last item can be an error.
#[derive(Clone)]
pub struct Tokens<'p, 't> {
    pub(super) parser: &'p Parser,
    pub(super) text: &'t str,
    pub(super) taken: Zip<IntoIter<Range<u32>>, IntoIter<TokenClass>>,
    pub(super) error: Option<ParseError>,
}

impl<'t> Iterator for Tokens<'_, 't> {
    type Item = Result<Token<'t>, ParseError>;

    fn next(&mut self) -> Option<Self::Item> {
        let Some((span, class)) = self.taken.next() else { return self.error.take().map(Err) };
        let terminals = self.parser.owners(&self.parser.compiled.terminals(class));
        let start = span.start as usize;
        let text = &self.text[start..span.end as usize];
        Some(Ok(Token { terminals, start, text, is_ignored: false }))
    }
}

impl FusedIterator for Tokens<'_, '_> {}

impl fmt::Debug for Tokens<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tokens")
            .field("left", &self.taken.len())
            .field("error", &self.error)
            .finish_non_exhaustive()
    }
}
