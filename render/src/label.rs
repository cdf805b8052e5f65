//! Users' text as a picture shows it.

use std::fmt::{self, Write};

use spinney_common::grammar::Terminal;
use spinney_common::internal::text::Visible;
use unicode_width::UnicodeWidthChar;

/// One line of text that is safe to draw: short, and with no invisible character or one that XML
/// forbids.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Label(String);

impl Label {
    /// A name or a word.
    pub(crate) fn new(text: &str) -> Self {
        Self::within(text, 48)
    }

    /// A title or a note.
    pub(crate) fn line(text: &str) -> Self {
        Self::within(text, 160)
    }

    /// A leaf's word, and the name of its terminal if that says more. A token with no text goes by
    /// its terminal.
    pub(crate) fn of_leaf(terminal: &Terminal, text: &str, is_missing: bool) -> (Self, Self) {
        match (text, display_name(terminal)) {
            _ if is_missing => (Self::new(terminal.name()), Self::new("missing")),
            ("", _) => (Self::new(terminal.name()), Self::default()),
            (_, name) => (Self::new(text), Self::new(name)),
        }
    }

    /// A text of more than `longest` characters loses its middle, between words if possible.
    fn within(text: &str, longest: usize) -> Self {
        let mut label = Self::default();
        if text.chars().nth(longest).is_some() {
            let head = text.char_indices().nth(longest / 2).map_or(0, |(at, _)| at);
            let tail = text.char_indices().nth_back(longest / 3).map_or(0, |(at, _)| at);
            let head = text[..head].rfind(' ').filter(|&space| space > head / 2).unwrap_or(head);
            let space = text[tail..].find(' ').filter(|&space| space < (text.len() - tail) / 2);
            label.push(text[..head].trim_end());
            label.0.push_str(" … ");
            label.push(text[tail + space.unwrap_or(0)..].trim_start());
        } else {
            label.push(text);
        }
        label
    }

    /// A stretch of the input, with each run of white space as one space.
    pub(crate) fn phrase(text: &str, longest: usize) -> Self {
        // Only the two ends can show, so the cost does not grow with the text.
        let reach = 16 * longest;
        let head = text.floor_char_boundary(reach);
        let tail = text.ceil_char_boundary(text.len().saturating_sub(reach)).max(head);
        let gap = if head < tail { " … " } else { "" };
        let ends = [&text[..head], gap, &text[tail..]].concat();
        Self::within(&ends.split_whitespace().collect::<Vec<_>>().join(" "), longest)
    }

    /// A space at either end would not be seen, so it is shown as `␣`.
    fn push(&mut self, text: &str) {
        let inner = text.trim_matches(' ');
        let before = text.len() - text.trim_start_matches(' ').len();
        self.0.extend(std::iter::repeat_n('␣', before));
        for c in Visible(inner).to_string().chars() {
            match c {
                '\u{61c}' | '\u{fffe}' | '\u{ffff}' => self.0.extend(c.escape_unicode()),
                _ => self.0.push(c),
            }
        }
        self.0.extend(std::iter::repeat_n('␣', text.len() - inner.len() - before));
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// An estimate of its width in a sans-serif font of this size. The viewer picks the font.
    pub(crate) fn width(&self, font_size: f64) -> f64 {
        let ems = |c: char| match c {
            'i' | 'j' | 'l' | 'I' | ' ' | '.' | ',' | ':' | ';' | '\'' | '!' | '|' => 0.3,
            'f' | 'r' | 't' | '(' | ')' | '[' | ']' | '{' | '}' | '-' | '/' | '\\' => 0.38,
            'm' | 'w' | 'M' | 'W' | '%' | '@' | '…' | '—' | '→' => 0.95,
            _ if c.is_uppercase() => 0.73,
            _ if c.is_ascii() => 0.59,
            _ => [0.0, 0.66, 1.15][c.width().unwrap_or(0).min(2)],
        };
        font_size * self.0.chars().map(ems).sum::<f64>()
    }
}

/// A terminal's name, or `""` for an anonymous one, whose name is just its string or pattern.
pub(crate) fn display_name(terminal: &Terminal) -> &str {
    let name = terminal.name();
    if name.starts_with(['"', '/', '%']) { "" } else { name }
}

/// Prints as the content of an XML element or attribute.
impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            _ => f.write_char(c),
        })
    }
}
