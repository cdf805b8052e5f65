//! `parse --recover`: the errors of an input, and what was done about each.

use std::ops::Range;

use spinney::{Edit, ParseError, Parser, Recovery, SyntaxError};
use spinney_common::internal::Locator;

use crate::diagnostic::Diagnostic;
use crate::input::{Input, LineEnds};
use crate::json::{self, Object, object};
use crate::output::Output;

/// The errors of one input that are shown with their source.
const MOST_SHOWN: usize = 100;
/// Marks in a message cover at most this many bytes.
const LONGEST_MARK: usize = 200;

/// Mends an input. Its final line end is no error, if the grammar does better without it.
pub(super) fn recover<'t>(parser: &Parser, input: &Input<'t>) -> Result<Recovery<'t>, ParseError> {
    let recovery = parser.recover(input.text)?;
    let bare = if input.line_ends == LineEnds::Exact {
        input.text
    } else {
        input.line_ends.strip(input.text)
    };
    if !edits(recovery.errors()).any(|edit| edit.span().end > bare.len()) {
        return Ok(recovery);
    }
    let other = parser.recover(bare)?;
    Ok(if edits(other.errors()).count() <= edits(recovery.errors()).count() {
        other
    } else {
        recovery
    })
}

fn edits(errors: &[SyntaxError]) -> impl Iterator<Item = &Edit> {
    errors.iter().filter_map(SyntaxError::repair).flat_map(|repair| repair.edits())
}

pub(super) fn report(input: &Input<'_>, errors: &[SyntaxError], out: &mut Output) {
    for error in errors.iter().take(MOST_SHOWN) {
        let shown = |span: Range<usize>| {
            let line = input.text[span.clone()].split_inclusive('\n').next().unwrap_or_default();
            span.start..span.start + line.floor_char_boundary(LONGEST_MARK)
        };
        let (span, mut help) = (error.span(), error.repair().map(ToString::to_string));
        let mut excerpts = vec![input.excerpt(&[(shown(span.clone()), error.expectation())])];
        // A repair that begins elsewhere is marked there, on the same lines if it is near.
        if let Some(edit) = edits(std::slice::from_ref(error)).next()
            && edit.span().start != span.start
        {
            let words = edit.to_string();
            help.take_if(|it| *it == words);
            let marks = [(shown(span.clone()), error.expectation()), (shown(edit.span()), &words)];
            match edit.span().start.abs_diff(span.start) <= LONGEST_MARK {
                true => excerpts[0] = input.excerpt(&marks),
                false => excerpts.push(input.excerpt(&marks[1..])),
            }
        }
        out.say(Diagnostic::error(error.message()).excerpts(excerpts).helps(help));
    }
    if errors.len() > MOST_SHOWN {
        let title = format!("there are {} more errors", errors.len() - MOST_SHOWN);
        out.say(
            Diagnostic::note(title)
                .about(&input.to_string())
                .help("`--format json` lists them all"),
        );
    }
}

/// The errors as a JSON array.
pub(super) fn to_json(parser: &Parser, input: &Input<'_>, errors: &[SyntaxError]) -> String {
    let mut locator = Locator::new(input.text);
    let mut edit = |edit: &Edit| {
        let (span, position) = (edit.span(), input.locate(locator.position(edit.span().start)));
        object!({ "line": position.line, "column": position.column, "span": [span.start, span.end], "text": edit.text() })
    };
    let error = |error: &SyntaxError| {
        input.rejection_json(parser, error).merge(object!({
            "repair": error.repair().map(ToString::to_string),
            "edits": Vec::from_iter(edits(std::slice::from_ref(error)).map(&mut edit)),
        }))
    };
    json::to_string(errors.iter().map(error).collect::<Vec<Object>>())
}
