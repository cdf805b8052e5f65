//! The weight of each node's heaviest tree.
//!
//! A dense region works out all of its own at once. Other nodes are weighed when they are first
//! asked about, so a cycle is unrolled only where one of the best trees comes near it.

use super::dense::Weights;
use super::derivation::NodeId;
use super::graph::Graph;
use super::prefer::Chooser;
use super::weight::log_weight;
use crate::LimitError;
use crate::compiled::{Label, LabelId};
use crate::store::bytes_of;

/// The log weight of a node's heaviest tree, and whether it may have others.
#[derive(Clone, Copy, Debug)]
pub(super) struct Best {
    pub(super) weight: f64,
    pub(super) is_ambiguous: bool,
}

#[derive(Debug)]
pub(super) struct Heaviest<'f> {
    graph: &'f Graph,
    /// The log weight of each label.
    labels: Vec<f64>,
    regions: Vec<Option<Weights>>,
    /// For each node outside those, one more than its index in `weighed`, or 0.
    slots: Vec<u32>,
    weighed: Vec<Best>,
}

impl<'f> Heaviest<'f> {
    /// Weighs the root.
    pub(super) fn new(chooser: &mut Chooser<'f, '_>) -> Result<Self, LimitError> {
        let (forest, graph) = (chooser.forest, chooser.unrolled.graph);
        let labels = forest.grammar.labels().all().iter().map(|&label| match label {
            Label::Rule { rule, alternative } => {
                log_weight(forest.grammar(), rule, alternative as usize)
            }
            _ => 0.0,
        });
        let (regions, weighed, slots) = (Vec::new(), Vec::new(), vec![0; graph.nodes().len()]);
        let mut heaviest = Self { graph, labels: labels.collect(), regions, slots, weighed };
        for region in graph.regions() {
            region.empty_nodes().try_for_each(|node| heaviest.settle(node, chooser))?;
            let empty: Vec<_> = region.empty_nodes().map(|node| heaviest.of(node).weight).collect();
            heaviest.regions.push(Weights::new(
                region,
                &heaviest.labels,
                &empty,
                &mut chooser.meter,
            )?);
            chooser.meter.afford(heaviest.bytes())?;
        }
        heaviest.settle(Graph::ROOT, chooser).map(|()| heaviest)
    }

    #[inline]
    pub(super) fn of_label(&self, label: LabelId) -> f64 {
        self.labels[label]
    }

    /// That of a node which has been [settled](Self::settle).
    #[inline]
    pub(super) fn of(&self, node: NodeId) -> Best {
        self.get(node).expect("a node is weighed before its parents")
    }

    #[inline]
    fn get(&self, node: NodeId) -> Option<Best> {
        // A copy has fewer trees than its original, so the region's weight is not its own.
        if node.index() < self.graph.nodes().len()
            && let Some((region, key)) = self.graph.dense(node)
            && let Some(weights) = &self.regions[region]
        {
            return Some(Best {
                weight: weights.of(key, self.graph.span(node)),
                is_ambiguous: true,
            });
        }
        Some(self.weighed[self.slots.get(node.index())?.checked_sub(1)? as usize])
    }

    /// Weighs a node, and all beneath it that has not been.
    #[inline]
    pub(super) fn settle(
        &mut self,
        node: NodeId,
        chooser: &mut Chooser<'f, '_>,
    ) -> Result<(), LimitError> {
        if self.get(node).is_some() { Ok(()) } else { self.weigh(node, chooser) }
    }

    fn weigh(&mut self, top: NodeId, chooser: &mut Chooser<'f, '_>) -> Result<(), LimitError> {
        let mut waiting = vec![top];
        while let Some(&node) = waiting.last() {
            if self.get(node).is_some() {
                waiting.pop();
                continue;
            }
            let derivations = chooser.unrolled.derivations(node, &mut chooser.meter)?;
            chooser.meter.spend(derivations.len(), || self.bytes() + bytes_of(&waiting))?;
            let mut best = Best { weight: f64::NEG_INFINITY, is_ambiguous: derivations.len() > 1 };
            let before = waiting.len();
            for derivation in derivations {
                let mut weight = 0.0;
                for part in derivation.nodes() {
                    let Some(of_part) = self.get(part) else {
                        waiting.push(part);
                        continue;
                    };
                    weight += of_part.weight;
                    best.is_ambiguous |= of_part.is_ambiguous;
                }
                best.weight = best.weight.max(weight + self.of_label(derivation.label));
            }
            if waiting.len() == before {
                self.weighed.push(best);
                self.slots.resize(self.slots.len().max(chooser.unrolled.count()), 0);
                self.slots[node] = self.weighed.len() as u32;
            }
        }
        Ok(())
    }

    pub(super) fn bytes(&self) -> usize {
        let regions: usize = self.regions.iter().flatten().map(Weights::bytes).sum();
        regions + bytes_of(&self.slots) + bytes_of(&self.weighed)
    }
}
