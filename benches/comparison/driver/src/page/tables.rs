//! Results as Markdown tables.

use super::units::{self, figure, memory_of, time_of, whole};
use crate::results::{Results, Row, Table};

/// A table whose first `words` columns are text, and the others figures.
pub fn markdown<Cells: AsRef<[String]>>(
    headings: &[&str],
    words: usize,
    rows: impl IntoIterator<Item = Cells>,
) -> String {
    let line = |cells: &mut dyn Iterator<Item = &str>| {
        format!("| {} |\n", Vec::from_iter(cells.map(|it| it.replace('|', r"\|"))).join(" | "))
    };
    let mut rule = (0..headings.len()).map(|at| if at < words { "---" } else { "---:" });
    let rows = rows.into_iter().map(|row| line(&mut row.as_ref().iter().map(String::as_str)));
    [line(&mut headings.iter().copied()), line(&mut rule)].into_iter().chain(rows).collect()
}

/// A row for each contestant and a column for each contest: the time, and for a peer how many times
/// as long that is as the time of the column's first row.
pub fn job(columns: &[(&Table, &str)]) -> String {
    let mut names = Vec::new();
    for row in columns.iter().flat_map(|(table, _)| table.shown()) {
        if !names.contains(&(row.is_peer, &row.name)) {
            names.push((row.is_peer, &row.name));
        }
    }
    names.sort_by_key(|&(is_peer, _)| is_peer);
    let cell = |table: &Table, name: &String| {
        let Some(row) = table.shown().find(|it| &it.name == name) else { return String::new() };
        let ratio = table.shown().next().filter(|_| row.is_peer).and_then(|first| row.over(first));
        time_of(row) + &ratio.map(|it| format!(" ({}×)", figure(it))).unwrap_or_default()
    };
    let rows = names.into_iter().map(|(_, name)| {
        Vec::from_iter(
            [name.clone()].into_iter().chain(columns.iter().map(|(table, _)| cell(table, name))),
        )
    });
    markdown(&Vec::from_iter([""].into_iter().chain(columns.iter().map(|it| it.1))), 1, rows)
}

pub fn machine(results: &Results) -> String {
    let facts = results.machine.iter().map(|(heading, fact)| [heading.clone(), fact.clone()]);
    let rows = results.tables.iter().flat_map(|table| &table.rows);
    let runs = whole(rows.map(|row| row.samples().len()).sum());
    let answers = format!("{runs} right, {} wrong or crashed", results.failures().len());
    markdown(&["What", "In this run"], 2, facts.chain([["Answers".to_owned(), answers]]))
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
    markdown(&[&caption(table), "Best time", "Ratio", "Median", "Runs", "Peak memory"], 1, rows)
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
    markdown(&headings, 1, rows)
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
    markdown(&[&table.title, &size, "Best time", "Grew", "Peak memory", "Grew"], 1, rows)
}

/// Each of these tables in which a peer needs less time or memory than the first of Spinney's rows.
pub fn losses<'a>(tables: impl Iterator<Item = &'a Table>) -> String {
    type Cost = (&'static str, fn(&Row) -> Option<f64>, fn(&Row) -> String);
    let costs: [Cost; 2] = [("time", Row::seconds, time_of), ("memory", Row::bytes, memory_of)];
    let losses = tables.flat_map(|table| {
        costs.into_iter().filter_map(move |(name, cost, show)| {
            let (ours, (peer, theirs)) = (table.shown().next()?, table.best_peer(cost)?);
            let cells =
                [table.title.clone(), peer.name.clone(), name.to_owned(), show(ours), show(peer)];
            cost(ours).is_none_or(|ours| ours > theirs).then_some(cells)
        })
    });
    markdown(&["Work", "Spinney loses to", "In", "Spinney", "The peer"], 3, losses)
}

fn caption(table: &Table) -> String {
    match table.largest().next() {
        Some(row) if row.size > 0 => {
            format!("{} ({} {})", table.title, whole(row.size), table.unit)
        }
        _ => table.title.clone(),
    }
}
