//! `spinney ambiguity`.

use std::io::Write;

use spinney::Grammar;
use spinney::ambiguity::{self, Proof, Report, Search, Witness};

use super::explain::reading_json;
use crate::args::{Format, GrammarArgs, advice_on};
use crate::diagnostic::Diagnostic;
use crate::failure::{Outcome, Status};
use crate::json::{Object, object};
use crate::output::Output;
use crate::progress::Progress;

/// The length of the progress bar.
const TICKS: u64 = 1000;

const EXAMPLES: &str = "\
The limits hold for the whole search, and --timeout is 5 seconds by default.

Examples:
  spinney ambiguity grammars/english.cfg
  spinney ambiguity grammars/c.lark --max-length 10 --timeout 30";

/// Find a shortest sentence and two readings for each ambiguity of a grammar
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Ambiguity {
    /// The most tokens in a sentence, or characters under the scannerless lexer
    #[arg(long, value_name = "N", default_value_t = Search::DEFAULT_MAX_LENGTH)]
    max_length: usize,

    /// Print every finding in full, with two whole trees
    #[arg(long)]
    trees: bool,

    /// How to print the results
    #[arg(long, value_name = "NAME", value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    grammar: GrammarArgs,
}

impl Ambiguity {
    pub(super) fn run(&self, out: &mut Output) -> Outcome {
        let parser = self.grammar.parser(out)?;
        let bar = Progress::start("searching", Some(TICKS));
        let show = |now: ambiguity::Progress| {
            bar.reach((now.time_used() * TICKS as f64) as u64, || {
                format!("{} found, searched to length {}", now.found(), now.searched_length())
            });
        };
        let report =
            Search::new(&parser).with_max_length(self.max_length).with_progress(&show).run();
        drop(bar);

        let report = report?;
        match self.format {
            Format::Text if self.trees => writeln!(out, "{report:#}")?,
            Format::Text => writeln!(out, "{report}")?,
            Format::Json => out.json(to_json(parser.grammar(), &report))?,
        }
        if let Some(advice) = report.limit_reached().and_then(advice_on)
            && Output::is_interactive()
        {
            out.say(Diagnostic::note("a limit ended the search").help(advice));
        }
        Ok(if report.witnesses().is_empty() { Status::Success } else { Status::Found })
    }
}

fn to_json(grammar: &Grammar, report: &Report) -> Object {
    let causes = report.causes();
    let witness = |witness: &Witness| {
        let is_own = |group: &Vec<&Witness>| group.iter().any(|&it| std::ptr::eq(it, witness));
        let ambiguity = witness.ambiguity();
        let span = ambiguity.example().span();
        let readings = ambiguity.readings().iter().map(|reading| reading_json(grammar, reading));
        object!({
            "rule": grammar.name(ambiguity.rule()),
            "cause": causes.iter().position(is_own),
            "alternatives": witness.alternatives(),
            "sentence": witness.sentence(),
            "length": witness.length(),
            "is_text": witness.is_text(),
            "span": [span.start, span.end],
            "readings": readings.collect::<Vec<_>>(),
            "trees": witness.trees(),
        })
    };
    let proof = report.proof().map(|proof| match proof {
        Proof::Lr1 => "lr1".to_owned(),
        Proof::Exhaustion => "exhaustion".to_owned(),
        other => other.to_string(),
    });
    object!({
        "ambiguities": report.witnesses().iter().map(witness).collect::<Vec<_>>(),
        "proof": proof,
        "searched_length": report.searched_length(),
        "limit": report.limit_reached().map(|limit| limit.to_string()),
    })
}
