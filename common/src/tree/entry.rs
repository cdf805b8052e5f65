//! One entry of a tape.

use super::chain::ChainId;

/// A chain of only children, and what lies beneath its last link.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Entry {
    /// The chain (28 bits), two flags, and how many children its last link shows (2 bits).
    head: u32,
    /// The number of entries in its subtree, or if it has no children, the position of its end.
    extent: u32,
}

impl Entry {
    const SHOWN: u32 = 0b11;
    const PARENT: u32 = 1 << 2;
    const UNFINISHED: u32 = 1 << 3;
    const CHAIN_SHIFT: u32 = 4;
    pub(crate) const MOST_CHAINS: usize = 1 << (u32::BITS - Self::CHAIN_SHIFT);

    /// A chain that ends in a leaf, a gap or a node without children.
    #[inline(always)]
    pub(crate) fn childless(chain: ChainId, end: u32) -> Self {
        Self { head: (chain.index() as u32) << Self::CHAIN_SHIFT, extent: end }
    }

    /// A chain whose last node has children. `size` counts their entries and its own.
    #[inline(always)]
    pub(crate) fn parent(chain: ChainId, size: usize) -> Self {
        let head = (chain.index() as u32) << Self::CHAIN_SHIFT | Self::PARENT;
        Self { head, extent: size as u32 }
    }

    /// In a forest's tape, the place of a node that the forest's graph holds.
    #[inline(always)]
    pub(crate) fn hole(end: u32) -> Self {
        Self::childless(ChainId::NONE, end).unfinished(true)
    }

    /// The same entry, whose last link shows so many children. A leaf shows one, or is hidden.
    #[inline(always)]
    pub(crate) fn showing(self, children: u32) -> Self {
        Self { head: self.head & !Self::SHOWN | children.min(2), ..self }
    }

    /// The same entry, with a child that gives it so many more to show.
    #[inline(always)]
    pub(crate) fn with_child(self, gives: u32) -> Self {
        self.showing(self.shown() + gives)
    }

    /// The same entry, marked as one that a tree cannot just copy, if `is_unfinished`.
    #[inline(always)]
    pub(crate) fn unfinished(self, is_unfinished: bool) -> Self {
        Self { head: self.head | (u32::from(is_unfinished) * Self::UNFINISHED), ..self }
    }

    /// The same entry with children, and so many entries in its subtree.
    #[inline(always)]
    pub(crate) fn sized(self, size: usize) -> Self {
        debug_assert!(self.is_parent());
        Self { extent: size as u32, ..self }
    }

    /// The same entry without children, moved to another position.
    #[inline(always)]
    pub(crate) fn ending_at(self, end: u32) -> Self {
        debug_assert!(!self.is_parent());
        Self { extent: end, ..self }
    }

    #[inline(always)]
    pub(crate) fn chain(self) -> ChainId {
        ChainId::new((self.head >> Self::CHAIN_SHIFT) as usize)
    }

    /// How many children its last link shows, where 2 stands for more too.
    #[inline(always)]
    pub(crate) fn shown(self) -> u32 {
        self.head & Self::SHOWN
    }

    #[inline(always)]
    pub(crate) fn is_parent(self) -> bool {
        self.head & Self::PARENT != 0
    }

    /// Whether its subtree has a hole, or a node that is yet to be shaped.
    #[inline(always)]
    pub(crate) fn is_unfinished(self) -> bool {
        self.head & Self::UNFINISHED != 0
    }

    #[inline(always)]
    pub(crate) fn is_hole(self) -> bool {
        self.chain() == ChainId::NONE
    }

    /// The number of entries in its subtree, itself included.
    #[inline(always)]
    pub(crate) fn size(self) -> usize {
        if self.is_parent() { self.extent as usize } else { 1 }
    }

    /// The position of its end. A parent ends where the last entry of its subtree does.
    #[inline(always)]
    pub(crate) fn end(self) -> u32 {
        debug_assert!(!self.is_parent());
        self.extent
    }

    /// The number of tokens before the next entry, given that before this one.
    #[inline(always)]
    pub(crate) fn position_after(self, before: u32) -> u32 {
        if self.is_parent() { before } else { self.extent }
    }
}
