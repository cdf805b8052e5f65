//! Results as Markdown tables.

use super::units::{self, figure, memory_of, time_of, whole};
use crate::results::{Results, Row, Table};

/// A table whose first `words` columns are text, and the others figures.
pub fn markdown<const N: usize>(
    headings: [&str; N],
    words: usize,
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    let line = |cells: [String; N]| {
        format!("| {} |\n", cells.map(|it| it.replace('|', r"\|")).join(" | "))
    };
    let rule = std::array::from_fn(|at| if at < words { "---" } else { "---:" }.to_owned());
    [headings.map(str::to_owned), rule].into_iter().chain(rows).map(line).collect()
}

pub fn machine(results: &Results) -> String {
    let facts = results.machine.iter().map(|(heading, fact)| [heading.clone(), fact.clone()]);
    let rows = results.tables.iter().flat_map(|table| &table.rows);
    let runs = whole(rows.map(|row| row.samples().len()).sum());
    let answers = format!("{runs} right, {} wrong or crashed", results.failures().len());
    markdown(["What", "In this run"], 2, facts.chain([["Answers".to_owned(), answers]]))
}

/// Each contestant on the largest input, against the first.
pub fn contest(table: &Table) -> String {
    let first = table.largest().next().and_then(Row::seconds);
    let rows = table.largest().map(|row| {
        let ratio = row.seconds().zip(first).map(|(own, first)| figure(own / first));
        [
            row.name.clone(),
            time_of(row),
            ratio.unwrap_or_default(),
            row.median_seconds().map(units::time).unwrap_or_default(),
            row.samples().len().to_string(),
            memory_of(row),
        ]
    });
    markdown([&caption(table), "Best time", "Ratio", "Median", "Runs", "Peak memory"], 1, rows)
}

/// Each piece of work, today and in the first release.
pub fn pairs(table: &Table, other: &str) -> String {
    let rows = table.pairs().iter().map(|[today, first]| {
        let ratio = today.over(first).map(figure).unwrap_or_default();
        [
            today.name.clone(),
            time_of(today),
            time_of(first),
            ratio,
            memory_of(today),
            memory_of(first),
        ]
    });
    let headings = [&table.title, "Best time", other, "Ratio", "Peak memory", other];
    markdown(headings, 1, rows)
}

/// Each series at its largest size, and against a tenth of that.
pub fn growth(table: &Table) -> String {
    let rows = table.largest().map(|row| {
        let growth = table.growth(&row.name);
        let [time, memory] = growth.map_or_else(Default::default, |growth| {
            [growth.time, growth.memory].map(|it| format!("{} ×", figure(it)))
        });
        [row.name.clone(), whole(row.size), time_of(row), time, memory_of(row), memory]
    });
    let size = format!("Size in {}", table.unit);
    markdown([&table.title, &size, "Best time", "Grew", "Peak memory", "Grew"], 1, rows)
}

/// Every table in which a peer needs less time or memory than the first of Spinney's rows.
pub fn losses(results: &Results) -> String {
    type Cost = (fn(&Row) -> Option<f64>, fn(&Row) -> String);
    let costs: [Cost; 2] = [(Row::seconds, time_of), (Row::bytes, memory_of)];
    // A check has no unit, and its times mean nothing.
    let tables = results.tables.iter().filter(|table| !table.unit.is_empty());
    let losses = tables.flat_map(|table| {
        costs.into_iter().filter_map(move |(cost, show)| {
            let (ours, (peer, theirs)) = (table.largest().next()?, table.best_peer(cost)?);
            let cells =
                [caption(table), ours.name.clone(), peer.name.clone(), show(ours), show(peer)];
            cost(ours).is_none_or(|ours| ours > theirs).then_some(cells)
        })
    });
    markdown(["Work", "Ours", "Loses to", "We need", "It needs"], 3, losses)
}

fn caption(table: &Table) -> String {
    match table.largest().next() {
        Some(row) if row.size > 0 => {
            format!("{} ({} {})", table.title, whole(row.size), table.unit)
        }
        _ => table.title.clone(),
    }
}
