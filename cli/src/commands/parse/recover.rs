//! `parse --recover`: the errors of an input, and what was done about each.

use std::ops::Range;

use spinney::{Edit, ParseError, Parser, Recovery, Repair, SyntaxError};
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
    if !all_edits(&recovery).any(|edit| edit.span().end > bare.len()) {
        return Ok(recovery);
    }
    let other = parser.recover(bare)?;
    Ok(if all_edits(&other).count() <= all_edits(&recovery).count() { other } else { recovery })
}

fn edits(error: &SyntaxError) -> &[Edit] {
    error.repair().map_or(&[], Repair::edits)
}

fn all_edits<'a>(recovery: &'a Recovery<'_>) -> impl Iterator<Item = &'a Edit> {
    recovery.errors().iter().flat_map(edits)
}

pub(super) fn report(input: &Input<'_>, errors: &[SyntaxError], out: &mut Output) {
    for error in errors.iter().take(MOST_SHOWN) {
        let shown = |span: Range<usize>| {
            let line = input.text[span.clone()].split_inclusive('\n').next().unwrap_or_default();
            span.start..span.start + line.floor_char_boundary(LONGEST_MARK)
        };
        let (span, mut help) = (error.span(), error.repair().map(ToString::to_string));
        let culprit = (shown(span.clone()), error.expectation());
        // A repair that begins elsewhere is marked there, on the same lines if it is near.
        let excerpts = match edits(error).first().filter(|it| it.span().start != span.start) {
            None => vec![input.excerpt(&[culprit])],
            Some(edit) => {
                let words = edit.to_string();
                help.take_if(|it| *it == words);
                let repair = (shown(edit.span()), words.as_str());
                match edit.span().start.abs_diff(span.start) <= LONGEST_MARK {
                    true => vec![input.excerpt(&[culprit, repair])],
                    false => vec![input.excerpt(&[culprit]), input.excerpt(&[repair])],
                }
            }
        };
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
            "edits": Vec::from_iter(edits(error).iter().map(&mut edit)),
        }))
    };
    json::to_string(errors.iter().map(error).collect::<Vec<Object>>())
}
