//! One parse of an input.

pub(crate) mod assemble;
mod cursor;
mod node;
pub(crate) mod shape;
mod walk;

use std::fmt;
use std::sync::OnceLock;

pub use cursor::Cursor;
pub use node::{Children, Node};
pub use walk::{Visit, Walk};

use crate::Grammar;
use crate::compiled::{CompiledGrammar, Label, LabelId};
use crate::grammar::{RuleId, Shape, TerminalId};
use crate::weight::Weight;

/// One parse. It borrows the input's text, and not the forest that it came from.
///
/// A tree is shown *shaped*, as its grammar asks: punctuation is dropped and some rules are
/// inlined. [`concrete`](Self::concrete) shows every node. `Display` prints an S-expression.
///
/// Its nodes lie in one array, so no depth can overflow the stack.
#[derive(Clone)]
pub struct Tree<'t> {
    grammar: CompiledGrammar,
    text: Option<&'t str>,
    /// The concrete tree, each node before its descendants.
    entries: Vec<Entry>,
    concrete: bool,
    line_starts: OnceLock<Vec<usize>>,
}

impl<'t> Tree<'t> {
    pub(crate) fn new(
        grammar: &CompiledGrammar,
        text: Option<&'t str>,
        entries: Vec<Entry>,
    ) -> Self {
        Self {
            grammar: grammar.clone(),
            text,
            entries,
            concrete: false,
            line_starts: OnceLock::new(),
        }
    }

    /// The node at the top. Shaping can make it a leaf.
    pub fn root(&self) -> Node<'_, 't> {
        let top = Node::new(self, 0);
        let inlined = |(rule, _)| self.grammar().rule(rule).shape() == Shape::InlineSingle;
        if !self.shows(0) && self.branch(0).is_some_and(inlined) {
            top.children().next().unwrap_or(top)
        } else {
            top
        }
    }

    /// The same tree without shaping.
    #[must_use]
    pub fn concrete(self) -> Self {
        Self { concrete: true, ..self }
    }

    /// The same tree with shaping.
    #[must_use]
    pub fn shaped(self) -> Self {
        Self { concrete: false, ..self }
    }

    /// The grammar that it was parsed with.
    pub fn grammar(&self) -> &Grammar {
        self.grammar.grammar()
    }

    /// The whole input, ignored text included.
    pub fn text(&self) -> &'t str {
        self.text.unwrap_or_default()
    }

    /// The product of the weights of its alternatives.
    pub fn weight(&self) -> Weight {
        let branches = (0..self.entries.len()).filter_map(|index| self.branch(index));
        let weights =
            branches.map(|(rule, it)| self.grammar().rule(rule).alternatives()[it].weight());
        Weight(weights.map(f64::ln).sum())
    }

    #[inline]
    fn shows(&self, index: usize) -> bool {
        self.concrete || !self.entries[index].is_hidden()
    }

    #[inline]
    fn branch(&self, index: usize) -> Option<(RuleId, usize)> {
        match self.grammar.labels().get(self.entries[index].label()?) {
            Label::Rule { rule, alternative } => Some((rule, alternative as usize)),
            _ => None,
        }
    }
}

/// Trees of one grammar are equal when they are the same parse of the same text.
impl PartialEq for Tree<'_> {
    fn eq(&self, other: &Self) -> bool {
        // One alternative has a label for each state in which it can end.
        let node = |tree: &Self, index: usize| {
            let entry = tree.entries[index];
            (entry.size, entry.start, entry.end, entry.terminal(), tree.branch(index))
        };
        self.text == other.text
            && self.entries.len() == other.entries.len()
            && (0..self.entries.len()).all(|index| node(self, index) == node(other, index))
    }
}

impl Eq for Tree<'_> {}

impl fmt::Display for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root().fmt(f)
    }
}

impl fmt::Debug for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}

/// A node of the concrete tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    /// A label or a terminal, beneath the flags.
    pub(crate) tag: u32,
    /// The number of entries in its subtree, itself included.
    pub(crate) size: u32,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Entry {
    const LEAF: u32 = 1 << 31;
    const HIDDEN: u32 = 1 << 30;
    /// A hidden entry's number of shown children, up to two, is kept from this bit up.
    const SHOWN_SHIFT: u32 = 28;
    const ID: u32 = (1 << Self::SHOWN_SHIFT) - 1;

    #[inline]
    fn terminal(self) -> Option<TerminalId> {
        (self.tag & Self::LEAF != 0).then_some(TerminalId::new((self.tag & Self::ID) as usize))
    }

    #[inline]
    fn label(self) -> Option<LabelId> {
        (self.tag & Self::LEAF == 0).then_some(LabelId::new((self.tag & Self::ID) as usize))
    }

    #[inline]
    fn is_hidden(self) -> bool {
        self.tag & Self::HIDDEN != 0
    }

    /// Puts `shown` children in its place.
    #[inline]
    fn hide(&mut self, shown: u32) {
        self.tag |= Self::HIDDEN | shown.min(2) << Self::SHOWN_SHIFT;
    }

    /// How many children it gives its parent in the shaped tree, where 2 stands for more too.
    #[inline]
    fn shown(self) -> u32 {
        if self.is_hidden() { self.tag >> Self::SHOWN_SHIFT & 3 } else { 1 }
    }
}
