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
mod machine;
mod output;
mod progress;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;

use commands::Cli;
use failure::Status;
use output::Output;

fn main() -> ExitCode {
    let cli = Cli::parse();
    machine::exit_when_out_of_memory(Status::Limit as u8);
    let mut out = Output::console();
    let flushed = cli.run(&mut out).and_then(|status| Ok(out.flush().map(|()| status)?));
    ExitCode::from(flushed.unwrap_or_else(|failure| failure.report(&mut out)) as u8)
}
