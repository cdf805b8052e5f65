//! Syntax of Python's `regex` package that `re` reads as plain characters.
//!
//! It is not translated. So where that package is asked for, it is refused and not misread. The
//! package's other additions, such as `\X` and `(?R)`, are faults to `re` already.

use crate::cursor::Cursor;
use crate::fault::{Result, fault};

/// Refuses a POSIX class such as `[:digit:]`, which comes next inside a class.
pub(super) fn refuse_posix_class(mut cursor: Cursor<'_>) -> Result<()> {
    let start = cursor.offset();
    if !cursor.eat("[:") {
        return Ok(());
    }
    cursor.take_while(|c| c != ']');
    if !cursor.since(start + "[:".len()).text().ends_with(':') || !cursor.eat("]") {
        return Ok(());
    }
    Err(fault(&cursor.since(start), "POSIX classes are not supported")
        .with_help(r"write a range such as `0-9`, or a property such as `\p{Uppercase}`"))
}

/// Refuses braces that come next and repeat nothing to `re`, but mean more to the package: a fuzzy
/// match such as `{e<=1}` or `{i,d:[a-z]}`, and in a verbose pattern, bounds such as `{1, 2}`.
pub(super) fn refuse_braces(mut cursor: Cursor<'_>, is_verbose: bool) -> Result<()> {
    let start = cursor.offset();
    if !cursor.eat("{") {
        return Ok(());
    }
    // The kinds of error in a fuzzy match: any, a deletion, an insertion and a substitution.
    let is_kind = |c| "edis".contains(c);
    let is_bound = |c: char| c.is_ascii_digit() || c == ',' || is_verbose && c.is_whitespace();
    let inside = cursor.take_while(|c| is_bound(c) || is_kind(c) || "<=+".contains(c));
    let is_fuzzy = inside.split([',', '+']).all(|term| term.matches(is_kind).count() == 1);
    let is_spaced = inside.chars().all(is_bound) && !inside.trim().is_empty();
    let message = match cursor.take_char() {
        Some('}' | ':') if is_fuzzy => "fuzzy matching is not supported",
        Some('}') if is_spaced => "spaces in bounds are not supported",
        _ => return Ok(()),
    };
    Err(fault(&cursor.since(start), message).with_help(r"write `\{` to match a brace"))
}
