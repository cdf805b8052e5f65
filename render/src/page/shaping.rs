//! What the page knows of an alternative: what its nodes are called, and how they are shaped.

use rustc_hash::FxHashMap;
use spinney_common::Grammar;
use spinney_common::grammar::{Expr, RuleId, Shape, Symbol};
use spinney_common::internal::compiled::translate;
use spinney_common::internal::json::Writer;
use spinney_common::internal::regular::{Terms, Thread};

/// Writes an alternative as the JSON object that `shape.js` reads.
pub(super) fn write_alternative(json: &mut Writer, grammar: &Grammar, id: RuleId, index: usize) {
    let rule = grammar.rule(id);
    let alternative = &rule.alternatives()[index];
    let shape = match rule.shape() {
        Shape::Inline if alternative.alias().is_none() => "inline",
        Shape::InlineSingle if alternative.alias().is_none() => "single",
        _ => "keep",
    };
    let (mut hidden, mut shown) = (Vec::new(), Vec::new());
    for (expr, _) in alternative.body().walk() {
        match *expr {
            Expr::Hidden(terminal) => hidden.push(terminal.index()),
            Expr::Symbol(Symbol::Terminal(terminal)) => shown.push(terminal.index()),
            _ => {}
        }
    }
    hidden.sort_unstable();
    hidden.dedup();
    let by_place = shown.iter().any(|terminal| hidden.binary_search(terminal).is_ok());
    json.begin_object().key("name").value(alternative.alias().unwrap_or(rule.label()));
    json.key("rule").value(rule.label()).key("letter").value(letter(id.into(), false));
    json.key("shape").value(shape).key("hidden").value(hidden);
    json.key("states").value(by_place.then(|| automaton(alternative.body()))).end_object();
}

/// A symbol's number in the alphabet of [`automaton`], where a hidden terminal differs from a kept one.
fn letter(symbol: Symbol, hidden: bool) -> u32 {
    match symbol {
        Symbol::Terminal(id) => 4 * id.index() as u32 + u32::from(hidden),
        Symbol::Rule(id) => 4 * id.index() as u32 + 2,
    }
}

/// The NFA of a body that hides a terminal in one place and keeps it in another. A state is whether
/// it accepts and its moves; a move is a range of [`letter`]s and a state.
fn automaton(body: &Expr) -> Vec<(bool, Vec<[u32; 3]>)> {
    let mut terms = Terms::default();
    let written = |expr: &Expr, symbol| letter(symbol, matches!(expr, Expr::Hidden(_)));
    let mut states = vec![translate(&mut terms, body, &written)];
    let mut numbers = FxHashMap::from_iter([(states[0], 0)]);
    let mut rows = Vec::new();
    while let Some(&term) = states.get(rows.len()) {
        let (mut moves, mut row) = (Vec::new(), Vec::new());
        terms.derive(&[Thread { tag: 0, term }], &mut moves);
        for step in moves {
            let target = *numbers.entry(step.rest.term).or_insert_with(|| {
                states.push(step.rest.term);
                states.len() as u32 - 1
            });
            row.extend(terms.letters(step.on).iter().map(|&(low, high)| [low, high, target]));
        }
        rows.push((terms.is_nullable(term), row));
    }
    rows
}
