//! What the strings, ranges and patterns of a Lark file stand for.

use spinney_common::{Limits, Place};

use super::fragment::Fragment;
use super::python;
use crate::class::Class;
use crate::fault::{Code, Result, expected, fault};

/// `"text"` or `"text"i`.
pub(super) fn string(place: &Place) -> Result<Fragment> {
    let mut text = String::new();
    for code in code_points(place) {
        let half = || fault(place, "this string has a surrogate, which is no character");
        text.push(char::from_u32(code?).ok_or_else(half)?);
    }
    if text.is_empty() {
        return Err(fault(place, "a string cannot be empty")
            .with_help("for an empty alternative write nothing, and for an optional item `x?`"));
    }
    Ok(Fragment::string(&text, place.text().ends_with('i')))
}

/// `"a".."z"`.
pub(super) fn range(first: &Place, last: &Place) -> Result<Fragment> {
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
    Ok(Fragment::class(Class::range(low, high)))
}

/// `/pattern/flags`.
pub(super) fn pattern(place: &Place, limits: &Limits) -> Result<Fragment> {
    let (body, flags) = place.text()[1..].rsplit_once('/').unwrap_or_default();
    let start = place.span().start + 1;
    python::translate(&place.source().place(start..start + body.len()), flags, limits)
}

/// The code points of a string. A backslash that begins no escape stands for itself.
fn code_points(place: &Place) -> impl Iterator<Item = Result<u32>> {
    let mut rest = place.text()[1..].rsplit_once('"').unwrap_or_default().0;
    std::iter::from_fn(move || {
        let (code, length) = match rest.as_bytes() {
            [b'\\', escaped @ (b'\\' | b'"'), ..] => (Some(u32::from(*escaped)), 2),
            [b'\\', b'n', ..] => (Some(0x0A), 2),
            [b'\\', b't', ..] => (Some(0x09), 2),
            [b'\\', b'r', ..] => (Some(0x0D), 2),
            [b'\\', b'f', ..] => (Some(0x0C), 2),
            [b'\\', letter @ (b'x' | b'u' | b'U'), ..] => {
                let digits = python::hex_digits(char::from(*letter));
                (python::hex_code(&rest[2..], digits), 2 + digits)
            }
            _ => rest.chars().next().map(|c| (Some(u32::from(c)), c.len_utf8()))?,
        };
        rest = rest.get(length..).unwrap_or_default();
        Some(code.ok_or_else(|| {
            fault(place, "this string has a faulty escape").with_help(python::HEX_ESCAPES)
        }))
    })
}
