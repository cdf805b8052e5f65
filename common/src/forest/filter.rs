//! Pruning a forest by what only its user knows.

use std::sync::OnceLock;

use super::graph::{Graph, NodeId, StoredDerivation};
use super::{Derivation, Forest};
use crate::compiled::Label;
use crate::store::Lists;

impl<'t> Forest<'t> {
    /// The forest of the trees in which every node passes `keep`, or `None` if there are none.
    ///
    /// `keep` is asked once about each derivation of each node that is not
    /// [partial](super::ForestNode::is_partial). A cycle that it lets through stays a cycle.
    pub fn filter(&self, mut keep: impl FnMut(Derivation<'_, 't>) -> bool) -> Option<Self> {
        let graph = &self.graph;
        let mut kept = Lists::default();
        for node in graph.nodes() {
            kept.push((0..graph.arity(node)).filter(|&index| {
                let is_rule =
                    matches!(self.label(graph.derivation(node, index).label), Label::Rule { .. });
                !is_rule || keep(self.derivation(node, index))
            }));
        }
        let surviving = |node: NodeId, alive: &Vec<bool>| -> Vec<StoredDerivation<'_>> {
            let derivations =
                kept.get(node.index()).iter().map(|&index| graph.derivation(node, index));
            derivations.filter(|derivation| derivation.nodes().all(|part| alive[part])).collect()
        };

        // A node lives if it still has a finite tree: a least fixed point, from the leaves up.
        let mut alive = vec![false; graph.nodes().len()];
        for members in graph.components().iter() {
            let mut changed = true;
            while std::mem::take(&mut changed) {
                for node in members.iter().map(|&node| NodeId::new(node as usize)) {
                    if !alive[node] && !surviving(node, &alive).is_empty() {
                        (alive[node], changed) = (true, true);
                    }
                }
            }
        }
        if !alive[Graph::ROOT] {
            return None;
        }

        let mut pruned = Graph::default();
        let mut renamed = vec![None; graph.nodes().len()];
        let mut next = vec![(Graph::ROOT, pruned.add(graph.span(Graph::ROOT)))];
        while let Some((old, new)) = next.pop() {
            pruned.set_from(new, &surviving(old, &alive), |pruned, part| {
                *renamed[part].get_or_insert_with(|| {
                    let new = pruned.add(graph.span(part));
                    next.push((part, new));
                    new
                })
            });
        }
        Some(Self {
            grammar: self.grammar.clone(),
            may_cycle: self.may_cycle,
            cycles: OnceLock::new(),
            gaps: OnceLock::new(),
            graph: pruned,
            tokens: self.tokens.clone(),
            limits: self.limits.clone(),
        })
    }
}
