//! `spinney generate`.

use std::io::{self, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use spinney::LimitError;
use spinney::generate::{GenerateError, Generator};
use spinney_common::internal::text::Visible;

use crate::args::{Format, GrammarArgs, positive};
use crate::diagnostic::Diagnostic;
use crate::failure::{Failure, Outcome, Status};
use crate::json::object;
use crate::output::Output;

const EXAMPLES: &str = "\
Examples:
  spinney generate grammars/arithmetic.lark --max-length 3
  spinney generate grammars/json.lark --random 5 --seed 1 --max-length 40";

/// How many sentences are listed when nothing else bounds the list.
const DEFAULT_COUNT: usize = 100;

/// Sentences wait in the buffer no longer than this, unless one takes longer to make.
const PATIENCE: Duration = Duration::from_millis(100);

/// Print sentences of a grammar: all of them, shortest first, or random ones
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Generate {
    /// Print the first N sentences [default: 100, or all up to `--max-length`]
    #[arg(long, short = 'n', value_name = "N", conflicts_with = "random", value_parser = positive)]
    count: Option<NonZeroUsize>,

    /// Print N random sentences
    #[arg(long, value_name = "N", value_parser = positive)]
    random: Option<NonZeroUsize>,

    /// The seed for `--random` [default: 0]
    #[arg(long, value_name = "N", requires = "random")]
    seed: Option<u64>,

    /// The most tokens in a sentence, or characters where nothing sets tokens apart
    #[arg(long, value_name = "N")]
    max_length: Option<u64>,

    /// How to print the results
    #[arg(long, value_name = "NAME", value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    grammar: GrammarArgs,
}

impl Generate {
    pub(super) fn run(&self, out: &mut Output) -> Outcome {
        let parser = self.grammar.parser(out)?;
        let generator = Generator::new(&parser)?;
        let generator = self.max_length.into_iter().fold(generator, Generator::with_max_length);
        let mut sentences = match self.random {
            Some(_) => generator.random(self.seed.unwrap_or_default()),
            None => generator.sentences(),
        };
        let asked = self.count.or(self.random).map(NonZeroUsize::get);
        let asked = asked.or(self.max_length.map(|_| usize::MAX));

        let (started, is_watched) = (Instant::now(), io::stdout().is_terminal());
        let (mut count, mut spans_lines, mut flushed) = (0, false, started);
        for sentence in sentences.by_ref().take(asked.unwrap_or(DEFAULT_COUNT)) {
            let sentence = sentence.map_err(failure)?;
            match self.format {
                Format::Json => out.json(object!({ "sentence": sentence }))?,
                Format::Text if is_watched => writeln!(out, "{}", Visible(&sentence))?,
                Format::Text => {
                    spans_lines |= sentence.contains(['\n', '\r']);
                    writeln!(out, "{sentence}")?;
                }
            }
            count += 1;
            if let Some(timeout) = parser.limits().timeout().filter(|&it| started.elapsed() > it) {
                return Err(LimitError::Timeout(timeout).into());
            } else if flushed.elapsed() > PATIENCE {
                out.flush()?;
                flushed = Instant::now();
            }
        }

        if count == 0 {
            out.say(self.none(&generator));
        } else if asked.is_none() && sentences.next().is_some() {
            let note = Diagnostic::note(format!("these are the first {DEFAULT_COUNT} sentences"));
            out.say(note.help("for more, use `--count N` or `--max-length N`"));
        }
        if spans_lines {
            let note = Diagnostic::note("some of these sentences hold line ends");
            out.say(note.help("`--format json` keeps each sentence on one line"));
        }
        Ok(Status::Success)
    }

    fn none(&self, generator: &Generator) -> Diagnostic {
        match (generator.min_length(), self.max_length) {
            (Some(least), Some(most)) if least > most => Diagnostic::note(format!(
                "no sentence is that short: the least length is {least}{}",
                if least == u64::MAX { " or more" } else { "" }
            )),
            (None, _) => Diagnostic::note("the grammar has no sentence that can be written").help(
                "`spinney check` finds rules that derive nothing, and terminals that never win",
            ),
            _ => Diagnostic::note("the lexer reads each sentence as other tokens than were meant")
                .help(MISREAD_HELP),
        }
    }
}

const MISREAD_HELP: &str =
    "tokens that would run together need ignored text between them, or `--lexer scannerless`";

fn failure(error: GenerateError) -> Failure {
    match error {
        GenerateError::Limit(limit) => limit.into(),
        other => {
            Failure::Other(Status::Limit, Diagnostic::error(other.to_string()).help(MISREAD_HELP))
        }
    }
}
