//! Showing users' text in messages and formats.

use std::fmt::{self, Write};

/// Prints as a JSON string in which only `"`, `\` and control characters are escaped.
#[derive(Clone, Copy, Debug)]
pub struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_quoted(f, self.0, char::is_control)
    }
}

/// Writes a JSON string. Besides `"` and `\`, it escapes what `is_escaped` picks below U+10000.
pub(crate) fn write_quoted(
    f: &mut impl Write,
    text: &str,
    is_escaped: impl Fn(char) -> bool,
) -> fmt::Result {
    f.write_char('"')?;
    let mut plain_from = 0;
    for (at, c) in text.char_indices() {
        if !(is_escaped(c) || c == '"' || c == '\\') {
            continue;
        }
        f.write_str(&text[plain_from..at])?;
        plain_from = at + c.len_utf8();
        match c {
            '"' | '\\' => write!(f, "\\{c}")?,
            '\n' => f.write_str("\\n")?,
            '\r' => f.write_str("\\r")?,
            '\t' => f.write_str("\\t")?,
            '\u{8}' => f.write_str("\\b")?,
            '\u{c}' => f.write_str("\\f")?,
            _ => write!(f, "\\u{:04x}", u32::from(c))?,
        }
    }
    f.write_str(&text[plain_from..])?;
    f.write_char('"')
}

/// Prints a name as it is, or quoted if it could be taken for the punctuation around it.
#[derive(Clone, Copy, Debug)]
pub struct Name<'a>(pub &'a str);

impl fmt::Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let awkward = |c: char| c.is_control() || c.is_whitespace() || "\"()[]".contains(c);
        if self.0.is_empty() || self.0.contains(awkward) {
            Quoted(self.0).fmt(f)
        } else {
            f.write_str(self.0)
        }
    }
}

/// A leaf that recovery has made, which prints as `<missing NAME>` or `<skipped "text">`.
#[derive(Clone, Copy, Debug)]
pub enum Repaired<'a> {
    /// A token of the terminal with this name.
    Missing(&'a str),
    /// This text.
    Skipped(&'a str),
}

impl fmt::Display for Repaired<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Missing(name) => write!(f, "<missing {}>", Visible(name)),
            Self::Skipped(text) => write!(f, "<skipped {}>", Visible(&Quoted(text).to_string())),
        }
    }
}

/// The known name that `name` is most likely a slip for.
pub fn closest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_NAME: usize = 100;
    let allowed = name.chars().count() / 3;
    let lower = name.to_lowercase();
    known
        .into_iter()
        .filter(|known| *known != name && name.len() <= LONGEST_NAME)
        .filter(|known| known.len().abs_diff(name.len()) <= allowed)
        .map(|known| (strsim::osa_distance(&lower, &known.to_lowercase()), known))
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, known)| known)
}

/// Prints a text for a terminal: as it is, but with control characters and marks that reorder
/// text written as escapes.
#[derive(Clone, Copy, Debug)]
pub struct Visible<'a>(pub &'a str);

impl fmt::Display for Visible<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '\u{200e}'
            | '\u{200f}'
            | '\u{2028}'..='\u{202e}'
            | '\u{2066}'..='\u{2069}'
            | '\u{feff}' => {
                write!(f, "\\u{:04x}", u32::from(c))
            }
            _ if c.is_control() => write!(f, "{}", c.escape_default()),
            _ => f.write_char(c),
        })
    }
}

/// Prints the start of a text for a message: quoted, [`Visible`], and cut if it is long.
#[derive(Clone, Copy, Debug)]
pub struct Excerpt<'a>(pub &'a str);

impl fmt::Display for Excerpt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LONGEST: usize = 40;
        let end = self.0.char_indices().nth(LONGEST).map_or(self.0.len(), |(at, _)| at);
        let dots = if end < self.0.len() { "…" } else { "" };
        write!(f, "{}{dots}", Visible(&Quoted(&self.0[..end]).to_string()))
    }
}
