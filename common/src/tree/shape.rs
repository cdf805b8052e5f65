//! Shaping: which nodes of the concrete tree are hidden.

use super::Entry;
use crate::automata::translate;
use crate::compiled::{CompiledGrammar, Label, Shapes, Shaping};
use crate::grammar::{Alternative, Expr, Shape, Symbol};
use crate::regular::{TermId, Terms, Thread};

impl Shapes {
    /// Shapes the first node of `subtree` and its leaves. Its other children are done.
    #[inline]
    pub(crate) fn apply(&self, grammar: &CompiledGrammar, subtree: &mut [Entry]) {
        let Some(label) = subtree[0].label() else { return };
        let Shaping { shape, by_place, hides } = self.shapings[label];
        let mut hidden = if hides { self.hidden.get(label.index()) } else { &[] };
        if by_place {
            hide_by_place(grammar, subtree);
            hidden = &[];
        }
        let is_hidden = |terminal| match hidden.len() {
            ..8 => hidden.contains(&terminal),
            _ => hidden.binary_search(&terminal).is_ok(),
        };
        let (mut shown, mut child) = (0, 1);
        while let Some(entry) = subtree.get_mut(child) {
            if entry.terminal().is_some_and(is_hidden) {
                entry.hide(0);
            }
            shown += entry.shown();
            child += entry.size as usize;
        }
        if shape == Shape::Inline || shape == Shape::InlineSingle && shown == 1 {
            subtree[0].hide(shown);
        }
    }
}

/// Hides those of a node's leaves that stand in hidden places of its alternative.
#[cold]
fn hide_by_place(grammar: &CompiledGrammar, subtree: &mut [Entry]) {
    let label_of = |entry: Entry| entry.label().map(|label| grammar.labels().get(label));
    let Some((_, alternative)) =
        label_of(subtree[0]).and_then(|it| it.alternative(grammar.grammar()))
    else {
        return;
    };
    let (mut places, mut symbols, mut child) = (Vec::new(), Vec::new(), 1);
    while let Some(&entry) = subtree.get(child) {
        symbols.push(match (entry.terminal(), label_of(entry)) {
            (Some(terminal), _) => Symbol::Terminal(terminal),
            (_, Some(Label::Rule { rule, .. })) => Symbol::Rule(rule),
            _ => return,
        });
        places.push(child);
        child += entry.size as usize;
    }
    for (child, hidden) in places.into_iter().zip(hidden_children(alternative, &symbols)) {
        if hidden {
            subtree[child].hide(0);
        }
    }
}

/// Matches a node's children against its alternative to learn which stand in hidden places. Where
/// the children fit in several ways, the earlier leaves are kept.
#[doc(hidden)]
pub fn hidden_children(alternative: &Alternative, children: &[Symbol]) -> Vec<bool> {
    let letter = |symbol, hidden: bool| match symbol {
        Symbol::Terminal(id) => 4 * id.index() as u32 + u32::from(hidden),
        Symbol::Rule(id) => 4 * id.index() as u32 + 2,
    };
    let mut terms = Terms::default();
    let written = |expr: &Expr, symbol| letter(symbol, matches!(expr, Expr::Hidden(_)));
    let body = translate(&mut terms, alternative.body(), &written);

    // Each row holds what is left after one more child, with the entry in the row before that it
    // came from and whether the child was hidden.
    let mut rows = vec![vec![(body, 0, false)]];
    let mut moves = Vec::new();
    for &symbol in children {
        let mut row: Vec<(TermId, usize, bool)> = Vec::new();
        for (from, &(term, ..)) in rows[rows.len() - 1].iter().enumerate() {
            moves.clear();
            terms.derive(&[Thread { tag: 0, term }], &mut moves);
            for hidden in [false, true] {
                for step in moves.iter().filter(|it| terms.contains(it.on, letter(symbol, hidden)))
                {
                    if row.iter().all(|&(term, ..)| term != step.rest.term) {
                        row.push((step.rest.term, from, hidden));
                    }
                }
            }
        }
        rows.push(row);
    }

    let mut hidden = vec![false; children.len()];
    let last = &rows[rows.len() - 1];
    if let Some(mut at) = last.iter().position(|&(term, ..)| terms.is_nullable(term)) {
        for (row, hidden) in rows[1..].iter().zip(&mut hidden).rev() {
            (_, at, *hidden) = row[at];
        }
    }
    hidden
}
