//! The forest's storage: flat arrays in which a node with one derivation is the cheap case.
//!
//! A derivation is a label and a list of parts that tile the node's span. A part is a leaf, which
//! is one token, or another node. The first part may be a prefix: a node that stands for the first
//! few children, in all the ways that they can be had. Prefixes are an SPPF's intermediate
//! nodes, and keep the forest cubic.

use std::ops::Range;

use crate::compiled::LabelId;
use crate::define_id;
use crate::grammar::TerminalId;
use crate::store::{Components, bytes_of, stay_ahead};

/// The most parts in a node's only derivation.
pub(crate) const MOST_PARTS: usize = 254;
/// A part spends one bit on its kind.
pub(crate) const MOST_NODES: usize = (1 << 31) - 1;

/// In place of a count of parts: the node has several derivations.
const SEVERAL: u32 = 255;

define_id! {
    /// A node of a [`Graph`].
    #[derive(Default)]
    pub(crate) NodeId
}

/// A stretch of tokens, from the first to just past the last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    /// The number of tokens before it.
    pub start: u32,
    /// The number of tokens before its end.
    pub end: u32,
}

impl Span {
    #[inline]
    pub(crate) fn len(self) -> u32 {
        self.end - self.start
    }

    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self.start == self.end
    }
}

/// A leaf or a node, in one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Part(u32);

#[derive(Clone, Copy, Debug)]
pub(crate) enum PartKind {
    Leaf(TerminalId),
    Node(NodeId),
}

impl Part {
    const LEAF: u32 = 1 << 31;
    pub(crate) const ABSENT: Self = Self(u32::MAX);

    #[inline]
    pub(crate) fn leaf(terminal: TerminalId) -> Self {
        Self(terminal.index() as u32 | Self::LEAF)
    }

    #[inline]
    pub(crate) fn kind(self) -> PartKind {
        match self.node() {
            Some(node) => PartKind::Node(node),
            None => PartKind::Leaf(TerminalId::new((self.0 & !Self::LEAF) as usize)),
        }
    }

    #[inline]
    pub(crate) fn node(self) -> Option<NodeId> {
        (self.0 & Self::LEAF == 0).then_some(NodeId(self.0))
    }
}

impl From<NodeId> for Part {
    #[inline]
    fn from(node: NodeId) -> Self {
        Self(node.0)
    }
}

/// One way to derive a node.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StoredDerivation<'g> {
    pub(crate) label: LabelId,
    pub(crate) parts: &'g [Part],
}

impl<'g> StoredDerivation<'g> {
    /// The parts that are nodes.
    pub(crate) fn nodes(self) -> impl DoubleEndedIterator<Item = NodeId> + use<'g> {
        self.parts.iter().filter_map(|part| part.node())
    }
}

/// One of a node's several derivations, which have two parts at most.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PackedNode {
    label: LabelId,
    parts: [Part; 2],
}

impl PackedNode {
    #[inline]
    pub(crate) fn new(label: LabelId, first: Option<Part>, second: Option<Part>) -> Self {
        let parts = [first.or(second), first.and(second)].map(|part| part.unwrap_or(Part::ABSENT));
        Self { label, parts }
    }

    #[inline]
    fn derivation(&self) -> StoredDerivation<'_> {
        let count = self.parts.iter().filter(|&&part| part != Part::ABSENT).count();
        StoredDerivation { label: self.label, parts: &self.parts[..count] }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Node {
    /// The label of the only derivation above its number of parts, or [`SEVERAL`].
    head: u32,
    /// The only part itself, where the parts start in `parts`, or an index into `choices`.
    link: Part,
    span: Span,
}

/// The nodes of a forest. The first is the root.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Graph {
    nodes: Vec<Node>,
    parts: Vec<Part>,
    /// For each node with several derivations, where they lie in `packed`.
    choices: Vec<Range<u32>>,
    packed: Vec<PackedNode>,
}

impl Graph {
    pub(crate) const ROOT: NodeId = NodeId::new(0);

    /// Adds a node whose derivations are yet to be set.
    #[inline]
    pub(crate) fn add(&mut self, span: Span) -> NodeId {
        self.nodes.push(Node { head: 0, link: Part(0), span });
        NodeId::new(self.nodes.len() - 1)
    }

    /// Gives a node its only derivation.
    #[inline(always)]
    pub(crate) fn set_only(&mut self, id: NodeId, derivation: StoredDerivation<'_>) {
        let node = &mut self.nodes[id];
        node.head = (derivation.label.index() << 8 | derivation.parts.len()) as u32;
        if let [only] = *derivation.parts {
            node.link = only;
        } else {
            node.link = Part(self.parts.len() as u32);
            self.parts.extend_from_slice(derivation.parts);
        }
    }

    /// Where [`push_part`](Self::push_part) puts the next.
    #[inline]
    pub(crate) fn next_part(&self) -> usize {
        self.parts.len()
    }

