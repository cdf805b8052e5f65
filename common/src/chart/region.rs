//! The nodes of one ambiguous region while it is read: which exist, and which come next.

use std::collections::BinaryHeap;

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
            let (node, end, length) = (add(), u128::from(span.end), u128::from(span.len()));
            self.order.push(end << 64 | length << 32 | self.tasks.len() as u128);
            self.tasks.push(Task { node, category, span, cell });
            node
        })
    }

    /// The unread node that ends last and then is longest, and whether another overlaps it.
    #[inline]
    pub(super) fn pop(&mut self) -> Option<(Task<Cell>, bool)> {
        let task = self.tasks[self.order.pop()? as u32 as usize];
        Some((task, self.order.peek().is_some_and(|next| (next >> 64) as u32 > task.span.start)))
    }

    pub(super) fn bytes(&self) -> usize {
        self.nodes.bytes() + 2 * bytes_of(&self.tasks)
    }
}
