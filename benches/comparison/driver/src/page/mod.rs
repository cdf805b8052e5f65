//! The generated parts of the performance page.
//!
//! The page's prose is not generated, and holds no measured figure. Whatever lies between a line
//! `<!-- begin KIND ID -->` and the next `<!-- end -->` is replaced here.

mod plots;
mod tables;
mod targets;
pub mod units;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use crate::results::Results;

const PAGE: &str = "performance.md";
const PLOTS: &str = "performance";

/// Reads the page in the folder `from`, and writes it and its plots in the folder `to`.
pub fn write(results: &Results, from: &Path, to: &Path) -> Result<PathBuf> {
    let page = fs::read_to_string(from.join(PAGE)).context("cannot read the page")?;
    fs::create_dir_all(to.join(PLOTS))?;
    fs::write(to.join(PAGE), fill(&page, |marker| block(results, marker, to))?)?;
    Ok(to.join(PAGE))
}

/// The targets beside what was measured.
pub fn summary(results: &Results) -> String {
    targets::table(results)
}

/// Replaces each block for which `block` has something, and leaves the others as they were.
fn fill(page: &str, block: impl Fn(&str) -> Result<Option<String>>) -> Result<String> {
    const BEGIN: &str = "<!-- begin ";
    let mut parts = page.split(BEGIN);
    let mut filled = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (marker, rest) = part.split_once(" -->\n").context("a marker is not closed")?;
        let end = rest.find("<!-- end -->").with_context(|| format!("`{marker}` has no end"))?;
        let new = block(marker)?;
        let body = new.as_deref().unwrap_or(&rest[..end]);
        filled += &format!("{BEGIN}{marker} -->\n{body}{}", &rest[end..]);
    }
    Ok(filled)
}

/// Nothing for a table that has not been measured.
fn block(results: &Results, marker: &str, folder: &Path) -> Result<Option<String>> {
    let picture = |name: &str, caption: &str, svg: String| -> Result<String> {
        fs::write(folder.join(format!("{PLOTS}/{name}.svg")), svg)?;
        Ok(format!("![{caption}]({PLOTS}/{name}.svg)\n"))
    };
    let (kind, id) = marker.split_once(' ').unwrap_or((marker, ""));
    Ok(Some(match (kind, results.table(id)) {
        ("machine", _) => tables::machine(results),
        ("targets", _) => targets::table(results),
        ("losses", _) => tables::losses(results),
        ("exponents", _) => picture(kind, "Measured exponents", plots::exponents(results)?)?,
        ("table", Some(table)) => tables::contest(table),
        ("pairs", Some(table)) => tables::pairs(table, "First release"),
        ("versus", Some(table)) if id == "lark-default" => tables::pairs(table, "The default"),
        ("versus", Some(table)) if id == "antlr-loading" => tables::pairs(table, "ANTLR's tool"),
        ("versus", Some(table)) if id == "antlr-growth" => tables::pairs(table, "As it is"),
        ("versus", Some(table)) => tables::pairs(table, "Lark"),
        ("growth", Some(table)) => tables::growth(table),
        ("plot", Some(table)) => picture(id, "Time and memory by size", plots::series(table)?)?,
        ("table" | "pairs" | "versus" | "growth" | "plot", None) => return Ok(None),
        _ => bail!("the page has an unknown marker: {marker}"),
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn filling_changes_only_the_blocks_that_have_figures() {
        let page = |body| {
            format!(
                "a\n<!-- begin x -->\n{body}<!-- end -->\nb\n<!-- begin y -->\nold\n<!-- end -->\n"
            )
        };
        let filled = fill(&page("old\n"), |marker| Ok((marker == "x").then(|| "new\n".to_owned())));
        assert_eq!(filled.unwrap(), page("new\n"));
    }
}
