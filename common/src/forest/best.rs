//! The trees of a forest from the heaviest down: algorithm 3 of Huang and Chiang, "Better k-best
//! parsing" (2005). A node works out its next best tree only when a parent asks for it.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::fmt;

use rustc_hash::FxHashMap;

use super::derivation::StoredDerivation;
use super::heaviest::Heaviest;
use super::{Chooser, Forest, Graph, NodeId, Weight};
use crate::store::bytes_of_map;
use crate::{LimitError, Tree};

impl<'t> Forest<'t> {
    /// The trees that go round no cycle, lazily, from the heaviest to the lightest, each with its
    /// weight. Without weights, the heaviest is the [first tree](Self::first_tree).
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn best_trees(&self) -> Result<BestTrees<'_, 't>, LimitError> {
        let mut chooser = Chooser::new(self, self.expanded());
        let best = Heaviest::new(&mut chooser)?;
        Ok(BestTrees { chooser, best, rankings: FxHashMap::default(), next: Some(0), held: 0 })
    }
}

/// A tree of one node: a derivation, and for each of its ambiguous parts the rank of a tree.
#[derive(Clone, Debug)]
struct Candidate {
    weight: f64,
    /// The derivation's place in the order of preference, which breaks ties.
    preference: usize,
    derivation: usize,
    ranks: Vec<usize>,
}

impl Ord for Candidate {
    fn cmp(&self, other: &Self) -> Ordering {
        let tie = || (other.preference, &other.ranks).cmp(&(self.preference, &self.ranks));
        self.weight.total_cmp(&other.weight).then_with(tie)
    }
}

impl PartialOrd for Candidate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Candidate {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Candidate {}

#[derive(Debug, Default)]
struct Ranking {
    /// The heaviest trees, in order.
    found: Vec<Candidate>,
    /// Holds the next heaviest, once the successors of the last found are in it.
    candidates: BinaryHeap<Candidate>,
    exhausted: bool,
}

/// The iterator of [`Forest::best_trees`]. An item is an error if a limit is reached.
pub struct BestTrees<'f, 't> {
    chooser: Chooser<'f, 't>,
    best: Heaviest<'f>,
    rankings: FxHashMap<NodeId, Ranking>,
    next: Option<usize>,
    /// About how many bytes the rankings hold.
    held: usize,
}

impl<'t> BestTrees<'_, 't> {
    /// The parts of a derivation that may have several trees. The node's arity has been asked for.
    fn ambiguous_parts(
        &self,
        node: NodeId,
        derivation: usize,
    ) -> impl DoubleEndedIterator<Item = NodeId> {
        let derivation = self.chooser.unrolled.derivation(node, derivation);
        derivation.nodes().filter(|&part| self.best.of(part).is_ambiguous)
    }

    /// Whether it is known yet if `node` has a tree of this rank.
    fn is_settled(&self, node: NodeId, rank: usize) -> bool {
        self.rankings.get(&node).is_some_and(|it| it.exhausted || rank < it.found.len())
    }

    fn get(&self, node: NodeId, rank: usize) -> Option<&Candidate> {
        self.rankings.get(&node)?.found.get(rank)
    }

    /// The weight of a derivation with these ranks, if its parts have such trees.
    fn weigh(&self, derivation: StoredDerivation<'_>, ranks: &[usize]) -> Option<f64> {
        let (mut ranks, mut weight) = (ranks.iter(), 0.0);
        for part in derivation.nodes() {
            let best = self.best.of(part);
            weight += match if best.is_ambiguous { *ranks.next()? } else { 0 } {
                0 => best.weight,
                rank => self.get(part, rank)?.weight,
            };
        }
        Some(weight + self.best.of_label(derivation.label))
    }

    fn offer(&mut self, node: NodeId, mut candidate: Candidate) -> Result<(), LimitError> {
        let derivation = self.chooser.unrolled.derivation(node, candidate.derivation);
        let Some(weight) = self.weigh(derivation, &candidate.ranks) else { return Ok(()) };
        candidate.weight = weight;
        // A candidate is in two lists in turn, each with room to spare.
        self.held += 4 * size_of::<Candidate>() + size_of_val(&candidate.ranks[..]);
        self.rankings.entry(node).or_default().candidates.push(candidate);
        self.chooser
            .meter
            .spend(16, || self.held + bytes_of_map(&self.rankings) + self.best.bytes())
    }

    fn settle(&mut self, node: NodeId, rank: usize) -> Result<(), LimitError> {
        let mut demands = vec![(node, rank)];
        while let Some(&(node, rank)) = demands.last() {
            if self.is_settled(node, rank) {
                demands.pop();
                continue;
            }
            if let Some(last) = self.rankings.get(&node).and_then(|it| it.found.last()).cloned() {
                // Raising only the last raised rank and those after it reaches each tuple once.
                let raisable =
                    last.ranks.iter().rposition(|&rank| rank > 0).unwrap_or(0)..last.ranks.len();
                self.chooser.arity(node)?;
                let parts: Vec<_> = self.ambiguous_parts(node, last.derivation).collect();
                let waiting = demands.len();
                let needed = raisable.clone().map(|at| (parts[at], last.ranks[at] + 1));
                demands.extend(needed.filter(|&(part, rank)| !self.is_settled(part, rank)));
                if demands.len() > waiting {
                    continue;
                }
                for at in raisable {
                    let mut successor = last.clone();
                    successor.ranks[at] += 1;
                    self.offer(node, successor)?;
                }
            } else {
                for preference in 0..self.chooser.arity(node)? {
                    let derivation = self.chooser.index(node, preference)?;
                    for part in self.chooser.unrolled.derivation(node, derivation).nodes() {
                        self.best.settle(part, &mut self.chooser)?;
                    }
                    let ranks = vec![0; self.ambiguous_parts(node, derivation).count()];
                    self.offer(node, Candidate { weight: 0.0, preference, derivation, ranks })?;
                }
            }
            let ranking = self.rankings.entry(node).or_default();
            ranking.exhausted = ranking.candidates.is_empty();
            ranking.found.extend(ranking.candidates.pop());
        }
        Ok(())
    }

    fn tree(&mut self, rank: usize) -> Result<Option<(Weight, Tree<'t>)>, LimitError> {
        self.settle(Graph::ROOT, rank)?;
        let Some(weight) = self.get(Graph::ROOT, rank).map(|it| it.weight) else { return Ok(None) };
        let mut choices = Vec::new();
        let mut next = vec![(Graph::ROOT, rank)];
        while let Some((node, rank)) = next.pop() {
            self.settle(node, rank)?;
            let arity = self.chooser.arity(node)?;
            let candidate = self.get(node, rank).expect("a candidate names only trees that exist");
            choices.extend((arity > 1).then_some(candidate.derivation));
            let parts = self.ambiguous_parts(node, candidate.derivation).rev();
            next.extend(parts.zip(candidate.ranks.iter().copied().rev()));
        }
        let mut choices = choices.into_iter();
        let tree = Tree::build(&mut self.chooser, |_, _| Ok(choices.next().unwrap_or_default()))?;
        Ok(Some((Weight(weight), tree)))
    }
}

impl<'t> Iterator for BestTrees<'_, 't> {
    type Item = Result<(Weight, Tree<'t>), LimitError>;

    fn next(&mut self) -> Option<Self::Item> {
        let rank = self.next.take()?;
        let item = self.tree(rank).transpose()?;
        self.next = item.is_ok().then_some(rank + 1);
        Some(item)
    }
}

impl fmt::Debug for BestTrees<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BestTrees").finish_non_exhaustive()
    }
}
