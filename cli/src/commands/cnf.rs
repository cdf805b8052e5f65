//! `spinney cnf`.

use std::io::Write;

use annotate_snippets::Level;
use spinney::check::{self, Kind};
use spinney::{Grammar, GrammarError, Notation, Parser, chomsky_normal_form};

use crate::args::{GrammarArgs, one_of};
use crate::diagnostic::Diagnostic;
use crate::failure::{Outcome, Status};
use crate::output::Output;
use crate::progress::Progress;

/// The notations that can be written.
const WRITTEN: &[Notation] =
    &[Notation::Lark, Notation::Cfg, Notation::Bnf, Notation::Abnf, Notation::Ebnf];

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
    #[arg(value_parser = one_of(WRITTEN, Notation::name))]
    to: Notation,

    #[command(flatten)]
    grammar: GrammarArgs,
}

impl Cnf {
    pub(super) fn run(&self, out: &mut Output) -> Outcome {
        let grammar = self.grammar.load(out)?;
        let _progress = Progress::start("converting the grammar", None);
        let limits = self.grammar.limits();
        if grammar.rules().any(|(_, rule)| rule.token().is_some()) {
            return Err(GrammarError::new("a normal form cannot keep a rule as a token").into());
        }
        let mut normal = chomsky_normal_form(&grammar, &limits)?;
        if has_weights(&normal) && !matches!(self.to, Notation::Lark | Notation::Cfg) {
            let title = format!("the notation `{}` has no weights", self.to.name());
            out.say(Diagnostic::new(Level::WARNING, title).help("`--to cfg` keeps them"));
            normal = without_weights(&normal)?;
        } else if has_weights(&grammar) && !has_weights(&normal) {
            // Without a cycle, it is only that every weight came to 1.
            let findings = check::findings(&Parser::within(&grammar, limits)?)?;
            if let Some(cycle) = findings.iter().find(|finding| finding.kind() == Kind::Cycle) {
                let warning =
                    Diagnostic::new(Level::WARNING, "a cycle prevents keeping the weights");
                out.say(warning.footer(Level::NOTE, cycle.message()));
            }
        }
        out.write_all(self.to.write(&normal)?.as_bytes())?;
        Ok(Status::Success)
    }
}

fn has_weights(grammar: &Grammar) -> bool {
    grammar.rules().flat_map(|(_, rule)| rule.alternatives()).any(|it| it.weight() != 1.0)
}

/// A copy of a normal form, whose rules have nothing but names and alternatives.
fn without_weights(normal: &Grammar) -> Result<Grammar, GrammarError> {
    let mut builder = normal.lexicon();
    for (_, rule) in normal.rules() {
        let copy = builder.rule(rule.name());
        for alternative in rule.alternatives() {
            builder.alternative(copy, alternative.body().clone());
        }
    }
    builder.build()
}
