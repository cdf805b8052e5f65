//! Giving each node within the fragments a place in the graph.
//!
//! Trees and counts treat a fragment as one piece. Whoever looks at single nodes, as the printed form
//! and a fold do, needs this, and it is done once for a forest.

use super::derivation::{NodeId, Part};
use super::graph::Graph;
use crate::compiled::{LabelId, Labels};
use crate::store::Memo;
use crate::tree::Tape;
use crate::tree::chain::Item;
use crate::tree::tokens::Span;

/// A graph without fragments, in which the nodes of `graph` keep their ids.
pub(super) fn expand(graph: &Graph, tape: &Tape, labels: &Labels) -> Graph {
    let mut expander = Expander {
        graph: graph.clone(),
        tape,
        labels,
        empty: Memo::default(),
        open: Vec::new(),
        parts: Vec::new(),
    };
    for node in graph.nodes().filter(|&node| graph.span(node).is_empty()) {
        if let Some(rule) = labels.rule(graph.label(node)) {
            expander.empty.insert([rule.index() as u32, graph.span(node).start], node);
        }
    }
    for node in graph.nodes() {
        if let Some(entry) = graph.fragment(node) {
            expander.expand(node, entry, graph.children(node));
        }
    }
    expander.graph
}

struct Expander<'a> {
    graph: Graph,
    tape: &'a Tape,
    labels: &'a Labels,
    /// The tape may have an empty node several times, and the graph has it once.
    empty: Memo<2, NodeId>,
    open: Vec<Open>,
    /// The parts of the open nodes so far.
    parts: Vec<Part>,
}

struct Open {
    node: NodeId,
    label: LabelId,
    first_part: usize,
    /// The entry after its subtree.
    until: usize,
}

impl Expander<'_> {
    fn expand(&mut self, top: NodeId, mut index: usize, mut holes: impl Iterator<Item = NodeId>) {
        let (entries, mut at, mut top) =
            (&self.tape.entries, self.graph.span(top).start, Some(top));
        while top.is_some() || !self.open.is_empty() {
            let (entry, until) = (entries[index], index + entries[index].size());
            let span = Span { start: at, end: entries[until - 1].end() };
            index += 1;
            at = entry.position_after(at);
            if entry.is_hole() {
                self.parts.extend(holes.next().map(Part::from));
            }
            for item in self.tape.chains.items(entry.chain()) {
                let label = match item {
                    Item::Node(label) => label,
                    Item::Token(terminal) => {
                        self.parts.push(Part::leaf(terminal));
                        break;
                    }
                };
                let (node, is_new) =
                    top.take().map_or_else(|| self.node(label, span), |it| (it, true));
                self.parts.push(node.into());
                if !is_new {
                    let skipped = entries[index..until].iter().filter(|it| it.is_hole());
                    skipped.for_each(|_| _ = holes.next());
                    index = until;
                    break;
                }
                self.open.push(Open { node, label, first_part: self.parts.len(), until });
            }
            while let Some(done) = self.open.pop_if(|it| it.until == index) {
                self.graph.set_only(done.node, done.label, &self.parts[done.first_part..]);
                self.parts.truncate(done.first_part);
            }
        }
        self.parts.clear();
        self.graph.stay_ahead();
    }

    /// The node with a label over a span, and whether it is new.
    #[inline]
    fn node(&mut self, label: LabelId, span: Span) -> (NodeId, bool) {
        let next = NodeId::new(self.graph.nodes().len());
        if span.is_empty()
            && let Some(rule) = self.labels.rule(label)
            && let known = *self.empty.entry([rule.index() as u32, span.start], next)
            && known != next
        {
            return (known, false);
        }
        (self.graph.add(span), true)
    }
}
