//! The generated parts of the performance page, and the [`report`] of everything else.
//!
//! The page's prose is not generated, and holds no measured figure. Whatever lies between a line
//! `<!-- begin MARKER -->` and the next `<!-- end -->` is replaced here:
//!
//! | Marker | Gives |
//! | --- | --- |
//! | `job ID=HEADING; ID=HEADING` | One table, with a column for each of those contests. |
//! | `losses` | Where a peer wins in any of the page's contests. |
//! | `machine` | The hardware and the versions. |

mod plots;
pub mod report;
mod tables;
pub mod targets;
pub mod units;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail};

use crate::results::{Results, Table};

const BEGIN: &str = "<!-- begin ";

/// Fills in the page from the results of one run. If they lack a table, the page is left alone.
pub fn write(results: &Results, path: &Path) -> Result<()> {
    let page = fs::read_to_string(path).context("cannot read the page")?;
    let jobs = page
        .lines()
        .filter_map(|it| it.strip_prefix(BEGIN)?.strip_prefix("job ")?.strip_suffix(" -->"));
    let shown = jobs.map(|job| columns(results, job)).collect::<Result<Vec<_>>>()?.concat();
    let block = |marker: &str| match marker.split_once(' ').unwrap_or((marker, "")) {
        ("job", job) => Ok(tables::job(&columns(results, job)?)),
        ("losses", _) => Ok(tables::losses(shown.iter().map(|&(table, _)| table))),
        ("machine", _) => Ok(tables::machine(results)),
        _ => bail!("the page has an unknown marker: {marker}"),
    };
    Ok(fs::write(path, fill(&page, block)?)?)
}

fn columns<'a>(results: &'a Results, job: &'a str) -> Result<Vec<(&'a Table, &'a str)>> {
    let column = |column: &'a str| {
        let (id, heading) = column.split_once('=').context("a column is written ID=HEADING")?;
        Ok((results.table(id).with_context(|| format!("`{id}` has not been measured"))?, heading))
    };
    job.split("; ").map(column).collect()
}

fn fill(page: &str, block: impl Fn(&str) -> Result<String>) -> Result<String> {
    let mut parts = page.split(BEGIN);
    let mut filled = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (marker, rest) = part.split_once(" -->\n").context("a marker is not closed")?;
        let end = rest.find("<!-- end -->").with_context(|| format!("`{marker}` has no end"))?;
        filled += &format!("{BEGIN}{marker} -->\n{}{}", block(marker)?, &rest[end..]);
    }
    Ok(filled)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn filling_changes_only_what_lies_between_markers() {
        let page = |[x, y]: [&str; 2]| {
            format!("a\n<!-- begin x -->\n{x}<!-- end -->\nb\n<!-- begin y -->\n{y}<!-- end -->\n")
        };
        let filled = fill(&page(["old\n", ""]), |marker| Ok(format!("new {marker}\n")));
        assert_eq!(filled.unwrap(), page(["new x\n", "new y\n"]));
    }
}
