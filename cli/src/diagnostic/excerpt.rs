//! The lines of a source that a message points at.

use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Snippet};
use spinney::{Place, Position};
use spinney_common::internal::text::Visible;

/// The characters kept on each side of the marks in a long line.
const CONTEXT: usize = 50;

/// Some lines of one source, with labelled marks. It keeps only what it shows.
#[derive(Clone, Debug)]
pub(crate) struct Excerpt {
    name: String,
    /// The position of the first mark in the whole source.
    position: Position,
    first_line: usize,
    text: String,
    marks: Vec<(Range<usize>, String)>,
}

impl Excerpt {
    /// A place in a grammar.
    pub(crate) fn at(place: &Place, label: &str) -> Self {
        let source = place.source();
        Self::new(source.name().unwrap_or("grammar"), source.text(), 1, &[(place.span(), label)])
    }

    /// Marks spans of `source`, whose first line has the number `line`. The first mark is the main
    /// one, and a label may be empty.
    pub(crate) fn new(
        name: &str,
        source: &str,
        line: usize,
        marks: &[(Range<usize>, &str)],
    ) -> Self {
        let start = marks.iter().map(|(span, _)| span.start).min().unwrap_or(0);
        // A line end that closes a span is left out, so that its mark stays on the line that it ends.
        let end = |span: &Range<usize>| {
            span.start + source[span.clone()].trim_end_matches(['\n', '\r']).len()
        };
        let end = marks.iter().map(|(span, _)| end(span)).max().unwrap_or(0);
        let shown = surroundings(source, start..end);

        let cut_before =
            !source[..shown.start].is_empty() && !source[..shown.start].ends_with('\n');
        let lead = if cut_before { "..." } else { "" };
        let mut text = lead.to_owned();
        let part = &source[shown.clone()];
        text.extend(part.chars().map(harmless));
        if source[shown.end..].starts_with(|c| c != '\n' && c != '\r') {
            text.push_str("...");
        } else if text.ends_with('\n') {
            // The renderer sees no line after a last line end.
            text.push(' ');
        }
        let moved = |at: usize| {
            let before = &source[shown.start..at.min(shown.end)];
            lead.len() + before.chars().map(|c| harmless(c).len_utf8()).sum::<usize>()
        };

        let position = Position::of(source, marks.first().map_or(0, |(span, _)| span.start));
        Self {
            name: Visible(name).to_string(),
            position: Position { line: position.line + line - 1, ..position },
            first_line: Position::of(source, shown.start).line + line - 1,
            text,
            marks: marks
                .iter()
                .map(|(span, label)| {
                    (moved(span.start)..moved(span.end), Visible(label).to_string())
                })
                .collect(),
        }
    }

    pub(super) fn snippet(&self) -> Snippet<'_, Annotation<'_>> {
        let marks = self.marks.iter().enumerate().map(|(index, (span, label))| {
            let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            kind.span(span.clone()).label((!label.is_empty()).then_some(label.as_str()))
        });
        Snippet::source(&self.text).path(&self.name).line_start(self.first_line).annotations(marks)
    }

    /// Corrects its heading in `rendered`: the renderer counts columns from where a line was cut.
    pub(super) fn restore_column(&self, rendered: String) -> String {
        let start = self.marks.first().map_or(0, |(span, _)| span.start);
        let shown = Position { column: Position::of(&self.text, start).column, ..self.position };
        let heading = |position| format!("{}:{position}\n", self.name);
        rendered.replacen(&heading(shown), &heading(self.position), 1)
    }
}

/// `span` and the rest of its lines, as far as [`CONTEXT`] goes.
fn surroundings(source: &str, span: Range<usize>) -> Range<usize> {
    let before = source[..span.start].chars().rev().take_while(|&c| c != '\n').take(CONTEXT);
    let after = source[span.end..].lines().next().unwrap_or_default().chars().take(CONTEXT);
    span.start - before.map(char::len_utf8).sum::<usize>()
        ..span.end + after.map(char::len_utf8).sum::<usize>()
}

/// The renderer shows ASCII's control characters as their pictures, and knows none of the others.
fn harmless(c: char) -> char {
    let is_plain = || Visible(c.encode_utf8(&mut [0; 4])).to_string().starts_with(c);
    if c.is_ascii() || is_plain() { c } else { char::REPLACEMENT_CHARACTER }
}
