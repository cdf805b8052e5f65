//! Drawing a diagram.

use super::layers::{EDGE_FONT, LABEL_ROOM, LOOP_HEIGHT, Layers, START_ARROW};
use super::route::{after_leaving, before_entering};
use super::{Diagram, Direction, Edge, Figure, Node};
use crate::canvas::{Canvas, Curve, Point, SMALL, point};

const ARROWHEAD: f64 = 9.0;

impl Diagram {
    /// The graph as an SVG document.
    pub fn to_svg(&self) -> String {
        let mut layers = Layers::new(self);
        let placed = layers.place(self);
        let centres = placed.iter().map(|&at| self.direction.orient(at)).collect();
        let mut drawing = Drawing { diagram: self, centres, canvas: Canvas::default() };

        for chain in &layers.chains {
            let edge = &self.edges[chain.edge];
            let has_head = chain.is_reversed || self.direction == Direction::Right;
            drawing.edge(edge, layers.route(self, chain, &placed), has_head);
            let [before, at, after] =
                [0, 1, 2].map(|it| placed[chain.vertices[chain.middle + it - 1]]);
            let slope = ((after.x - before.x) / (after.y - before.y)).abs();
            drawing.label(edge, at, if chain.is_reversed { 1.0 } else { -1.0 }, slope);
        }
        let mut label_offsets = vec![None; self.nodes.len()];
        for edge in self.edges.iter().filter(|edge| edge.from == edge.to) {
            label_offsets[edge.from] = Some(drawing.self_loop(edge, label_offsets[edge.from]));
        }
        (0..self.nodes.len()).for_each(|node| drawing.node(node));
        drawing.canvas.finish(&self.title, &self.notes)
    }
}

struct Drawing<'d> {
    diagram: &'d Diagram,
    centres: Vec<Point>,
    canvas: Canvas,
}

impl Drawing<'_> {
    fn edge(&mut self, edge: &Edge, mut curves: Vec<Curve>, has_head: bool) {
        let (nodes, centres) = (&self.diagram.nodes, &self.centres);
        let inside = |node: usize| move |at| nodes[node].contains(at - centres[node]);
        let last = curves.len() - 1;
        curves[0] = after_leaving(curves[0], inside(edge.from));
        curves[last] = before_entering(curves[last], inside(edge.to));
        self.arrow(curves, has_head, self.diagram.colour(edge));
    }

    fn arrow(&mut self, mut curves: Vec<Curve>, has_head: bool, colour: Option<usize>) {
        let (line, head) = match colour {
            Some(colour) => (format!("line line{colour}"), format!("fill{colour}")),
            None => ("line".to_owned(), "head".to_owned()),
        };
        if let (Some(last), true) = (curves.last_mut(), has_head) {
            let tip = last[3];
            *last = before_entering(*last, |at| (at - tip).length() < ARROWHEAD);
            let (base, along) = (last[3], tip - last[3]);
            let across = point(-along.y, along.x) * 0.42;
            self.canvas.polyline(&head, &[tip, base + across, base - across]);
        }
        self.canvas.spline(&line, &curves);
    }

    /// Writes a label to the left (-1) or right (1) of a point of the layout that its edge passes.
    /// Returns the room that it takes.
    fn label(&mut self, edge: &Edge, at: Point, side: f64, slope: f64) -> f64 {
        let direction = self.diagram.direction;
        let size = direction.orient(point(edge.label.width(EDGE_FONT), EDGE_FONT));
        let clearance = 3.0 + (slope * size.y / 2.0).min(8.0);
        let centre = direction.orient(at + point(side * (size.x / 2.0 + clearance), 0.0));
        self.canvas.text("label", centre, EDGE_FONT, &edge.label);
        size.x
    }

    /// A node's loops share one arrow, and their labels are stacked beyond it. `offset` is the room
    /// that earlier labels take, or `None` for the first loop. Returns the room with this label.
    fn self_loop(&mut self, edge: &Edge, offset: Option<f64>) -> f64 {
        let direction = self.diagram.direction;
        let centre = direction.orient(self.centres[edge.from]);
        let half = direction.orient(self.diagram.nodes[edge.from].size()).x / 2.0;
        let [foot, apex] =
            [half - 12.0, half + LOOP_HEIGHT - 4.0].map(|out| centre - point(out, 0.0));
        let (spread, rise) = (point(0.0, 15.0), point(LOOP_HEIGHT / 1.5, 0.0));
        let curves = [
            [foot, foot - rise - spread, apex - spread, apex],
            [apex, apex + spread, foot - rise + spread, foot],
        ];
        if offset.is_none() {
            self.edge(
                edge,
                curves.map(|curve| curve.map(|at| direction.orient(at))).to_vec(),
                true,
            );
        }
        let offset = offset.unwrap_or(0.0);
        offset + LABEL_ROOM * self.label(edge, apex - point(offset, 0.0), -1.0, 0.0)
    }

    fn node(&mut self, index: usize) {
        let (node, centre) = (&self.diagram.nodes[index], self.centres[index]);
        let (size, radius) = (node.size(), node.radius());
        let (outline, text) = match node.figure {
            Figure::Circle | Figure::DoubleCircle => ("box".to_owned(), "label"),
            Figure::Box => ("box".to_owned(), "rule"),
            Figure::Ambiguous => ("box ambiguous".to_owned(), "rule"),
            Figure::Choice(_) => (format!("fill{}", node.figure.colour().unwrap_or(0)), "number"),
            Figure::Word => (String::new(), "word"),
        };
        let outline = if node.is_cut { outline + " dashed" } else { outline };
        if node.figure != Figure::Word {
            self.canvas.rounded_box(&outline, centre, size, radius);
        }
        if node.figure == Figure::DoubleCircle {
            self.canvas.rounded_box(&outline, centre, size - point(8.0, 8.0), radius - 4.0);
        }
        // Words stay in line, whether or not they have a detail.
        let lifted = !node.detail.is_empty() && node.figure != Figure::Word;
        let first_line = centre - point(0.0, if lifted { Node::DETAIL / 2.0 } else { 0.0 });
        self.canvas.text(text, first_line, node.figure.font_size(), &node.label);
        self.canvas.text("aside", first_line + point(0.0, Node::DETAIL + 1.0), SMALL, &node.detail);
        if node.is_start {
            let direction = self.diagram.direction;
            let tip = centre - direction.orient(point(0.0, direction.orient(size).y / 2.0));
            let tail = tip - direction.orient(point(0.0, START_ARROW));
            self.arrow(vec![[tail, tail, tip, tip]], true, None);
        }
    }
}
