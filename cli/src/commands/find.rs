//! `spinney find`.

use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};

use spinney_common::internal::Locator;
use spinney_common::internal::text::{Quoted, Visible};

use crate::args::{EngineArg, Format, InputArgs};
use crate::batch::Batch;
use crate::failure::{Outcome, Status};
use crate::json::object;
use crate::output::Output;

const EXAMPLES: &str = "\
Example:
  spinney find grammars/json.lark --text 'It sent {\"a\": [1]} and then [true].'";

/// Print each sentence that lies within a text: leftmost and longest, without overlaps
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Find {
    /// How to print the results
    #[arg(long, value_name = "NAME", value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    engine: EngineArg,

    #[command(flatten)]
    inputs: InputArgs,
}

impl Find {
    pub(super) fn run(&self, out: &mut Output) -> Outcome {
        let (batch, has_found) =
            (Batch::new(&self.inputs, self.engine.engine, out)?, AtomicBool::new(false));
        let status = batch.run(out, |input, out| {
            let mut locator = Locator::new(input.text);
            for span in batch.parser().find(input.text) {
                let span = span?;
                let (position, text) =
                    (input.locate(locator.position(span.start)), &input.text[span.clone()]);
                has_found.store(true, Ordering::Relaxed);
                if self.format == Format::Json {
                    out.json(input.json(object!({
                        "line": position.line,
                        "column": position.column,
                        "span": [span.start, span.end],
                        "text": text,
                    })))?;
                    continue;
                } else if batch.has_several_files() {
                    write!(out, "{}:", Visible(input.name))?;
                }
                writeln!(out, "{position}\t{}", Visible(&Quoted(text).to_string()))?;
            }
            Ok(Status::Success)
        })?;
        Ok(status.max(if has_found.into_inner() { Status::Success } else { Status::Found }))
    }
}
