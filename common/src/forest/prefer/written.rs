//! Spinney's own order of trees.
//!
//! The first derivation is that with the most priority beneath it, then the earlier alternative, then
//! the longer first child, second child and so on, then fewer children.

use std::cmp::Ordering;

use super::{CHILDLESS, Chooser, First};
use crate::LimitError;
use crate::forest::derivation::{NodeId, Part, StoredDerivation};

impl Chooser<'_, '_> {
    /// The preferred derivation, unless that waits for some prefixes, which are then `waiting`. The
    /// best derivation of a node continues the best of its prefix.
    pub(super) fn first_as_written(&mut self, node: NodeId) -> Result<Option<First>, LimitError> {
        let (arity, waiting) = (self.arity(node)?, self.waiting.len());
        let derivation = |this: &Self, index| this.unrolled.derivation(node, index);
        let highest = (0..arity).map(|index| self.standing(derivation(self, index))).max();
        let mut best: Option<First> = None;
        for index in 0..arity {
            let challenger = derivation(self, index);
            if Some(self.standing(challenger)) != highest {
                continue;
            }
            // A prefix that is shorter than the best first child need not be looked into. On a
            // very ambiguous input that is nearly all of them, as the longest come first.
            let start = challenger.part(0).and_then(Part::node).map(|it| self.unrolled.span(it));
            if best.zip(start).is_some_and(|(best, it)| !it.is_empty() && it.end < best.first_end) {
                continue;
            }
            if let Some(prefix) = self.prefix(challenger).filter(|it| !self.first.contains_key(it))
            {
                self.waiting.push(prefix);
                if best.is_none() {
                    break;
                }
            } else if self.waiting.len() == waiting {
                let holder = best.map(|best| derivation(self, best.index as usize));
                if holder.is_none_or(|holder| self.compare(node, [challenger, holder]).is_gt()) {
                    best = Some(First {
                        index: index as u32,
                        first_end: self.first_end(node, challenger),
                    });
                }
                self.meter.count(self.ends[0].len());
            }
        }
        self.meter.spend(arity, || self.unrolled.bytes())?;
        Ok(best.filter(|_| self.waiting.len() == waiting))
    }

    #[inline]
    fn prefix(&self, derivation: StoredDerivation<'_>) -> Option<NodeId> {
        derivation.part(0)?.node().filter(|&first| self.unrolled.is_prefix(first))
    }

    /// Where the first child of a derivation ends. Its prefix, if it has one, is settled.
    fn first_end(&self, node: NodeId, derivation: StoredDerivation<'_>) -> u32 {
        let inner = self.prefix(derivation).map(|prefix| self.first[&prefix].first_end);
        inner.filter(|&end| end != CHILDLESS).unwrap_or_else(|| {
            let Some(part) = derivation.part(usize::from(inner.is_some())) else {
                return CHILDLESS;
            };
            part.node().map_or(self.unrolled.span(node).start + 1, |it| self.unrolled.span(it).end)
        })
    }

    /// `Greater` if the children of the first of two derivations of `node` are preferred.
    fn compare(&mut self, node: NodeId, derivations: [StoredDerivation<'_>; 2]) -> Ordering {
        let mut ends = std::mem::take(&mut self.ends);
        let order = self.compare_children(node, derivations, &mut ends);
        self.ends = ends;
        order
    }

    /// Goes back through both lists of children until they have a prefix in common.
    fn compare_children(
        &self,
        node: NodeId,
        derivations: [StoredDerivation<'_>; 2],
        ends: &mut [Vec<u32>; 2],
    ) -> Ordering {
        let graph = &self.unrolled;
        ends.iter_mut().for_each(Vec::clear);
        let mut prefixes =
            [0, 1].map(|side| self.list_ends(node, derivations[side], &mut ends[side]));
        while prefixes[0] != prefixes[1] {
            let [a, b] = prefixes.map(|prefix| prefix.map(|prefix| graph.span(prefix).end));
            let side = usize::from(a < b);
            if let Some(prefix) = prefixes[side] {
                let derivation = graph.derivation(prefix, self.first[&prefix].index as usize);
                prefixes[side] = self.list_ends(prefix, derivation, &mut ends[side]);
            }
        }
        let [a, b] = ends;
        let lengths = a.iter().rev().zip(b.iter().rev()).map(|(a, b)| a.cmp(b));
        lengths
            .chain([b.len().cmp(&a.len())])
            .find(|order| order.is_ne())
            .unwrap_or(Ordering::Equal)
    }

    /// Appends the ends of a derivation's own children, last first, and returns its prefix.
    fn list_ends(
        &self,
        node: NodeId,
        derivation: StoredDerivation<'_>,
        ends: &mut Vec<u32>,
    ) -> Option<NodeId> {
        let (graph, prefix) = (&self.unrolled, self.prefix(derivation));
        let mut end = graph.span(node).end;
        for part in derivation.parts().skip(usize::from(prefix.is_some())).rev() {
            ends.push(end);
            end = part.node().map_or_else(|| end - 1, |child| graph.span(child).start);
        }
        prefix
    }
}
