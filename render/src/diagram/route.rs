//! The curve of each edge: one arc where that will do, or else a spline through its vertices.

use super::layers::{Chain, Layers, Vertex};
use super::{Diagram, Direction};
use crate::canvas::{Curve, Point, point};

/// How far an edge may stray from its vertices in order to run straight.
const TOLERANCE: f64 = 6.0;
/// How close an edge may come to a node that it passes.
const CLEARANCE: f64 = 6.0;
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
            if diagram.direction == Direction::Down && !node.figure.is_round() && !chain.is_reversed
            {
                points[end].y += side * node.size().y;
            }
        }

        // Edges between the same two nodes must not straighten into one line.
        let is_parallel = |it: &&Chain| (it.top(), it.bottom()) == (chain.top(), chain.bottom());
        let has_parallel = self.chains.iter().filter(is_parallel).count() > 1;
        let between = self.vertices[chain.top()].rank + 1..self.vertices[chain.bottom()].rank;
        let nodes = self.ranks[between].iter().flatten().filter(|&&it| it < diagram.nodes.len());
        // A node's loops lie to its left.
        let obstacle = |&node: &usize| {
            let Vertex { left, right, height, .. } = self.vertices[node];
            let centre = centres[node] + point((right - left) / 2.0, 0.0);
            Obstacle { centre, size: point(left + right, height) }
        };
        let obstacles: Vec<_> = nodes.map(obstacle).collect();

        // Labels are placed at dummy vertices, so an edge that left its own could cross a label.
        let may_leave_vertices =
            !has_parallel && diagram.edges.iter().all(|edge| edge.label.is_empty());
        let mut curves = match may_leave_vertices
            .then(|| single_arc(points[0], points[last], &obstacles))
            .flatten()
        {
            Some(curve) => vec![curve],
            None => smooth(&self.knots(chain, &points, has_parallel, &obstacles)),
        };
        if chain.is_reversed {
            curves.reverse();
            curves.iter_mut().for_each(|curve| curve.reverse());
        }
        curves.into_iter().map(|curve| curve.map(|at| diagram.direction.orient(at))).collect()
    }

    /// The knots of a line that follows an edge's vertices, which lie at `points`.
    fn knots(
        &self,
        chain: &Chain,
        points: &[Point],
        has_parallel: bool,
        obstacles: &[Obstacle],
    ) -> Vec<Point> {
        // For each vertex that the edge must pass through, how far it runs straight down there.
        let mut pins = vec![None; points.len()];
        let label = self.vertices[chain.vertices[chain.middle]].height;
        if label > 0.0 || has_parallel {
            pins[chain.middle] = Some(if label > SHORT_LABEL { 0.8 * label } else { 0.0 });
        }
        loop {
            let knots = knots_of(points, &pins);
            let x = |y: f64| {
                let after = knots.partition_point(|knot| knot.y < y).clamp(1, knots.len() - 1);
                x_at(knots[after - 1], knots[after], y)
            };
            let mut hits = obstacles
                .iter()
                .filter(|it| it.is_hit_by(x))
                .map(|it| (points.partition_point(|at| at.y < it.centre.y), Some(0.8 * it.size.y)));
            match hits.find(|&(index, height)| pins[index] < height) {
                Some((index, height)) => pins[index] = height,
                None => return knots,
            }
        }
    }
}

/// A node on a rank that an edge passes.
struct Obstacle {
    centre: Point,
    size: Point,
}

impl Obstacle {
    /// Whether a line comes too close, given its `x` at each `y`.
    fn is_hit_by(&self, x: impl Fn(f64) -> f64) -> bool {
        let offsets =
            [-0.5, 0.0, 0.5].map(|it| x(self.centre.y + it * self.size.y) - self.centre.x);
        let reach = self.size.x / 2.0 + CLEARANCE;
        offsets.iter().any(|&it| it < reach) && offsets.iter().any(|&it| it > -reach)
    }
}

/// The straightest single arc that misses every obstacle, if a gentle one does.
fn single_arc(from: Point, to: Point, obstacles: &[Obstacle]) -> Option<Curve> {
    let most = (0.6 * (to - from).length()).min(150.0);
    let bends = (0..).map(|step| 6.0 * f64::from(step)).take_while(|&bend| bend <= most);
    let shapes = [(1.0, 1.0), (-1.0, -1.0), (1.5, 0.0), (-1.5, 0.0), (0.0, 1.5), (0.0, -1.5)];
    let mut curves = bends.flat_map(|bend| {
        let control =
            move |third: f64, side: f64| from.towards(to, third / 3.0) + point(side * bend, 0.0);
        shapes.map(|(upper, lower)| [from, control(1.0, upper), control(2.0, lower), to])
    });
    curves.find(|&curve| {
        let x = |y: f64| rest_of(curve, (y - from.y) / (to.y - from.y))[0].x;
        !obstacles.iter().any(|obstacle| obstacle.is_hit_by(x))
    })
}

fn x_at(a: Point, b: Point, y: f64) -> f64 {
    a.towards(b, (y - a.y) / (b.y - a.y)).x
}

/// The points that a line must bend at to pass through the pinned ones, and near the rest (Douglas
/// and Peucker).
fn knots_of(points: &[Point], pins: &[Option<f64>]) -> Vec<Point> {
    let mut kept = vec![0];
    let pinned = (0..points.len()).rev().filter(|&index| pins[index].is_some());
    let mut goals: Vec<_> = [points.len() - 1].into_iter().chain(pinned).collect();
    while let Some(&goal) = goals.last() {
        let from = kept[kept.len() - 1];
        let stray =
            |at: usize| (x_at(points[from], points[goal], points[at].y) - points[at].x).abs();
        match (from + 1..goal).max_by(|&a, &b| stray(a).total_cmp(&stray(b))) {
            Some(worst) if stray(worst) > TOLERANCE && goal - from > 2 => goals.push(worst),
            _ => kept.extend(goals.pop()),
        }
    }
    let knots = kept.into_iter().flat_map(|index| {
        let half = point(0.0, pins[index].unwrap_or(0.0) / 2.0);
        [points[index] - half, points[index] + half]
    });
    let mut knots: Vec<_> = knots.collect();
    knots.dedup();
    knots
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

/// A curve from its parameter `t` on (de Casteljau).
fn rest_of([a, b, c, d]: Curve, t: f64) -> Curve {
    let [ab, bc, cd] = [a.towards(b, t), b.towards(c, t), c.towards(d, t)];
    let [abc, bcd] = [ab.towards(bc, t), bc.towards(cd, t)];
    [abc.towards(bcd, t), bcd, cd, d]
}

/// What is left of a curve after it has come out of a region. If it starts outside, that is all.
pub(super) fn after_leaving(curve: Curve, inside: impl Fn(Point) -> bool) -> Curve {
    if !inside(curve[0]) {
        return curve;
    }
    let (mut within, mut without) = (0.0, 1.0);
    for _ in 0..16 {
        let middle = (within + without) / 2.0;
        *(if inside(rest_of(curve, middle)[0]) { &mut within } else { &mut without }) = middle;
    }
    rest_of(curve, within)
}

/// What is left of a curve before it goes into a region.
pub(super) fn before_entering(mut curve: Curve, inside: impl Fn(Point) -> bool) -> Curve {
    curve.reverse();
    curve = after_leaving(curve, inside);
    curve.reverse();
    curve
}
