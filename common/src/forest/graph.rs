//! The forest's nodes. Each keeps its derivations in the cheapest of four ways:
//!
//! | The node | Keeps |
//! | --- | --- |
//! | has one derivation | its label and its list of parts |
//! | has several | a list of packed nodes |
//! | is the top of a *fragment* | a subtree of the forest's tape. Its parts are that subtree's holes. |
//! | lies in a [dense region](super::dense) | nothing: the region works them out from rows of bits |

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::dense::DenseRegion;
use super::derivation::{Derivations, NodeId, PackedNode, Part, StoredDerivation};
use crate::compiled::LabelId;
use crate::store::{Components, bytes_of, make_room, stay_ahead};
use crate::tree::tokens::Span;

/// A part spends one bit on its kind.
const MOST_NODES: usize = (1 << 31) - 1;

/// In place of a count of parts. The first two link to `lists`, then `regions`, then `choices`.
const LONG: u32 = 252;
const FRAGMENT: u32 = 253;
const DENSE: u32 = 254;
const SEVERAL: u32 = 255;

#[derive(Clone, Copy, Debug)]
struct Node {
    /// A label, or a dense node's key (24 bits), and the number of parts (8 bits).
    head: u32,
    /// The only part itself, or where the parts start in `parts`.
    link: Part,
    span: Span,
}

impl Node {
    #[inline(always)]
    fn form(&self) -> u32 {
        self.head & 0xff
    }

    #[inline(always)]
    fn link(&self) -> usize {
        self.link.0 as usize
    }
}

/// The parts of a node that has very many, or is a fragment. A fragment has a first entry too.
#[derive(Clone, Debug)]
struct List {
    parts: Range<u32>,
    entry: u32,
}

/// The nodes of a forest. The first is the root.
#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    nodes: Vec<Node>,
    parts: Vec<Part>,
    lists: Vec<List>,
    /// For each node with several derivations, where they lie in `packed`.
    choices: Vec<Range<u32>>,
    packed: Vec<PackedNode>,
    regions: Vec<Arc<DenseRegion>>,
    region_bytes: usize,
}

/// The lengths of a graph's arrays.
#[derive(Clone, Copy)]
pub(crate) struct Mark([usize; 5]);

/// Building.
impl Graph {
    /// Adds a node whose derivations are yet to be set.
    #[inline]
    pub(crate) fn add(&mut self, span: Span) -> NodeId {
        self.nodes.push(Node { head: 0, link: Part(0), span });
        NodeId::new(self.nodes.len() - 1)
    }

    pub(crate) fn reserve(&mut self, nodes: usize) {
        make_room(&mut self.nodes, nodes);
    }

    #[inline(always)]
    fn set(&mut self, id: NodeId, high: usize, form: u32, link: usize) {
        let node = &mut self.nodes[id];
        (node.head, node.link) = ((high as u32) << 8 | form, Part(link as u32));
    }

    /// Gives a node its only derivation.
    #[inline]
    pub(crate) fn set_only(&mut self, id: NodeId, label: LabelId, parts: &[Part]) {
        match *parts {
            [only] => self.set(id, label.index(), 1, only.0 as usize),
            _ if parts.len() >= LONG as usize => self.set_list(id, label, LONG, parts, 0),
            _ => {
                self.set(id, label.index(), parts.len() as u32, self.parts.len());
                self.parts.extend_from_slice(parts);
            }
        }
    }

    /// Makes a node the top of the subtree at `entry`, whose holes are these nodes in turn.
    #[inline]
    pub(crate) fn set_fragment(&mut self, id: NodeId, label: LabelId, holes: &[Part], entry: u32) {
        self.set_list(id, label, FRAGMENT, holes, entry);
    }

    #[inline]
    fn set_list(&mut self, id: NodeId, label: LabelId, form: u32, parts: &[Part], entry: u32) {
        self.set(id, label.index(), form, self.lists.len());
        let start = self.parts.len() as u32;
        self.parts.extend_from_slice(parts);
        self.lists.push(List { parts: start..self.parts.len() as u32, entry });
    }

    /// Moves every fragment so far this many entries along the tape.
    pub(crate) fn shift_fragments(&mut self, entries: u32) {
        self.lists.iter_mut().for_each(|list| list.entry += entries);
    }

    /// Gives a node its derivations, of which there is at least one.
    #[inline]
    pub(crate) fn set_packed(&mut self, id: NodeId, derivations: &[PackedNode]) {
        if let [only] = derivations {
            let only = only.derivation();
            let parts = [0, 1].map(|index| only.part(index).unwrap_or_default());
            return self.set_only(id, only.label, &parts[..only.parts().len()]);
        }
        let start = self.packed.len() as u32;
        self.packed.extend_from_slice(derivations);
        self.set(id, 0, SEVERAL, self.choices.len());
        self.choices.push(start..self.packed.len() as u32);
    }

    /// Leaves a node's derivations to the region that is added next.
    #[inline]
    pub(crate) fn set_dense(&mut self, id: NodeId, key: u32) {
        self.set(id, key as usize, DENSE, self.regions.len());
    }

    pub(crate) fn add_region(&mut self, region: DenseRegion) {
        self.region_bytes += region.bytes();
        self.regions.push(Arc::new(region));
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark([
            self.nodes.len(),
            self.parts.len(),
            self.lists.len(),
            self.choices.len(),
            self.packed.len(),
        ])
    }

