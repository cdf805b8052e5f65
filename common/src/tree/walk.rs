//! Going through a tree of any depth.

use std::fmt;
use std::iter::FusedIterator;

use super::chain::{ChainId, Chains, View};
use super::{Entry, Node, Tree};

/// One step of a [`Walk`].
#[derive(Clone, Copy, Debug)]
pub enum Visit<'a, 't> {
    /// A rule's node, before its children.
    Enter(Node<'a, 't>),
    /// A token, or a [placeholder](Node::is_placeholder).
    Leaf(Node<'a, 't>),
    /// A rule's node, after its children.
    Exit(Node<'a, 't>),
}

/// The iterator of [`Node::walk`].
#[derive(Clone)]
pub struct Walk<'a, 't> {
    tree: &'a Tree<'t>,
    entries: &'a [Entry],
    chains: &'a Chains,
    view: View,
    /// The link to visit next, if the current entry has any left.
    link: ChainId,
    /// The current entry, and the number of tokens before it.
    index: u32,
    at: u32,
    open: Vec<Open>,
    /// The `until` of the last open node.
    until: u32,
}

/// A node that has been entered.
#[derive(Clone, Copy)]
struct Open {
    index: u32,
    link: ChainId,
    start: u32,
    /// The last entry beneath its parent.
    until: u32,
}

impl<'a, 't> Walk<'a, 't> {
    pub(super) fn new(top: Node<'a, 't>, view: View) -> Self {
        let Node { tree, index, link, start: at } = top;
        let (entries, chains) = (&tree.tape.entries[..], &*tree.tape.chains);
        Self { tree, entries, chains, view, link, index, at, open: Vec::new(), until: 0 }
    }
}

impl<'a, 't> Iterator for Walk<'a, 't> {
    type Item = Visit<'a, 't>;

    #[inline(always)]
    fn next(&mut self) -> Option<Visit<'a, 't>> {
        let tree = self.tree;
        let mut entry = self.entries[self.index as usize];
        while self.link == ChainId::NONE {
            if self.index >= self.until {
                let Open { index, link, start, until } = self.open.pop()?;
                self.until = until;
                return Some(Visit::Exit(Node { tree, index, link, start }));
            }
            self.at = entry.position_after(self.at);
            self.index += 1;
            entry = self.entries[self.index as usize];
            self.link = self.chains.get(entry.chain()).first_shown(self.view, entry);
        }
        let (index, link, start) = (self.index, self.link, self.at);
        let node = Node { tree, index, link, start };
        let here = self.chains.get(link);
        if here.is_leaf() {
            self.link = ChainId::NONE;
            return Some(Visit::Leaf(node));
        }
        self.link = self.chains.get(here.inner).first_shown(self.view, entry);
        self.open.push(Open { index, link, start, until: self.until });
        self.until = index + entry.size() as u32 - 1;
        Some(Visit::Enter(node))
    }
}

impl fmt::Debug for Walk<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Walk").field("depth", &self.open.len()).finish_non_exhaustive()
    }
}

impl FusedIterator for Walk<'_, '_> {}
