//! Directed graphs as DOT, and as SVG with no help from Graphviz.
//!
//! The layout is Sugiyama's: `layers` puts the nodes in ranks and threads each edge through the
//! ranks between its ends, `order` sorts each rank so that few edges cross, `place` gives
//! coordinates, and `route` draws each edge as a smooth curve. Over a line of words, `baseline`
//! gives the order and the coordinates.
//!
//! # Why this is not a dependency
//!
//! A forest is read from its sentence: the words in order on one line, each phrase above its words,
//! and each derivation's dot just below its node. General layout crates have no such constraints.
//! `graphlay` 0.3 shuffles the words. `dagre` 0.1 draws automata and small forests about as well as
//! this module, but moves phrases and dots away from where they belong, and runs the edges of a
//! dense forest together. Both take over ten times as long on a forest.

mod baseline;
mod dot;
mod figure;
mod layers;
mod order;
mod place;
mod route;
mod svg;

pub use figure::Figure;

use super::label::Label;

/// A graph to draw. Its texts may hold anything: they are escaped and shortened here.
///
/// The layout takes time in proportion to edges times ranks, so [`cut`](Self::cut) a large graph.
#[derive(Debug)]
pub struct Diagram {
    title: Label,
    direction: Direction,
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    notes: Vec<Label>,
    /// The nodes that lie on the last rank, in this order. No edge leaves them.
    baseline: Vec<usize>,
}

/// The way that most edges point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// As in a tree, where only an edge that points upwards needs an arrowhead.
    Down,
    /// As in an automaton.
    Right,
}

#[derive(Debug)]
struct Node {
    figure: Figure,
    label: Label,
    /// A second line, in small type.
    detail: Label,
    /// It is marked as the start, by an arrow with no source.
    is_start: bool,
    /// Some of what it leads to is not drawn.
    is_cut: bool,
}

#[derive(Debug)]
struct Edge {
    from: usize,
    to: usize,
    label: Label,
}

impl Diagram {
    /// An empty graph. The title is not drawn: it is for screen readers and tooltips.
    pub fn new(title: &str, direction: Direction) -> Self {
        Self {
            title: Label::line(title),
            direction,
            nodes: Vec::new(),
            edges: Vec::new(),
            notes: Vec::new(),
            baseline: Vec::new(),
        }
    }

    /// Adds a node and returns its number. Numbers count from zero, and the layout starts there.
    pub fn node(&mut self, figure: Figure, label: &str) -> usize {
        self.labelled(figure, Label::new(label), Label::default())
    }

    /// Adds an edge, whose label may be empty. Loops and parallel edges are welcome.
    pub fn edge(&mut self, from: usize, to: usize, label: &str) {
        self.edges.push(Edge { from, to, label: Label::new(label) });
    }

    /// Marks a node as the start, by an arrow with no source.
    pub fn mark_start(&mut self, node: usize) {
        self.nodes[node].is_start = true;
    }

    /// Adds a line of small type beneath the drawing.
    pub fn note(&mut self, text: &str) {
        self.notes.push(Label::line(text));
    }

    /// Keeps the first `nodes` nodes and the first `edges` edges among them. If that loses anything,
    /// a note says so, and nodes that lost an edge are dashed.
    pub fn cut(&mut self, nodes: usize, edges: usize) {
        let whole = (self.nodes.len(), self.edges.len());
        self.nodes.truncate(nodes);
        self.baseline.retain(|&node| node < nodes);
        for edge in std::mem::take(&mut self.edges) {
            if edge.from.max(edge.to) < nodes && self.edges.len() < edges {
                self.edges.push(edge);
            } else if let Some(node) = self.nodes.get_mut(edge.from) {
                node.is_cut = true;
            }
        }
        let (nodes, edges) = (self.nodes.len(), self.edges.len());
        if (nodes, edges) != whole {
            self.note(&format!(
                "Cut to {nodes} of {} nodes and {edges} of {} edges. Dashed nodes have more edges.",
                whole.0, whole.1
            ));
        }
    }

    /// Adds a node with a second line, in small type.
    pub(super) fn labelled(&mut self, figure: Figure, label: Label, detail: Label) -> usize {
        self.nodes.push(Node { figure, label, detail, is_start: false, is_cut: false });
        self.nodes.len() - 1
    }

    pub(super) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn set_detail(&mut self, node: usize, detail: Label) {
        self.nodes[node].detail = detail;
    }

    /// Dashes a node, since some of what it leads to is not drawn.
    pub(super) fn mark_cut(&mut self, node: usize) {
        self.nodes[node].is_cut = true;
    }

    /// Lines up nodes that no edge leaves on the last rank, in this order.
    pub(super) fn set_baseline(&mut self, nodes: Vec<usize>) {
        self.baseline = nodes;
    }

    /// The colour of an edge: that of the choice at one of its ends.
    fn colour(&self, edge: &Edge) -> Option<usize> {
        [edge.from, edge.to].into_iter().find_map(|node| self.nodes[node].figure.colour())
    }
}
