//! `spinney check`.

mod json;
mod tables;

use std::io::{self, Write};

use annotate_snippets::Level;
use spinney::check::{self, Finding, Severity};
use spinney::ll1::Table;
use spinney::{GrammarError, Parser};
use spinney_common::internal::text::Visible;

use crate::args::{Format, GrammarArgs};
use crate::diagnostic::{Diagnostic, Excerpt};
use crate::failure::{Outcome, Status};
use crate::output::Output;

const EXAMPLES: &str = "\
Examples:
  spinney check grammars/c.lark
  spinney check grammars/json.lark --sets --table
  spinney check grammars/english.cfg --ll1 --format json";

/// How many of one kind are printed without `--all`.
const MOST_WARNINGS: usize = 20;
const MOST_NOTES: usize = 3;

/// Find faults in a grammar; on request print FIRST, FOLLOW and the LL(1) table
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Check {
    /// Print nullable, FIRST and FOLLOW for each rule
    #[arg(long)]
    sets: bool,

    /// Say whether the grammar is LL(1), and print each conflict
    #[arg(long)]
    ll1: bool,

    /// Print the LL(1) table, and do as `--ll1` does
    #[arg(long)]
    table: bool,

    /// Print every finding, however many are of one kind
    #[arg(long)]
    all: bool,

    /// How to print the results
    #[arg(long, value_name = "NAME", value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    grammar: GrammarArgs,
}

impl Check {
    pub(super) fn run(&self, out: &mut Output) -> Outcome {
        let grammar = self.grammar.read(out)?;
        let parser = match grammar.and_then(|it| Parser::within(&it, self.grammar.limits())) {
            Ok(parser) => parser,
            Err(error) => return self.report_errors(&error, out),
        };
        let findings = check::findings(&parser)?;
        let table =
            (self.sets || self.wants_conflicts()).then(|| Table::new(&parser)).transpose()?;
        match self.format {
            Format::Json => {
                out.json(json::report(self, parser.grammar(), &findings, table.as_ref()))?
            }
            Format::Text => self.write(&findings, table.as_ref(), out)?,
        }
        let is_sound = findings.iter().all(|finding| finding.severity() == Severity::Note)
            && table.is_none_or(|table| !self.wants_conflicts() || table.is_ll1());
        Ok(if is_sound { Status::Success } else { Status::Found })
    }

    fn wants_conflicts(&self) -> bool {
        self.ll1 || self.table
    }

    fn report_errors(&self, first: &GrammarError, out: &mut Output) -> Outcome {
        let errors = || std::iter::once(first).chain(first.others());
        if self.format == Format::Json {
            out.json(json::errors(errors()))?;
        }
        let statuses = errors().map(|error| self.grammar.fault(error.clone()).report(out));
        Ok(statuses.fold(Status::Fault, Status::max))
    }

    fn write(
        &self,
        findings: &[Finding],
        table: Option<&Table>,
        out: &mut Output,
    ) -> io::Result<()> {
        for alike in findings.chunk_by(|a, b| (a.severity(), a.kind()) == (b.severity(), b.kind()))
        {
            let is_note = alike[0].severity() == Severity::Note;
            let shown = self.shown(if is_note { MOST_NOTES } else { MOST_WARNINGS }, alike.len());
            for finding in &alike[..shown] {
                if is_note {
                    writeln!(out, "{}", Visible(&finding.to_string()))?;
                } else {
                    warn(finding, out)?;
                }
            }
            leave_out(alike.len() - shown, out)?;
        }
        let warnings = findings.iter().filter(|it| it.severity() != Severity::Note).count();
        let notes = findings.len() - warnings;
        writeln!(out, "{}, {}", amount(warnings, "warning"), amount(notes, "note"))?;

        let Some(table) = table else { return Ok(()) };
        if self.sets {
            tables::write_sets(table, out)?;
        }
        if self.table {
            tables::write_table(table, out)?;
        }
        if self.wants_conflicts() { self.write_conflicts(table, out) } else { Ok(()) }
    }

    fn write_conflicts(&self, table: &Table, out: &mut Output) -> io::Result<()> {
        writeln!(out)?;
        let count = table.conflicts().count();
        let shown = self.shown(MOST_WARNINGS, count);
        for conflict in table.conflicts().take(shown) {
            let place = conflict.place().map(|place| format!("{place}: ")).unwrap_or_default();
            writeln!(out, "{}conflict: {conflict}", Visible(&place))?;
        }
        leave_out(count - shown, out)?;
        match count {
            0 => writeln!(out, "the grammar is LL(1), so no text has two trees"),
            _ => writeln!(out, "the grammar is not LL(1): {}", amount(count, "conflict")),
        }
    }

    /// How many of `count` to print. Just one is never left out, as saying so takes a line too.
    fn shown(&self, most: usize, count: usize) -> usize {
        if self.all || count <= most + 1 { count } else { most }
    }
}

fn warn(finding: &Finding, out: &mut Output) -> io::Result<()> {
    let excerpt = finding.place().map(|place| Excerpt::at(place, ""));
    let warning = Diagnostic::new(Level::WARNING, finding.message());
    out.show(&warning.excerpts(excerpt).helps(finding.help()))?;
    writeln!(out)
}

fn leave_out(count: usize, out: &mut Output) -> io::Result<()> {
    if count == 0 {
        return Ok(());
    }
    writeln!(out, "... and {count} more of this kind, which `--all` prints")
}

fn amount(count: usize, noun: &str) -> String {
    match count {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}
