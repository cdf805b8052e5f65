//! Copying one tree out of a forest.

use std::ops::Range;
use std::sync::OnceLock;

use super::{Entry, Tree};
use crate::LimitError;
use crate::compiled::Label;
use crate::forest::{Chooser, Graph, NodeId, Part, PartKind, Span};
use crate::grammar::TerminalId;
use crate::store::bytes_of;

enum Task {
    Enter(Part),
    /// All descendants of this entry have been written.
    Close(u32),
}

impl<'t> Tree<'t> {
    /// Builds the tree that `choose` describes. It is asked for the index of a derivation at each
    /// ambiguous node, parents before children and from left to right.
    pub(crate) fn build(
        chooser: &mut Chooser<'_, 't>,
        mut choose: impl FnMut(&mut Chooser<'_, 't>, NodeId) -> Result<usize, LimitError>,
    ) -> Result<Self, LimitError> {
        let forest = chooser.forest;
        let (grammar, tokens) = (&forest.grammar, &*forest.tokens);
        let shapes = grammar.shapes();
        chooser.meter = forest.meter();
        let mut entries = Vec::new();
        let mut tasks = vec![Task::Enter(Graph::ROOT.into())];
        let mut at = 0;
        while let Some(task) = tasks.pop() {
            let node = match task {
                Task::Close(index) => {
                    let subtree = &mut entries[index as usize..];
                    close(subtree);
                    shapes.apply(grammar, subtree);
                    continue;
                }
                Task::Enter(part) => match part.kind() {
                    PartKind::Node(node) => node,
                    PartKind::Leaf(_) if at == tokens.count => continue,
                    PartKind::Leaf(terminal) => {
                        entries.push(leaf(terminal, tokens.range(Span { start: at, end: at + 1 })));
                        at += 1;
                        continue;
                    }
                },
            };
            if chooser.meter.count(1) {
                chooser.meter.check(bytes_of(&entries))?;
                u32::try_from(2 * entries.len()).map_err(|_| LimitError::Size)?;
            }
            let index = if chooser.arity(node)? > 1 { choose(chooser, node)? } else { 0 };
            let (way, span) = (chooser.graph().way(node, index), chooser.graph().span(node));
            match forest.label(way.label) {
                Label::Rule { .. } => {
                    let Range { start, end } = tokens.range(span);
                    tasks.push(Task::Close(entries.len() as u32));
                    entries.push(Entry { tag: way.label.index() as u32, size: 0, start, end });
                }
                Label::Leaf(terminal) => {
                    entries.push(leaf(terminal, tokens.range(span)));
                    at = span.end;
                }
                Label::Gap => at = span.end,
                Label::Prefix | Label::Helper => {}
            }
            tasks.extend(way.parts.iter().rev().map(|&part| Task::Enter(part)));
        }
        let line_starts = OnceLock::new();
        Ok(Self {
            grammar: grammar.clone(),
            text: tokens.text,
            entries,
            concrete: false,
            line_starts,
        })
    }
}

#[inline]
pub(super) fn leaf(terminal: TerminalId, Range { start, end }: Range<u32>) -> Entry {
    Entry { tag: terminal.index() as u32 | Entry::LEAF, size: 1, start, end }
}

/// Sets the size of a finished node, and starts it at its first leaf. Empty nodes before that leaf
/// move up to it, across the ignored text, so that they lie within their parent.
#[inline]
pub(super) fn close(subtree: &mut [Entry]) {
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
