//! Places in a text, for messages.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

/// A line and a column, both counted from 1. Columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// The line. Only a line feed ends one.
    pub line: usize,
    /// The character within the line.
    pub column: usize,
}

impl Position {
    /// The position of a byte offset in `text`. An offset past the end counts as the end.
    ///
    /// ```
    /// # use spinney_common::Position;
    /// assert_eq!(Position::of("a\nné!", 5).to_string(), "2:3");
    /// ```
    pub fn of(text: &str, offset: usize) -> Self {
        let before = &text[..text.floor_char_boundary(offset)];
        let line_start = before.rfind('\n').map_or(0, |at| at + 1);
        // A sum that fits in a byte is made with vector instructions.
        let line_ends = |chunk: &[u8]| chunk.iter().map(|&it| u8::from(it == b'\n')).sum::<u8>();
        Self {
            line: before.as_bytes().chunks(128).map(|it| usize::from(line_ends(it))).sum::<usize>()
                + 1,
            column: before[line_start..].chars().count() + 1,
        }
    }

    /// The position at the end of `text`, which begins here.
    fn after(self, text: &str) -> Self {
        match Self::of(text, text.len()) {
            Self { line: 1, column } => Self { column: self.column + column - 1, ..self },
            Self { line, column } => Self { line: self.line + line - 1, column },
        }
    }
}

/// Finds the positions of offsets in one text, at a cost in proportion to how far each moves on.
#[derive(Clone, Debug)]
pub struct Locator<'t> {
    text: &'t str,
    offset: usize,
    position: Position,
}

impl<'t> Locator<'t> {
    /// A locator at the start of `text`.
    pub fn new(text: &'t str) -> Self {
        Self { text, offset: 0, position: Position { line: 1, column: 1 } }
    }

    /// The position of a byte offset, as for [`Position::of`].
    pub fn position(&mut self, offset: usize) -> Position {
        if offset < self.offset {
            *self = Self::new(self.text);
        }
        let offset = self.text.floor_char_boundary(offset);
        (self.position, self.offset) =
            (self.position.after(&self.text[self.offset..offset]), offset);
        self.position
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// The text of a grammar file, with the file's name if it has one. Cloning is cheap.
#[derive(Clone, PartialEq, Eq)]
pub struct Source(Arc<(Option<String>, String)>);

impl Source {
    /// Wraps a text.
    pub fn new(name: Option<&str>, text: &str) -> Self {
        Self(Arc::new((name.map(str::to_owned), text.to_owned())))
    }

    /// The name that messages give the text.
    pub fn name(&self) -> Option<&str> {
        self.0.0.as_deref()
    }

    /// The whole text.
    pub fn text(&self) -> &str {
        &self.0.1
    }

    /// The place of these bytes, cut to the text and to whole characters.
    pub fn place(&self, span: Range<usize>) -> Place {
        let start = self.text().floor_char_boundary(span.start);
        let end = self.text().ceil_char_boundary(span.end).max(start);
        Place { source: self.clone(), span: start..end }
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source").field("name", &self.name()).finish_non_exhaustive()
    }
}

/// A stretch of a grammar's text. It prints as `name:line:column`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    source: Source,
    span: Range<usize>,
}

impl Place {
    /// The text that it is part of.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// Its bytes in the source.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// What is written there.
    pub fn text(&self) -> &str {
        &self.source.text()[self.span()]
    }

    /// Where it starts.
    pub fn position(&self) -> Position {
        Position::of(self.source.text(), self.span.start)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(name) = self.source.name() {
            write!(f, "{name}:")?;
        }
        self.position().fmt(f)
    }
}
