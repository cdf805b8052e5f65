//! Finding a node again.

use std::sync::atomic::{AtomicU64, Ordering};

use super::chain::ChainId;
use super::{Node, Tree};

/// Tells a tree and its clones from every other tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct TreeId(u64);

impl TreeId {
    pub(super) fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// A [`Node`] without its tree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Address {
    pub(super) index: u32,
    pub(super) link: ChainId,
    pub(super) start: u32,
}

impl Address {
    /// The node at this address, if it is that of one. The default is not.
    pub(super) fn node<'a, 't>(self, tree: &'a Tree<'t>) -> Option<Node<'a, 't>> {
        let Self { index, link, start } = self;
        (link != ChainId::NONE).then_some(Node { tree, index, link, start })
    }
}

/// What [`Tree::node`] finds a node by. It borrows nothing, and no two nodes have the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId {
    tree: TreeId,
    address: Address,
}

impl Node<'_, '_> {
    pub(super) fn address(self) -> Address {
        Address { index: self.index, link: self.link, start: self.start }
    }

    /// Its id, which holds in its tree and in that tree's clones, whether shaped, concrete or owned.
    /// A tree that is parsed or taken from a forest a second time has other ids.
    pub fn id(self) -> NodeId {
        NodeId { tree: self.tree.id, address: self.address() }
    }
}

impl<'t> Tree<'t> {
    /// The node with this [id](Node::id), in constant time. There is none if the id is from another
    /// tree, or if this tree is shaped and hides the node.
    pub fn node(&self, id: NodeId) -> Option<Node<'_, 't>> {
        let node = id.address.node(self).filter(|_| id.tree == self.id)?;
        // The root shows even where its rule is inlined.
        (node.is_shown() || self.root().id() == id).then_some(node)
    }
}
