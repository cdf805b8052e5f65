//! A tree that owns its text.
//!
//! ```text
//! OwnedTree ---> Tree, which borrows from ---+
//! OwnedTree ---> Tree, which borrows from ---+--> one copy of the text
//! OwnedForest -> Forest, which borrows from -+
//! ```

use std::fmt;
use std::sync::Arc;

use self_cell::self_cell;

use super::Tree;

self_cell! {
    struct TreeCell {
        owner: Arc<str>,
        #[covariant]
        dependent: Tree,
    }
}

/// A [`Tree`] that owns its text. It is `'static`, `Send` and `Sync`, and clones are cheap.
///
/// A node borrows its tree, so keep a node's [id](super::Node::id) in its place.
#[derive(Clone)]
pub struct OwnedTree(Arc<TreeCell>);

impl Tree<'_> {
    /// The same tree with a copy of its text. Its nodes keep their [ids](super::Node::id).
    pub fn into_owned(self) -> OwnedTree {
        OwnedTree::new(self.text().into(), self)
    }
}

impl OwnedTree {
    fn new(text: Arc<str>, tree: Tree<'_>) -> Self {
        let cell = TreeCell::new(text, |text| Tree { tokens: tree.tokens.moved_to(text), ..tree });
        Self(Arc::new(cell))
    }

    /// Owns `tree`, and shares `text` if that is what the tree borrows.
    pub(crate) fn sharing(text: &Arc<str>, tree: Tree<'_>) -> Self {
        match std::ptr::eq(&**text, tree.text()) {
            true => Self::new(text.clone(), tree),
            false => tree.into_owned(),
        }
    }

    /// The tree itself. This costs nothing.
    pub fn as_tree(&self) -> &Tree<'_> {
        self.0.borrow_dependent()
    }

    /// The same tree without shaping. The text is shared.
    #[must_use]
    pub fn concrete(&self) -> Self {
        Self::sharing(self.0.borrow_owner(), self.as_tree().clone().concrete())
    }

    /// The same tree with shaping. The text is shared.
    #[must_use]
    pub fn shaped(&self) -> Self {
        Self::sharing(self.0.borrow_owner(), self.as_tree().clone().shaped())
    }
}

impl PartialEq for OwnedTree {
    fn eq(&self, other: &Self) -> bool {
        self.as_tree() == other.as_tree()
    }
}

impl Eq for OwnedTree {}

impl fmt::Display for OwnedTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_tree().fmt(f)
    }
}

impl fmt::Debug for OwnedTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_tree().fmt(f)
    }
}
