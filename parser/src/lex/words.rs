//! The `words` lexer.

use spinney_common::LimitError;
use spinney_common::internal::Meter;
use spinney_common::internal::compiled::TokenClass;

use super::feed::{Feed, Stop};
use super::matcher::Matcher;

pub(super) fn run(matcher: &mut Matcher, text: &str, feed: &mut Feed<'_>) -> Result<(), Stop> {
    let mut start = 0;
    while start < text.len() {
        start = match read(matcher, text, start, feed.run.meter())? {
            Ok((end, Some(class))) => feed.token(class, start..end).map(|()| end)?,
            Ok((end, None)) => end,
            Err(end) => return feed.unknown(start..end),
        };
    }
    feed.flush()
}

/// The end and the class of the word or the white space at `start`, or the end of an unknown word.
#[inline]
pub(super) fn read(
    matcher: &mut Matcher,
    text: &str,
    start: usize,
    meter: &mut Meter,
) -> Result<Result<(usize, Option<TokenClass>), usize>, LimitError> {
    let until = |is_space| {
        text[start..]
            .find(|c: char| c.is_whitespace() == is_space)
            .map_or(text.len(), |it| start + it)
    };
    if until(false) > start {
        return Ok(Ok((until(false), None)));
    }
    let end = if matcher.vocabulary().is_characters {
        text.ceil_char_boundary(start + 1)
    } else {
        until(true)
    };
    let found = matcher.find(&text[..end], start, None, meter)?.filter(|it| it.end == end);
    Ok(found.map(|it| (end, it.winners.token)).ok_or(end))
}
