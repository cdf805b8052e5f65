//! Where the nodes of a tree lie in its text.

use std::ops::Range;

use super::Tree;
use super::chain::Item;
use super::repairs::Repairs;
use super::tokens::Span;
use crate::compiled::Label;

impl Tree<'_> {
    /// The bytes of an entry that has `start` tokens before it, from its first leaf to its last.
    #[inline]
    pub(super) fn locate(&self, index: usize, start: u32) -> Range<u32> {
        let end = self.end_of(index);
        match &self.tokens.repairs {
            Some(repairs) => self.locate_among_repairs(index, Span { start, end }, repairs),
            None if start < end && !self.grammar.has_gaps() => {
                self.tokens.range(Span { start, end })
            }
            None => self.locate_with_care(index, Span { start, end }),
        }
    }

    /// Skipped text has no token. At either end of the input, it lengthens the start rule's node.
    #[cold]
    fn locate_among_repairs(&self, index: usize, span: Span, repairs: &Repairs) -> Range<u32> {
        let skipped = |at| self.skipped_at(repairs, at);
        let symbol = self.tape.chains.get(self.tape.entries[index].chain()).symbol;
        if symbol == Some(self.grammar().skipped().into()) {
            return skipped(span.start).unwrap_or_default();
        }
        let bytes = self.locate_with_care(index, span);
        let edges = [span.start, span.end]
            .into_iter()
            .filter(|_| index == self.start_entry())
            .filter_map(skipped);
        edges.fold(bytes, |a, b| a.start.min(b.start)..a.end.max(b.end))
    }

    /// The tokens of ignored text that begin at a position.
    pub(super) fn gap_tokens(&self, at: u32) -> u32 {
        let gaps = self.tables().gaps.get_or_init(|| self.find_gaps());
        gaps.get(at as usize).copied().unwrap_or(0)
    }

    #[inline]
    pub(super) fn end_of(&self, index: usize) -> u32 {
        let entries = &self.tape.entries;
        entries[index + entries[index].size() - 1].end()
    }

    /// Under the scannerless lexer a node's tokens include the ignored text before its first leaf.
    /// An empty node before that leaf moves up to it, so that it lies within its parent.
    #[inline(never)]
    fn locate_with_care(&self, index: usize, span: Span) -> Range<u32> {
        if span.is_empty() && !self.leads_a_node(index, span.start) {
            return self.tokens.range(span);
        }
        // A leaf starts after its gap already, and no gap starts where a leaf does.
        let start = span.start + self.gap_tokens(span.start);
        if span.is_empty() {
            let first = self.tokens.range(Span { start, end: start + 1 }).start;
            return first..first;
        }
        self.tokens.range(Span { start, ..span })
    }

    /// Whether an empty entry at position `at` comes before all tokens of a node that has some.
    fn leads_a_node(&self, index: usize, at: u32) -> bool {
        let chains = &self.tape.chains;
        for (earlier, entry) in self.tape.entries[..index].iter().enumerate().rev() {
            if entry.is_parent() {
                if chains.get(entry.chain()).owner.is_some() && self.end_of(earlier) > at {
                    return true;
                }
            } else if matches!(self.last_label(earlier), Label::Leaf(_) | Label::Gap) {
                return false;
            }
        }
        false
    }

    /// What the chain of an entry ends in.
    fn last_label(&self, index: usize) -> Label {
        match self.tape.chains.items(self.tape.entries[index].chain()).last() {
            Some(Item::Node(label)) => self.grammar.labels().get(label),
            Some(Item::Token(terminal)) => Label::Leaf(terminal),
            None => Label::Helper,
        }
    }

    fn find_gaps(&self) -> Vec<u32> {
        if !self.grammar.has_gaps() {
            return Vec::new();
        }
        let (mut gaps, mut at) = (vec![0; self.tokens.count as usize + 1], 0);
        for (index, entry) in self.tape.entries.iter().enumerate() {
            let start = at;
            at = entry.position_after(at);
            if start < at && self.last_label(index) == Label::Gap {
                gaps[start as usize] = at - start;
            }
        }
        gaps
    }
}
