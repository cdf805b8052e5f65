//! A comparison as a table, and as JSON.

use std::io::{self, Write};
use std::time::Duration;

use bytesize::ByteSize;
use serde_json::{Map, Value, json};
use spinney::Engine;

use super::{Comparison, Trial};
use crate::batch::Batch;
use crate::commands::parse::roughly;
use crate::input::Input;
use crate::output::Output;

impl Comparison {
    /// `input` is given if it needs a heading.
    pub(super) fn write(&self, input: Option<&Input<'_>>, out: &mut Output) -> io::Result<()> {
        input.map_or(Ok(()), |input| writeln!(out, "# {input}"))?;
        let header =
            ["engine", "verdict", "trees", "prepare", "cold", "warm", "memory", "steps", "work"];
        write_table(header, self.trials.iter().map(row), out)?;
        let is_accepted = self.trials.iter().any(|trial| trial.trees.is_ok());
        match self.equal {
            Some(true) if is_accepted => writeln!(out, "the forests are equal")?,
            Some(true) => writeln!(out, "the errors are equal")?,
            Some(false) => writeln!(out, "the engines DIFFER, which is a bug in Spinney")?,
            None => writeln!(out, "fewer than two engines finished, so nothing is compared")?,
        }
        input.map_or(Ok(()), |_| writeln!(out))?;
        out.flush()
    }

    pub(super) fn json(&self, batch: &Batch<'_>, input: &Input<'_>) -> Value {
        let trials = self.trials.iter().map(|trial| {
            let counts = trial.work.counts().iter();
            let counts: Map<_, _> = counts.map(|&(name, it)| (name.into(), it.into())).collect();
            json!({
                "engine": trial.engine.name(),
                "verdict": trial.verdict(),
                "count": trial.count().map(|count| count.to_string()),
                "error": trial.trees.as_ref().err().map(|it| input.error_json(batch.parser(), it)),
                "runs": trial.runs,
                "prepare_seconds": trial.prepare.as_secs_f64(),
                "cold_seconds": trial.cold.as_secs_f64(),
                "warm_seconds": trial.warm.map(|time| time.as_secs_f64()),
                "memory_bytes": trial.work.memory(),
                "steps": trial.work.steps(),
                "work": counts,
            })
        });
        json!({ "equal": self.equal, "engines": trials.collect::<Vec<_>>() })
    }
}

fn row(trial: &Trial) -> [String; 9] {
    let counts = trial.work.counts().iter().map(|(name, count)| format!("{count} {name}"));
    [
        trial.engine.to_string(),
        trial.verdict().to_owned(),
        match trial.count() {
            Some(count) if count.is_infinite() => count.to_string(),
            Some(count) => roughly(&count),
            None => "-".to_owned(),
        },
        time(trial.prepare),
        time(trial.cold),
        trial.warm.map_or("-".to_owned(), time),
        ByteSize::b(trial.work.memory() as u64).to_string(),
        trial.work.steps().to_string(),
        counts.collect::<Vec<_>>().join(", "),
    ]
}

/// Each engine's cold and warm times, over the inputs that every engine finished.
#[derive(Debug, Default)]
pub(super) struct Totals {
    inputs: usize,
    times: Vec<(Engine, Duration, Duration)>,
}

impl Totals {
    pub(super) fn add(&mut self, comparison: &Comparison) {
        if comparison.trials.iter().any(|trial| trial.count().is_none()) {
            return;
        }
        self.inputs += 1;
        self.times.resize(comparison.trials.len(), Default::default());
        for (total, trial) in self.times.iter_mut().zip(&comparison.trials) {
            *total = (trial.engine, total.1 + trial.cold, total.2 + trial.warm.unwrap_or_default());
        }
    }

    pub(super) fn write(&self, out: &mut Output) -> io::Result<()> {
        if self.inputs < 2 {
            return Ok(());
        }
        writeln!(out, "# the {} inputs that every engine finished", self.inputs)?;
        let rows =
            self.times.iter().map(|&(it, cold, warm)| [it.to_string(), time(cold), time(warm)]);
        write_table(["engine", "cold", "warm"], rows, out)
    }
}

/// Columns are as wide as their widest cell, and two spaces apart.
fn write_table<const N: usize>(
    header: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
    out: &mut Output,
) -> io::Result<()> {
    let rows: Vec<_> = [header.map(str::to_owned)].into_iter().chain(rows).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    for row in &rows {
        let padded = |(column, cell)| format!("{cell:0$}  ", width(column).unwrap_or_default());
        writeln!(out, "{}", row.iter().enumerate().map(padded).collect::<String>().trim_end())?;
    }
    Ok(())
}

fn time(duration: Duration) -> String {
    match duration.as_secs_f64() {
        seconds @ 1.0.. => format!("{seconds:.2} s"),
        seconds @ 1e-3.. => format!("{:.2} ms", seconds * 1e3),
        seconds => format!("{:.1} µs", seconds * 1e6),
    }
}
