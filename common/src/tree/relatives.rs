//! Going up and to the left in a tree, which its tape alone does not allow.

use std::iter::successors;

use super::chain::{ChainId, View};
use super::id::Address;
use super::{Children, Node, Tree, Visit};

/// What lies above and to the left of one entry of the tape.
#[derive(Clone, Copy, Default)]
pub(super) struct Relatives {
    /// The outermost link that the entry shows. The others are each an only child.
    outermost: ChainId,
    parent: Address,
    left_sibling: Address,
}

impl Tree<'_> {
    /// The relatives of an entry. The first call finds those of all.
    fn relatives(&self, index: usize) -> Relatives {
        let table = match self.view {
            View::Shaped => &self.tables().relatives[0],
            View::Concrete => &self.tables().relatives[1],
        };
        table.get_or_init(|| self.find_relatives())[index]
    }

    fn find_relatives(&self) -> Vec<Relatives> {
        let mut table = vec![Relatives::default(); self.tape.entries.len()];
        let (mut open, mut left_sibling) = (Vec::new(), Address::default());
        for visit in self.root().walk() {
            if let Visit::Enter(node) | Visit::Leaf(node) = visit
                && table[node.index as usize].outermost == ChainId::NONE
            {
                let parent = open.last().copied().unwrap_or_default();
                table[node.index as usize] =
                    Relatives { outermost: node.link, parent, left_sibling };
            }
            left_sibling = match visit {
                Visit::Enter(node) => {
                    open.push(node.address());
                    Address::default()
                }
                Visit::Leaf(leaf) => leaf.address(),
                Visit::Exit(_) => open.pop().unwrap_or_default(),
            };
        }
        table
    }
}

impl Node<'_, '_> {
    /// The node that has it among its [`children`](Self::children), unless it is the root.
    ///
    /// The first call walks the whole tree, and later ones take constant time.
    pub fn parent(self) -> Option<Self> {
        let Relatives { outermost, parent, .. } = self.tree.relatives(self.index as usize);
        let outermost = Address { link: outermost, ..self.address() }.node(self.tree);
        let chain = successors(outermost, |node| node.children().only);
        chain.take_while(|node| node.link != self.link).last().or(parent.node(self.tree))
    }

    /// How many [`children`](Self::children) it has. This takes a step for each.
    pub fn child_count(self) -> usize {
        self.children().count()
    }
}

/// The last child is found from the left. Going on from there costs what [`Node::parent`] does.
impl DoubleEndedIterator for Children<'_, '_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        if self.entries.is_empty() {
            return self.only.take();
        }
        let child = if self.ends_at_child {
            let sibling = self.tree.relatives(self.entries.end).left_sibling.node(self.tree);
            sibling.filter(|it| self.entries.contains(&(it.index as usize)))?
        } else {
            self.clone().reduce(|_, later| later)?
        };
        (self.entries.end, self.ends_at_child) = (child.index as usize, true);
        Some(child)
    }
}
