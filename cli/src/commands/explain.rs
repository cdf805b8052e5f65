//! `spinney explain`.

use std::io::{self, Write};
use std::ops::Range;

use annotate_snippets::Level;
use spinney::ambiguity::{Ambiguity, Explanation, GrammarLine, Occurrence, Reading, explain};
use spinney::{Grammar, Position};

use crate::args::{EngineArg, Format, InputArgs};
use crate::batch::Batch;
use crate::diagnostic::Diagnostic;
use crate::failure::{Outcome, Status};
use crate::input::Input;
use crate::json::{Object, object};
use crate::output::Output;

/// How much of a span is marked in the source.
const MOST_LINES: usize = 4;
const MOST_BYTES: usize = 240;
/// The most repeats whose positions are printed.
const MOST_REPEATS: usize = 5;

const EXAMPLES: &str = "\
Examples:
  spinney explain grammars/arithmetic.lark --text '1+2*3'
  spinney explain grammars/english.cfg --text 'I saw the man with the telescope' --format json";

/// Show each ambiguous place in an input, with its readings and the rules behind them
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Explain {
    /// How to print the results
    #[arg(long, value_name = "NAME", value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    engine: EngineArg,

    #[command(flatten)]
    inputs: InputArgs,
}

impl Explain {
    pub(super) fn run(&self, out: &mut Output) -> Outcome {
        let batch = Batch::new(&self.inputs, self.engine.engine, out)?;
        let (parser, grammar) = (batch.parser(), batch.parser().grammar());
        batch.run(out, |input, out| {
            let result = input.parse(parser).and_then(|forest| Ok(explain(&forest)?));
            match (self.format, &result) {
                (Format::Text, Ok(explanation)) => write(grammar, input, explanation, out)?,
                (Format::Text, Err(_)) => {}
                (Format::Json, Ok(explanation)) => {
                    let all =
                        explanation.ambiguities().iter().map(|it| to_json(grammar, input, it));
                    out.json(input.json(object!({ "ambiguities": all.collect::<Vec<_>>() })))?;
                }
                (Format::Json, Err(error)) => {
                    out.json(input.json(object!({ "error": input.error_json(parser, error) })))?;
                }
            }
            result?;
            Ok(Status::Success)
        })
    }
}

fn write(
    grammar: &Grammar,
    input: &Input<'_>,
    explanation: &Explanation,
    out: &mut Output,
) -> io::Result<()> {
    let ambiguities = explanation.ambiguities();
    for ambiguity in ambiguities {
        let (rule, count) = (grammar.name(ambiguity.rule()), ambiguity.reading_count());
        let span = beginning(input.text, ambiguity.example().span());
        let label = if span == ambiguity.example().span() { "" } else { "and on from here" };
        let title = Diagnostic::new(Level::WARNING, format!("`{rule}` has {count} readings"));
        out.show(&title.excerpts([input.excerpt(&[(span, label)])]))?;
        ambiguity.readings().iter().try_for_each(|reading| writeln!(out, "  {reading}"))?;
        if count > ambiguity.readings().len() {
            writeln!(out, "  and {} more", count - ambiguity.readings().len())?;
        }
        let repeats = ambiguity.occurrences().iter().filter(|&it| it != ambiguity.example());
        let shown = repeats.take(MOST_REPEATS).map(|it| input.locate(it.position()).to_string());
        let shown = shown.collect::<Vec<_>>().join(", ");
        match ambiguity.occurrences().len() - 1 {
            0 => {}
            1..=MOST_REPEATS => writeln!(out, "  likewise at {shown}")?,
            all => writeln!(out, "  likewise at {shown} and {} more", all - MOST_REPEATS)?,
        }
        writeln!(out)?;
    }
    let places: usize = ambiguities.iter().map(|it| it.occurrences().len()).sum();
    match (places, ambiguities.len()) {
        (0, _) => writeln!(out, "{input}: one tree"),
        (1, _) => writeln!(out, "{input}: 1 ambiguous place"),
        (_, 1) => writeln!(out, "{input}: {places} ambiguous places of 1 kind"),
        (_, kinds) => writeln!(out, "{input}: {places} ambiguous places of {kinds} kinds"),
    }
}

/// The first few lines of a span.
fn beginning(text: &str, span: Range<usize>) -> Range<usize> {
    let end = text.floor_char_boundary(span.end.min(span.start + MOST_BYTES));
    let lines = text[span.start..end].split_inclusive('\n').take(MOST_LINES);
    span.start..span.start + lines.map(str::len).sum::<usize>()
}

fn to_json(grammar: &Grammar, input: &Input<'_>, ambiguity: &Ambiguity) -> Object {
    let place = |occurrence: &Occurrence| {
        let (Position { line, column }, span) =
            (input.locate(occurrence.position()), occurrence.span());
        object!({ "line": line, "column": column, "span": [span.start, span.end] })
    };
    let readings = ambiguity.readings().iter().map(|reading| reading_json(grammar, reading));
    object!({
        "rule": grammar.name(ambiguity.rule()),
        "example": place(ambiguity.example()),
        "reading_count": ambiguity.reading_count(),
        "readings": readings.collect::<Vec<_>>(),
        "occurrences": ambiguity.occurrences().iter().map(place).collect::<Vec<_>>(),
    })
}

pub(super) fn reading_json(grammar: &Grammar, reading: &Reading) -> Object {
    let line = |line: &GrammarLine| {
        object!({
            "rule": grammar.name(line.rule()),
            "alternative": line.alternative_index(),
            "file": line.place().and_then(|place| place.source().name()),
            "line": line.place().map(|place| place.position().line),
            "text": line.place().map(|place| place.text()),
        })
    };
    let declaration = reading.declaration().map(|it| {
        let ending = |(at, text)| object!({ "grammar_line": line(at), "text": text });
        object!({
            "lines": it.lines(),
            "goes_first": it.goes_first(),
            "endings": it.endings().map(ending).collect::<Vec<_>>(),
        })
    });
    object!({
        "bracketed": reading.bracketed(),
        "grammar_lines": reading.grammar_lines().iter().map(line).collect::<Vec<_>>(),
        "declaration": declaration,
        "advice": reading.advice(),
    })
}
