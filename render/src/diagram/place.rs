//! Coordinates for the vertices.
//!
//! One rank at a time moves as close to its vertices' target positions as its order and their
//! widths allow, which is an isotonic regression.

use super::layers::Layers;
use super::{Diagram, Direction};
use crate::canvas::{Point, point};

const SWEEPS: usize = 120;

/// A target position, as the weighted mean of several.
#[derive(Clone, Copy)]
pub(super) struct WeightedMean {
    sum: f64,
    weight: f64,
}

impl WeightedMean {
    pub(super) fn new(value: f64, weight: f64) -> Self {
        Self { sum: value * weight, weight }
    }

    fn and(self, other: Self) -> Self {
        Self { sum: self.sum + other.sum, weight: self.weight + other.weight }
    }

    fn mean(self) -> f64 {
        self.sum / self.weight
    }
}

impl Layers {
    /// Orders the ranks, and returns the centre of each vertex.
    pub(super) fn place(&mut self, diagram: &Diagram) -> Vec<Point> {
        let xs = if diagram.baseline.is_empty() {
            self.reduce_crossings();
            self.relax(diagram)
        } else {
            self.centre_over_baseline(diagram)
        };

        let gap = if diagram.direction == Direction::Down { 14.0 } else { 24.0 };
        let mut centres = vec![Point::default(); xs.len()];
        let mut top = 0.0;
        for rank in &self.ranks {
            // Edges that run far sideways need more height to be told apart.
            let runs = rank.iter().flat_map(|&vertex| {
                let (xs, above) = (&xs, &self.vertices[vertex].above);
                above.iter().map(move |&other| (xs[other] - xs[vertex]).abs())
            });
            top += (0.25 * runs.fold(0.0, f64::max)).clamp(gap, 3.0 * gap);
            let height = rank.iter().map(|&it| self.vertices[it].height).fold(0.0, f64::max);
            rank.iter().for_each(|&it| centres[it] = point(xs[it], top + height / 2.0));
            top += height;
        }
        centres
    }

    /// Lets the edges pull like springs. In the later sweeps a spring stiffens as it nears the
    /// vertical, and so snaps to it.
    fn relax(&self, diagram: &Diagram) -> Vec<f64> {
        let mut xs = vec![0.0; self.vertices.len()];
        for sweep in 0..SWEEPS {
            for rank in self.ranks.iter().chain(self.ranks.iter().rev()) {
                self.fit_rank(diagram, rank, &mut xs, |vertex, xs| {
                    let (here, own) = (xs[vertex], &self.vertices[vertex]);
                    let pull = |&other: &usize| {
                        let length =
                            if sweep < SWEEPS / 2 { 1.0 } else { (xs[other] - here).abs() };
                        WeightedMean::new(xs[other], 1.0 / length.max(0.1))
                    };
                    own.above
                        .iter()
                        .chain(&own.below)
                        .map(pull)
                        .fold(WeightedMean::new(here, 1e-6), WeightedMean::and)
                });
            }
        }
        xs
    }

    /// How far each vertex of a rank lies from the first when the gaps between them are least.
    pub(super) fn tight_offsets(&self, diagram: &Diagram, rank: &[usize]) -> Vec<f64> {
        let mut offsets = vec![0.0; rank.len()];
        for at in 1..rank.len() {
            let (a, b) = (rank[at - 1], rank[at]);
            let gap = match [a, b].map(|vertex| vertex < diagram.nodes.len()) {
                [true, true] => 26.0,
                [false, false] if diagram.direction == Direction::Down => 7.0,
                [false, false] => 22.0,
                _ => 17.0,
            };
            offsets[at] = offsets[at - 1] + self.vertices[a].right + gap + self.vertices[b].left;
        }
        offsets
    }

    /// Moves each vertex of a rank as close to its `target` as it can go without overlapping a
    /// neighbour, by the pool adjacent violators algorithm.
    pub(super) fn fit_rank(
        &self,
        diagram: &Diagram,
        rank: &[usize],
        xs: &mut [f64],
        target: impl Fn(usize, &[f64]) -> WeightedMean,
    ) {
        let offsets = self.tight_offsets(diagram, rank);
        // Runs of vertices that touch, each with its target shift from `offsets` and its length.
        let mut pools: Vec<(WeightedMean, usize)> = Vec::new();
        for (&vertex, offset) in rank.iter().zip(&offsets) {
            let own = target(vertex, xs);
            let (mut shift, mut count) = (WeightedMean::new(own.mean() - offset, own.weight), 1);
            while let Some((pool, size)) = pools.pop_if(|(pool, _)| pool.mean() > shift.mean()) {
                (shift, count) = (shift.and(pool), count + size);
            }
            pools.push((shift, count));
        }
        let shifts = pools.iter().flat_map(|&(pool, size)| std::iter::repeat_n(pool.mean(), size));
        for ((&vertex, offset), shift) in rank.iter().zip(&offsets).zip(shifts) {
            xs[vertex] = offset + shift;
        }
    }
}
