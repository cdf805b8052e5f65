//! Going through a tree of any depth.

use std::iter::FusedIterator;

use super::{Children, Node};

/// One step of a [`Walk`].
#[derive(Clone, Copy, Debug)]
pub enum Visit<'a, 't> {
    /// A rule's node, before its children.
    Enter(Node<'a, 't>),
    /// A token.
    Leaf(Node<'a, 't>),
    /// A rule's node, after its children.
    Exit(Node<'a, 't>),
}

/// The iterator of [`Node::walk`].
#[derive(Clone, Debug)]
pub struct Walk<'a, 't> {
    top: Option<Node<'a, 't>>,
    open: Vec<(Node<'a, 't>, Children<'a, 't>)>,
}

impl<'a, 't> Walk<'a, 't> {
    pub(super) fn new(top: Node<'a, 't>) -> Self {
        Self { top: Some(top), open: Vec::new() }
    }
}

impl<'a, 't> Iterator for Walk<'a, 't> {
    type Item = Visit<'a, 't>;

    #[inline]
    fn next(&mut self) -> Option<Visit<'a, 't>> {
        match self.top.take().or_else(|| self.open.last_mut()?.1.next()) {
            Some(leaf) if leaf.is_leaf() => Some(Visit::Leaf(leaf)),
            Some(node) => {
                self.open.push((node, node.children()));
                Some(Visit::Enter(node))
            }
            None => self.open.pop().map(|(node, _)| Visit::Exit(node)),
        }
    }
}

impl FusedIterator for Walk<'_, '_> {}
