//! A node of a tree.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

use super::chain::{ChainId, Item, Link, View};
use super::tokens::Span;
use super::{Cursor, Entry, Tape, Tree, Visit, Walk};
use crate::Position;
use crate::compiled::Label;
use crate::grammar::{Alternative, RuleId, Symbol, TerminalId};
use crate::text::{Name, Quoted, Repaired};

/// A rule with its children, or a leaf. `Display` prints its subtree as an S-expression.
#[derive(Clone, Copy)]
pub struct Node<'a, 't> {
    pub(super) tree: &'a Tree<'t>,
    /// Its entry, and its link of that entry's chain.
    pub(super) index: u32,
    pub(super) link: ChainId,
    /// The number of tokens before it.
    pub(super) start: u32,
}

impl<'a, 't> Node<'a, 't> {
    #[inline]
    pub(super) fn entry(self) -> Entry {
        self.tree.tape.entries[self.index as usize]
    }

    #[inline]
    fn link(self) -> &'a Link {
        self.tree.tape.chains.get(self.link)
    }

    pub(super) fn is_shown(self) -> bool {
        self.link().first_shown(self.tree.view, self.entry()) == self.link
    }

    /// Its rule and the index of its alternative, unless it is a leaf.
    #[inline]
    pub(super) fn branch(self) -> Option<(RuleId, usize)> {
        let Item::Node(label) = self.link().item else { return None };
        match self.tree.grammar.labels().get(label) {
            Label::Rule { rule, alternative } if !self.is_leaf() => {
                Some((rule, alternative as usize))
            }
            _ => None,
        }
    }

    /// Its alias if it has one, or else the name of its rule or terminal.
    pub fn name(self) -> &'a str {
        let grammar = self.tree.grammar();
        match self.link().symbol {
            Some(Symbol::Rule(rule)) => {
                let alias = self.alternative().and_then(Alternative::alias);
                alias.unwrap_or(grammar.rule(rule).label())
            }
            symbol => symbol.map_or("", |terminal| grammar.name(terminal)),
        }
    }

    /// Whether it is a token or a placeholder.
    #[inline]
    pub fn is_leaf(self) -> bool {
        self.link().is_leaf()
    }

    /// Whether it is a leaf that stands for a missing `[item]`, as `None` does in Lark. It then has
    /// no terminal and no text.
    #[inline]
    pub fn is_placeholder(self) -> bool {
        self.is_leaf() && self.terminal().is_none()
    }

    /// Whether it is a token that recovery has put in. It then has no text.
    pub fn is_missing(self) -> bool {
        let span = || Span { start: self.start, end: self.tree.end_of(self.index as usize) };
        self.tree
            .tokens
            .repairs
            .as_ref()
            .is_some_and(|it| self.terminal().is_some() && it.is_missing(span()))
    }

    /// Whether it is a leaf for text that recovery has left out. Its terminal is named `skipped`.
    pub fn is_skipped(self) -> bool {
        self.terminal() == Some(self.tree.grammar().skipped())
    }

    /// What recovery has done, if it is such a leaf.
    #[doc(hidden)]
    #[inline]
    pub fn repair(self) -> Option<Repaired<'a>>
    where
        't: 'a,
    {
        self.tree.tokens.repairs.as_ref()?;
        let missing = self.is_missing().then(|| Repaired::Missing(self.name()));
        missing.or_else(|| self.is_skipped().then(|| Repaired::Skipped(self.text())))
    }

    /// Its terminal, if it is a token.
    #[inline]
    pub fn terminal(self) -> Option<TerminalId> {
        match self.link().symbol {
            Some(Symbol::Terminal(terminal)) => Some(terminal),
            _ => None,
        }
    }

    /// Its rule, unless it is a leaf.
    #[inline]
    pub fn rule(self) -> Option<RuleId> {
        self.branch().map(|(rule, _)| rule)
    }

    /// The index of its alternative among the rule's, unless it is a leaf.
    pub fn alternative_index(self) -> Option<usize> {
        self.branch().map(|(_, index)| index)
    }

    /// Its alternative, unless it is a leaf.
    pub fn alternative(self) -> Option<&'a Alternative> {
        let (rule, index) = self.branch()?;
        Some(&self.tree.grammar().rule(rule).alternatives()[index])
    }

    /// Its bytes in the input, from its first leaf to its last, hidden ones included.
    #[inline]
    pub fn span(self) -> Range<usize> {
        let Range { start, end } = self.tree.locate(self.index as usize, self.start);
        start as usize..end as usize
    }

    /// The text of its [`span`](Self::span).
    #[inline]
    pub fn text(self) -> &'t str {
        self.tree.text().get(self.span()).unwrap_or_default()
    }

    /// The line and column at which it starts.
    pub fn position(self) -> Position {
        let text = self.tree.text();
        let line_starts = self.tree.tables().line_starts.get_or_init(|| {
            [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect()
        });
        let start = self.span().start;
        let line = line_starts.partition_point(|&line_start| line_start <= start);
        let line_start = line_starts[line - 1];
        Position { line, ..Position::of(&text[line_start..], start - line_start) }
    }

    /// Its children, from left to right. They can be taken from either end.
    #[inline]
    pub fn children(self) -> Children<'a, 't> {
        let (view, entry, index) = (self.tree.view, self.entry(), self.index as usize);
        let link = self.tree.tape.chains.get(self.link().inner).first_shown(view, entry);
        let only = (link != ChainId::NONE).then_some(Self { link, ..self });
        let size = if only.is_some() { 1 } else { entry.size() };
        Children { only, ..Children::over(self.tree, view, index + 1..index + size, self.start) }
    }

    /// Goes through its subtree from left to right, without recursion.
    pub fn walk(self) -> Walk<'a, 't> {
        Walk::new(self, self.tree.view)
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
                Visit::Leaf(leaf) if let Some(repair) = leaf.repair() => {
                    write!(f, "{space}{repair}")?
                }
                Visit::Leaf(leaf) if self.tree.tokens.text.is_none() || leaf.is_placeholder() => {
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
    pub(super) tree: &'a Tree<'t>,
    view: View,
    /// The child within the parent's own chain.
    pub(super) only: Option<Node<'a, 't>>,
    pub(super) entries: Range<usize>,
    /// Whether the entry after those is a child that was taken from the back.
    pub(super) ends_at_child: bool,
    /// The number of tokens before those entries.
    at: u32,
}

impl<'a, 't> Children<'a, 't> {
    #[inline]
    pub(super) fn over(tree: &'a Tree<'t>, view: View, entries: Range<usize>, at: u32) -> Self {
        Self { tree, view, only: None, entries, ends_at_child: false, at }
    }
}

impl<'a, 't> Iterator for Children<'a, 't> {
    type Item = Node<'a, 't>;

    /// A hidden node is followed by its own children, which take its place.
    #[inline]
    fn next(&mut self) -> Option<Node<'a, 't>> {
        let Tape { entries, chains } = &self.tree.tape;
        while let Some(index) = self.entries.next() {
            let (entry, start) = (entries[index], self.at);
            let link = chains.get(entry.chain()).first_shown(self.view, entry);
            if link != ChainId::NONE {
                self.entries.start = index + entry.size();
                self.at = entries[self.entries.start - 1].end();
                return Some(Node { tree: self.tree, index: index as u32, link, start });
            }
            self.at = entry.position_after(start);
        }
        self.only.take()
    }

    fn last(mut self) -> Option<Node<'a, 't>> {
        self.next_back()
    }
}

impl FusedIterator for Children<'_, '_> {}

impl fmt::Debug for Children<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
