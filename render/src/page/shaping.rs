//! What the page knows of an alternative: what its nodes are called, and how they are shaped.

use rustc_hash::FxHashMap;
use spinney_common::Grammar;
use spinney_common::grammar::{Expr, RuleId, Shape, Symbol};
use spinney_common::internal::compiled::translate;
use spinney_common::internal::regular::{Terms, Thread};

use super::json::{array, string};

/// An alternative as the JSON object that `shape.js` reads.
pub(super) fn json(grammar: &Grammar, id: RuleId, index: usize) -> String {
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
    format!(
        r#"{{"name":{},"rule":{},"letter":{},"shape":"{shape}","hidden":{},"states":{}}}"#,
        string(alternative.alias().unwrap_or(rule.label())),
        string(rule.label()),
        letter(id.into(), false),
        array(hidden),
        if by_place { automaton(alternative.body()) } else { "null".to_owned() },
    )
}

fn letter(symbol: Symbol, hidden: bool) -> u32 {
    match symbol {
        Symbol::Terminal(id) => 4 * id.index() as u32 + u32::from(hidden),
        Symbol::Rule(id) => 4 * id.index() as u32 + 2,
    }
}

/// The NFA of a body that hides a terminal in one place and keeps it in another. A state is whether
/// it accepts and its moves; a move is a range of [`letter`]s and a state.
fn automaton(body: &Expr) -> String {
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
            row.extend(
                terms.letters(step.on).iter().map(|&(low, high)| array([low, high, target])),
            );
        }
        rows.push(format!("[{},{}]", terms.is_nullable(term), array(row)));
    }
    array(rows)
}
