//! A forest that owns its text, and gives trees that share it.

use std::fmt;
use std::iter::FusedIterator;
use std::sync::Arc;

use self_cell::self_cell;

use super::{BestTrees, Forest, Trees};
use crate::LimitError;
use crate::tree::{OwnedTree, Tree};

self_cell! {
    struct ForestCell {
        owner: Arc<str>,
        #[covariant]
        dependent: Forest,
    }
}

/// A [`Forest`] that owns its text. It is `'static`, `Send` and `Sync`, and clones are cheap.
///
/// Its trees share that text, and may outlive the forest.
#[derive(Clone)]
pub struct OwnedForest(Arc<ForestCell>);

impl Forest<'_> {
    /// The same forest with a copy of its text.
    pub fn into_owned(self) -> OwnedForest {
        let cell = ForestCell::new(self.text().into(), |text| Forest {
            tokens: self.tokens.moved_to(text),
            ..self
        });
        OwnedForest(Arc::new(cell))
    }
}

impl OwnedForest {
    /// The forest itself. This costs nothing.
    pub fn as_forest(&self) -> &Forest<'_> {
        self.0.borrow_dependent()
    }

    /// Owns a tree that came from [`as_forest`](Self::as_forest), such as the first, without a copy
    /// of the text. Any other tree gets a copy of its own text.
    pub fn own(&self, tree: Tree<'_>) -> OwnedTree {
        OwnedTree::sharing(self.0.borrow_owner(), tree)
    }

    /// The [trees](Forest::trees), from an iterator that borrows nothing.
    pub fn trees(&self) -> OwnedTrees {
        let cell =
            OrderCell::new(self.clone(), |it| Order::Listed(Box::new(it.as_forest().trees())));
        OwnedTrees(Some(cell))
    }

    /// The [trees from the heaviest down](Forest::best_trees), from an iterator that borrows nothing.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn best_trees(&self) -> Result<OwnedTrees, LimitError> {
        let cell = OrderCell::try_new(self.clone(), |it| {
            it.as_forest().best_trees().map(|trees| Order::Best(Box::new(trees)))
        });
        Ok(OwnedTrees(Some(cell?)))
    }
}

impl PartialEq for OwnedForest {
    fn eq(&self, other: &Self) -> bool {
        self.as_forest() == other.as_forest()
    }
}

impl Eq for OwnedForest {}

impl fmt::Display for OwnedForest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_forest().fmt(f)
    }
}

impl fmt::Debug for OwnedForest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_forest().fmt(f)
    }
}

enum Order<'f> {
    Listed(Box<Trees<'f, 'f>>),
    Best(Box<BestTrees<'f, 'f>>),
}

self_cell! {
    struct OrderCell {
        owner: OwnedForest,
        #[not_covariant]
        dependent: Order,
    }
}

/// The iterator of [`OwnedForest::trees`] and [`OwnedForest::best_trees`]. It is `'static`, `Send`
/// and `Sync`. If a limit ends it early, that is its last item.
pub struct OwnedTrees(Option<OrderCell>);

impl Iterator for OwnedTrees {
    type Item = Result<OwnedTree, LimitError>;

    fn next(&mut self) -> Option<Self::Item> {
        let item = self.0.as_mut()?.with_dependent_mut(|forest, order| {
            let tree = match order {
                Order::Listed(trees) => trees.next().map(Ok).or(trees.limit_reached().map(Err)),
                Order::Best(trees) => trees.next().map(|it| it.map(|(_, tree)| tree)),
            };
            Some(tree?.map(|tree| forest.own(tree)))
        });
        if !matches!(item, Some(Ok(_))) {
            self.0 = None;
        }
        item
    }
}

impl FusedIterator for OwnedTrees {}

impl fmt::Debug for OwnedTrees {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OwnedTrees").finish_non_exhaustive()
    }
}
