//! The `words` lexer.

use super::feed::{Feed, Stop};
use super::matcher::Matcher;

pub(super) fn run(matcher: &mut Matcher, text: &str, feed: &mut Feed<'_>) -> Result<(), Stop> {
    let mut end = 0;
    while let Some(spaces) = text[end..].find(|c: char| !c.is_whitespace()) {
        let start = end + spaces;
        end = if matcher.vocabulary().is_characters {
            text.ceil_char_boundary(start + 1)
        } else {
            text[start..].find(char::is_whitespace).map_or(text.len(), |length| start + length)
        };
        match matcher.find(&text[..end], start, None, feed.run.meter())? {
            Some(found) if found.end == end => {
                found.winners.token.map_or(Ok(()), |class| feed.token(class, start..end))?;
            }
            _ => return feed.unknown(start..end),
        }
    }
    feed.flush()
}
