//! The results of `check` as one JSON object.

use spinney::check::Finding;
use spinney::ll1::{Conflict, Lookahead, Production, Table};
use spinney::{Grammar, GrammarError, Place};

use super::Check;
use crate::json::{Object, object};

pub(super) fn report(
    check: &Check,
    grammar: &Grammar,
    findings: &[Finding],
    table: Option<&Table>,
) -> Object {
    let finding = |finding: &Finding| {
        object!({
            "severity": finding.severity().name(),
            "kind": finding.kind().name(),
            "name": grammar.name(finding.symbol()),
            "message": finding.message(),
            "help": finding.help(),
            "example": finding.example(),
            "place": finding.place().map(place),
        })
    };
    let mut report = object!({ "findings": Vec::from_iter(findings.iter().map(finding)) });
    let Some(table) = table else { return report };
    if check.sets {
        report.set("sets", sets(table));
    }
    if check.table {
        report.set("table", table.productions().map(|it| entry(grammar, it)).collect::<Vec<_>>());
    }
    if check.wants_conflicts() {
        report.set("ll1", table.is_ll1());
        report.set(
            "conflicts",
            table.conflicts().map(|it| conflict(grammar, &it)).collect::<Vec<_>>(),
        );
    }
    report
}

/// The faults that keep a grammar from loading.
pub(super) fn errors<'a>(errors: impl Iterator<Item = &'a GrammarError>) -> Object {
    let finding = |error: &GrammarError| {
        object!({
            "severity": "error",
            "message": error.message(),
            "help": error.help(),
            "place": error.place().map(place),
        })
    };
    object!({ "findings": Vec::from_iter(errors.map(finding)) })
}

fn sets(table: &Table) -> Vec<Object> {
    let grammar = table.grammar();
    let sets = grammar.rules().map(|(id, rule)| {
        object!({
            "rule": rule.name(),
            "nullable": table.is_nullable(id),
            "first": names(grammar, table.first(id).map(Lookahead::Terminal)),
            "follow": names(grammar, table.follow(id)),
        })
    });
    sets.collect()
}

fn entry(grammar: &Grammar, production: Production<'_>) -> Object {
    object!({
        "row": production.row(),
        "rule": grammar.name(production.rule()),
        "head": production.head(),
        "body": Vec::from_iter(production.body()),
        "lookaheads": names(grammar, production.lookaheads()),
    })
}

fn conflict(grammar: &Grammar, conflict: &Conflict<'_>) -> Object {
    object!({
        "rule": conflict.productions().next().map(|it| grammar.name(it.rule())),
        "productions": Vec::from_iter(conflict.productions().map(|it| it.to_string())),
        "lookaheads": names(grammar, conflict.lookaheads()),
        "lexical": conflict.is_lexical(),
        "message": conflict.to_string(),
        "place": conflict.place().map(place),
    })
}

fn names(grammar: &Grammar, lookaheads: impl Iterator<Item = Lookahead>) -> Vec<&str> {
    lookaheads.map(|lookahead| lookahead.name(grammar)).collect()
}

fn place(place: &Place) -> Object {
    let (position, span) = (place.position(), place.span());
    object!({
        "file": place.source().name(),
        "line": position.line,
        "column": position.column,
        "span": [span.start, span.end],
    })
}