    #[inline]
    pub(crate) fn push_part(&mut self, part: Part) {
        self.parts.push(part);
    }

    /// Gives a node its only derivation, whose parts were pushed last to first from `first` on.
    #[inline]
    pub(crate) fn set_reversed_parts(&mut self, id: NodeId, label: LabelId, first: usize) {
        let (node, parts) = (&mut self.nodes[id], &mut self.parts[first..]);
        node.head = (label.index() << 8 | parts.len()) as u32;
        if let [only] = *parts {
            node.link = only;
            self.parts.truncate(first);
        } else {
            node.link = Part(first as u32);
            parts.reverse();
        }
    }

    /// Gives a node its derivations, of which there is at least one.
    pub(crate) fn set_packed(&mut self, id: NodeId, derivations: &[PackedNode]) {
        if let [only] = derivations {
            return self.set_only(id, only.derivation());
        }
        let start = self.packed.len() as u32;
        self.packed.extend_from_slice(derivations);
        self.nodes[id].head = SEVERAL;
        self.nodes[id].link = Part(self.choices.len() as u32);
        self.choices.push(start..self.packed.len() as u32);
    }

    /// Gives a node some of the derivations of a node in another graph, with each node among their
    /// parts replaced by what `rename` makes of it.
    pub(crate) fn set_from(
        &mut self,
        id: NodeId,
        derivations: &[StoredDerivation<'_>],
        mut rename: impl FnMut(&mut Self, NodeId) -> NodeId,
    ) {
        let mut rename = |part: &Part| part.node().map_or(*part, |node| rename(self, node).into());
        if let [StoredDerivation { label, parts }] = *derivations {
            let parts: Vec<_> = parts.iter().map(rename).collect();
            return self.set_only(id, StoredDerivation { label, parts: &parts });
        }
        let pack = |derivation: &StoredDerivation<'_>| {
            let mut parts = derivation.parts.iter().map(&mut rename);
            PackedNode::new(derivation.label, parts.next(), parts.next())
        };
        let packed: Vec<_> = derivations.iter().map(pack).collect();
        self.set_packed(id, &packed);
    }

    #[inline]
    pub(crate) fn span(&self, id: NodeId) -> Span {
        self.nodes[id].span
    }

    /// How many derivations a node has.
    #[inline]
    pub(crate) fn arity(&self, id: NodeId) -> usize {
        let node = &self.nodes[id];
        if node.head == SEVERAL { self.choices[node.link.0 as usize].len() } else { 1 }
    }

    #[inline]
    pub(crate) fn derivation(&self, id: NodeId, index: usize) -> StoredDerivation<'_> {
        let node = &self.nodes[id];
        let link = node.link.0 as usize;
        let parts = match node.head & 0xff {
            SEVERAL => return self.packed[self.choices[link].start as usize + index].derivation(),
            1 => std::slice::from_ref(&node.link),
            count => &self.parts[link..][..count as usize],
        };
        StoredDerivation { label: LabelId::new(node.head as usize >> 8), parts }
    }

    /// The derivation and the span of a node that has one derivation.
    #[inline]
    pub(crate) fn only_derivation(&self, id: NodeId) -> Option<(StoredDerivation<'_>, Span)> {
        let node = self.nodes.get(id.index()).filter(|node| node.head != SEVERAL)?;
        Some((self.derivation(id, 0), node.span))
    }

    #[inline]
    pub(crate) fn derivations(
        &self,
        id: NodeId,
    ) -> impl ExactSizeIterator<Item = StoredDerivation<'_>> {
        (0..self.arity(id)).map(move |index| self.derivation(id, index))
    }

    /// The nodes among the parts of all of a node's derivations, with repeats.
    pub(crate) fn children(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        self.derivations(id).flat_map(StoredDerivation::nodes)
    }

    pub(crate) fn nodes(&self) -> impl ExactSizeIterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId::new)
    }

    pub(crate) fn components(&self) -> Components {
        Components::of(self.nodes.len(), |node| self.children(NodeId::new(node)).map(NodeId::index))
    }

    pub(crate) fn is_ambiguous(&self) -> bool {
        !self.choices.is_empty()
    }

    /// The number of derivations of all nodes.
    pub(crate) fn size(&self) -> usize {
        self.nodes.len() - self.choices.len() + self.packed.len()
    }

    pub(crate) fn stay_ahead(&mut self) {
        stay_ahead(&mut self.nodes);
        stay_ahead(&mut self.parts);
        stay_ahead(&mut self.packed);
    }

    /// Whether its arrays are near the end of their 32-bit indices.
    pub(crate) fn is_full(&self) -> bool {
        self.nodes.len().max(self.parts.len()).max(self.packed.len()) > MOST_NODES - (1 << 28)
    }

    pub(crate) fn bytes(&self) -> usize {
        bytes_of(&self.nodes)
            + bytes_of(&self.parts)
            + bytes_of(&self.choices)
            + bytes_of(&self.packed)
    }
}
