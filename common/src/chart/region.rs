//! The nodes of one ambiguous region while it is read: which exist, and which come next.

use std::collections::BinaryHeap;

use crate::automata::StateId;
use crate::forest::graph::{NodeId, Part, Span};
use crate::grammar::RuleId;
use crate::limits::{Limits, Threshold};
use crate::store::{Memo, bytes_of};

/// What a node derives.
#[derive(Clone, Copy)]
pub(super) enum NodeKind {
    Rule(RuleId),
    /// The children that lead to this state.
    Prefix(StateId),
}

impl NodeKind {
    #[inline(always)]
    fn code(self) -> u32 {
        match self {
            Self::Rule(rule) => 2 * rule.index() as u32,
            Self::Prefix(state) => 2 * state.index() as u32 + 1,
        }
    }

    /// What tells its node over a span from every other.
    #[inline(always)]
    pub(super) fn key(self, span: Span) -> [u32; 3] {
        [self.code(), span.start, span.end]
    }
}

/// A node whose derivations are yet to be read.
#[derive(Clone, Copy)]
pub(super) struct Task<Cell> {
    pub(super) node: NodeId,
    pub(super) kind: NodeKind,
    pub(super) span: Span,
    pub(super) cell: Cell,
}

#[derive(Default)]
pub(super) struct AmbiguousRegion<Cell> {
    pub(super) nodes: Memo<3, NodeId>,
    pub(super) rows: Rows,
    /// For each unread node: its end, its length and its index in `tasks`, in one word.
    order: BinaryHeap<u128>,
    tasks: Vec<Task<Cell>>,
}

impl<Cell: Copy> AmbiguousRegion<Cell> {
    pub(super) fn begin(&mut self, first: Task<Cell>) {
        self.nodes.clear();
        self.nodes.insert(first.kind.key(first.span), first.node);
        self.rows.index.clear();
        self.rows.parts.clear();
    }

    /// The node of a kind over a span. If there is none, `add` makes it, and it waits to be read.
    #[inline(always)]
    pub(super) fn node(
        &mut self,
        kind: NodeKind,
        span: Span,
        cell: Cell,
        add: impl FnOnce() -> NodeId,
    ) -> NodeId {
        *self.nodes.get_or_insert_with(kind.key(span), || {
            let (node, end, length) = (add(), u128::from(span.end), u128::from(span.len()));
            self.order.push(end << 64 | length << 32 | self.tasks.len() as u128);
            self.tasks.push(Task { node, kind, span, cell });
            node
        })
    }

    /// The unread node that ends last and then is longest, and whether another overlaps it.
    #[inline]
    pub(super) fn pop(&mut self) -> Option<(Task<Cell>, bool)> {
        let task = self.tasks[self.order.pop()? as u32 as usize];
        let Some(next) = self.order.peek() else {
            self.tasks.clear();
            return Some((task, false));
        };
        Some((task, (next >> 64) as u32 > task.span.start))
    }

    pub(super) fn bytes(&self) -> usize {
        let rows = self.rows.index.bytes() + bytes_of(&self.rows.parts);
        self.nodes.bytes() + rows + 2 * bytes_of(&self.tasks)
    }
}

/// A cache in front of the table of nodes, for where the forest is cubic.
///
/// As a node's split moves along its span, the prefixes all start where it starts, and the last
/// children all end where it ends. A row holds the nodes of one kind that share such an end, by
/// length, so those look-ups walk along two arrays.
#[derive(Default)]
pub(super) struct Rows {
    /// Where each row starts in `parts`, and the greatest length that it has room for.
    index: Memo<2, (u32, u32)>,
    pub(super) parts: Vec<Part>,
}

impl Rows {
    /// Whether this many splits of a span repay its rows, which then take room in proportion.
    #[inline]
    pub(super) fn pay(splits: usize, span: Span, limits: &Limits) -> bool {
        const FEWEST_SPLITS: Threshold = Threshold::new(8, 2);
        splits >= FEWEST_SPLITS.under(limits) && span.len() as usize <= 8 * splits
    }

    /// Where the row of a kind at a position starts, if it has room for `length`. The longest
    /// node is read first, so it nearly always has.
    pub(super) fn row(&mut self, kind: NodeKind, position: u32, length: u32) -> Option<usize> {
        let &(start, longest) = self.index.get_or_insert_with([kind.code(), position], || {
            let start = self.parts.len();
            self.parts.resize(start + length as usize + 1, Part::ABSENT);
            (start as u32, length)
        });
        (length <= longest && self.parts.len() <= u32::MAX as usize).then_some(start as usize)
    }
}
