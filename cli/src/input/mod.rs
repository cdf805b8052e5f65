//! Inputs, from the bytes of a file to a text that is parsed.

mod decode;
mod file;
mod line_ends;

use std::fmt;
use std::ops::Range;

use spinney::{Forest, ParseError, Parser, Position, SyntaxError};
use spinney_common::internal::text::Visible;

pub(crate) use decode::Decoding;
pub(crate) use file::File;
pub(crate) use line_ends::LineEnds;

use crate::diagnostic::Excerpt;
use crate::json::{Object, object};

/// One text to parse: a file, or a line of one. `Display` prints its name and that line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Input<'a> {
    /// The path of its file, `<stdin>` or `<text>`.
    pub(crate) name: &'a str,
    /// Its number in the file, if it is one line.
    pub(crate) line: Option<usize>,
    pub(crate) text: &'a str,
    pub(crate) line_ends: LineEnds,
}

impl<'a> Input<'a> {
    /// Its forest, whose text may lack the final line end.
    pub(crate) fn parse(&self, parser: &Parser) -> Result<Forest<'a>, ParseError> {
        self.attempt(|text| parser.parse(text))
    }

    /// Reads the text, and again without its final line end if only that may be at fault.
    pub(crate) fn attempt<T>(
        &self,
        read: impl FnMut(&'a str) -> Result<T, ParseError>,
    ) -> Result<T, ParseError> {
        self.line_ends.retry_without_last(self.text, read)
    }

    /// Where a position in its text lies in its file.
    pub(crate) fn locate(&self, position: Position) -> Position {
        Position { line: self.line.unwrap_or(position.line), ..position }
    }

    /// Its lines around some labelled spans, for a message.
    pub(crate) fn excerpt(&self, marks: &[(Range<usize>, &str)]) -> Excerpt {
        Excerpt::new(self.name, self.text, self.line.unwrap_or(1), marks)
    }

    /// The JSON object `fields`, after the fields that say which input this is.
    pub(crate) fn json(&self, fields: Object) -> Object {
        let mut object = object!({ "input": self.name });
        if let Some(line) = self.line {
            object.set("line", line);
        }
        object.merge(fields)
    }

    /// Why it was not parsed, in JSON.
    pub(crate) fn error_json(&self, parser: &Parser, error: &ParseError) -> Object {
        match error {
            ParseError::Syntax(error) => self.rejection_json(parser, error),
            other => object!({ "kind": "limit", "message": other.to_string() }),
        }
    }

    pub(crate) fn rejection_json(&self, parser: &Parser, error: &SyntaxError) -> Object {
        let Position { line, column } = self.locate(error.position());
        let expected = error.expected().iter().map(|&terminal| parser.grammar().name(terminal));
        object!({
            "kind": "syntax",
            "message": error.message(),
            "line": line,
            "column": column,
            "span": [error.span().start, error.span().end],
            "expected": expected.collect::<Vec<_>>(),
            "end_expected": error.is_end_expected(),
        })
    }
}

impl fmt::Display for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Visible(self.name).fmt(f)?;
        self.line.map_or(Ok(()), |line| write!(f, ":{line}"))
    }
}
