//! Making the choices of one best tree, from the top down.
//!
//! Most ambiguous nodes of a real input differ in their alternatives, and the first of those decides.
//! Only the others need a trace.

use super::subtree::Subtree;
use super::{Decisions, Event, Ranked};
use crate::LimitError;
use crate::forest::Chooser;
use crate::forest::derivation::NodeId;
use crate::forest::prefer::{CHILDLESS, First};

impl<'f> Decisions<'f> {
    /// Makes the choices of the best tree of `top`, apart from those that have been made.
    pub(super) fn settle(
        &mut self,
        top: NodeId,
        chooser: &mut Chooser<'f, '_>,
    ) -> Result<(), LimitError> {
        let (mut next, mut owners) = (vec![top], Vec::new());
        while let Some(node) = next.pop() {
            self.settled.resize(chooser.unrolled.count(), false);
            if std::mem::replace(&mut self.settled[node], true) {
                continue;
            }
            let arity = chooser.arity(node)?;
            chooser.meter.spend(4 + arity, || self.bytes())?;
            if let Some(entry) = chooser.unrolled.graph.fragment(chooser.unrolled.original(node)) {
                let (holes, before) = (chooser.unrolled.derivation(node, 0).nodes(), next.len());
                let count = holes
                    .inspect(|&it| next.extend((!chooser.unrolled.is_prefix(it)).then_some(it)))
                    .count();
                if next.len() - before < count {
                    self.holes.find_owners_of_prefixes(node, entry, chooser, &mut owners);
                }
            } else if !choose_by_alternative(node, arity, &mut next, chooser)? {
                owners.push(Subtree::Node(node));
            }
            for owner in owners.drain(..) {
                for event in self.trace(owner, chooser)? {
                    match self.events[event] {
                        Event::Choice(node, index) => choose(node, index, chooser),
                        Event::Child(Subtree::Node(it)) | Event::Operand(Subtree::Node(it)) => {
                            next.push(it)
                        }
                        _ => {}
                    }
                }
            }
        }
        Ok(())
    }
}

fn choose(node: NodeId, index: u32, chooser: &mut Chooser<'_, '_>) {
    chooser.first.entry(node).or_insert(First { index, first_end: CHILDLESS });
}

/// If a node's best alternative has one sequence of children, chooses that and adds them to `next`.
#[inline]
fn choose_by_alternative(
    node: NodeId,
    arity: usize,
    next: &mut Vec<NodeId>,
    chooser: &mut Chooser<'_, '_>,
) -> Result<bool, LimitError> {
    let (mut best, mut least, mut is_tied) = (0, u32::MAX, false);
    for index in (0..arity).filter(|_| arity > 1) {
        let label = chooser.forest.label(chooser.unrolled.derivation(node, index).label);
        let Some(Ranked { is_in_loop: false, rank, .. }) =
            Ranked::of(label, chooser.forest.grammar())
        else {
            return Ok(false);
        };
        if rank <= least {
            (best, is_tied, least) = (index, rank == least, rank);
        }
    }
    let (before, mut rest) = (next.len(), Some((node, best)).filter(|_| !is_tied));
    while let Some((part, index)) = rest.take() {
        next.extend(chooser.unrolled.derivation(part, index).nodes().rev());
        let Some(prefix) =
            next[before..].last().copied().filter(|&it| chooser.unrolled.is_prefix(it))
        else {
            if arity > 1 {
                choose(node, best as u32, chooser);
            }
            return Ok(true);
        };
        next.pop();
        rest = (chooser.arity(prefix)? == 1).then_some((prefix, 0));
    }
    next.truncate(before);
    Ok(false)
}
