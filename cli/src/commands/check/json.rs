//! The results of `check` as one JSON object.

use serde_json::{Value, json};
use spinney::check::Finding;
use spinney::ll1::{Conflict, Lookahead, Production, Table};
use spinney::{Grammar, GrammarError, Place};

use super::Check;

pub(super) fn report(
    check: &Check,
    grammar: &Grammar,
    findings: &[Finding],
    table: Option<&Table>,
) -> Value {
    let finding = |finding: &Finding| {
        json!({
            "severity": finding.severity().name(),
            "kind": finding.kind().name(),
            "name": grammar.name(finding.symbol()),
            "message": finding.message(),
            "help": finding.help(),
            "example": finding.example(),
            "place": finding.place().map(place),
        })
    };
    let mut report = json!({ "findings": Value::from_iter(findings.iter().map(finding)) });
    let Some(table) = table else { return report };
    if check.sets {
        report["sets"] = sets(table);
    }
    if check.table {
        report["table"] = table.productions().map(|it| entry(grammar, it)).collect();
    }
    if check.wants_conflicts() {
        report["ll1"] = table.is_ll1().into();
        report["conflicts"] = table.conflicts().map(|it| conflict(grammar, &it)).collect();
    }
    report
}

/// The faults that keep a grammar from loading.
pub(super) fn errors<'a>(errors: impl Iterator<Item = &'a GrammarError>) -> Value {
    let finding = |error: &GrammarError| {
        json!({
            "severity": "error",
            "message": error.message(),
            "help": error.help(),
            "place": error.place().map(place),
        })
    };
    json!({ "findings": Value::from_iter(errors.map(finding)) })
}

fn sets(table: &Table) -> Value {
    let grammar = table.grammar();
    let sets = grammar.rules().map(|(id, rule)| {
        json!({
            "rule": rule.name(),
            "nullable": table.is_nullable(id),
            "first": names(grammar, table.first(id).map(Lookahead::Terminal)),
            "follow": names(grammar, table.follow(id)),
        })
    });
    sets.collect()
}

fn entry(grammar: &Grammar, production: Production<'_>) -> Value {
    json!({
        "row": production.row(),
        "rule": grammar.name(production.rule()),
        "head": production.head(),
        "body": Value::from_iter(production.body()),
        "lookaheads": names(grammar, production.lookaheads()),
    })
}

fn conflict(grammar: &Grammar, conflict: &Conflict<'_>) -> Value {
    json!({
        "rule": conflict.productions().next().map(|it| grammar.name(it.rule())),
        "productions": Value::from_iter(conflict.productions().map(|it| it.to_string())),
        "lookaheads": names(grammar, conflict.lookaheads()),
        "lexical": conflict.is_lexical(),
        "message": conflict.to_string(),
        "place": conflict.place().map(place),
    })
}

fn names(grammar: &Grammar, lookaheads: impl Iterator<Item = Lookahead>) -> Value {
    lookaheads.map(|lookahead| lookahead.name(grammar)).collect()
}

fn place(place: &Place) -> Value {
    let (position, span) = (place.position(), place.span());
    json!({
        "file": place.source().name(),
        "line": position.line,
        "column": position.column,
        "span": [span.start, span.end],
    })
}
