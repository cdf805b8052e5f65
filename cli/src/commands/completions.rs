//! `spinney completions`.

use std::io::Write;

use clap::CommandFactory;
use clap_complete::{Generator, Shell};

use super::Cli;
use crate::failure::{Outcome, Status};
use crate::output::Output;

const EXAMPLES: &str = "\
Examples:
  spinney completions bash > spinney.bash
  spinney completions zsh > _spinney";

/// Print a script that lets a shell complete commands and options
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Completions {
    /// The shell that will read it
    shell: Shell,
}

impl Completions {
    pub(super) fn run(&self, out: &mut Output) -> Outcome {
        let mut command = Cli::command().bin_name("spinney");
        command.build();
        // Some generators panic if they cannot write, as to a closed pipe.
        let mut script = Vec::new();
        self.shell.try_generate(&command, &mut script)?;
        out.write_all(&script)?;
        Ok(Status::Success)
    }
}
