//! What follows a backslash in one of Python's regular expressions.

use crate::cursor::Cursor;
use crate::fault::{Code, Result, fault};

pub(in crate::lark) const HEX_ESCAPES: &str =
    r"a code point is written `\x41`, `\u0041` or `\U00000041`, up to `\U0010FFFF`";

pub(super) enum Escape {
    /// One code point.
    Code(u32),
    /// A set of characters, written so that it may stand in a class or outside one.
    Class(String),
    /// A condition that takes no text.
    Assertion(&'static str),
    /// The text that the group with this number matched.
    Group(u32),
}

/// Whose meanings `\w`, `\s` and `\d` have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Classes {
    Python,
    Ascii,
    Unicode,
}

/// Reads an escape whose backslash has been taken.
pub(super) fn outside_class(cursor: &mut Cursor<'_>, classes: Classes) -> Result<Escape> {
    const ASCII_BOUNDARY: &str =
        "(?:(?<=[0-9A-Z_a-z])(?![0-9A-Z_a-z])|(?<![0-9A-Z_a-z])(?=[0-9A-Z_a-z]))";
    const ASCII_INSIDE: &str =
        "(?:(?<=[0-9A-Z_a-z])(?=[0-9A-Z_a-z])|(?<![0-9A-Z_a-z])(?![0-9A-Z_a-z]))";
    let ascii = classes == Classes::Ascii;
    let digit = |byte: &u8| u32::from(byte - b'0');
    let (escape, length) = match cursor.rest().as_bytes() {
        [b'A', ..] => (Escape::Assertion(r"\A"), 1),
        [b'Z' | b'z', ..] => (Escape::Assertion(r"\z"), 1),
        [b'b', ..] => (Escape::Assertion(if ascii { ASCII_BOUNDARY } else { r"\b" }), 1),
        [b'B', ..] => (Escape::Assertion(if ascii { ASCII_INSIDE } else { r"\B" }), 1),
        // Three octal digits are a character, and fewer a group.
        [b'1'..=b'7', b'0'..=b'7', b'0'..=b'7', ..] => return inside_class(cursor, classes),
        [tens @ b'1'..=b'9', ones @ b'0'..=b'9', ..] => {
            (Escape::Group(digit(tens) * 10 + digit(ones)), 2)
        }
        [ones @ b'1'..=b'9', ..] => (Escape::Group(digit(ones)), 1),
        _ => return inside_class(cursor, classes),
    };
    cursor.take(length);
    Ok(escape)
}

/// Reads an escape for a character or a set of them, whose backslash has been taken.
pub(super) fn inside_class(cursor: &mut Cursor<'_>, classes: Classes) -> Result<Escape> {
    let (start, rest) = (cursor.offset() - 1, cursor.rest());
    let letter = cursor.take_char().unwrap_or('\\');
    if let Some(class) = named_class(letter, classes) {
        return Ok(Escape::Class(class.to_owned()));
    }
    Ok(Escape::Code(match letter {
        'a' => 0x07,
        'b' => 0x08,
        't' => 0x09,
        'n' => 0x0A,
        'v' => 0x0B,
        'f' => 0x0C,
        'r' => 0x0D,
        '0'..='7' => {
            let digits = rest.chars().take(3).map_while(|c| c.to_digit(8));
            cursor.take(digits.clone().count() - 1);
            digits.fold(0, |code, digit| code * 8 + digit)
        }
        'x' | 'u' | 'U' => {
            let code = hex_code(cursor.rest(), hex_digits(letter)).ok_or_else(|| {
                fault(&cursor.since(start), "this escape is faulty").with_help(HEX_ESCAPES)
            })?;
            cursor.take(hex_digits(letter));
            code
        }
        // Unicode's properties, which Lark has when it runs on Python's `regex` package.
        'p' | 'P' if property(cursor) => {
            return Ok(Escape::Class(cursor.since(start).text().to_owned()));
        }
        _ if letter.is_ascii_alphanumeric() => {
            let place = cursor.since(start);
            return Err(fault(&place, format!("there is no escape {}", Code(place.text())))
                .with_help(if letter == 'N' {
                    HEX_ESCAPES
                } else {
                    r"write `\\` for a backslash"
                }));
        }
        _ => letter.into(),
    }))
}

/// Python's `\w` has every number and no combining mark, and its `\s` has four separators more
/// than Unicode's white space.
fn named_class(letter: char, classes: Classes) -> Option<&'static str> {
    let (python, ascii, unicode) = match letter {
        'd' => (r"\d", "[0-9]", r"\d"),
        'D' => (r"\D", "[^0-9]", r"\D"),
        's' => (r"[\s\x1C-\x1F]", r"[\t-\r ]", r"\s"),
        'S' => (r"[^\s\x1C-\x1F]", r"[^\t-\r ]", r"\S"),
        'w' => (r"[\p{L}\p{N}_]", "[0-9A-Z_a-z]", r"\w"),
        'W' => (r"[^\p{L}\p{N}_]", "[^0-9A-Z_a-z]", r"\W"),
        _ => return None,
    };
    Some(match classes {
        Classes::Python => python,
        Classes::Ascii => ascii,
        Classes::Unicode => unicode,
    })
}

/// Takes the `{Name}` or the one letter that follows `\p`.
fn property(cursor: &mut Cursor<'_>) -> bool {
    if !cursor.eat("{") {
        return cursor.take_char().is_some_and(|c| c.is_ascii_alphabetic());
    }
    cursor.take_while(|c| c.is_ascii_alphanumeric() || " _-=:.".contains(c));
    cursor.eat("}")
}

/// How many digits follow `\x`, `\u` or `\U`.
pub(crate) fn hex_digits(letter: char) -> usize {
    match letter {
        'x' => 2,
        'u' => 4,
        _ => 8,
    }
}

/// The code point that the first `digits` characters of `text` spell in hexadecimal.
pub(crate) fn hex_code(text: &str, digits: usize) -> Option<u32> {
    let hex = text.get(..digits).filter(|hex| !hex.starts_with('+'))?;
    u32::from_str_radix(hex, 16).ok().filter(|&code| code <= char::MAX.into())
}
