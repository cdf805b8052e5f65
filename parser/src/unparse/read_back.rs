//! Checking that a text lexes into the tokens that it was joined from.
//!
//! What a lexer does depends on priorities, on context and on look-around, so whatever writes
//! tokens as text asks the lexer rather than predicts it.

use std::ops::Range;

use spinney_common::LimitError;
use spinney_common::grammar::TerminalId;

use crate::{ParseError, Parser};

/// The index of the first token of `text` that the parser does not read as it is `meant`: at these
/// bytes, and as this terminal if one is given. If it reads them all, but then finds another token
/// or a syntax error, the index is their number.
///
/// # Errors
///
/// If one of the parser's limits is reached first.
pub fn first_misread(
    parser: &Parser,
    text: &str,
    meant: impl IntoIterator<Item = (Range<usize>, Option<TerminalId>)>,
) -> Result<Option<usize>, LimitError> {
    let (mut tokens, mut meant) = (parser.tokens(text), meant.into_iter());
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
