//! The nodes of one ambiguous region while it is read: which exist, and which come next.

use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use crate::compiled::Category;
use crate::forest::derivation::NodeId;
use crate::store::{Memo, bytes_of};
use crate::tree::tokens::Span;

/// A node whose derivations are yet to be read.
#[derive(Clone, Copy)]
pub(super) struct Task<Cell> {
    pub(super) node: NodeId,
    pub(super) category: Category,
    pub(super) span: Span,
    pub(super) cell: Cell,
}

/// What tells the node of a category over a span from every other.
#[inline(always)]
pub(super) fn key(category: Category, span: Span) -> [u32; 3] {
    let code = match category {
        Category::Rule(rule) => 3 * rule.index(),
        Category::Prefix(state) => 3 * state.index() + 1,
        Category::Terminal(terminal) => 3 * terminal.index() + 2,
    };
    [code as u32, span.start, span.end]
}

/// Greater for a span that ends later, and then for a longer one.
#[inline(always)]
fn place(span: Span) -> u128 {
    u128::from(span.end) << 32 | u128::from(span.len())
}

#[derive(Default)]
pub(super) struct AmbiguousRegion<Cell> {
    nodes: Memo<3, NodeId>,
    /// For each unread node: its end, its length and its index in `tasks`, in one word.
    order: BinaryHeap<u128>,
    tasks: Vec<Task<Cell>>,
}

impl<Cell: Copy> AmbiguousRegion<Cell> {
    pub(super) fn begin(&mut self, first: Task<Cell>) {
        self.nodes.clear();
        self.nodes.insert(key(first.category, first.span), first.node);
        self.order.clear();
        self.tasks.clear();
    }

    /// The node of a category over a span. If there is none, `add` makes it, and it waits to be read.
    #[inline(always)]
    pub(super) fn node(
        &mut self,
        category: Category,
        span: Span,
        cell: Cell,
        add: impl FnOnce() -> NodeId,
    ) -> NodeId {
        *self.nodes.get_or_insert_with(key(category, span), || {
            let node = add();
            self.order.push(place(span) << 32 | self.tasks.len() as u128);
            self.tasks.push(Task { node, category, span, cell });
            node
        })
    }

    /// Whether a node has been met.
    pub(super) fn has(&self, category: Category, span: Span) -> bool {
        self.nodes.get(key(category, span)).is_some()
    }

    /// Moves to `group` the unread nodes of its span, or if it is empty, those that end last and
    /// then are longest. Says whether any other overlaps them.
    #[inline]
    pub(super) fn pop_group(&mut self, group: &mut Vec<Task<Cell>>) -> Option<bool> {
        let span = match group.first() {
            Some(task) => place(task.span),
            None => self.order.peek()? >> 32,
        };
        while let Some(next) = self.order.peek_mut().filter(|next| **next >> 32 == span) {
            group.push(self.tasks[PeekMut::pop(next) as u32 as usize]);
        }
        Some(self.order.peek().is_some_and(|next| (next >> 64) as u32 > group[0].span.start))
    }

    pub(super) fn bytes(&self) -> usize {
        self.nodes.bytes() + 2 * bytes_of(&self.tasks)
    }
}
