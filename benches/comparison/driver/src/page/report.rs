//! Every table and plot of the results, with the targets, for those who work on Spinney.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::{plots, tables, targets};
use crate::results::{Results, Table};

/// The tables whose rows come in pairs, by how their ids begin, and what the second of a pair is.
const PAIRS: [(&str, &str); 5] = [
    ("release-", "First release"),
    ("lark-default", "The default"),
    ("lark-projects", "Lark"),
    ("antlr-growth", "As it is"),
    ("antlr-loading", "ANTLR's tool"),
];

pub fn write(results: &Results, folder: &Path) -> Result<PathBuf> {
    let picture = |name: &str, svg: String| -> Result<String> {
        fs::write(folder.join(format!("{name}.svg")), svg)?;
        Ok(format!("![{name}]({name}.svg)\n"))
    };
    let mut parts = vec![tables::machine(results), targets::table(results)];
    let grows = |table: &Table| table.largest().any(|row| table.growth(&row.name).is_some());
    for table in &results.tables {
        parts.push(match PAIRS.iter().find(|(id, _)| table.id.starts_with(id)) {
            Some((_, other)) => tables::pairs(table, other),
            None if grows(table) => {
                tables::growth(table) + "\n" + &picture(&table.id, plots::series(table)?)?
            }
            None => tables::contest(table),
        });
    }
    if results.tables.iter().any(grows) {
        parts.push(picture("exponents", plots::exponents(results)?)?);
    }
    let path = folder.join("report.md");
    fs::write(&path, parts.join("\n"))?;
    Ok(path)
}
