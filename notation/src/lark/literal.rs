//! What the strings, ranges and patterns of a Lark file stand for.

use spinney_common::Place;

use super::fragment::Fragment;
use super::piece::{self, Piece};
use super::{Settings, python};
use crate::class::Class;
use crate::fault::{Code, Result, expected, fault};

/// `"text"` or `"text"i`.
pub(super) fn string(place: &Place) -> Result<Piece> {
    let mut text = String::new();
    for code in code_points(place) {
        let half = || fault(place, "this string has a surrogate, which is no character");
        text.push(char::from_u32(code?).ok_or_else(half)?);
    }
    if text.is_empty() {
        return Err(fault(place, "a string cannot be empty")
            .with_help("for an empty alternative write nothing, and for an optional item `x?`"));
    }
    Ok(Piece::string(&text, place.text().ends_with('i')))
}

/// `"a".."z"`.
pub(super) fn range(first: &Place, last: &Place) -> Result<Piece> {
    let bound = |place| {
        let mut codes = code_points(place);
        match (codes.next(), codes.next()) {
            (Some(code), None) if place.text().ends_with('"') => code,
            _ => Err(expected("one character, with no flag, at each end of a range", place)),
        }
    };
    let (low, high) = (bound(first)?, bound(last)?);
    if low > high {
        let (low, high) = (Code(last.text()), Code(first.text()));
        return Err(fault(first, format!("this range is empty, since {low} comes before {high}")));
    }
    let meaning = Ok(Fragment::class(Class::range(low, high)));
    // Lark writes `[a-z]`, which is one character less than the two strings with their quotes.
    let length = first.text().chars().count() + last.text().chars().count() - 1;
    Ok(Piece::pattern(&format!(r"[\U{low:08x}-\U{high:08x}]"), "", meaning).with_length(length))
}

/// `/pattern/flags`. A fault in it counts only if it is used alone.
pub(super) fn pattern(place: &Place, settings: Settings<'_>) -> Piece {
    let (body, flags) = place.text()[1..].rsplit_once('/').unwrap_or_default();
    match settings.like.map(|_| unescaped(body)).filter(|it| it != body) {
        Some(body) => Piece::pattern(&body, flags, piece::read(&body, flags, place, settings)),
        None => {
            let start = place.span().start + 1;
            let written = place.source().place(start..start + body.len());
            Piece::pattern(body, flags, python::translate(&written, flags, settings.limits))
        }
    }
}

/// Lark replaces a string's escapes in a pattern too, before Python reads it. So `\x2e` is `.`, which
/// matches anything. A backslash just before a double quote is dropped, even the second of two.
fn unescaped(mut body: &str) -> String {
    let mut text = String::new();
    while !body.is_empty() {
        let (code, length) = first_code_point(body);
        match (body.as_bytes(), code.and_then(char::from_u32)) {
            ([b'\\', b'\\', b'"', ..], _) => text.push('\\'),
            ([b'\\', b'\\', ..], _) => text.push_str(r"\\"),
            (_, Some(c)) => text.push(c),
            // A surrogate or a faulty escape is left to the reader of patterns.
            (_, None) => text.push_str(body.get(..length).unwrap_or(body)),
        }
        body = body.get(length..).unwrap_or_default();
    }
    text
}

/// The code point that `text` begins with, unless its escape is faulty, and its length in bytes.
fn first_code_point(text: &str) -> (Option<u32>, usize) {
    match text.as_bytes() {
        [b'\\', escaped @ (b'\\' | b'"'), ..] => (Some(u32::from(*escaped)), 2),
        [b'\\', b'n', ..] => (Some(0x0A), 2),
        [b'\\', b't', ..] => (Some(0x09), 2),
        [b'\\', b'r', ..] => (Some(0x0D), 2),
        [b'\\', b'f', ..] => (Some(0x0C), 2),
        [b'\\', letter @ (b'x' | b'u' | b'U'), ..] => {
            let digits = python::hex_digits(char::from(*letter));
            (python::hex_code(&text[2..], digits), 2 + digits)
        }
        _ => (text.chars().next().map(u32::from), text.ceil_char_boundary(1)),
    }
}

/// The code points of a string. A backslash that begins no escape stands for itself.
fn code_points(place: &Place) -> impl Iterator<Item = Result<u32>> {
    let mut rest = place.text()[1..].rsplit_once('"').unwrap_or_default().0;
    std::iter::from_fn(move || {
        let (code, length) = (!rest.is_empty()).then(|| first_code_point(rest))?;
        rest = rest.get(length..).unwrap_or_default();
        Some(code.ok_or_else(|| {
            fault(place, "this string has a faulty escape").with_help(python::HEX_ESCAPES)
        }))
    })
}
