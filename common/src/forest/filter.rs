//! Pruning a forest by what only its user knows.

use std::sync::{Arc, OnceLock};

use super::derivation::{NodeId, StoredDerivation};
use super::graph::Graph;
use super::{Derivation, Forest};
use crate::compiled::Label;
use crate::store::Lists;
use crate::tree::Tape;

impl<'t> Forest<'t> {
    /// The forest of the trees in which every node passes `keep`, or `None` if there are none.
    ///
    /// `keep` is asked once about each derivation of each node that is not
    /// [partial](super::ForestNode::is_partial). A cycle that it lets through stays a cycle.
    pub fn filter(&self, mut keep: impl FnMut(Derivation<'_, 't>) -> bool) -> Option<Self> {
        let graph = self.expanded();
        let mut kept = Lists::default();
        for node in graph.nodes() {
            kept.push(graph.derivations(node).map(|derivation| {
                let is_rule = matches!(self.label(derivation.label), Label::Rule { .. });
                !is_rule || keep(self.derivation(node, derivation))
            }));
        }
        let surviving = |node: NodeId, alive: &Vec<bool>| -> Vec<StoredDerivation<'_>> {
            let derivations = graph.derivations(node).zip(kept.get(node.index()));
            let lives = |it: &StoredDerivation<'_>| it.nodes().all(|part| alive[part]);
            derivations.filter_map(|(it, &is_kept)| is_kept.then_some(it)).filter(lives).collect()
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
            let mut rename = |part: NodeId| {
                *renamed[part].get_or_insert_with(|| {
                    let new = pruned.add(graph.span(part));
                    next.push((part, new));
                    new
                })
            };
            let derivations = surviving(old, &alive);
            if let [only] = derivations[..] {
                let parts =
                    only.parts().map(|part| part.node().map_or(part, |it| rename(it).into()));
                let parts: Vec<_> = parts.collect();
                pruned.set_only(new, only.label, &parts);
            } else {
                let packed: Vec<_> = derivations.iter().map(|it| it.renamed(&mut rename)).collect();
                pruned.set_packed(new, &packed);
            }
        }
        Some(Self {
            grammar: self.grammar.clone(),
            tape: Tape::default(),
            expanded: OnceLock::new(),
            cyclic: self.cyclic.iter().filter_map(|&node| renamed[node]).collect(),
            cycles: OnceLock::new(),
            gaps: OnceLock::new(),
            graph: Arc::new(pruned).into(),
            tokens: self.tokens.clone(),
            limits: self.limits.clone(),
        })
    }
}
