//! `spinney cnf`.

use std::io::Write;

use spinney::{Notation, chomsky_normal_form};

use crate::args::{GrammarArgs, one_of};
use crate::failure::{Outcome, Status};
use crate::output::Output;
use crate::progress::Progress;

const EXAMPLES: &str = "\
Examples:
  spinney cnf grammars/arithmetic.lark
  spinney cnf grammars/english.cfg --to cfg";

/// Print the grammar in Chomsky normal form, as a grammar that reads back
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Cnf {
    /// The notation to write
    #[arg(long, value_name = "NAME", default_value_t = Notation::Lark)]
    #[arg(value_parser = one_of(Notation::ALL, Notation::name))]
    to: Notation,

    #[command(flatten)]
    grammar: GrammarArgs,
}

impl Cnf {
    pub(super) fn run(&self, out: &mut Output) -> Outcome {
        let grammar = self.grammar.load(out)?;
        let _progress = Progress::start("converting the grammar", None);
        let normal = chomsky_normal_form(&grammar, &self.grammar.limits())?;
        out.write_all(self.to.write(&normal)?.as_bytes())?;
        Ok(Status::Success)
    }
}
