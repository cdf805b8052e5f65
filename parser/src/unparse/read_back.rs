//! Checking that a text lexes into the tokens that it was joined from.
//!
//! What a lexer does depends on priorities, on context and on look-around, so whatever writes
//! tokens as text asks the lexer rather than predicts it.

use std::ops::Range;

use spinney_common::grammar::TerminalId;
use spinney_common::{Grammar, Lexer, LimitError};

use crate::{ParseError, Parser, Token};

/// The index of the first token of `text` that the parser does not read as it is `meant`: at these
/// bytes, and as this terminal if one is given. If it reads them all, but then finds another token
/// or a syntax error, the index is their number. Indents and dedents are not counted.
///
/// # Errors
///
/// If one of the parser's limits is reached first.
pub fn first_misread(
    parser: &Parser,
    text: &str,
    meant: impl IntoIterator<Item = (Range<usize>, Option<TerminalId>)>,
) -> Result<Option<usize>, LimitError> {
    let (grammar, mut meant) = (parser.grammar(), meant.into_iter());
    if grammar.lexer() == Lexer::Dynamic {
        // Every cut is tried, so only an error shows that the one which is meant was not made.
        return match parser.recognize(text) {
            Err(ParseError::Limit(limit)) => Err(limit),
            Err(ParseError::Syntax(error)) => {
                Ok(Some(meant.take_while(|(span, _)| span.end <= error.span().start).count()))
            }
            _ => Ok(None),
        };
    }
    let is_added = |token: &Token<'_>| token.terminals().iter().any(|&it| is_added(grammar, it));
    let mut tokens = parser.tokens(text).filter(|token| !token.as_ref().is_ok_and(is_added));
    let mut index = 0;
    loop {
        match (tokens.next(), meant.next()) {
            (None, None) => return Ok(None),
            (Some(Err(ParseError::Limit(limit))), _) => return Err(limit),
            (Some(Ok(token)), Some((span, terminal)))
                if token.span() == span
                    && terminal.is_none_or(|it| token.terminals().contains(&it)) =>
            {
                index += 1
            }
            _ => return Ok(Some(index)),
        }
    }
}

/// Whether the off-side rule adds this terminal's tokens, which are therefore never written.
pub(super) fn is_added(grammar: &Grammar, terminal: TerminalId) -> bool {
    grammar.indentation().is_some_and(|it| it.terminals()[1..].contains(&terminal))
}
