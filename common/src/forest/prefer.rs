//! Which derivation of a node comes first.
//!
//! The first is that with the most rule priority beneath it, then the earlier alternative, then the
//! longer first child, second child and so on, then fewer children. The rest follow as stored.

use std::cmp::{Ordering, Reverse};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Forest;
use super::derivation::{NodeId, Part, StoredDerivation};
use super::graph::Graph;
use super::unroll::Unrolled;
use crate::LimitError;
use crate::compiled::{Label, LabelId};
use crate::meter::Meter;
use crate::tree::chain::{Chains, Item};

/// The derivations of a forest's nodes in their order of preference, worked out on demand.
#[derive(Debug)]
pub(crate) struct Chooser<'f, 't> {
    pub(super) forest: &'f Forest<'t>,
    pub(super) meter: Meter,
    pub(super) unrolled: Unrolled<'f>,
    /// The forest's chains, and those that its trees have added.
    pub(super) chains: Arc<Chains>,
    /// For each node its priority, unless no rule has one.
    priorities: Vec<i64>,
    first: FxHashMap<NodeId, First>,
    /// The ends of the children of two derivations, from the last back.
    ends: [Vec<u32>; 2],
    waiting: Vec<NodeId>,
}

/// The preferred derivation of a node.
#[derive(Clone, Copy, Debug)]
struct First {
    index: u32,
    /// Where its first child ends, or [`CHILDLESS`].
    first_end: u32,
}

/// No first child is longer, and so no derivation beats one without children.
const CHILDLESS: u32 = u32::MAX;

impl<'f, 't> Chooser<'f, 't> {
    /// A chooser on the forest's own graph, or on its expanded one.
    pub(super) fn new(forest: &'f Forest<'t>, graph: &'f Graph) -> Self {
        let ranked = forest.is_ambiguous() && forest.grammar.has_priorities();
        Self {
            forest,
            meter: forest.meter(),
            unrolled: Unrolled::new(graph, forest.cycles()),
            chains: forest.tape.chains.clone(),
            priorities: if ranked { priorities(forest, graph) } else { Vec::new() },
            first: FxHashMap::default(),
            ends: <_>::default(),
            waiting: Vec::new(),
        }
    }

    /// Gives the next tree limits of its own.
    pub(super) fn begin_tree(&mut self) {
        self.meter = self.forest.meter();
        self.unrolled.trim(self.meter.limits().cache());
    }

    /// How many derivations a node has. This comes before any other question about the node.
    #[inline]
    pub(super) fn arity(&mut self, node: NodeId) -> Result<usize, LimitError> {
        self.unrolled.arity(node, &mut self.meter)
    }

    /// Where the derivation of this rank is stored.
    pub(super) fn index(&mut self, node: NodeId, rank: usize) -> Result<usize, LimitError> {
        let first = self.first(node)?;
        Ok(match rank {
            0 => first,
            _ if rank <= first => rank - 1,
            _ => rank,
        })
    }

    /// The best derivation of a node continues the best of its prefix, so prefixes go first.
    fn first(&mut self, node: NodeId) -> Result<usize, LimitError> {
        self.waiting.clear();
        self.waiting.push(node);
        while let Some(&top) = self.waiting.last() {
            if self.first.contains_key(&top) {
                self.waiting.pop();
            } else if let Some(first) = self.try_first(top)? {
                self.first.insert(top, first);
            }
        }
        Ok(self.first[&node].index as usize)
    }

    /// The preferred derivation, unless that waits for some prefixes, which are then `waiting`.
    fn try_first(&mut self, node: NodeId) -> Result<Option<First>, LimitError> {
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

    /// What counts before the children do: the priority, and then the earlier alternative.
    #[inline]
    fn standing(&self, derivation: StoredDerivation<'_>) -> (i64, Reverse<u32>) {
        let of = |part| self.priorities[self.unrolled.original(part)];
        let priority = match self.priorities.is_empty() {
            true => 0,
            false => derivation.nodes().map(of).fold(0, i64::saturating_add),
        };
        match self.forest.label(derivation.label) {
            Label::Rule { alternative, .. } => (priority, Reverse(alternative)),
            _ => (priority, Reverse(0)),
        }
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

/// For each node, the greatest sum of rule priorities over one of its trees, as in Lark. A node on
/// a cycle keeps the first sum that it gets, so going round the cycle gains nothing.
fn priorities(forest: &Forest<'_>, graph: &Graph) -> Vec<i64> {
    let of_label = |label: LabelId| match forest.label(label) {
        Label::Rule { rule, .. } => i64::from(forest.grammar().rule(rule).priority()),
        _ => 0,
    };
    let of_fragment = |top: usize| {
        let entries = &forest.tape.entries[top..][..forest.tape.entries[top].size()];
        let items = entries.iter().flat_map(|entry| forest.tape.chains.items(entry.chain()));
        items.map(|item| if let Item::Node(label) = item { of_label(label) } else { 0 }).sum()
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
                    derivation
                        .nodes()
                        .try_fold(own, |sum, part| Some(sum.saturating_add(sums[part]?)))
                };
                sums[node] = graph.derivations(node).filter_map(sum).max();
                sums[node].is_none()
            });
        }
    }
    sums.into_iter().map(Option::unwrap_or_default).collect()
}
