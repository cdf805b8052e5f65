//! Sorting each rank so that few edges cross: sweeps by barycentre, then swaps of neighbours.

use super::layers::{Layers, Vertex};

const SWEEPS: usize = 12;
const SWAP_PASSES: usize = 4;

impl Layers {
    pub(super) fn reduce_crossings(&mut self) {
        let count = self.ranks.len();
        let mut places = vec![0; self.vertices.len()];
        self.ranks.iter().for_each(|rank| number(rank, &mut places));
        let mut best = (self.crossings(&places), self.ranks.clone());
        for sweep in 0..SWEEPS {
            if best.0 == 0 {
                break;
            }
            for step in 0..count {
                match sweep % 2 {
                    0 => self.sort(count - 1 - step, &mut places, |vertex| &vertex.below),
                    _ => self.sort(step, &mut places, |vertex| &vertex.above),
                }
            }
            for _ in 0..SWAP_PASSES {
                (0..count).for_each(|rank| self.swap_neighbours(rank, &mut places));
            }
            let crossings = self.crossings(&places);
            if crossings < best.0 {
                best = (crossings, self.ranks.clone());
            }
        }
        self.ranks = best.1;
    }

    /// Sorts a rank by the mean place of each vertex's neighbours. Those with none stay put.
    fn sort(&mut self, rank: usize, places: &mut [usize], side: fn(&Vertex) -> &[usize]) {
        let (vertices, rank) = (&self.vertices, &mut self.ranks[rank]);
        let moves = |vertex: &usize| !side(&vertices[*vertex]).is_empty();
        let mean = |vertex: usize| {
            let neighbours = side(&vertices[vertex]);
            neighbours.iter().map(|&it| places[it]).sum::<usize>() as f64 / neighbours.len() as f64
        };
        let mut moving: Vec<_> = rank.iter().copied().filter(moves).collect();
        moving.sort_by(|&a, &b| mean(a).total_cmp(&mean(b)));
        rank.iter_mut().filter(|it| moves(it)).zip(moving).for_each(|(slot, it)| *slot = it);
        number(rank, places);
    }

    fn swap_neighbours(&mut self, rank: usize, places: &mut [usize]) {
        let rank = &mut self.ranks[rank];
        for at in 1..rank.len() {
            let [a, b] = [rank[at - 1], rank[at]].map(|vertex| &self.vertices[vertex]);
            let inversions = |left: &[usize], right: &[usize]| -> usize {
                let passed = |&a: &usize| right.iter().filter(|&&b| places[a] > places[b]).count();
                left.iter().map(passed).sum()
            };
            let crossings = |left: &Vertex, right: &Vertex| {
                inversions(&left.above, &right.above) + inversions(&left.below, &right.below)
            };
            if crossings(b, a) < crossings(a, b) {
                places.swap(rank[at - 1], rank[at]);
                rank.swap(at - 1, at);
            }
        }
    }

    fn crossings(&self, places: &[usize]) -> usize {
        let mut crossings = 0;
        for rank in &self.ranks {
            // The lower ends of the edges that start further left, in rising order.
            let mut ends: Vec<usize> = Vec::new();
            for &vertex in rank {
                let below = || self.vertices[vertex].below.iter().map(|&it| places[it]);
                for end in below() {
                    crossings += ends.len() - ends.partition_point(|&it| it <= end);
                }
                below().for_each(|end| ends.insert(ends.partition_point(|&it| it <= end), end));
            }
        }
        crossings
    }
}

fn number(rank: &[usize], places: &mut [usize]) {
    rank.iter().enumerate().for_each(|(place, &vertex)| places[vertex] = place);
}
