//! Coordinates for the vertices.
//!
//! Edges pull like springs. One rank at a time moves to where their pull is least, as far as its
//! order and its vertices' widths allow, which is an isotonic regression.

use super::layers::Layers;
use super::{Diagram, Direction};
use crate::render::canvas::{Point, point};

const SWEEPS: usize = 120;

impl Layers {
    /// The centre of each vertex.
    pub(super) fn place(&self, diagram: &Diagram) -> Vec<Point> {
        let is_node = |vertex: usize| vertex < diagram.nodes.len();
        let (rank_gap, node_gap, edge_gap) = match diagram.direction {
            Direction::Down => (15.0, 22.0, 12.0),
            Direction::Right => (24.0, 26.0, 18.0),
        };
        let mut centres = vec![Point::default(); self.vertices.len()];
        // For each vertex, how far from the first of its rank it lies when the rank is packed.
        let mut packed = vec![0.0; self.vertices.len()];
        for rank in &self.ranks {
            for pair in rank.windows(2) {
                let (a, b) = (pair[0], pair[1]);
                let gap = if is_node(a) && is_node(b) { node_gap } else { edge_gap };
                packed[b] = packed[a] + self.vertices[a].right + gap + self.vertices[b].left;
            }
            let width = rank.last().map_or(0.0, |&last| packed[last]);
            rank.iter().for_each(|&it| centres[it] = point(packed[it] - width / 2.0, 0.0));
        }

        for sweep in 0..SWEEPS {
            // In the later sweeps a spring stiffens as it nears the vertical, and so snaps to it.
            let snaps = diagram.baseline.is_empty() && sweep >= SWEEPS / 2;
            for rank in self.ranks.iter().chain(self.ranks.iter().rev()) {
                let wishes = rank.iter().map(|&vertex| {
                    let (here, own) = (centres[vertex].x, &self.vertices[vertex]);
                    let mut wish = Wish { sum: 1e-6 * (here - packed[vertex]), weight: 1e-6 };
                    for &other in own.above.iter().chain(&own.below) {
                        let there = centres[other].x;
                        let weight = if snaps { 1.0 / (there - here).abs().max(0.1) } else { 1.0 };
                        wish.sum += weight * (there - packed[vertex]);
                        wish.weight += weight;
                    }
                    wish
                });
                for (&vertex, shift) in rank.iter().zip(rising(wishes)) {
                    centres[vertex].x = packed[vertex] + shift;
                }
            }
        }

        let mut top = 0.0;
        for rank in &self.ranks {
            let height = rank.iter().map(|&it| self.vertices[it].height).fold(0.0, f64::max);
            // Edges that run far sideways need more height to be told apart.
            let run = |&it: &usize| {
                let here = centres[it].x;
                self.vertices[it]
                    .above
                    .iter()
                    .map(|&up| (centres[up].x - here).abs())
                    .fold(0.0, f64::max)
            };
            top += (0.2 * rank.iter().map(run).fold(0.0, f64::max)).clamp(rank_gap, 3.0 * rank_gap);
            rank.iter().for_each(|&it| centres[it].y = top + height / 2.0);
            top += height;
        }
        centres
    }
}

/// A weighted mean of wanted values.
#[derive(Clone, Copy)]
struct Wish {
    sum: f64,
    weight: f64,
}

/// The values that never fall and lie closest to the wishes, by pooling adjacent violators.
fn rising(wishes: impl Iterator<Item = Wish>) -> Vec<f64> {
    let mean = |wish: Wish| wish.sum / wish.weight;
    let mut pools: Vec<(Wish, usize)> = Vec::new();
    for mut wish in wishes {
        let mut count = 1;
        while let Some((pool, size)) = pools.pop_if(|(pool, _)| mean(*pool) > mean(wish)) {
            wish = Wish { sum: wish.sum + pool.sum, weight: wish.weight + pool.weight };
            count += size;
        }
        pools.push((wish, count));
    }
    pools.into_iter().flat_map(|(pool, size)| std::iter::repeat_n(mean(pool), size)).collect()
}
