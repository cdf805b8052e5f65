//! A node of the forest, whether the graph holds it or the tape.
//!
//! Expanding the graph would give every node an id, but would cost more than the rest of a parse.

use rustc_hash::FxHashMap;

use crate::compiled::LabelId;
use crate::forest::Chooser;
use crate::forest::derivation::{NodeId, Part, PartKind};
use crate::grammar::{Symbol, TerminalId};
use crate::store::bytes_of_map;
use crate::tree::chain::{ChainId, Item};
use crate::tree::tokens::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Subtree {
    Node(NodeId),
    /// The first link of `chain`, which is all or the rest of an entry's.
    Link {
        entry: u32,
        chain: ChainId,
        start: u32,
    },
}

/// A child of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Piece {
    Leaf(TerminalId),
    Subtree(Subtree),
}

impl From<Part> for Piece {
    #[inline]
    fn from(part: Part) -> Self {
        match part.kind() {
            PartKind::Leaf(terminal) => Self::Leaf(terminal),
            PartKind::Node(node) => Self::Subtree(Subtree::Node(node)),
        }
    }
}

impl Piece {
    #[inline]
    pub(super) fn subtree(self) -> Option<Subtree> {
        if let Self::Subtree(subtree) = self { Some(subtree) } else { None }
    }

    #[inline]
    pub(super) fn prefix(self, chooser: &Chooser<'_, '_>) -> Option<NodeId> {
        let Self::Subtree(Subtree::Node(node)) = self else { return None };
        chooser.unrolled.is_prefix(node).then_some(node)
    }

    /// The user's symbol, unless it is a prefix.
    #[inline]
    pub(super) fn symbol(self, chooser: &Chooser<'_, '_>) -> Option<Symbol> {
        match self {
            Self::Leaf(terminal) => Some(terminal.into()),
            Self::Subtree(Subtree::Link { chain, .. }) => {
                chooser.forest.tape.chains.get(chain).symbol
            }
            Self::Subtree(Subtree::Node(node)) => {
                let label = chooser.unrolled.graph.label(chooser.unrolled.original(node));
                chooser.forest.label(label).rule().map(Symbol::from)
            }
        }
    }
}

impl Subtree {
    #[inline]
    pub(super) fn span(self, chooser: &Chooser<'_, '_>) -> Span {
        match self {
            Self::Node(node) => chooser.unrolled.span(node),
            Self::Link { entry, start, .. } => {
                let entries = &chooser.forest.tape.entries[entry as usize..];
                Span { start, end: entries[entries[0].size() - 1].end() }
            }
        }
    }
}

/// The node in each hole of the fragments that have been entered, by the index of its entry.
#[derive(Debug, Default)]
pub(super) struct Holes(FxHashMap<u32, NodeId>);

impl Holes {
    /// If a subtree lies on the tape, visits its children in order and returns its label.
    pub(super) fn visit_children(
        &mut self,
        subtree: Subtree,
        chooser: &Chooser<'_, '_>,
        mut visit: impl FnMut(Piece),
    ) -> Option<LabelId> {
        let (entries, chains) = (&chooser.forest.tape.entries, &chooser.forest.tape.chains);
        let (top, chain, mut start) = match subtree {
            Subtree::Link { entry, chain, start } => (entry as usize, chain, start),
            Subtree::Node(node) => {
                let top = chooser.unrolled.graph.fragment(chooser.unrolled.original(node))?;
                self.enter(node, top, chooser, |_, _| {});
                (top, entries[top].chain(), chooser.unrolled.span(node).start)
            }
        };
        let piece = |entry: usize, chain, start| match chains.get(chain).item {
            _ if chain == ChainId::NONE => Piece::Subtree(Subtree::Node(self.0[&(entry as u32)])),
            Item::Token(terminal) => Piece::Leaf(terminal),
            Item::Node(_) => Piece::Subtree(Subtree::Link { entry: entry as u32, chain, start }),
        };
        let link = chains.get(chain);
        if link.inner == ChainId::NONE {
            let (mut child, until) = (top + 1, top + entries[top].size());
            while child < until {
                visit(piece(child, entries[child].chain(), start));
                child += entries[child].size();
                start = entries[child - 1].end();
            }
        } else {
            visit(piece(top, link.inner, start));
        }
        if let Item::Node(label) = link.item { Some(label) } else { None }
    }

    /// Adds to `owners` the nodes of a fragment whose first children are a prefix in a hole.
    pub(super) fn find_owners_of_prefixes(
        &mut self,
        node: NodeId,
        top: usize,
        chooser: &Chooser<'_, '_>,
        owners: &mut Vec<Subtree>,
    ) {
        let (entries, chains) = (&chooser.forest.tape.entries, &chooser.forest.tape.chains);
        self.enter(node, top, chooser, |index, hole| {
            if chooser.unrolled.is_prefix(hole) {
                let (entry, mut chain) = (index - 1, entries[index - 1].chain());
                while chains.get(chain).inner != ChainId::NONE {
                    chain = chains.get(chain).inner;
                }
                let start = chooser.unrolled.span(hole).start;
                owners.push(Subtree::Link { entry: entry as u32, chain, start });
            }
        });
    }

    /// Finds and visits the holes of the fragment that begins at the entry `top`.
    fn enter(
        &mut self,
        node: NodeId,
        top: usize,
        chooser: &Chooser<'_, '_>,
        mut visit: impl FnMut(usize, NodeId),
    ) {
        let (entries, mut index) = (&chooser.forest.tape.entries, top);
        for hole in chooser.unrolled.derivation(node, 0).nodes() {
            while !entries[index].is_hole() {
                index += if entries[index].is_unfinished() { 1 } else { entries[index].size() };
            }
            self.0.insert(index as u32, hole);
            visit(index, hole);
            index += 1;
        }
    }

    pub(super) fn bytes(&self) -> usize {
        bytes_of_map(&self.0)
    }
}
