//! A node of a tree.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

use super::{Cursor, Entry, Tree, Visit, Walk};
use crate::Position;
use crate::grammar::{Alternative, RuleId, TerminalId};
use crate::text::{Name, Quoted};

/// A rule with its children, or a leaf. `Display` prints its subtree as an S-expression.
#[derive(Clone, Copy)]
pub struct Node<'a, 't> {
    pub(super) tree: &'a Tree<'t>,
    pub(super) index: usize,
}

impl<'a, 't> Node<'a, 't> {
    #[inline]
    pub(super) fn new(tree: &'a Tree<'t>, index: usize) -> Self {
        Self { tree, index }
    }

    #[inline]
    fn entry(self) -> Entry {
        self.tree.entries[self.index]
    }

    /// The entries of its descendants.
    #[inline]
    pub(super) fn descendants(self) -> Range<usize> {
        self.index + 1..self.index + self.entry().size as usize
    }

    /// Its alias if it has one, or else the name of its rule or terminal.
    pub fn name(self) -> &'a str {
        let grammar = self.tree.grammar();
        match (self.rule(), self.terminal()) {
            (Some(rule), _) => {
                let alias = self.alternative().and_then(Alternative::alias);
                alias.unwrap_or(grammar.rule(rule).label())
            }
            (None, terminal) => terminal.map_or("", |terminal| grammar.name(terminal)),
        }
    }

    /// Whether it is a token.
    #[inline]
    pub fn is_leaf(self) -> bool {
        self.terminal().is_some()
    }

    /// Its terminal, if it is a leaf.
    #[inline]
    pub fn terminal(self) -> Option<TerminalId> {
        self.entry().terminal()
    }

    /// Its rule, unless it is a leaf.
    #[inline]
    pub fn rule(self) -> Option<RuleId> {
        self.tree.branch(self.index).map(|(rule, _)| rule)
    }

    /// The index of its alternative among the rule's, unless it is a leaf.
    pub fn alternative_index(self) -> Option<usize> {
        self.tree.branch(self.index).map(|(_, index)| index)
    }

    /// Its alternative, unless it is a leaf.
    pub fn alternative(self) -> Option<&'a Alternative> {
        let (rule, index) = self.tree.branch(self.index)?;
        Some(&self.tree.grammar().rule(rule).alternatives()[index])
    }

    /// Its bytes in the input, from its first leaf to its last, hidden ones included.
    #[inline]
    pub fn span(self) -> Range<usize> {
        self.entry().start as usize..self.entry().end as usize
    }

    /// The text of its [`span`](Self::span).
    #[inline]
    pub fn text(self) -> &'t str {
        self.tree.text().get(self.span()).unwrap_or_default()
    }

    /// The line and column at which it starts.
    pub fn position(self) -> Position {
        let text = self.tree.text();
        let line_starts = self.tree.line_starts.get_or_init(|| {
            [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect()
        });
        let start = self.span().start;
        let line = line_starts.partition_point(|&line_start| line_start <= start);
        let line_start = line_starts[line - 1];
        Position { line, ..Position::of(&text[line_start..], start - line_start) }
    }

    /// Its children, from left to right.
    #[inline]
    pub fn children(self) -> Children<'a, 't> {
        Children { tree: self.tree, entries: self.descendants() }
    }

    /// Goes through its subtree from left to right, without recursion.
    pub fn walk(self) -> Walk<'a, 't> {
        Walk::new(self)
    }

    /// A cursor that starts here and stays within its subtree.
    pub fn cursor(self) -> Cursor<'a, 't> {
        Cursor::new(self)
    }
}

impl fmt::Display for Node<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut space = "";
        for visit in self.walk() {
            match visit {
                Visit::Enter(node) => write!(f, "{space}({}", Name(node.name()))?,
                Visit::Leaf(leaf) if self.tree.text.is_none() => {
                    write!(f, "{space}{}", leaf.name())?
                }
                Visit::Leaf(leaf) => write!(f, "{space}{}", Quoted(leaf.text()))?,
                Visit::Exit(_) => f.write_str(")")?,
            }
            space = " ";
        }
        Ok(())
    }
}

impl fmt::Debug for Node<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Node").field("name", &self.name()).field("span", &self.span()).finish()
    }
}

/// The iterator of [`Node::children`].
#[derive(Clone)]
pub struct Children<'a, 't> {
    tree: &'a Tree<'t>,
    entries: Range<usize>,
}

impl<'a, 't> Iterator for Children<'a, 't> {
    type Item = Node<'a, 't>;

    /// A hidden node is followed by its own children, which take its place.
    #[inline]
    fn next(&mut self) -> Option<Node<'a, 't>> {
        let child = Node::new(self.tree, self.entries.find(|&index| self.tree.shows(index))?);
        self.entries.start = child.descendants().end;
        Some(child)
    }
}

impl FusedIterator for Children<'_, '_> {}

impl fmt::Debug for Children<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
