//! The sets and the LL(1) table as text.

use std::collections::BTreeSet;
use std::io::{self, Write};

use spinney::Grammar;
use spinney::ll1::{Lookahead, Production, Table};
use spinney_common::internal::text::Visible;

/// A cell longer than this does not widen its column.
const WIDEST_COLUMN: usize = 48;

/// A table with more columns is only listed, production by production.
const MOST_COLUMNS: usize = 16;

pub(super) fn write_sets(table: &Table, out: &mut impl Write) -> io::Result<()> {
    let grammar = table.grammar();
    let rows = grammar.rules().map(|(id, rule)| {
        vec![
            rule.name().to_owned(),
            (if table.is_nullable(id) { "yes" } else { "no" }).to_owned(),
            names(grammar, table.first(id).map(Lookahead::Terminal)),
            names(grammar, table.follow(id)),
        ]
    });
    write_columns(&["rule", "nullable", "FIRST", "FOLLOW"], rows, out)
}

/// The productions by number with their lookaheads, and then the numbers in a grid.
pub(super) fn write_table(table: &Table, out: &mut impl Write) -> io::Result<()> {
    let grammar = table.grammar();
    let productions: Vec<(Production<'_>, usize)> = table.productions().zip(1..).collect();
    let rows = productions.iter().map(|(production, number)| {
        vec![number.to_string(), production.to_string(), names(grammar, production.lookaheads())]
    });
    write_columns(&["", "production", "lookahead"], rows, out)?;

    let columns: BTreeSet<_> = productions.iter().flat_map(|(it, _)| it.lookaheads()).collect();
    if columns.is_empty() || columns.len() > MOST_COLUMNS {
        return Ok(());
    }
    let rows = productions.chunk_by(|a, b| a.0.row() == b.0.row()).map(|row| {
        let cell = |column: &Lookahead| {
            let selected = row.iter().filter(|(it, _)| it.lookaheads().any(|it| it == *column));
            let numbers: Vec<_> = selected.map(|(_, number)| number.to_string()).collect();
            if numbers.is_empty() { ".".to_owned() } else { numbers.join(",") }
        };
        [row[0].0.head().to_owned()].into_iter().chain(columns.iter().map(cell)).collect()
    });
    let heading: Vec<_> =
        [""].into_iter().chain(columns.iter().map(|it| it.name(grammar))).collect();
    write_columns(&heading, rows, out)
}

fn names(grammar: &Grammar, lookaheads: impl Iterator<Item = Lookahead>) -> String {
    let names: Vec<_> = lookaheads.map(|lookahead| lookahead.name(grammar)).collect();
    format!("{{{}}}", names.join(", "))
}

fn write_columns(
    heading: &[&str],
    rows: impl Iterator<Item = Vec<String>>,
    out: &mut impl Write,
) -> io::Result<()> {
    let visible = |row: Vec<String>| Vec::from_iter(row.iter().map(|it| Visible(it).to_string()));
    let heading = Vec::from_iter(heading.iter().map(|&title| title.to_owned()));
    let rows: Vec<_> = [heading].into_iter().chain(rows).map(visible).collect();
    let width = |column: usize| {
        let widths = rows.iter().map(|row| row[column].chars().count());
        widths.filter(|&width| width <= WIDEST_COLUMN).max().unwrap_or(0)
    };
    let widths: Vec<_> = (0..rows[0].len()).map(width).collect();
    writeln!(out)?;
    for row in &rows {
        let cells = row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}  "));
        writeln!(out, "{}", cells.collect::<String>().trim_end())?;
    }
    Ok(())
}
