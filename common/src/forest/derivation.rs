//! A derivation as the forest stores it: a label, and a list of parts that tile the node's span.
//!
//! A part is a leaf, which is one token, or another node. The first part may be a prefix: a node
//! that stands for the first few children, in all the ways that they can be had. Prefixes are an
//! SPPF's intermediate nodes, and keep the forest cubic.

use std::borrow::Cow;

use crate::compiled::LabelId;
use crate::define_id;
use crate::grammar::TerminalId;

define_id! {
    /// A node of a [`Graph`](super::Graph).
    #[derive(Default)]
    pub(crate) NodeId
}

/// A leaf or a node, in one word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Part(pub(super) u32);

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
    /// Its parts are in one of these. A dense node has no list to lend.
    listed: &'g [Part],
    pair: [Part; 2],
}

impl<'g> StoredDerivation<'g> {
    #[inline]
    pub(crate) fn new(label: LabelId, parts: &'g [Part]) -> Self {
        Self { label, listed: parts, pair: [Part::ABSENT; 2] }
    }

    #[inline]
    pub(crate) fn part(&self, index: usize) -> Option<Part> {
        let in_pair = || self.pair.get(index).filter(|&&part| part != Part::ABSENT);
        self.listed.get(index).or_else(in_pair).copied()
    }

    #[inline]
    pub(crate) fn parts(
        self,
    ) -> impl DoubleEndedIterator<Item = Part> + ExactSizeIterator + use<'g> {
        let paired = self.pair.iter().filter(|&&part| part != Part::ABSENT).count();
        let part = move |index: usize| *self.listed.get(index).unwrap_or(&self.pair[index % 2]);
        (0..self.listed.len() + paired).map(part)
    }

    /// The parts that are nodes.
    #[inline]
    pub(crate) fn nodes(self) -> impl DoubleEndedIterator<Item = NodeId> + use<'g> {
        self.parts().filter_map(Part::node)
    }

    /// The same derivation, which has two parts at most, with each of its nodes renamed.
    pub(crate) fn renamed(self, mut rename: impl FnMut(NodeId) -> NodeId) -> PackedNode {
        debug_assert!(self.parts().len() <= 2);
        let mut parts = self.parts().map(|part| part.node().map_or(part, |it| rename(it).into()));
        PackedNode::new(self.label, parts.next(), parts.next())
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
    pub(crate) fn derivation(self) -> StoredDerivation<'static> {
        StoredDerivation { label: self.label, listed: &[], pair: self.parts }
    }
}

/// The derivations of one node, in their order.
#[derive(Clone, Debug)]
pub(crate) enum Derivations<'g> {
    One(Option<StoredDerivation<'g>>),
    /// Those from an index on.
    Packed(Cow<'g, [PackedNode]>, usize),
}

impl<'g> Iterator for Derivations<'g> {
    type Item = StoredDerivation<'g>;

    #[inline]
    fn next(&mut self) -> Option<StoredDerivation<'g>> {
        self.nth(0)
    }

    #[inline]
    fn nth(&mut self, skipped: usize) -> Option<StoredDerivation<'g>> {
        match self {
            Self::One(only) => only.take().filter(|_| skipped == 0),
            Self::Packed(all, next) => {
                *next = next.saturating_add(skipped).saturating_add(1);
                Some(all.get(*next - 1)?.derivation())
            }
        }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = match self {
            Self::One(only) => usize::from(only.is_some()),
            Self::Packed(all, next) => all.len().saturating_sub(*next),
        };
        (left, Some(left))
    }
}

impl ExactSizeIterator for Derivations<'_> {}
