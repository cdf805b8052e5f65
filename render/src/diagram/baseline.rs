//! Order and coordinates for a diagram that stands on a line of words.
//!
//! A reader looks for a phrase above its words. So each node is centred over its children and each
//! edge runs straight where it can, even if another order would have fewer crossings.

use super::Diagram;
use super::layers::Layers;
use super::place::WeightedMean;

/// Rounds that sort each rank by where its vertices would lie, and rounds that only smooth edges.
const SORTING_ROUNDS: usize = 4;
const SMOOTHING_ROUNDS: usize = 20;
/// The weight of a node's target position, where that of an edge's dummy vertex is 1.
const NODE_WEIGHT: f64 = 50.0;

impl Layers {
    /// Orders the ranks, and returns how far to the right each vertex lies.
    pub(super) fn centre_over_baseline(&mut self, diagram: &Diagram) -> Vec<f64> {
        let count = diagram.nodes.len();
        let mut children = vec![Vec::new(); count];
        for chain in self.chains.iter().filter(|chain| !chain.is_reversed) {
            children[chain.top()].push(chain.bottom());
        }
        // Only a node on a cycle has no children, and it stays by the edge that leads to it.
        let over_children = |layers: &Self, node: usize, xs: &[f64]| {
            let places = || children[node].iter().map(|&child| xs[child]);
            match places().reduce(f64::min).zip(places().reduce(f64::max)) {
                Some((left, right)) => (left + right) / 2.0,
                None => layers.vertices[node].above.first().map_or(0.0, |&edge| xs[edge]),
            }
        };

        let mut xs = self.spread_words(diagram, &children);
        let upper = self.ranks.len() - 1;
        for round in 0..SORTING_ROUNDS + SMOOTHING_ROUNDS {
            if round < SORTING_ROUNDS {
                self.straighten(&mut xs);
            }
            for index in (0..upper).rev() {
                let mut rank = std::mem::take(&mut self.ranks[index]);
                for &vertex in &rank {
                    let own = &self.vertices[vertex];
                    if vertex < count {
                        xs[vertex] = over_children(self, vertex, &xs);
                    } else if round >= SORTING_ROUNDS {
                        xs[vertex] = (xs[own.above[0]] + xs[own.below[0]]) / 2.0;
                    }
                }
                // In the first round the edges have no places yet.
                if round > 0 {
                    if round < SORTING_ROUNDS {
                        rank.sort_by(|&a, &b| xs[a].total_cmp(&xs[b]));
                    }
                    let weight = |vertex| if vertex < count { NODE_WEIGHT } else { 1.0 };
                    self.fit_rank(diagram, &rank, &mut xs, |it, xs| {
                        WeightedMean::new(xs[it], weight(it))
                    });
                }
                self.ranks[index] = rank;
            }
        }
        xs
    }

    /// Places the words. Each is as wide as any node that covers just that word, and the line is
    /// stretched to be wider than the widest rank.
    fn spread_words(&mut self, diagram: &Diagram, children: &[Vec<usize>]) -> Vec<f64> {
        let mut only_word = vec![None; children.len()];
        diagram.baseline.iter().for_each(|&word| only_word[word] = Some(word));
        for &node in self.ranks.iter().rev().flatten().filter(|&&it| it < children.len()) {
            if let [child] = children[node][..]
                && let Some(word) = only_word[child]
            {
                only_word[node] = Some(word);
                let half = self.vertices[word].left.max(self.vertices[node].left);
                (self.vertices[word].left, self.vertices[word].right) = (half, half);
            }
        }
        let width =
            |rank: &Vec<usize>| self.tight_offsets(diagram, rank).last().copied().unwrap_or(0.0);
        let widest = self.ranks.iter().rev().skip(1).map(width).fold(0.0, f64::max);
        let stretch = (1.5 * widest / width(&diagram.baseline).max(1.0)).max(1.0);
        let mut xs = vec![0.0; self.vertices.len()];
        for (&word, x) in
            diagram.baseline.iter().zip(self.tight_offsets(diagram, &diagram.baseline))
        {
            xs[word] = stretch * x;
        }
        xs
    }

    /// Puts the vertices of each edge on the line between its ends.
    fn straighten(&self, xs: &mut [f64]) {
        for chain in &self.chains {
            let (top, steps) = (xs[chain.top()], chain.vertices.len() - 1);
            let step = (xs[chain.bottom()] - top) / steps as f64;
            (1..steps).for_each(|index| xs[chain.vertices[index]] = top + step * index as f64);
        }
    }
}
