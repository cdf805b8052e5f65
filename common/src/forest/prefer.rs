//! Which derivation of a node comes first.
//!
//! The first is that with the most rule priority beneath it, then the earlier alternative, then the
//! longer first child, second child and so on, then fewer children. The rest follow as stored.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::Forest;
use super::graph::{Graph, NodeId, StoredDerivation};
use super::unroll::Unrolled;
use crate::LimitError;
use crate::compiled::Label;
use crate::meter::Meter;

/// The derivations of a forest's nodes in their order of preference, worked out on demand.
#[derive(Debug)]
pub(crate) struct Chooser<'f, 't> {
    pub(crate) forest: &'f Forest<'t>,
    pub(crate) meter: Meter,
    unrolled: Unrolled<'f, 't>,
    /// For each node its priority, unless no rule has one.
    priorities: Vec<i64>,
    first: FxHashMap<NodeId, u32>,
    /// The ends of the children of two derivations, from the last back.
    ends: [Vec<u32>; 2],
}

impl<'f, 't> Chooser<'f, 't> {
    /// A chooser that unrolls cycles as it meets them.
    pub(crate) fn new(forest: &'f Forest<'t>) -> Self {
        Self::on(forest, Unrolled::new(forest), forest.meter())
    }

    /// A chooser whose whole [`graph`](Self::graph) is acyclic from the start.
    pub(crate) fn unrolled(forest: &'f Forest<'t>) -> Result<Self, LimitError> {
        let mut meter = forest.meter();
        Ok(Self::on(forest, Unrolled::whole(forest, &mut meter)?, meter))
    }

    fn on(forest: &'f Forest<'t>, unrolled: Unrolled<'f, 't>, meter: Meter) -> Self {
        let ranked = forest.is_ambiguous() && forest.grammar.has_priorities();
        let priorities = if ranked { priorities(forest) } else { Vec::new() };
        Self {
            forest,
            meter,
            unrolled,
            priorities,
            first: FxHashMap::default(),
            ends: <_>::default(),
        }
    }

    #[inline]
    pub(crate) fn graph(&self) -> &Graph {
        self.unrolled.graph()
    }

    /// The node of the forest that one of the [`graph`](Self::graph) stands for.
    pub(super) fn original(&self, node: NodeId) -> NodeId {
        self.unrolled.original(node)
    }

    /// How many derivations a node has. This comes before any other question about the node.
    #[inline]
    pub(crate) fn arity(&mut self, node: NodeId) -> Result<usize, LimitError> {
        self.unrolled.prepare(node, &mut self.meter)?;
        Ok(self.graph().arity(node))
    }

    /// Where the derivation of this rank is stored.
    pub(crate) fn index(&mut self, node: NodeId, rank: usize) -> Result<usize, LimitError> {
        let first = self.first(node)?;
        Ok(match rank {
            0 => first,
            _ if rank <= first => rank - 1,
            _ => rank,
        })
    }

    /// The best derivation of a node continues the best of its prefix, so prefixes go first.
    fn first(&mut self, node: NodeId) -> Result<usize, LimitError> {
        let mut stack = vec![node];
        while let Some(&top) = stack.last() {
            if self.first.contains_key(&top) {
                stack.pop();
                continue;
            }
            let arity = self.arity(top)?;
            let waiting = stack.len();
            let prefixes =
                self.graph().derivations(top).filter_map(|derivation| self.prefix(derivation));
            stack.extend(prefixes.filter(|prefix| !self.first.contains_key(prefix)));
            if stack.len() == waiting {
                let mut best = 0;
                for other in 1..arity {
                    if self.compare(top, other, best).is_gt() {
                        best = other;
                    }
                    self.meter.spend(1 + self.ends[0].len(), || 0)?;
                }
                self.first.insert(top, best as u32);
            }
        }
        Ok(self.first[&node] as usize)
    }

    fn prefix(&self, derivation: StoredDerivation<'_>) -> Option<NodeId> {
        let first = derivation.parts.first()?.node()?;
        self.forest.is_prefix(&self.forest.graph, self.unrolled.original(first)).then_some(first)
    }

    /// `Greater` if the first of two derivations of `node` is preferred.
    fn compare(&mut self, node: NodeId, a: usize, b: usize) -> Ordering {
        let mut ends = std::mem::take(&mut self.ends);
        let derivations = [a, b].map(|index| self.graph().derivation(node, index));
        let [priority, other_priority] = derivations.map(|derivation| self.priority(derivation));
        let [alternative, other_alternative] =
            derivations.map(|derivation| match self.forest.label(derivation.label) {
                Label::Rule { alternative, .. } => alternative,
                _ => 0,
            });
        let order = (priority.cmp(&other_priority))
            .then(other_alternative.cmp(&alternative))
            .then_with(|| self.compare_children(node, derivations, &mut ends));
        self.ends = ends;
        order
    }

    fn priority(&self, derivation: StoredDerivation<'_>) -> i64 {
        let of = |part| self.priorities.get(self.unrolled.original(part).index());
        derivation.nodes().filter_map(of).fold(0, |sum, &priority| sum.saturating_add(priority))
    }

    /// Goes back through both lists of children until they have a prefix in common.
    fn compare_children(
        &self,
        node: NodeId,
        derivations: [StoredDerivation<'_>; 2],
        ends: &mut [Vec<u32>; 2],
    ) -> Ordering {
        let graph = self.graph();
        ends.iter_mut().for_each(Vec::clear);
        let mut prefixes =
            [0, 1].map(|side| self.list_ends(node, derivations[side], &mut ends[side]));
        while prefixes[0] != prefixes[1] {
            let [a, b] = prefixes.map(|prefix| prefix.map(|prefix| graph.span(prefix).end));
            let side = usize::from(a < b);
            if let Some(prefix) = prefixes[side] {
                let derivation = graph.derivation(prefix, self.first[&prefix] as usize);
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
        let (graph, prefix) = (self.graph(), self.prefix(derivation));
        let mut end = graph.span(node).end;
        for part in derivation.parts[usize::from(prefix.is_some())..].iter().rev() {
            ends.push(end);
            end = part.node().map_or_else(|| end - 1, |child| graph.span(child).start);
        }
        prefix
    }
}

/// For each node, the greatest sum of rule priorities over one of its trees, as in Lark. A node on
/// a cycle keeps the first sum that it gets, so going round the cycle gains nothing.
fn priorities(forest: &Forest<'_>) -> Vec<i64> {
    let graph = &forest.graph;
    let mut sums: Vec<Option<i64>> = vec![None; graph.nodes().len()];
    for members in graph.components().iter() {
        let mut open: Vec<_> = members.iter().map(|&node| NodeId::new(node as usize)).collect();
        while !open.is_empty() {
            open.retain(|&node| {
                let sum = |derivation: StoredDerivation<'_>| {
                    let own = match forest.label(derivation.label) {
                        Label::Rule { rule, .. } => forest.grammar().rule(rule).priority(),
                        _ => 0,
                    };
                    derivation
                        .nodes()
                        .try_fold(i64::from(own), |sum, part| Some(sum.saturating_add(sums[part]?)))
                };
                sums[node] = graph.derivations(node).filter_map(sum).max();
                sums[node].is_none()
            });
        }
    }
    sums.into_iter().map(Option::unwrap_or_default).collect()
}
