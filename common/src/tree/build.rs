//! Copying one tree out of a forest.

use std::ops::Range;
use std::sync::OnceLock;

use super::{Entry, Tree};
use crate::LimitError;
use crate::compiled::Label;
use crate::forest::{Chooser, Graph, NodeId, Part, PartKind};
use crate::grammar::TerminalId;
use crate::store::{bytes_of, stay_ahead};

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
        let (grammar, tokens, is_cyclic) = (&forest.grammar, &*forest.tokens, forest.is_cyclic());
        let (shapes, labels) = (grammar.shapes(), grammar.labels().all());
        chooser.meter = forest.meter();
        let mut entries = Vec::new();
        let mut tasks = Vec::new();
        let mut next = Some(Graph::ROOT);
        // The token of the next leaf. The end of the input is no leaf.
        let mut at = 0;
        let add_leaf = |entries: &mut Vec<Entry>, at: &mut u32, terminal| {
            if *at < tokens.count {
                entries.push(leaf(terminal, tokens.of_one(*at)));
                *at += 1;
            }
        };
        loop {
            let Some(node) = next.take() else {
                match tasks.pop() {
                    Some(Task::Enter(part)) => match part.kind() {
                        PartKind::Node(node) => next = Some(node),
                        PartKind::Leaf(terminal) => add_leaf(&mut entries, &mut at, terminal),
                    },
                    Some(Task::Close(index)) => {
                        let subtree = &mut entries[index as usize..];
                        close(subtree);
                        shapes.apply(grammar, subtree);
                    }
                    None => break,
                }
                continue;
            };
            if chooser.meter.count(1) {
                chooser.meter.check(bytes_of(&entries))?;
                u32::try_from(2 * entries.len()).map_err(|_| LimitError::Size)?;
                stay_ahead(&mut entries);
            }
            let (way, span) = match forest.graph.only_way(node).filter(|_| !is_cyclic) {
                Some(only) => only,
                None => {
                    let index = if chooser.arity(node)? > 1 { choose(chooser, node)? } else { 0 };
                    (chooser.graph().way(node, index), chooser.graph().span(node))
                }
            };
            match labels[way.label.index()] {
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
            // The parts up to the first node need not wait.
            let mut parts = way.parts.iter();
            while next.is_none()
                && let Some(part) = parts.next()
            {
                match part.kind() {
                    PartKind::Node(node) => next = Some(node),
                    PartKind::Leaf(terminal) => add_leaf(&mut entries, &mut at, terminal),
                }
            }
            for &part in parts.rev() {
                tasks.push(Task::Enter(part));
            }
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
