//! Strings, codes and classes of characters in EBNF.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use spinney_common::Place;
use spinney_common::internal::regular::Letters;

use crate::cursor::Cursor;
use crate::fault::{Code, NO_ESCAPES, Result, expected, fault, unclosed};
use crate::lark::{hex_code, hex_digits};

/// The mark that closes a string which begins with `opener`.
pub(super) fn closing_quote(opener: char) -> Option<char> {
    match opener {
        '"' | '\'' | '`' => Some(opener),
        '“' => Some('”'),
        '‘' => Some('’'),
        _ => None,
    }
}

/// Takes a string that ends in `closer`, and gives its text.
pub(super) fn string(cursor: &mut Cursor<'_>, closer: char, has_escapes: bool) -> Result<String> {
    let (start, mut text) = (cursor.offset(), String::new());
    cursor.take_char();
    let opening = cursor.since(start);
    loop {
        match cursor.take_char() {
            // Wirth doubles a quote mark within its own kind.
            Some('"') if closer == '"' && has_escapes && cursor.eat("\"") => text.push('"'),
            Some(c) if c == closer => break,
            // A lone backslash stands for itself in every dialect.
            Some('\\') if closer == '"' && has_escapes && !cursor.rest().starts_with("\" ") => {
                text.push(escape(cursor)?)
            }
            None | Some('\n') => {
                return Err(unclosed("string", &opening, closer).with_help(NO_ESCAPES));
            }
            Some(c) => text.push(c),
        }
    }
    if text.ends_with('\\') && cursor.peek().is_some_and(|c| c == closer || c.is_alphanumeric()) {
        let message = "the backslash does not keep this string from ending";
        return Err(fault(&cursor.since(start), message).with_help(NO_ESCAPES));
    }
    Ok(text)
}

/// One of Go's escapes, whose backslash has been taken.
fn escape(cursor: &mut Cursor<'_>) -> Result<char> {
    let start = cursor.offset() - 1;
    let meant = match cursor.take_char() {
        Some(letter @ ('x' | 'u' | 'U')) => hex_code(cursor.rest(), hex_digits(letter))
            .inspect(|_| _ = cursor.take(hex_digits(letter)))
            .and_then(char::from_u32),
        Some(c) => {
            "abfnrtv\\\"".find(c).and_then(|at| "\x07\x08\x0C\n\r\t\x0B\\\"".chars().nth(at))
        }
        None => None,
    };
    meant.ok_or_else(|| {
        fault(&cursor.since(start), "this escape is faulty")
            .with_help("a string in back quotes has no escapes")
    })
}

/// Takes `#x20`, if a code comes next.
pub(super) fn code(cursor: &mut Cursor<'_>) -> Result<Option<char>> {
    let (start, mut after) = (cursor.offset(), *cursor);
    let digits = if after.eat("#x") { after.take_while(|c| c.is_ascii_hexdigit()) } else { "" };
    if digits.is_empty() {
        return Ok(None);
    }
    *cursor = after;
    let (meant, place) = (u32::from_str_radix(digits, 16).ok(), cursor.since(start));
    let none = || fault(&place, format!("{} is no Unicode character", Code(place.text())));
    meant.and_then(char::from_u32).map(Some).ok_or_else(none)
}

/// The characters of the class at `place`, which has its square brackets.
pub(super) fn class(place: &Place) -> Result<Vec<Letters>> {
    if [r"\t", r"\n", r"\r", r"\s", r"\d", r"\w"].iter().any(|it| place.text().contains(it)) {
        return Err(fault(place, "a class has no escapes")
            .with_help("write `#x9` for a tab, `#xA` for a line feed and `#x5C` for a backslash"));
    }
    let mut cursor = Cursor::new(place.source()).until(place.span().end - 1);
    cursor.take(place.span().start + 1);
    let is_negated = cursor.rest().len() > 1 && cursor.eat("^");
    let mut ranges = Vec::new();
    let next = |cursor: &mut Cursor<'_>| Ok(code(cursor)?.or_else(|| cursor.take_char()));
    loop {
        let start = cursor.offset();
        let Some(low) = next(&mut cursor)? else { break };
        let is_range = cursor.rest().len() > 1 && cursor.eat("-");
        let high = if is_range { next(&mut cursor)?.unwrap_or(low) } else { low };
        check_range(low.into(), high.into(), &cursor.since(start))?;
        ranges.push(ClassUnicodeRange::new(low, high));
    }
    if ranges.is_empty() {
        return Err(expected("some characters between the brackets", place));
    }
    let mut set = ClassUnicode::new(ranges);
    if is_negated {
        set.negate();
    }
    Ok(set.iter().map(|range| (range.start().into(), range.end().into())).collect())
}

pub(super) fn check_range(low: u32, high: u32, place: &Place) -> Result<()> {
    match low <= high {
        true => Ok(()),
        false => {
            Err(fault(place, "this range is empty").with_help("write the lower character first"))
        }
    }
}
