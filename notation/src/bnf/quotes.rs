//! Terminals in quotes. They have no escapes, unless NLTK printed them.

use std::borrow::Cow;

use crate::cursor::Cursor;
use crate::fault::{NO_ESCAPES, Result, fault, unclosed};
use crate::lark::{hex_code, hex_digits};

/// Tells the terminal in `E'+'T` from the apostrophe in `o'clock`.
pub(super) fn has_closing_quote(rest: &str) -> bool {
    rest.chars().find(|&c| c == '\'' || c.is_whitespace()) == Some('\'')
}

/// The marks that close a quote. Word processors do not always pair them as they should.
pub(super) fn closers(opener: char) -> Option<&'static [char]> {
    match opener {
        '\'' => Some(&['\'']),
        '"' => Some(&['"']),
        '‘' | '’' => Some(&['’', '‘']),
        '“' | '”' | '„' => Some(&['”', '“']),
        _ => None,
    }
}

/// The text between the quote that comes next and one of its `closers`, and the length with both.
/// Names may `have_quotes` in them.
pub(super) fn quoted<'a>(
    cursor: &Cursor<'a>,
    closers: &[char],
    has_escapes: bool,
    have_quotes: bool,
) -> Result<(&'a str, usize)> {
    let (opener, rest) = cursor.rest().split_at(cursor.rest().ceil_char_boundary(1));
    let place = |length| cursor.source().place(cursor.offset()..cursor.offset() + length);
    let mut is_escaped = false;
    let ends = |&(_, c): &(usize, char)| {
        let ends = c == '\n' || closers.contains(&c) && !is_escaped;
        is_escaped = has_escapes && c == '\\' && !is_escaped;
        ends
    };
    let Some((at, closer)) = rest.char_indices().find(ends).filter(|it| it.1 != '\n') else {
        return Err(unclosed("quote", &place(1), closers[0]).with_help(NO_ESCAPES));
    };
    let (text, after) = (&rest[..at], &rest[at + closer.len_utf8()..]);
    let length = opener.len() + at + closer.len_utf8();
    if !has_escapes
        && text.ends_with('\\')
        && (after.starts_with(char::is_alphanumeric) || !have_quotes && leaves_open(after, closer))
    {
        let message = "the backslash does not keep this quote from ending";
        return Err(fault(&place(length), message).with_help(NO_ESCAPES));
    }
    Ok((text, length))
}

/// Whether the first line of `text` opens a `quote` that it does not close.
fn leaves_open(text: &str, quote: char) -> bool {
    let mut open = None;
    for c in text.chars().take_while(|&c| c != '\n') {
        match open {
            None if c == '#' => break,
            None => open = Some(c).filter(|c| ['\'', '"'].contains(c)),
            Some(opener) => open = open.filter(|_| c != opener),
        }
    }
    open == Some(quote)
}

/// The text of a string as Python prints it.
pub(super) fn unescape(written: &str) -> Cow<'_, str> {
    let Some((plain, mut rest)) = written.split_once('\\') else { return written.into() };
    let mut text = plain.to_owned();
    while let Some(letter) = rest.chars().next() {
        rest = &rest[letter.len_utf8()..];
        let code = hex_code(rest, hex_digits(letter)).filter(|_| "xuU".contains(letter));
        rest = &rest[code.map_or(0, |_| hex_digits(letter))..];
        text.push(match letter {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            _ => code.and_then(char::from_u32).unwrap_or(letter),
        });
        let plain;
        (plain, rest) = rest.split_once('\\').unwrap_or((rest, ""));
        text += plain;
    }
    text.into()
}
