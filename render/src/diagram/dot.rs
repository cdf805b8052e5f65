//! A diagram in Graphviz's DOT language.

use super::figure::COLOURS;
use super::{Diagram, Direction, Figure, Node};
use crate::label::Label;

impl Diagram {
    /// The graph in the DOT language.
    pub fn to_dot(&self) -> String {
        let (layout, arrows) = match self.direction {
            Direction::Down => ("ranksep=0.3", "none"),
            Direction::Right => ("rankdir=LR", "normal"),
        };
        let mut lines = vec![
            format!("graph [{layout}, fontname=Helvetica, tooltip={}]", quoted([&self.title])),
            r##"node [fontname=Helvetica, color="#66727f", fillcolor="#f1f5fb", width=0.4, height=0.35]"##.to_owned(),
            format!(r##"edge [fontname=Helvetica, color="#66727f", arrowhead={arrows}]"##),
        ];
        if !self.notes.is_empty() {
            lines.push(format!("graph [label={}, fontsize=11]", quoted(&self.notes)));
        }
        for (index, node) in self.nodes.iter().enumerate() {
            lines.push(format!(
                "n{index} [label={}, {}]",
                quoted([&node.label, &node.detail]),
                attributes(node)
            ));
            if node.is_start {
                lines.push(format!(r#"start{index} [label="", shape=none, width=0, height=0]"#));
                lines.push(format!("start{index} -> n{index}"));
            }
        }
        for edge in &self.edges {
            let label =
                (!edge.label.is_empty()).then(|| format!("label={}", quoted([&edge.label])));
            let colour =
                self.colour(edge).map(|it| format!(r#"color="{}", penwidth=1.6"#, COLOURS[it]));
            let list: Vec<_> = label.into_iter().chain(colour).collect();
            let list =
                if list.is_empty() { String::new() } else { format!(" [{}]", list.join(", ")) };
            lines.push(format!("n{} -> n{}{list}", edge.from, edge.to));
        }
        if self.baseline.len() > 1 {
            let nodes: Vec<_> = self.baseline.iter().map(|node| format!("n{node}")).collect();
            lines.push(format!("{{ rank=sink; {} [style=invis] }}", nodes.join(" -> ")));
        }
        format!("digraph {{\n  {}\n}}\n", lines.join("\n  "))
    }
}

fn attributes(node: &Node) -> String {
    let dashed = if node.is_cut { ",dashed" } else { "" };
    let is_short = node.label.as_str().chars().count() <= 3;
    let round = if is_short { "circle" } else { "ellipse" };
    match node.figure {
        Figure::Circle => format!(r#"shape={round}, style="filled{dashed}""#),
        Figure::DoubleCircle if is_short => {
            format!(r#"shape=doublecircle, style="filled{dashed}""#)
        }
        Figure::DoubleCircle => format!(r#"shape=ellipse, peripheries=2, style="filled{dashed}""#),
        Figure::Box => format!(r#"shape=box, style="rounded,filled{dashed}""#),
        Figure::Ambiguous => format!(
            r##"shape=box, style="rounded,filled,bold{dashed}", color="#a36a00", fillcolor="#fff1c2""##
        ),
        Figure::Choice(_) => format!(
            r#"shape={round}, style=filled, color="{0}", fillcolor="{0}", fontcolor=white, fontsize=10, width=0.2, height=0.2, margin=0.02"#,
            COLOURS[node.figure.colour().unwrap_or(0)]
        ),
        Figure::Word => r#"shape=plaintext, fontname="Helvetica-Oblique""#.to_owned(),
    }
}

/// A string of these lines. Within one, Graphviz expands both backslash escapes and XML entities.
fn quoted<'a>(lines: impl IntoIterator<Item = &'a Label>) -> String {
    let escape = |line: &Label| {
        line.as_str().replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;")
    };
    let lines: Vec<_> = lines.into_iter().filter(|line| !line.is_empty()).map(escape).collect();
    format!("\"{}\"", lines.join(r"\n"))
}
