//! Moving about a tree, upwards too.

use super::Node;

/// A place in a tree. Each move says whether it was possible, and if not stays put.
#[derive(Clone, Debug)]
pub struct Cursor<'a, 't> {
    node: Node<'a, 't>,
    /// For each ancestor: itself, its children, and which of them the cursor is in.
    path: Vec<(Node<'a, 't>, Vec<Node<'a, 't>>, usize)>,
}

impl<'a, 't> Cursor<'a, 't> {
    pub(super) fn new(node: Node<'a, 't>) -> Self {
        Self { node, path: Vec::new() }
    }

    /// The node that it is at.
    pub fn node(&self) -> Node<'a, 't> {
        self.node
    }

    /// How far it is below the node where it started.
    pub fn depth(&self) -> usize {
        self.path.len()
    }

    /// Moves to the parent.
    pub fn goto_parent(&mut self) -> bool {
        self.path.pop().map(|(parent, ..)| self.node = parent).is_some()
    }

    /// Moves to the first child.
    pub fn goto_first_child(&mut self) -> bool {
        self.goto_child(|_| true)
    }

    /// Moves to the child whose span holds this byte of the input.
    pub fn goto_child_at(&mut self, offset: usize) -> bool {
        self.goto_child(|child| child.span().contains(&offset))
    }

    /// Moves to the sibling on the right.
    pub fn goto_next_sibling(&mut self) -> bool {
        self.goto_sibling(1)
    }

    /// Moves to the sibling on the left.
    pub fn goto_previous_sibling(&mut self) -> bool {
        self.goto_sibling(-1)
    }

    fn goto_child(&mut self, wanted: impl Fn(&Node<'a, 't>) -> bool) -> bool {
        let children: Vec<_> = self.node.children().collect();
        let Some(index) = children.iter().position(wanted) else { return false };
        let parent = std::mem::replace(&mut self.node, children[index]);
        self.path.push((parent, children, index));
        true
    }

    fn goto_sibling(&mut self, distance: isize) -> bool {
        let Some((_, siblings, index)) = self.path.last_mut() else { return false };
        let target = index.wrapping_add_signed(distance);
        siblings.get(target).map(|&sibling| (self.node, *index) = (sibling, target)).is_some()
    }
}
