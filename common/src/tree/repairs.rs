//! What recovery has changed in an input's tokens, and how a tree comes to show it.
//!
//! The forest is that of the repaired tokens. A missing token is one of them, with no bytes. Skipped
//! text is none of them: it becomes a leaf between two children, at the outermost node that has tokens
//! on both sides of it, or else at the start rule's node.
//!
//! ```text
//! text      [ 1 2 ) ]
//! tokens    [ 1 , 2 ]       missing: token 2       skipped: 6..7, before token 4
//! ```

use std::ops::Range;

use super::assemble::TapeWriter;
use super::chain::{ChainId, Item};
use super::entry::Entry;
use super::tokens::Span;
use super::{Tape, Tree};
use crate::compiled::Label;

/// The repairs of one input.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Repairs {
    /// The indices of the tokens that were put in, in rising order.
    pub missing: Vec<u32>,
    /// The bytes that were left out, each with the index of the next token, in rising order.
    pub skipped: Vec<(u32, Range<u32>)>,
}

impl Repairs {
    /// How many of some tokens are missing.
    pub(crate) fn count_missing(&self, Span { start, end }: Span) -> u32 {
        let before = |index| self.missing.partition_point(|&it| it < index) as u32;
        before(end) - before(start)
    }

    /// Whether these tokens, which are some, are all missing.
    pub(crate) fn is_missing(&self, span: Span) -> bool {
        !span.is_empty() && self.count_missing(span) == span.len()
    }

    /// What was skipped before any of the tokens from the first to the last.
    pub(crate) fn skipped_before(&self, first: u32, last: u32) -> Option<Range<u32>> {
        let start = self.skipped.partition_point(|it| it.0 < first);
        joined(self.skipped.get(start..self.skipped.partition_point(|it| it.0 <= last))?)
    }

    /// What was skipped within some bytes.
    pub(crate) fn skipped_within(&self, bytes: Range<usize>) -> Option<Range<u32>> {
        let start = self.skipped.partition_point(|it| (it.1.start as usize) < bytes.start);
        joined(
            self.skipped
                .get(start..self.skipped.partition_point(|it| it.1.end as usize <= bytes.end))?,
        )
    }
}

fn joined(pieces: &[(u32, Range<u32>)]) -> Option<Range<u32>> {
    Some(pieces.first()?.1.start..pieces.last()?.1.end)
}

enum Task {
    /// Write the sibling entries from the first up to the second.
    Siblings(usize, usize),
    /// Write one entry with this chain, which is the inner part of its own.
    Entry(usize, ChainId),
    /// Write the skipped text at the end of the input.
    Trailing,
    Close,
}

impl Tree<'_> {
    /// The bytes of the leaf for skipped text that comes after so many tokens. Ignored text that is
    /// made of tokens may lie on both sides of it.
    pub(super) fn skipped_at(&self, repairs: &Repairs, at: u32) -> Option<Range<u32>> {
        repairs.skipped_before(at, at + self.gap_tokens(at))
    }

    /// The entry of the start rule's node. It is the first, unless the root rule has one.
    pub(super) fn start_entry(&self) -> usize {
        let is_rule = |label| matches!(self.grammar.labels().get(label), Label::Rule { .. });
        let first = self.tape.chains.get(self.tape.entries[0].chain()).item;
        usize::from(!matches!(first, Item::Node(label) if is_rule(label)))
    }

    /// Its tape, with a leaf for each skipped text, and with no missing token hidden.
    pub(super) fn repaired_tape(&self, repairs: &Repairs) -> Tape {
        let (entries, chains) = (&self.tape.entries[..], &self.tape.chains);
        let mut writer = TapeWriter::new(&self.grammar, chains.clone()).with_repairs(repairs);
        writer.reserve(entries.len() + 2 * repairs.skipped.len());
        // Text before the first token and after the last becomes a child of the start rule's node, so
        // its link is parted from the rest of its chain.
        let start = self.start_entry();
        let has_root = start > 0;
        let (top, after) = (chains.get(entries[start].chain()), start + entries[start].size());
        let last = self.end_of(start);
        let mut tasks = Vec::from_iter(has_root.then_some(Task::Close));
        tasks.extend([Task::Siblings(after, entries.len()), Task::Close]);
        tasks.extend((last > 0).then_some(Task::Trailing));
        tasks.push(match top.inner {
            ChainId::NONE => Task::Siblings(start + 1, after),
            inner => Task::Entry(start, inner),
        });
        if has_root {
            writer.open(entries[0].chain());
        }
        let chain = writer.chain(top.item);
        writer.open(chain);

        let skip = |writer: &mut TapeWriter<'_>| {
            if self.skipped_at(repairs, writer.at()).is_some() {
                writer.leaf(Item::Token(self.grammar().skipped()), 0);
            }
        };
        skip(&mut writer);
        // The first position whose skipped text has not been written.
        let mut due = 1 + self.gap_tokens(0);
        while let Some(task) = tasks.pop() {
            let (index, chain) = match task {
                Task::Close => {
                    writer.close();
                    continue;
                }
                Task::Trailing => {
                    skip(&mut writer);
                    due = u32::MAX;
                    continue;
                }
                Task::Siblings(first, until) if first == until => continue,
                Task::Siblings(first, until) => {
                    tasks.push(Task::Siblings(first + entries[first].size(), until));
                    (first, entries[first].chain())
                }
                Task::Entry(index, chain) => (index, chain),
            };
            let span = Span { start: writer.at(), end: self.end_of(index) };
            if span.start >= due && span.start < last && !span.is_empty() {
                skip(&mut writer);
                due = span.start + 1 + self.gap_tokens(span.start);
            }
            let (entry, has_missing) = (entries[index], repairs.count_missing(span) > 0);
            let has_skipped =
                repairs.skipped_before(span.start + 1, span.end.saturating_sub(1)).is_some();
            if !entry.is_parent() {
                let shown = if has_missing { 1 } else { entry.shown() };
                writer.copy(&[Entry::childless(chain, span.end).showing(shown)]);
            } else if has_missing || has_skipped || chain != entry.chain() {
                writer.open(chain);
                tasks.extend([Task::Close, Task::Siblings(index + 1, index + entry.size())]);
            } else {
                writer.copy(&entries[index..][..entry.size()]);
            }
        }
        writer.finish()
    }
}
