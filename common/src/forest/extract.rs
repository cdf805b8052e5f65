//! Copying one tree out of a forest.

use std::ops::Range;

use super::{Chooser, Graph, NodeId, Part, PartKind};
use crate::LimitError;
use crate::compiled::Label;
use crate::store::{bytes_of, stay_ahead};
use crate::tree::assemble::{close, leaf};
use crate::tree::{Entry, Tree};

enum Task {
    Enter(Part),
    /// All descendants of this entry have been written.
    Close(u32),
}

impl<'t> Tree<'t> {
    /// Builds the tree that `choose` describes. It is asked for the index of a derivation at each
    /// ambiguous node, parents before children and from left to right.
    pub(super) fn build(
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
            let (derivation, span) = match forest.graph.only_derivation(node).filter(|_| !is_cyclic)
            {
                Some(only) => only,
                None => {
                    let index = if chooser.arity(node)? > 1 { choose(chooser, node)? } else { 0 };
                    (chooser.graph().derivation(node, index), chooser.graph().span(node))
                }
            };
            match labels[derivation.label.index()] {
                Label::Rule { .. } => {
                    let Range { start, end } = tokens.range(span);
                    tasks.push(Task::Close(entries.len() as u32));
                    entries.push(Entry {
                        tag: derivation.label.index() as u32,
                        size: 0,
                        start,
                        end,
                    });
                }
                Label::Leaf(terminal) => {
                    entries.push(leaf(terminal, tokens.range(span)));
                    at = span.end;
                }
                Label::Gap => at = span.end,
                Label::Prefix | Label::Helper => {}
            }
            // The parts up to the first node need not wait.
            let mut parts = derivation.parts.iter();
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
        Ok(Self::new(grammar, tokens.text, entries))
    }
}
