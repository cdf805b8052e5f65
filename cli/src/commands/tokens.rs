//! `spinney tokens`.

use std::io::{self, Write};

use spinney::{Engine, Position, Token};
use spinney_common::internal::Locator;
use spinney_common::internal::text::{Quoted, Visible};

use crate::args::{Format, InputArgs};
use crate::batch::Batch;
use crate::failure::{Outcome, Status};
use crate::input::Input;
use crate::json::object;
use crate::output::Output;

const EXAMPLES: &str = "\
Examples:
  spinney tokens grammars/json.lark --text '{\"a\": [1, true]}'
  spinney tokens grammars/english.cfg --text 'I saw the man' --format json";

/// Print the tokens of each input, up to the first that no sentence can go on with
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Tokens {
    /// How to print the results
    #[arg(long, value_name = "NAME", value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    inputs: InputArgs,
}

impl Tokens {
    pub(super) fn run(&self, out: &mut Output) -> Outcome {
        let batch = Batch::new(&self.inputs, Engine::default(), out)?;
        batch.run(out, |input, out| {
            let mut text = input.text;
            let mut result = input.attempt(|attempted| {
                text = attempted;
                batch.parser().recognize(text)
            });
            let mut locator = Locator::new(text);
            for token in batch.parser().tokens(text) {
                let token = match token {
                    Ok(token) => token,
                    // Keeping the tokens can reach a limit that the verdict did not.
                    Err(error) => {
                        result = result.and(Err(error));
                        break;
                    }
                };
                let position = locator.position(token.span().start);
                self.write(&batch, input, &token, input.locate(position), out)?;
            }
            if let (Err(error), Format::Json) = (&result, self.format) {
                out.json(
                    input.json(object!({ "error": input.error_json(batch.parser(), error) })),
                )?;
            }
            result?;
            Ok(Status::Success)
        })
    }

    fn write(
        &self,
        batch: &Batch<'_>,
        input: &Input<'_>,
        token: &Token<'_>,
        position: Position,
        out: &mut Output,
    ) -> io::Result<()> {
        let grammar = batch.parser().grammar();
        let names: Vec<_> = token.terminals().iter().map(|&it| grammar.name(it)).collect();
        if self.format == Format::Json {
            return out.json(input.json(object!({
                "line": position.line,
                "column": position.column,
                "span": [token.span().start, token.span().end],
                "terminals": names,
                "text": token.text(),
            })));
        }
        if batch.has_several_files() {
            write!(out, "{}:", Visible(input.name))?;
        }
        let text = Quoted(token.text()).to_string();
        writeln!(out, "{position}\t{}\t{}", Visible(&names.join(" ")), Visible(&text))
    }
}
