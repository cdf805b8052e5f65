//! Sequences that are joined and cloned in constant time.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

/// A sequence that shares its parts with others. Nothing recurses on its depth.
pub(super) struct Rope<T>(Option<Rc<Node<T>>>);

struct Node<T> {
    content: Content<T>,
    len: usize,
    _counter: RopeBuilder,
}

enum Content<T> {
    Leaf(T),
    Concat(Rope<T>, Rope<T>),
}

/// Makes ropes, and knows how many of their nodes are alive, for the memory limit. Each node holds
/// a clone of it, so that is its reference count.
#[derive(Clone, Default)]
pub(super) struct RopeBuilder(Rc<()>);

impl RopeBuilder {
    pub(super) fn one<T>(&self, item: T) -> Rope<T> {
        self.node(Content::Leaf(item), 1)
    }

    pub(super) fn join<T>(&self, left: Rope<T>, right: Rope<T>) -> Rope<T> {
        match (left.len(), right.len()) {
            (0, _) => right,
            (_, 0) => left,
            (a, b) => self.node(Content::Concat(left, right), a.saturating_add(b)),
        }
    }

    /// The bytes that its ropes take, if all of them hold `T`.
    pub(super) fn bytes<T>(&self) -> usize {
        Rc::strong_count(&self.0) * (size_of::<Node<T>>() + 4 * size_of::<usize>())
    }

    fn node<T>(&self, content: Content<T>, len: usize) -> Rope<T> {
        Rope(Some(Rc::new(Node { content, len, _counter: self.clone() })))
    }
}

impl<T> Rope<T> {
    pub(super) const EMPTY: Self = Self(None);

    pub(super) fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |node| node.len)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &T> {
        let (mut next, mut later) = (Some(self), Vec::new());
        std::iter::from_fn(move || {
            loop {
                match &next.take().or_else(|| later.pop())?.0.as_ref()?.content {
                    Content::Leaf(item) => return Some(item),
                    Content::Concat(left, right) => {
                        next = Some(left);
                        later.push(right);
                    }
                }
            }
        })
    }

    pub(super) fn into_only(self) -> Option<T>
    where
        T: Clone,
    {
        if self.len() == 1 { self.into_vec().pop() } else { None }
    }

    /// Its items, of which it clones only those that another rope shares.
    pub(super) fn into_vec(self) -> Vec<T>
    where
        T: Clone,
    {
        let mut items = Vec::with_capacity(self.len());
        let mut later = vec![self];
        while let Some(node) = later.pop().and_then(|mut rope| rope.0.take()) {
            match Rc::try_unwrap(node).map(|node| node.content) {
                Ok(Content::Leaf(item)) => items.push(item),
                Ok(Content::Concat(left, right)) => later.extend([right, left]),
                Err(shared) => items.extend(Self(Some(shared)).iter().cloned()),
            }
        }
        items
    }
}

impl<T> Clone for Rope<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Drop for Rope<T> {
    fn drop(&mut self) {
        // The derived drop would recurse, and a rope can be as deep as the input is long.
        let (mut next, mut later) = (self.0.take(), Vec::new());
        while let Some(node) = next.take().or_else(|| later.pop()) {
            if let Some(Content::Concat(mut left, mut right)) =
                Rc::into_inner(node).map(|it| it.content)
            {
                next = left.0.take();
                later.extend(right.0.take());
            }
        }
    }
}

impl<T: PartialEq> PartialEq for Rope<T> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().eq(other.iter())
    }
}

impl<T: Eq> Eq for Rope<T> {}

impl<T: Hash> Hash for Rope<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.len().hash(state);
        self.iter().for_each(|item| item.hash(state));
    }
}
