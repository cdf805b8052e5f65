//! A tree that owns its text.
//!
//! ```text
//! OwnedTree ---> Tree, which borrows from ---+
//! OwnedTree ---> Tree, which borrows from ---+--> Input: one copy of the text, and its tokens
//! OwnedForest -> Forest, which borrows from -+
//! ```

use std::fmt;
use std::sync::Arc;

use self_cell::self_cell;

use super::Tree;
use super::tokens::Tokens;

type SharedTokens<'t> = Arc<Tokens<'t>>;

self_cell! {
    /// A text, and the tokens that lie in it.
    pub(crate) struct Input {
        owner: Box<str>,
        #[covariant]
        dependent: SharedTokens,
    }
}

impl Input {
    /// Copies the text. The tokens are copied only if something else shares them.
    pub(crate) fn copy(tokens: Arc<Tokens<'_>>) -> Arc<Self> {
        let tokens = Arc::unwrap_or_clone(tokens);
        Arc::new(Self::new(tokens.text.unwrap_or_default().into(), |text| {
            Arc::new(Tokens { text: tokens.text.map(|_| &**text), ..tokens })
        }))
    }

    pub(crate) fn tokens(&self) -> Arc<Tokens<'_>> {
        self.borrow_dependent().clone()
    }
}

self_cell! {
    struct TreeCell {
        owner: Arc<Input>,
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
        let input = Input::copy(self.tokens);
        let cell = TreeCell::new(input, |input| Tree { tokens: input.tokens(), ..self });
        OwnedTree(Arc::new(cell))
    }
}

impl OwnedTree {
    /// Owns `tree`, and shares `input` if that is what the tree borrows.
    pub(crate) fn sharing(input: &Arc<Input>, tree: Tree<'_>) -> Self {
        if !Arc::ptr_eq(input.borrow_dependent(), &tree.tokens) {
            return tree.into_owned();
        }
        let cell = TreeCell::new(input.clone(), |input| Tree { tokens: input.tokens(), ..tree });
        Self(Arc::new(cell))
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
