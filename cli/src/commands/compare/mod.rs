//! `spinney compare`.

mod measure;
mod report;

use std::num::NonZeroUsize;
use std::sync::{Mutex, PoisonError};

use spinney::{Engine, Forest, ParseError};

use crate::args::{Format, InputArgs, advice_on, one_of, positive};
use crate::batch::Batch;
use crate::diagnostic::Diagnostic;
use crate::failure::{Failure, Outcome, Status};
use crate::input::Input;
use crate::output::Output;
use measure::Measurement;
use report::Totals;

const EXAMPLES: &str = "\
Examples:
  spinney compare grammars/arithmetic.lark --text '1 + 2 * 3 - 4 / 5'
  spinney compare grammars/json.lark --text '[1, 2]' --engine earley,cyk --format json";

/// Run every engine, and print its verdict, time, memory and work, and whether the forests are equal
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Compare {
    /// Timed runs of each engine [default: 9, or as many as fit in a second]
    #[arg(long, value_name = "N", value_parser = positive)]
    runs: Option<NonZeroUsize>,

    /// The engines to run [default: all]
    #[arg(long = "engine", value_name = "NAME,...", value_delimiter = ',')]
    #[arg(value_parser = one_of(Engine::ALL, Engine::name))]
    engines: Vec<Engine>,

    /// How to print the results
    #[arg(long, value_name = "NAME", value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    inputs: InputArgs,
}

/// Every engine's result on one input.
struct Comparison {
    measurements: Vec<Measurement>,
    /// Whether the forests, or the errors, are equal. `None` if fewer than two engines finished.
    equal: Option<bool>,
}

impl Compare {
    pub(super) fn run(&self, out: &mut Output) -> Outcome {
        let batch = Batch::new(&self.inputs, Engine::default(), out)?.serial();
        let totals = Mutex::new(Totals::default());
        let status = batch.run(out, |input, out| {
            let comparison = self.compare(&batch, input);
            totals.lock().unwrap_or_else(PoisonError::into_inner).add(&comparison);
            match self.format {
                Format::Text => {
                    comparison.write(batch.may_have_several_inputs().then_some(input), out)?
                }
                Format::Json => out.json(input.json(comparison.json(&batch, input)))?,
            }
            comparison.outcome(input, out)
        })?;
        if self.format == Format::Text && batch.may_have_several_inputs() {
            totals.into_inner().unwrap_or_else(PoisonError::into_inner).write(out)?;
        }
        Ok(status)
    }

    fn compare(&self, batch: &Batch<'_>, input: &Input<'_>) -> Comparison {
        // The engines share the lexer, so the first of them must not pay for warming it.
        let _ = batch.parser().recognize(input.text);
        let mut comparison = Comparison { measurements: Vec::new(), equal: None };
        let mut first: Option<Result<Forest<'_>, ParseError>> = None;
        let is_chosen = |it: &&Engine| self.engines.is_empty() || self.engines.contains(it);
        for &engine in Engine::ALL.iter().filter(is_chosen) {
            let (measurement, result) = Measurement::run(batch.parser(), engine, input, self.runs);
            comparison.measurements.push(measurement);
            match &first {
                _ if matches!(result, Err(ParseError::Limit(_))) => {}
                Some(first) => {
                    comparison.equal = Some(comparison.equal != Some(false) && *first == result);
                }
                None => first = Some(result),
            }
        }
        comparison
    }
}

impl Comparison {
    /// Reports each limit that was reached, and the input's error once.
    fn outcome(self, input: &Input<'_>, out: &mut Output) -> Outcome {
        let mut status = if self.equal == Some(false) { Status::Found } else { Status::Success };
        let mut rejection = None;
        for Measurement { engine, trees, .. } in self.measurements {
            match trees {
                Ok(_) => {}
                Err(ParseError::Limit(limit)) => {
                    let message = Diagnostic::error(format!("{engine}: {limit}"));
                    out.say(message.about(&input.to_string()).helps(advice_on(limit)));
                    status = Status::Limit;
                }
                Err(error) => rejection = Some(Failure::from(error)),
            }
        }
        rejection.filter(|_| status != Status::Limit).map_or(Ok(status), Err)
    }
}
