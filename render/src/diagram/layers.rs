//! Ranks for the nodes, and for each edge a chain of dummy vertices on the ranks between its ends.
//!
//! Nodes take the even ranks, so that every edge has a vertex of its own for its label. Here and in
//! the later steps ranks run downwards; a diagram that runs to the right is turned when it is drawn.

use super::{Diagram, Direction, Figure};
use crate::canvas::{Point, point};

/// The font size of an edge's label.
pub(super) const EDGE_FONT: f64 = 14.0;
/// The room that a label takes beside its edge, for each pixel of its own.
pub(super) const LABEL_ROOM: f64 = 1.3;
/// How far a loop stands out from its node.
pub(super) const LOOP_HEIGHT: f64 = 26.0;
/// The length of the arrow at a start node.
pub(super) const START_ARROW: f64 = 28.0;

/// A node, or a dummy vertex where an edge passes a rank. Nodes come first and keep their numbers.
#[derive(Clone, Debug, Default)]
pub(super) struct Vertex {
    pub(super) rank: usize,
    /// The room that it needs to the left and right of its centre, and from top to bottom.
    pub(super) left: f64,
    pub(super) right: f64,
    pub(super) height: f64,
    /// Its neighbours on the ranks before and after.
    pub(super) above: Vec<usize>,
    pub(super) below: Vec<usize>,
}

/// The vertices that an edge passes through. A self-loop has no chain.
#[derive(Debug)]
pub(super) struct Chain {
    pub(super) edge: usize,
    /// From the top down.
    pub(super) vertices: Vec<usize>,
    /// The edge points upwards.
    pub(super) is_reversed: bool,
    /// The index in `vertices` of the one that holds the label.
    pub(super) middle: usize,
}

impl Chain {
    pub(super) fn top(&self) -> usize {
        self.vertices[0]
    }

    pub(super) fn bottom(&self) -> usize {
        self.vertices[self.vertices.len() - 1]
    }
}

#[derive(Debug)]
pub(super) struct Layers {
    pub(super) vertices: Vec<Vertex>,
    pub(super) chains: Vec<Chain>,
    /// The vertices of each rank, from left to right.
    pub(super) ranks: Vec<Vec<usize>>,
}

impl Direction {
    /// Converts a point between the layout, whose ranks run downwards, and the picture. It is its
    /// own inverse.
    pub(super) fn orient(self, at: Point) -> Point {
        match self {
            Self::Down => at,
            Self::Right => point(at.y, at.x),
        }
    }
}

impl Layers {
    pub(super) fn new(diagram: &Diagram) -> Self {
        let rank = ranks(diagram);
        let mut vertices: Vec<_> = (diagram.nodes.iter().zip(&rank))
            .map(|(node, rank)| {
                let Point { x, y: height } = diagram.direction.orient(node.size());
                Vertex { rank: 2 * rank, left: x / 2.0, right: x / 2.0, height, ..<_>::default() }
            })
            .collect();
        let mut chains = Vec::new();
        for (index, edge) in diagram.edges.iter().enumerate() {
            let label = match edge.label.is_empty() {
                true => Point::default(),
                false => diagram.direction.orient(point(edge.label.width(EDGE_FONT), EDGE_FONT)),
            };
            if edge.from == edge.to {
                let vertex = &mut vertices[edge.from];
                vertex.left = vertex.left.max(vertex.right + LOOP_HEIGHT) + LABEL_ROOM * label.x;
                vertex.height = vertex.height.max(label.y);
                continue;
            }
            let is_reversed = rank[edge.from] > rank[edge.to];
            let (top, bottom) =
                if is_reversed { (edge.to, edge.from) } else { (edge.from, edge.to) };
            let mut chain = vec![top];
            for rank in vertices[top].rank + 1..vertices[bottom].rank {
                chain.push(vertices.len());
                vertices.push(Vertex { rank, ..<_>::default() });
            }
            chain.push(bottom);
            for pair in chain.windows(2) {
                vertices[pair[0]].below.push(pair[1]);
                vertices[pair[1]].above.push(pair[0]);
            }
            // The label goes on an odd rank, where there are no nodes. An edge and its opposite
            // have their labels on their outer sides.
            let middle = (chain.len() / 2 - 1) | 1;
            let holder = &mut vertices[chain[middle]];
            *(if is_reversed { &mut holder.right } else { &mut holder.left }) =
                LABEL_ROOM * label.x;
            holder.height = label.y;
            chains.push(Chain { edge: index, vertices: chain, is_reversed, middle });
        }

        // Each rank starts out in depth-first order, in which a tree has no crossing.
        let mut ranks = vec![Vec::new(); vertices.iter().map(|it| it.rank + 1).max().unwrap_or(0)];
        let mut seen = vec![false; vertices.len()];
        let mut next: Vec<_> = (0..diagram.nodes.len()).rev().collect();
        while let Some(vertex) = next.pop() {
            if !std::mem::replace(&mut seen[vertex], true) {
                ranks[vertices[vertex].rank].push(vertex);
                next.extend(vertices[vertex].below.iter().rev());
            }
        }
        if let (Some(last), false) = (ranks.last_mut(), diagram.baseline.is_empty()) {
            last.clone_from(&diagram.baseline);
        }
        Self { vertices, chains, ranks }
    }
}

