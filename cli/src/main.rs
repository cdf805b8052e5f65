//! The `spinney` command: arguments, files and printing. The library does the parsing.
//!
//! Each command is a file in [`commands`]. It takes its options from the groups in [`args`], writes
//! to an [`Output`], and ends with a [`Status`] or a failure. One that reads inputs hands a job
//! to a [`Batch`](batch::Batch), which runs it on each.

mod args;
mod batch;
mod commands;
mod diagnostic;
mod failure;
mod hints;
mod input;
mod json;
mod machine;
mod output;
mod progress;

use std::io::Write;
use std::process::ExitCode;
use std::thread;

use clap::{CommandFactory, FromArgMatches};

use commands::Cli;
use diagnostic::Diagnostic;
use failure::Status;
use output::Output;

fn main() -> ExitCode {
    let matches = Cli::command().get_matches();
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    machine::exit_when_out_of_memory(Status::Limit as u8);

    let nesting = matches.subcommand().and_then(|(_, it)| it.try_get_one("max_nesting").ok()?);
    let Some(stack) = nesting.copied().and_then(args::stack_for) else { return run(&cli) };
    match thread::Builder::new().stack_size(stack).spawn(move || run(&cli)) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(error) => {
            let message = format!("there is no room for the stack of `--max-nesting`: {error}");
            Output::console().say(Diagnostic::error(message));
            ExitCode::from(Status::Limit as u8)
        }
    }
}

fn run(cli: &Cli) -> ExitCode {
    let mut out = Output::console();
    let flushed = cli.run(&mut out).and_then(|status| Ok(out.flush().map(|()| status)?));
    ExitCode::from(flushed.unwrap_or_else(|failure| failure.report(&mut out)) as u8)
}
