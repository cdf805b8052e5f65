//! A tree by its number, and so a uniformly random one.

use std::fmt;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::count::{Counting, Natural};
use super::fold::{Fold, Shared};
use super::{Chooser, Count, Forest, Graph, NodeId};
use crate::store::Rng;
use crate::{LimitError, Tree};

impl<'t> Forest<'t> {
    /// The tree that [`trees`](Self::trees) yields after `index` others, found without visiting
    /// them. It is `None` if there are no more.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn nth_tree(&self, index: impl Into<Count>) -> Result<Option<Tree<'t>>, LimitError> {
        let (index, mut numbering) = (index.into(), Numbering::new(self)?);
        let index = index.finite().filter(|&index| *index < numbering.total);
        index.map(|index| numbering.tree(index.clone())).transpose()
    }

    /// An endless stream of trees, each drawn uniformly from those that go round no cycle. One
    /// seed gives one stream, on every machine and engine.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn random_trees(&self, seed: u64) -> Result<RandomTrees<'_, 't>, LimitError> {
        Ok(RandomTrees { numbering: Numbering::new(self)?, rng: Rng::new(seed) })
    }
}

#[derive(Debug)]
struct Numbering<'f, 't> {
    chooser: Chooser<'f, 't>,
    /// The number of trees of each node that has more than one.
    counts: FxHashMap<NodeId, BigUint>,
    total: BigUint,
}

impl<'f, 't> Numbering<'f, 't> {
    fn new(forest: &'f Forest<'t>) -> Result<Self, LimitError> {
        let mut chooser = Chooser::new(forest, forest.graph());
        let (mut counts, mut bytes) = (FxHashMap::default(), 0);
        let shared = Shared::new(forest, &chooser.unrolled);
        let mut fold = Fold { forest, unrolled: &mut chooser.unrolled, shared, sees_text: false };
        let total = fold.run(Graph::ROOT, &mut Counting, &mut chooser.meter, |node, count| {
            if !matches!(count, Natural::Small(1)) {
                let count = count.clone().into_big();
                bytes += 8 * count.iter_u64_digits().len() + 2 * size_of::<(NodeId, BigUint)>();
                counts.insert(node, count);
            }
            bytes
        })?;
        Ok(Self { chooser, counts, total: total.into_big() })
    }

    /// `index` counts among the `left` trees that agree with the choices made so far. Each
    /// derivation of the next ambiguous node takes a block of them, in proportion to its own trees.
    fn tree(&mut self, mut index: BigUint) -> Result<Tree<'t>, LimitError> {
        let mut left = self.total.clone();
        Tree::build(&mut self.chooser, |chooser, node| {
            chooser.meter.count(left.iter_u64_digits().len());
            let elsewhere = &left / &self.counts[&node];
            let mut rank = 0;
            loop {
                let stored = chooser.index(node, rank)?;
                let parts = chooser.unrolled.derivation(node, stored).nodes();
                left = parts
                    .filter_map(|part| self.counts.get(&part))
                    .fold(elsewhere.clone(), |a, b| a * b);
                if index < left {
                    return Ok(stored);
                }
                index -= &left;
                rank += 1;
            }
        })
    }
}

/// The iterator of [`Forest::random_trees`]. An item is an error if a limit is reached.
pub struct RandomTrees<'f, 't> {
    numbering: Numbering<'f, 't>,
    rng: Rng,
}

impl<'t> Iterator for RandomTrees<'_, 't> {
    type Item = Result<Tree<'t>, LimitError>;

    fn next(&mut self) -> Option<Self::Item> {
        let bits = self.numbering.total.bits();
        let words = bits.div_ceil(32);
        loop {
            let random = BigUint::new((0..words).map(|_| self.rng.word()).collect());
            let index = random >> (words * 32 - bits);
            if index < self.numbering.total {
                return Some(self.numbering.tree(index));
            }
        }
    }
}

impl fmt::Debug for RandomTrees<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RandomTrees").finish_non_exhaustive()
    }
}
