//! The commands, a file each.

mod ambiguity;
mod automaton;
mod check;
mod cnf;
mod compare;
mod completions;
mod count;
mod explain;
mod find;
mod generate;
mod parse;
mod recognize;
mod tokens;
mod verdict;

use crate::failure::Outcome;
use crate::output::Output;

const AFTER_HELP: &str = "\
Example:
  spinney parse grammars/arithmetic.lark --text '1 + 2 * 3' --all

Exit status:
  0  every input was accepted
  1  an input was rejected, a check found what it looks for, or `find` found nothing
  2  wrong usage, an unreadable file, or a grammar that does not load
  3  a limit was reached";

/// Parse with any context-free grammar, as it is written, and get every parse
#[derive(Debug, clap::Parser)]
#[command(name = "spinney", version, after_help = AFTER_HELP, max_term_width = 100)]
pub(crate) struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, clap::Subcommand)]
enum Command {
    Parse(parse::Parse),
    Count(count::Count),
    Recognize(recognize::Recognize),
    Find(find::Find),
    Check(check::Check),
    Generate(generate::Generate),
    Compare(compare::Compare),
    Explain(explain::Explain),
    Ambiguity(ambiguity::Ambiguity),
    Tokens(tokens::Tokens),
    Automaton(automaton::Automaton),
    Cnf(cnf::Cnf),
    Completions(completions::Completions),
}

impl Cli {
    pub(crate) fn run(&self, out: &mut Output) -> Outcome {
        match &self.command {
            Command::Parse(command) => command.run(out),
            Command::Count(command) => command.run(out),
            Command::Recognize(command) => command.run(out),
            Command::Find(command) => command.run(out),
            Command::Check(command) => command.run(out),
            Command::Generate(command) => command.run(out),
            Command::Compare(command) => command.run(out),
            Command::Explain(command) => command.run(out),
            Command::Ambiguity(command) => command.run(out),
            Command::Tokens(command) => command.run(out),
            Command::Automaton(command) => command.run(out),
            Command::Cnf(command) => command.run(out),
            Command::Completions(command) => command.run(out),
        }
    }
}
