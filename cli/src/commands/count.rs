//! `spinney count`.

use spinney::ParseError;

use super::verdict::{write_line, write_unknown};
use crate::args::{EngineArg, Format, InputArgs};
use crate::batch::Batch;
use crate::failure::{Outcome, Status};
use crate::input::Input;
use crate::json::object;
use crate::output::Output;

const EXAMPLES: &str = "\
Examples:
  spinney count grammars/arithmetic.lark --text '1 + 2 * 3 - 4'
  spinney count grammars/english.pcfg --text 'I saw the man with the telescope' --weight";

/// Print the number of trees of each input: a number, `infinite`, or 0 if it is rejected
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Count {
    /// Add a tab and the sum of the weights of all trees: the probability of the sentence
    #[arg(long)]
    weight: bool,

    /// How to print the results
    #[arg(long, value_name = "NAME", value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    engine: EngineArg,

    #[command(flatten)]
    inputs: InputArgs,
}

impl Count {
    pub(super) fn run(&self, out: &mut Output) -> Outcome {
        let batch = Batch::new(&self.inputs, self.engine.engine, out)?;
        batch.run(out, |input, out| self.count(&batch, input, out))
    }

    fn count(&self, batch: &Batch<'_>, input: &Input<'_>, out: &mut Output) -> Outcome {
        let result = input.parse(batch.parser()).and_then(|forest| {
            let weight = self.weight.then(|| forest.total_weight()).transpose()?;
            Ok((forest.try_count()?.to_string(), weight.map(|it| it.to_string())))
        });
        let zero;
        let answer = match &result {
            Ok(answer) => Some(answer),
            Err(ParseError::Syntax(_)) => {
                zero = ("0".to_owned(), self.weight.then(|| "0".to_owned()));
                Some(&zero)
            }
            Err(_) => None,
        };
        match (self.format, answer) {
            (Format::Text, Some((count, None))) => write_line(batch, input, count, out)?,
            (Format::Text, Some((count, Some(weight)))) => {
                write_line(batch, input, format_args!("{count}\t{weight}"), out)?;
            }
            (Format::Text, None) => write_unknown(batch, input, out)?,
            (Format::Json, _) => {
                let mut fields = object!({ "count": answer.map(|(count, _)| count) });
                if self.weight {
                    fields.set("weight", answer.map(|(_, weight)| weight));
                }
                if let Err(error) = &result {
                    fields.set("error", input.error_json(batch.parser(), error));
                }
                out.json(input.json(fields))?;
            }
        }
        result?;
        Ok(Status::Success)
    }
}
