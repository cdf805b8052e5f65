//! Shaping: which leaves a node hides, and so how many children it shows.

use super::chain::{Chains, Link};
use super::entry::Entry;
use super::repairs::Repairs;
use super::tokens::Span;
use crate::automata::translate;
use crate::compiled::CompiledGrammar;
use crate::grammar::{Alternative, Expr, Symbol};
use crate::regular::{TermId, Terms, Thread};

/// Shapes the first entry of `subtree` and its leaves. Its other children are done.
pub(super) fn shape(
    grammar: &CompiledGrammar,
    chains: &Chains,
    repairs: Option<&Repairs>,
    subtree: &mut [Entry],
) {
    let Some(owner) = chains.get(subtree[0].chain()).owner else { return };
    let (shapes, skipped) = (grammar.shapes(), Symbol::from(grammar.grammar().skipped()));
    let by_place = shapes.is_by_place(owner).then(|| {
        let (mut symbols, mut index) = (Vec::new(), 1);
        while let Some((_, link)) = next_child(chains, subtree, &mut index) {
            symbols.extend(link.symbol.filter(|&it| it != skipped));
        }
        let alternative = grammar.labels().get(owner).alternative(grammar.grammar());
        alternative.map_or(Vec::new(), |(_, it)| hidden_children(it, &symbols)).into_iter()
    });
    let (mut by_place, mut shown, mut index) = (by_place, 0, 1);
    while let Some((child, link)) = next_child(chains, subtree, &mut index) {
        let Some(symbol) = link.symbol else { continue };
        let in_hidden_place =
            by_place.as_mut().filter(|_| symbol != skipped).and_then(Iterator::next);
        if let Symbol::Terminal(terminal) = symbol {
            let is_hidden = in_hidden_place.unwrap_or_else(|| shapes.hides(owner, terminal));
            let is_missing = repairs.is_some_and(|repairs| {
                let end = subtree[child].end();
                repairs.is_missing(Span { start: end.saturating_sub(1), end })
            });
            subtree[child] = subtree[child].showing(u32::from(!is_hidden || is_missing));
        }
        shown += link.gives(subtree[child]);
    }
    subtree[0] = subtree[0].showing(shown);
}

/// The next child from `index` on. The children of a helper count as its parent's.
#[inline]
fn next_child<'c>(
    chains: &'c Chains,
    subtree: &[Entry],
    index: &mut usize,
) -> Option<(usize, &'c Link)> {
    let (child, entry) = (*index, *subtree.get(*index)?);
    let link = chains.get(entry.chain());
    *index += if link.symbol.is_some() { entry.size() } else { 1 };
    Some((child, link))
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
