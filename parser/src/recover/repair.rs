//! A repair, in the user's terms.

use std::fmt;
use std::ops::Range;

use spinney_common::internal::text::{Excerpt, Visible};

/// The most edits that a repair's message names.
const MOST_NAMED: usize = 6;

/// What recovery has done about one error. It prints as advice, such as `insert ";"`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repair(Vec<Edit>);

impl Repair {
    pub(super) fn new(edits: Vec<Edit>) -> Self {
        Self(edits)
    }

    /// Its edits from left to right. Their number is its cost. They may lie before the error.
    pub fn edits(&self) -> &[Edit] {
        &self.0
    }
}

impl fmt::Display for Repair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut before: Option<&Edit> = None;
        for edit in self.0.iter().take(MOST_NAMED) {
            // Tokens that go in at one place share their verb.
            match (before, edit.words.strip_prefix("insert")) {
                (Some(it), Some(token))
                    if it.span == edit.span && it.words.starts_with("insert") =>
                {
                    f.write_str(token)?
                }
                (Some(_), _) => write!(f, ", and {edit}")?,
                (None, _) => write!(f, "{edit}")?,
            }
            before = Some(edit);
        }
        match self.0.len().saturating_sub(MOST_NAMED) {
            0 => Ok(()),
            more => write!(f, " and {more} more"),
        }
    }
}

/// One insertion, deletion or replacement, or a line's new indentation. It prints as advice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    span: Range<usize>,
    text: String,
    words: String,
}

impl Edit {
    /// `old` is the text at `span`. `name` is that of the terminal, if `text` is only an example of it.
    pub(super) fn new(span: Range<usize>, old: &str, text: String, name: Option<&str>) -> Self {
        let new = name.map_or_else(|| Excerpt(&text).to_string(), |it| Visible(it).to_string());
        let words = match (old, text.is_empty() && name.is_none()) {
            ("", _) => format!("insert {new}"),
            (_, true) => format!("delete {}", Excerpt(old)),
            (_, false) => format!("replace {} with {new}", Excerpt(old)),
        };
        Self { span, text, words }
    }

    pub(super) fn indent(margin: Range<usize>, width: usize) -> Self {
        let words = match width {
            0 => "do not indent this line".to_owned(),
            _ => format!("indent this line by {width}"),
        };
        Self { span: margin, text: " ".repeat(width), words }
    }

    /// The bytes of the input that it takes out. An insertion takes out none.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// What it puts in their place. For a terminal with many texts, this is one of the shortest.
    pub fn text(&self) -> &str {
        &self.text
    }
}

impl fmt::Display for Edit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.words)
    }
}
