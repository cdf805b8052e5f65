//! `spinney recognize`.

use spinney::ParseError;

use super::verdict::{write_line, write_unknown};
use crate::args::{EngineArg, Format, InputArgs};
use crate::batch::Batch;
use crate::failure::{Outcome, Status};
use crate::input::Input;
use crate::json::object;
use crate::output::Output;

const EXAMPLES: &str = "\
Example:
  spinney recognize grammars/json.lark --text '[1, 2, 3]'";

/// Print `accept` or `reject LINE:COLUMN` for each input, without building a forest
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES, alias = "recognise")]
pub(super) struct Recognize {
    /// How to print the results
    #[arg(long, value_name = "NAME", value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    engine: EngineArg,

    #[command(flatten)]
    inputs: InputArgs,
}

impl Recognize {
    pub(super) fn run(&self, out: &mut Output) -> Outcome {
        let batch = Batch::new(&self.inputs, self.engine.engine, out)?;
        batch.run(out, |input, out| self.recognize(&batch, input, out))
    }

    fn recognize(&self, batch: &Batch<'_>, input: &Input<'_>, out: &mut Output) -> Outcome {
        let result = input.attempt(|text| batch.parser().recognize(text));
        match (self.format, &result) {
            (Format::Text, Ok(())) => write_line(batch, input, "accept", out)?,
            (Format::Text, Err(ParseError::Syntax(error))) => {
                let position = input.locate(error.position());
                write_line(batch, input, format_args!("reject {position}"), out)?;
            }
            (Format::Text, Err(_)) => write_unknown(batch, input, out)?,
            (Format::Json, Ok(())) => out.json(input.json(object!({ "accepted": true })))?,
            (Format::Json, Err(error)) => out.json(input.json(object!({
                "accepted": matches!(error, ParseError::Syntax(_)).then_some(false),
                "error": input.error_json(batch.parser(), error),
            })))?,
        }
        result?;
        Ok(Status::Success)
    }
}
