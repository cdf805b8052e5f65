//! Putting a tree together node by node, for a parser that has no forest.

use std::ops::Range;

use super::{Entry, Tree};
use crate::LimitError;
use crate::compiled::{CompiledGrammar, Label};
use crate::grammar::TerminalId;
use crate::meter::Meter;
use crate::store::bytes_of;

/// Takes the nodes of a tree in the order in which its S-expression has them.
#[derive(Debug)]
pub struct Assembler<'g> {
    grammar: &'g CompiledGrammar,
    entries: Vec<Entry>,
    open: Vec<u32>,
    /// The end of the latest leaf.
    at: u32,
}

impl<'g> Assembler<'g> {
    /// For each alternative of each rule, its tag for [`open`](Self::open). The tag of one that is
    /// part of no sentence means nothing.
    pub fn tags(grammar: &CompiledGrammar) -> Vec<Vec<u32>> {
        let rules = grammar.grammar().rules();
        let mut tags: Vec<_> = rules.map(|(_, rule)| vec![0; rule.alternatives().len()]).collect();
        for (label, tag) in grammar.labels().all().iter().zip(0..) {
            if let Label::Rule { rule, alternative } = *label {
                tags[rule][alternative as usize] = tag;
            }
        }
        tags
    }

    /// Begins a tree.
    pub fn new(grammar: &'g CompiledGrammar) -> Self {
        Self { grammar, entries: Vec::new(), open: Vec::new(), at: 0 }
    }

    /// Begins a node.
    #[inline]
    pub fn open(&mut self, tag: u32, meter: &mut Meter) -> Result<(), LimitError> {
        meter.spend(1, || bytes_of(&self.entries))?;
        self.open.push(u32::try_from(self.entries.len()).map_err(|_| LimitError::Size)?);
        self.entries.push(Entry { tag, size: 0, start: self.at, end: self.at });
        Ok(())
    }

    /// Adds a leaf.
    #[inline]
    pub fn leaf(&mut self, terminal: TerminalId, bytes: Range<u32>) {
        self.at = bytes.end;
        self.entries.push(leaf(terminal, bytes));
    }

    /// Ends the latest node that is still open.
    #[inline]
    pub fn close(&mut self) {
        let Some(index) = self.open.pop() else { return };
        let subtree = &mut self.entries[index as usize..];
        subtree[0].end = self.at;
        close(subtree);
        self.grammar.shapes().apply(self.grammar, subtree);
    }

    /// The tree, once its root is closed.
    pub fn finish(self, text: &str) -> Tree<'_> {
        Tree::new(self.grammar, Some(text), self.entries)
    }
}

#[inline]
pub(crate) fn leaf(terminal: TerminalId, Range { start, end }: Range<u32>) -> Entry {
    Entry { tag: terminal.index() as u32 | Entry::LEAF, size: 1, start, end }
}

/// Sets the size of a finished node, and starts it at its first leaf. Empty nodes before that leaf
/// move up to it, across the ignored text, so that they lie within their parent.
#[inline]
pub(crate) fn close(subtree: &mut [Entry]) {
    subtree[0].size = subtree.len() as u32;
    if subtree[0].start == subtree[0].end {
        return;
    }
    if let Some(empty) = subtree[1..].iter().position(|entry| entry.start < entry.end) {
        let start = subtree[1 + empty].start;
        subtree[0].start = start;
        subtree[1..][..empty]
            .iter_mut()
            .for_each(|entry| (entry.start, entry.end) = (start, start));
    }
}
