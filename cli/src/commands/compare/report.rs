//! A comparison as a table, and as JSON.

use std::io::{self, Write};
use std::time::Duration;

use bytesize::ByteSize;
use spinney::Engine;

use super::{Comparison, Measurement};
use crate::batch::Batch;
use crate::commands::parse::roughly;
use crate::input::Input;
use crate::json::{Object, object};
use crate::output::Output;

impl Comparison {
    /// `input` is given if it needs a heading.
    pub(super) fn write(&self, input: Option<&Input<'_>>, out: &mut Output) -> io::Result<()> {
        input.map_or(Ok(()), |input| writeln!(out, "# {input}"))?;
        let header =
            ["engine", "verdict", "trees", "prepare", "cold", "warm", "memory", "steps", "work"];
        write_table(header, self.measurements.iter().map(row), out)?;
        let is_accepted = self.measurements.iter().any(|result| result.trees.is_ok());
        match self.equal {
            Some(true) if is_accepted => writeln!(out, "the forests are equal")?,
            Some(true) => writeln!(out, "the errors are equal")?,
            Some(false) => writeln!(out, "the engines DIFFER, which is a bug in Spinney")?,
            None => writeln!(out, "fewer than two engines finished, so nothing is compared")?,
        }
        input.map_or(Ok(()), |_| writeln!(out))?;
        out.flush()
    }

    pub(super) fn json(&self, batch: &Batch<'_>, input: &Input<'_>) -> Object {
        let results = self.measurements.iter().map(|result| {
            let mut counts = Object::default();
            result.work.counts().iter().for_each(|&(name, count)| counts.set(name, count));
            object!({
                "engine": result.engine.name(),
                "verdict": result.verdict(),
                "count": result.count().map(|count| count.to_string()),
                "error": result.trees.as_ref().err().map(|it| input.error_json(batch.parser(), it)),
                "runs": result.runs,
                "prepare_seconds": result.prepare.as_secs_f64(),
                "cold_seconds": result.cold.as_secs_f64(),
                "warm_seconds": result.warm.map(|time| time.as_secs_f64()),
                "memory_bytes": result.work.memory(),
                "steps": result.work.steps(),
                "work": counts,
            })
        });
        object!({ "equal": self.equal, "engines": results.collect::<Vec<_>>() })
    }
}

fn row(result: &Measurement) -> [String; 9] {
    let counts = result.work.counts().iter().map(|(name, count)| format!("{count} {name}"));
    [
        result.engine.to_string(),
        result.verdict().to_owned(),
        match result.count() {
            Some(count) if count.is_infinite() => count.to_string(),
            Some(count) => roughly(&count),
            None => "-".to_owned(),
        },
        time(result.prepare),
        time(result.cold),
        result.warm.map_or("-".to_owned(), time),
        ByteSize::b(result.work.memory() as u64).to_string(),
        result.work.steps().to_string(),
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
        if comparison.measurements.iter().any(|result| result.count().is_none()) {
            return;
        }
        self.inputs += 1;
        self.times.resize(comparison.measurements.len(), Default::default());
        for (total, result) in self.times.iter_mut().zip(&comparison.measurements) {
            *total =
                (result.engine, total.1 + result.cold, total.2 + result.warm.unwrap_or_default());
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