    /// Forgets all that came after the mark, which is no dense region.
    pub(crate) fn rewind(&mut self, Mark([nodes, parts, lists, choices, packed]): Mark) {
        self.nodes.truncate(nodes);
        self.parts.truncate(parts);
        self.lists.truncate(lists);
        self.choices.truncate(choices);
        self.packed.truncate(packed);
    }

    pub(crate) fn stay_ahead(&mut self) {
        stay_ahead(&mut self.nodes);
        stay_ahead(&mut self.parts);
        stay_ahead(&mut self.packed);
    }

    /// Whether its arrays would be near the end of their 32-bit indices, with so many more nodes.
    pub(crate) fn is_full(&self, more: usize) -> bool {
        let longest = (self.nodes.len() + more).max(self.parts.len()).max(self.packed.len());
        longest > MOST_NODES - (1 << 28)
    }

    /// The bytes that it takes with so many more nodes.
    pub(crate) fn bytes(&self, more: usize) -> usize {
        let lists = bytes_of(&self.parts) + bytes_of(&self.lists);
        let packed = bytes_of(&self.choices) + bytes_of(&self.packed);
        (self.nodes.len() + more) * size_of::<Node>() + lists + packed + self.region_bytes
    }
}

/// Reading.
impl Graph {
    pub(crate) const ROOT: NodeId = NodeId::new(0);

    pub(crate) fn nodes(&self) -> impl ExactSizeIterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId::new)
    }

    #[inline]
    pub(crate) fn span(&self, id: NodeId) -> Span {
        self.nodes[id].span
    }

    /// A label that tells whether a node is a prefix, a leaf, a gap, a helper, or of which rule.
    #[inline]
    pub(crate) fn label(&self, id: NodeId) -> LabelId {
        let node = &self.nodes[id];
        match node.form() {
            SEVERAL => self.packed[self.choices[node.link()].start as usize].derivation().label,
            DENSE => self.regions[node.link()].label(node.head >> 8),
            _ => LabelId::new(node.head as usize >> 8),
        }
    }

    /// The derivations of a node. Those of a dense one are worked out at each call.
    #[inline]
    pub(crate) fn derivations(&self, id: NodeId) -> Derivations<'_> {
        self.first_derivations(id, usize::MAX)
    }

    /// The derivation of a node that has just one.
    #[inline]
    pub(crate) fn only_derivation(&self, id: NodeId) -> Option<StoredDerivation<'_>> {
        Some(self.first_derivations(id, 2)).filter(|it| it.len() == 1)?.next()
    }

    /// Whether some derivation of a node passes a test that most do. A dense node lists all of its
    /// derivations only if its first few fail.
    pub(crate) fn has_derivation(
        &self,
        id: NodeId,
        test: impl Fn(StoredDerivation<'_>) -> bool,
    ) -> bool {
        const FEW: usize = 4;
        let mut first = self.first_derivations(id, FEW);
        let may_have_more = self.dense(id).is_some() && first.len() >= FEW;
        first.any(&test) || may_have_more && self.derivations(id).any(test)
    }

    /// All of a node's derivations, or at least `enough` of them.
    #[inline(always)]
    fn first_derivations(&self, id: NodeId, enough: usize) -> Derivations<'_> {
        let node = &self.nodes[id];
        let of = |range: &Range<u32>| range.start as usize..range.end as usize;
        let parts = match node.form() {
            SEVERAL => {
                let packed = &self.packed[of(&self.choices[node.link()])];
                return Derivations::Packed(Cow::Borrowed(packed), 0);
            }
            DENSE => {
                let listed = self.regions[node.link()].list(node.head >> 8, node.span, enough);
                return Derivations::Packed(Cow::Owned(listed), 0);
            }
            LONG | FRAGMENT => &self.parts[of(&self.lists[node.link()].parts)],
            1 => std::slice::from_ref(&node.link),
            count => &self.parts[node.link()..][..count as usize],
        };
        Derivations::One(Some(StoredDerivation::new(LabelId::new(node.head as usize >> 8), parts)))
    }

    /// If a node is the top of a fragment, the index of its entry.
    #[inline]
    pub(crate) fn fragment(&self, id: NodeId) -> Option<usize> {
        let node = &self.nodes[id];
        (node.form() == FRAGMENT).then(|| self.lists[node.link()].entry as usize)
    }

    /// If a node is dense, the index of its region and its key there.
    #[inline]
    pub(crate) fn dense(&self, id: NodeId) -> Option<(usize, u32)> {
        let node = &self.nodes[id];
        (node.form() == DENSE).then_some((node.link(), node.head >> 8))
    }

    pub(crate) fn regions(&self) -> &[Arc<DenseRegion>] {
        &self.regions
    }

    /// The nodes among the parts of all of a node's derivations, with repeats.
    pub(crate) fn children(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        self.derivations(id).flat_map(StoredDerivation::nodes)
    }

    /// The strongly connected components, each after those beneath it.
    pub(crate) fn components(&self) -> Components {
        Components::of(self.nodes.len(), |node| self.children(NodeId::new(node)).map(NodeId::index))
    }

    /// A region is made dense only once it has shown several derivations.
    pub(crate) fn is_ambiguous(&self) -> bool {
        !(self.choices.is_empty() && self.regions.is_empty())
    }

    /// The number of derivations outside the fragments.
    pub(crate) fn size(&self) -> usize {
        let plain = self.nodes.iter().filter(|node| node.form() <= LONG).count();
        plain + self.packed.len() + self.regions.iter().map(|it| it.size()).sum::<usize>()
    }
}
