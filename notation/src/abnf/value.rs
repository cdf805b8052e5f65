//! The patterns of ABNF's strings and numbers.

use spinney_common::Place;
use spinney_common::grammar::Pattern;

use crate::class::{Class, push_char};
use crate::fault::{Code, Result, expected, fault};

/// The pattern of a string, unless it is empty. Only the case of ASCII letters is ever ignored.
pub(super) fn string(written: &str) -> Option<Pattern> {
    let (prefix, text) = written.strip_suffix('"')?.split_once('"')?;
    if prefix.eq_ignore_ascii_case("%s") || !text.contains(|c: char| c.is_ascii_alphabetic()) {
        return (!text.is_empty()).then(|| Pattern::literal(text));
    }
    let mut regex = String::new();
    for c in text.chars() {
        if c.is_ascii_alphabetic() {
            regex.extend(['[', c.to_ascii_uppercase(), c.to_ascii_lowercase(), ']']);
        } else {
            push_char(&mut regex, c);
        }
    }
    Some(Pattern::keyword(&regex))
}

/// The pattern of `%x41`, `%x41.42` or `%x41-5A`. The numbers are Unicode code points.
pub(super) fn number(place: &Place) -> Result<Pattern> {
    let malformed = || expected("a value such as `%x41`, `%d13.10` or `%x30-39`", place);
    let radix = match place.text().as_bytes().get(1).map(u8::to_ascii_lowercase) {
        Some(b'b') => 2,
        Some(b'd') => 10,
        Some(b'x') => 16,
        _ => return Err(malformed()),
    };
    let code = |digits| u32::from_str_radix(digits, radix).map_err(|_| malformed());
    let digits = &place.text()[2..];
    let written = Code(place.text());
    let Some((low, high)) = digits.split_once('-') else {
        let no_character = || fault(place, format!("{written} is no Unicode character"));
        let text = digits.split('.').map(|it| char::from_u32(code(it)?).ok_or_else(no_character));
        return Ok(Pattern::literal(&text.collect::<Result<String>>()?));
    };
    let (low, high) = (code(low)?, code(high)?);
    if low > high {
        return Err(fault(place, format!("the range {written} is empty"))
            .with_help("write the smaller value first"));
    }
    Ok(Pattern::regex(&Class::range(low, high).to_regex(false)))
}
