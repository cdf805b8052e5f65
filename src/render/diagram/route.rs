//! The curve of each edge.

use super::layers::{Chain, Layers};
use super::{Diagram, Direction};
use crate::render::canvas::{Curve, Point, point};

/// How far an edge may stray from its vertices in order to run straight.
const SLACK: f64 = 9.0;
/// A label longer than this gets a level stretch of its edge.
const SHORT_LABEL: f64 = 30.0;

impl Layers {
    /// The curves of an edge from its tail to its head, as the picture has them. Where the edge aims
    /// at the centre of a node, they run on beneath it.
    pub(super) fn route(&self, diagram: &Diagram, chain: &Chain, centres: &[Point]) -> Vec<Curve> {
        let mut points: Vec<_> = chain.vertices.iter().map(|&vertex| centres[vertex]).collect();
        let last = points.len() - 1;
        for (end, side) in [(0, 0.5), (last, -0.5)] {
            let node = &diagram.nodes[chain.vertices[end]];
            if diagram.direction == Direction::Down && !node.figure.is_round() {
                points[end].y += side * node.size().y;
            }
        }

        // Edges between the same two nodes must not straighten into one line.
        let ends = |chain: &Chain| (chain.vertices[0], chain.vertices[chain.vertices.len() - 1]);
        let has_twin =
            self.chains.iter().any(|it| it.edge != chain.edge && ends(it) == ends(chain));
        let label = self.vertices[chain.vertices[chain.middle]].height;
        let pinned = (has_twin || label > 0.0).then_some(chain.middle);
        let mut knots = Vec::new();
        for index in corners(&points, pinned) {
            let at = points[index];
            if index == chain.middle && label > SHORT_LABEL {
                knots.extend([-0.4, 0.4].map(|side| point(at.x, at.y + side * label)));
            } else {
                knots.push(at);
            }
        }

        let mut curves = smooth(&knots);
        if chain.is_reversed {
            curves.reverse();
            curves.iter_mut().for_each(|curve| curve.reverse());
        }
        curves.into_iter().map(|curve| curve.map(|at| diagram.direction.turn(at))).collect()
    }
}

/// The indices of the points that a line must bend at to pass near them all (Douglas and Peucker).
fn corners(points: &[Point], pinned: Option<usize>) -> Vec<usize> {
    let mut kept = vec![0];
    let mut goals: Vec<_> = [points.len() - 1].into_iter().chain(pinned).collect();
    while let Some(&goal) = goals.last() {
        let from = kept[kept.len() - 1];
        let (a, b) = (points[from], points[goal]);
        let stray = |index: usize| {
            let at = points[index];
            (a.towards(b, (at.y - a.y) / (b.y - a.y)).x - at.x).abs()
        };
        match (from + 1..goal).max_by(|&a, &b| stray(a).total_cmp(&stray(b))) {
            Some(worst) if stray(worst) > SLACK && goal - from > 2 => goals.push(worst),
            _ => kept.extend(goals.pop()),
        }
    }
    kept
}

/// A spline through points that descend, which never swings out beyond them (Fritsch and Butland).
fn smooth(knots: &[Point]) -> Vec<Curve> {
    let chords: Vec<_> =
        knots.windows(2).map(|it| (it[1].x - it[0].x) / (it[1].y - it[0].y)).collect();
    let mut slopes = vec![chords[0]; knots.len()];
    for (slope, pair) in slopes[1..].iter_mut().zip(chords.windows(2)) {
        let product = pair[0] * pair[1];
        *slope = if product > 0.0 { 2.0 * product / (pair[0] + pair[1]) } else { 0.0 };
    }
    if let [first, .., last] = chords[..] {
        slopes[0] = 1.5 * first - 0.5 * slopes[1];
        slopes[chords.len()] = 1.5 * last - 0.5 * slopes[chords.len() - 1];
    }
    let curve = |(ends, slopes): (&[Point], &[f64])| {
        let third = (ends[1].y - ends[0].y) / 3.0;
        let [out, back] = [slopes[0], slopes[1]].map(|slope| point(slope, 1.0) * third);
        [ends[0], ends[0] + out, ends[1] - back, ends[1]]
    };
    knots.windows(2).zip(slopes.windows(2)).map(curve).collect()
}

/// What is left of a curve after it has come out of a region. If it starts outside, that is all.
pub(super) fn after_leaving(curve: Curve, inside: impl Fn(Point) -> bool) -> Curve {
    let rest = |t: f64| {
        let [a, b, c, d] = curve;
        let [ab, bc, cd] = [a.towards(b, t), b.towards(c, t), c.towards(d, t)];
        let [abc, bcd] = [ab.towards(bc, t), bc.towards(cd, t)];
        [abc.towards(bcd, t), bcd, cd, d]
    };
    if !inside(curve[0]) {
        return curve;
    }
    let (mut within, mut without) = (0.0, 1.0);
    for _ in 0..16 {
        let middle = (within + without) / 2.0;
        *(if inside(rest(middle)[0]) { &mut within } else { &mut without }) = middle;
    }
    rest(within)
}

/// What is left of a curve before it goes into a region.
pub(super) fn before_entering(mut curve: Curve, inside: impl Fn(Point) -> bool) -> Curve {
    curve.reverse();
    curve = after_leaving(curve, inside);
    curve.reverse();
    curve
}
