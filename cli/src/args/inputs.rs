//! The options that name a grammar's inputs.

use std::path::PathBuf;

use super::GrammarArgs;

/// A grammar and its inputs, for a [`Batch`](crate::batch::Batch).
#[derive(Debug, clap::Args)]
pub(crate) struct InputArgs {
    #[command(flatten)]
    pub(crate) grammar: GrammarArgs,

    /// Files to read; `-`, or none, is standard input
    #[arg(value_name = "INPUT", help_heading = None)]
    pub(crate) files: Vec<PathBuf>,

    /// Read this text in place of files
    #[arg(long, value_name = "STRING", help_heading = "Input")]
    #[arg(allow_hyphen_values = true, conflicts_with = "files")]
    pub(crate) text: Option<String>,

    /// Take each line as an input of its own
    #[arg(long, help_heading = "Input")]
    pub(crate) lines: bool,

    /// With --lines, pass over lines that have only white space
    #[arg(long, help_heading = "Input", requires = "lines")]
    pub(crate) skip_blank: bool,
}
