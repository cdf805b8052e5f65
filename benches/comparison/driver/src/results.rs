//! Everything that one run has measured.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

#[derive(Default, Deserialize, Serialize)]
pub struct Results {
    /// Facts about the hardware and the software, each under a heading.
    pub machine: Vec<(String, String)>,
    pub tables: Vec<Table>,
}

/// Contestants that did the same work.
#[derive(Deserialize, Serialize)]
pub struct Table {
    /// How the page and the targets refer to it.
    pub id: String,
    pub title: String,
    /// What sizes count, if rows have them.
    pub unit: String,
    pub rows: Vec<Row>,
}

#[derive(Deserialize, Serialize)]
pub struct Row {
    pub name: String,
    pub is_peer: bool,
    /// It serves a target, and is not for the page.
    pub is_aside: bool,
    /// The size of the input. Rows of one name and several sizes are a series.
    pub size: usize,
    pub outcome: Outcome,
}

#[derive(Deserialize, Serialize)]
pub enum Outcome {
    /// One sample for each process.
    Measured(Vec<Sample>),
    /// After these seconds, at this size or a smaller one.
    Stopped(u32),
    Failed(String),
}

#[derive(Clone, Copy, Deserialize, Serialize)]
pub struct Sample {
    pub seconds: f64,
    /// Unknown for a whole command, and in a Java virtual machine.
    pub bytes: Option<f64>,
}

/// How a series grows from a tenth of its largest size to that size.
pub struct Growth<'a> {
    pub largest: &'a Row,
    pub time: f64,
    pub memory: f64,
}

impl Results {
    pub fn read(file: &Path) -> Result<Self> {
        let failed = || format!("cannot read the results in {}", file.display());
        serde_json::from_slice(&fs::read(file).with_context(failed)?).with_context(failed)
    }

    pub fn write(&self, file: &Path) -> Result<()> {
        Ok(fs::write(file, serde_json::to_vec_pretty(self)?)?)
    }

    pub fn table(&self, id: &str) -> Option<&Table> {
        self.tables.iter().find(|it| it.id == id)
    }

    /// A line for each wrong answer or crash.
    pub fn failures(&self) -> Vec<String> {
        let rows = self.tables.iter().flat_map(|it| it.rows.iter().map(move |row| (it, row)));
        let failures = rows.filter_map(|(table, row)| match &row.outcome {
            Outcome::Failed(why) => Some(format!("{}, {}: {why}", table.title, row.name)),
            _ => None,
        });
        failures.collect()
    }
}

impl Table {
    /// The last row of each series, in the table's order.
    pub fn largest(&self) -> impl Iterator<Item = &Row> {
        self.rows.chunk_by(|a, b| a.name == b.name).filter_map(<[_]>::last)
    }

    /// Those of them that the page shows.
    pub fn shown(&self) -> impl Iterator<Item = &Row> {
        self.largest().filter(|row| !row.is_aside)
    }

    /// The row of this name with the largest size.
    pub fn row(&self, name: &str) -> Option<&Row> {
        self.largest().find(|row| row.name == name)
    }

    /// The rows of a table that sets today's engine beside the first release's, in that order.
    pub fn pairs(&self) -> &[[Row; 2]] {
        self.rows.as_chunks().0
    }

    pub fn series(&self, name: &str) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(move |row| row.name == name)
    }

    pub fn growth(&self, name: &str) -> Option<Growth<'_>> {
        let largest = self.row(name)?;
        let tenth = self.series(name).find(|row| row.size > 0 && row.size * 10 == largest.size)?;
        let (time, memory) =
            (largest.seconds()? / tenth.seconds()?, largest.bytes()? / tenth.bytes()?);
        Some(Growth { largest, time, memory })
    }

    /// The peer that is lowest by `cost` at the largest size, and that cost.
    pub fn best_peer(&self, cost: fn(&Row) -> Option<f64>) -> Option<(&Row, f64)> {
        let peers = self.shown().filter(|row| row.is_peer);
        peers.filter_map(|row| Some((row, cost(row)?))).min_by(|a, b| a.1.total_cmp(&b.1))
    }
}

impl Row {
    pub fn samples(&self) -> &[Sample] {
        match &self.outcome {
            Outcome::Measured(samples) => samples,
            _ => &[],
        }
    }

    /// The best time: other work on the machine only ever adds to it.
    pub fn seconds(&self) -> Option<f64> {
        self.samples().iter().map(|it| it.seconds).min_by(f64::total_cmp)
    }

    /// Its best time over that of `other`.
    pub fn over(&self, other: &Self) -> Option<f64> {
        Some(self.seconds()? / other.seconds()?)
    }

    pub fn median_seconds(&self) -> Option<f64> {
        median(self.samples().iter().map(|it| it.seconds).collect())
    }

    pub fn bytes(&self) -> Option<f64> {
        median(self.samples().iter().filter_map(|it| it.bytes).collect())
    }
}

pub fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}
