//! The trees of a forest from the heaviest down: algorithm 3 of Huang and Chiang, "Better k-best
//! parsing" (2005). A node works out its next best tree only when a parent asks for it.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::graph::StoredDerivation;
use super::weight::log_weight;
use super::{Branch, Chooser, Forest, Graph, NodeId, Semiring, Weight};
use crate::compiled::Label;
use crate::store::{bytes_of, bytes_of_map};
use crate::{Grammar, LimitError, Tree};

impl<'t> Forest<'t> {
    /// The trees that go round no cycle, lazily, from the heaviest to the lightest, each with its
    /// weight. Without weights, the heaviest is the [first tree](Self::first_tree).
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn best_trees(&self) -> Result<BestTrees<'_, 't>, LimitError> {
        let chooser = Chooser::unrolled(self)?;
        let mut best = vec![Best::ONE; chooser.graph().nodes().len()];
        self.fold_graph(chooser.graph(), &mut Viterbi(self.grammar()), |node, value| {
            best[node] = *value
        });
        Ok(BestTrees { chooser, best, rankings: FxHashMap::default(), next: Some(0), held: 0 })
    }
}

/// The log weight of a node's heaviest tree, and whether it has others.
#[derive(Clone, Copy, Debug)]
struct Best {
    weight: f64,
    ambiguous: bool,
}

impl Best {
    const ONE: Self = Self { weight: 0.0, ambiguous: false };
}

struct Viterbi<'g>(&'g Grammar);

impl Semiring<'_> for Viterbi<'_> {
    type Value = Best;

    fn one(&mut self) -> Best {
        Best::ONE
    }

    fn add(&mut self, a: Best, b: Best) -> Best {
        Best { weight: a.weight.max(b.weight), ambiguous: true }
    }

    fn multiply(&mut self, left: Best, right: &Best) -> Best {
        Best { weight: left.weight + right.weight, ambiguous: left.ambiguous || right.ambiguous }
    }

    fn node(&mut self, branch: Branch<'_>, children: Best) -> Best {
        let own = log_weight(self.0, branch.rule(), branch.alternative_index());
        Best { weight: children.weight + own, ..children }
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
#[derive(Debug)]
pub struct BestTrees<'f, 't> {
    chooser: Chooser<'f, 't>,
    best: Vec<Best>,
    rankings: FxHashMap<NodeId, Ranking>,
    next: Option<usize>,
    /// About how many bytes the rankings hold.
    held: usize,
}

impl<'t> BestTrees<'_, 't> {
    fn ambiguous_parts(&self, node: NodeId, derivation: usize) -> Vec<NodeId> {
        let derivation = self.chooser.graph().derivation(node, derivation);
        derivation.nodes().filter(|&part| self.best[part].ambiguous).collect()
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
        let (forest, mut ranks) = (self.chooser.forest, ranks.iter());
        let mut weight = 0.0;
        for part in derivation.nodes() {
            weight += match if self.best[part].ambiguous { *ranks.next()? } else { 0 } {
                0 => self.best[part].weight,
                rank => self.get(part, rank)?.weight,
            };
        }
        if let Label::Rule { rule, alternative } = forest.label(derivation.label) {
            weight += log_weight(forest.grammar(), rule, alternative as usize);
        }
        Some(weight)
    }

    fn offer(&mut self, node: NodeId, mut candidate: Candidate) -> Result<(), LimitError> {
        let derivation = self.chooser.graph().derivation(node, candidate.derivation);
        let Some(weight) = self.weigh(derivation, &candidate.ranks) else { return Ok(()) };
        candidate.weight = weight;
        // A candidate is in two lists in turn, each with room to spare.
        self.held += 4 * size_of::<Candidate>() + size_of_val(&candidate.ranks[..]);
        self.rankings.entry(node).or_default().candidates.push(candidate);
        self.chooser
            .meter
            .spend(16, || self.held + bytes_of_map(&self.rankings) + bytes_of(&self.best))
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
                let parts = self.ambiguous_parts(node, last.derivation);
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
                    let ranks = vec![0; self.ambiguous_parts(node, derivation).len()];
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
            let candidate = self.get(node, rank).expect("a candidate names only trees that exist");
            choices.extend((self.chooser.graph().arity(node) > 1).then_some(candidate.derivation));
            let parts = self.ambiguous_parts(node, candidate.derivation).into_iter();
            next.extend(parts.zip(candidate.ranks.iter().copied()).rev());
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