/// A rank for each node, such that the ends of an edge differ and few edges point upwards.
fn ranks(diagram: &Diagram) -> Vec<usize> {
    let count = diagram.nodes.len();
    let order = reverse_postorder(diagram);
    let mut place = vec![0; count];
    order.iter().enumerate().for_each(|(at, &node)| place[node] = at);
    let (mut above, mut below) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    for edge in diagram.edges.iter().filter(|edge| edge.from != edge.to) {
        let mut ends = [edge.from, edge.to];
        ends.sort_by_key(|&node| place[node]);
        below[ends[0]].push(ends[1]);
        above[ends[1]].push(ends[0]);
    }

    let highest = |rank: &[usize], node: usize| above[node].iter().map(|&it| rank[it] + 1).max();
    let lowest = |rank: &[usize], node: usize| below[node].iter().map(|&it| rank[it] - 1).min();
    let mut rank = vec![0; count];
    for &node in &order {
        rank[node] = highest(&rank, node).unwrap_or(0);
    }
    let on_baseline = |node: &usize| diagram.baseline.contains(node);
    let last = (0..count).map(|node| rank[node] + usize::from(!on_baseline(&node))).max();
    diagram.baseline.iter().for_each(|&node| rank[node] = last.unwrap_or(0));

    // A node sinks if that shortens more edges than it stretches. Over a baseline all sink, so that
    // a phrase lies close to its words, and then each choice rises to the node that offers it.
    for &node in order.iter().rev() {
        if !diagram.baseline.is_empty() || below[node].len() > above[node].len() {
            rank[node] = lowest(&rank, node).unwrap_or(rank[node]);
        }
    }
    for node in (0..count).filter(|&node| matches!(diagram.nodes[node].figure, Figure::Choice(_))) {
        rank[node] = highest(&rank, node).unwrap_or(rank[node]);
    }
    rank
}

/// The nodes in reverse postorder, in which only an edge that closes a cycle points backwards.
fn reverse_postorder(diagram: &Diagram) -> Vec<usize> {
    let count = diagram.nodes.len();
    let mut successors = vec![Vec::new(); count];
    diagram.edges.iter().rev().for_each(|edge| successors[edge.from].push(edge.to));
    let (mut seen, mut finished) = (vec![false; count], Vec::new());
    for root in (0..count).filter(|&node| diagram.nodes[node].is_start).chain(0..count) {
        let mut path = Vec::from_iter((!std::mem::replace(&mut seen[root], true)).then_some(root));
        while let Some(&node) = path.last() {
            match successors[node].pop() {
                Some(next) if !std::mem::replace(&mut seen[next], true) => path.push(next),
                Some(_) => {}
                None => finished.extend(path.pop()),
            }
        }
    }
    finished.reverse();
    finished
}
