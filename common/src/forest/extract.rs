//! One tree of a forest: the fragments as they are, joined by a choice at each ambiguous node.

use super::derivation::{NodeId, Part, PartKind};
use super::{Chooser, Forest, Graph};
use crate::LimitError;
use crate::compiled::Label;
use crate::tree::Tree;
use crate::tree::assemble::TapeWriter;
use crate::tree::chain::Item;

enum Task {
    Enter(Part),
    /// Go on with a fragment: the entries from `next` up to `until`, which are siblings.
    Copy {
        next: usize,
        until: usize,
    },
    Close,
}

impl<'t> Tree<'t> {
    /// The forest's own tape, which must be a finished tree.
    pub(super) fn of_whole_tape(forest: &Forest<'t>) -> Self {
        Self::new(forest.grammar.clone(), forest.tokens.clone(), forest.tape.clone())
    }

    /// Builds the tree that `choose` describes. It is asked for the index of a derivation at each
    /// ambiguous node, parents before children and from left to right.
    pub(super) fn build(
        chooser: &mut Chooser<'_, 't>,
        mut choose: impl FnMut(&mut Chooser<'_, 't>, NodeId) -> Result<usize, LimitError>,
    ) -> Result<Self, LimitError> {
        let (forest, graph) = (chooser.forest, chooser.unrolled.graph);
        let (grammar, entries) = (&forest.grammar, &forest.tape.entries[..]);
        chooser.begin_tree();
        let root = graph.fragment(Graph::ROOT);
        if root.is_some_and(|root| !entries[root].is_unfinished()) {
            return Ok(Self::of_whole_tape(forest));
        }
        let mut writer = TapeWriter::new(grammar, chooser.chains.clone());
        writer.reserve(root.map_or(0, |root| entries[root].size() * 9 / 8));
        let mut tasks = vec![Task::Enter(Graph::ROOT.into())];
        // What fills the holes of the fragments that are being copied, the next one last.
        let mut holes = Vec::new();
        while let Some(task) = tasks.pop() {
            writer.spend(&mut chooser.meter)?;
            let node = match task {
                Task::Close => {
                    writer.close();
                    continue;
                }
                Task::Copy { next, until } => {
                    let mut first = next;
                    while first < until && !entries[first].is_unfinished() {
                        first += entries[first].size();
                    }
                    if first > next {
                        writer.copy(&entries[next..first]);
                    }
                    let Some(entry) = entries[..until].get(first) else { continue };
                    let after = first + entry.size();
                    tasks.extend((after < until).then_some(Task::Copy { next: after, until }));
                    if !entry.is_hole() {
                        writer.open(entry.chain());
                        tasks.extend([Task::Close, Task::Copy { next: first + 1, until: after }]);
                        continue;
                    }
                    holes.pop().expect("a fragment has a part for each hole")
                }
                Task::Enter(part) => match part.kind() {
                    PartKind::Node(node) => node,
                    PartKind::Leaf(terminal) => {
                        writer.leaf(Item::Token(terminal), 1);
                        continue;
                    }
                },
            };
            let index = if chooser.arity(node)? > 1 { choose(chooser, node)? } else { 0 };
            let derivation = chooser.unrolled.derivation(node, index);
            if let Some(next) = graph.fragment(chooser.unrolled.original(node)) {
                holes.extend(derivation.nodes().rev());
                tasks.push(Task::Copy { next, until: next + entries[next].size() });
                continue;
            }
            let item = Item::Node(derivation.label);
            match forest.label(derivation.label) {
                Label::Rule { .. } => {
                    let chain = writer.chain(item);
                    writer.open(chain);
                    tasks.push(Task::Close);
                }
                Label::Leaf(_) | Label::Gap => writer.leaf(item, chooser.unrolled.span(node).len()),
                Label::Prefix | Label::Helper => {}
            }
            tasks.extend(derivation.parts().rev().map(Task::Enter));
        }
        let tape = writer.finish();
        chooser.chains = tape.chains.clone();
        Ok(Self::new(grammar.clone(), forest.tokens.clone(), tape))
    }
}
