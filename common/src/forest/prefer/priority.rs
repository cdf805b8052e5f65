//! The priority of a node, which adds up over its subtree.

use crate::compiled::{Label, LabelId};
use crate::forest::Forest;
use crate::forest::derivation::{NodeId, Part, PartKind, StoredDerivation};
use crate::forest::graph::Graph;
use crate::grammar::{Lexer, TerminalId};
use crate::tree::chain::Item;

/// What a token adds. Only the dynamic lexer leaves a terminal's priority for the parse to weigh.
#[inline]
pub(super) fn of_terminal(forest: &Forest<'_>, terminal: TerminalId) -> i64 {
    let grammar = forest.grammar();
    let counts = grammar.lexer() == Lexer::Dynamic && terminal < forest.grammar.end();
    if counts { grammar.terminal(terminal).priority().into() } else { 0 }
}

/// For each node, the greatest sum of priorities over one of its trees, as in Lark. A node on
/// a cycle keeps the first sum that it gets, so going round the cycle gains nothing.
pub(super) fn priorities(forest: &Forest<'_>, graph: &Graph) -> Vec<i64> {
    let of_label = |label: LabelId| match forest.label(label) {
        Label::Rule { rule, .. } => i64::from(forest.grammar().rule(rule).priority()),
        Label::Leaf(terminal) => of_terminal(forest, terminal),
        _ => 0,
    };
    let of_fragment = |top: usize| {
        let entries = &forest.tape.entries[top..][..forest.tape.entries[top].size()];
        let items = entries.iter().flat_map(|entry| forest.tape.chains.items(entry.chain()));
        let of_item = |item| match item {
            Item::Node(label) => of_label(label),
            Item::Token(terminal) => of_terminal(forest, terminal),
        };
        items.map(of_item).sum()
    };
    let mut sums: Vec<Option<i64>> = vec![None; graph.nodes().len()];
    for members in graph.components().iter() {
        let mut open: Vec<_> = members.iter().map(|&node| NodeId::new(node as usize)).collect();
        while !open.is_empty() {
            open.retain(|&node| {
                let sum = |derivation: StoredDerivation<'_>| {
                    let own = graph
                        .fragment(node)
                        .map_or_else(|| of_label(derivation.label), of_fragment);
                    let of_part = |part: Part| match part.kind() {
                        PartKind::Node(node) => sums[node],
                        PartKind::Leaf(terminal) => Some(of_terminal(forest, terminal)),
                    };
                    derivation
                        .parts()
                        .try_fold(own, |sum, part| Some(sum.saturating_add(of_part(part)?)))
                };
                sums[node] = graph.derivations(node).filter_map(sum).max();
                sums[node].is_none()
            });
        }
    }
    sums.into_iter().map(Option::unwrap_or_default).collect()
}
