//! The order of trees of a shift/reduce parser that prefers to shift.
//!
//! A tree in postorder is the list of that parser's actions: a leaf is a shift, and a node a
//! reduction. Where two lists first differ, the parser had a conflict, and the tree that shifts wins.
//! Between two reductions, the rule with the higher priority does. For `1-2-3`:
//!
//! ```text
//! (1-2)-3     1 e - 2 e   e - 3 e e
//! 1-(2-3)     1 e - 2 e   - 3 e e e       shifts where the other reduces, and so comes first
//! ```
//!
//! A node's actions lie together in the list, so the best tree is made of best subtrees. The lists are
//! never written out: both are unfolded side by side, and a node that both come to is passed over.

use std::cmp::{Ordering, Reverse};

use super::Chooser;
use crate::LimitError;
use crate::compiled::{Label, LabelId};
use crate::forest::derivation::{NodeId, Part, PartKind, StoredDerivation};
use crate::grammar::RuleId;
use crate::tree::chain::Item;

/// What the parser does. The greater is preferred.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Action {
    /// By the rule's priority, and then by the rule and the alternative.
    Reduce(i32, Reverse<(RuleId, u32)>),
    Shift,
}

/// One action, or several that are not yet unfolded.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pending {
    Action(Action),
    Node(NodeId),
    /// Siblings in a fragment: the entries from the first up to the second.
    Entries(usize, usize),
}

/// The rest of a derivation's actions.
#[derive(Default)]
struct Actions {
    /// The next one last.
    pending: Vec<Pending>,
    /// What fills the holes of the fragments that are being unfolded, the next one last.
    holes: Vec<NodeId>,
}

impl Chooser<'_, '_> {
    /// The preferred derivation, unless that waits for its parts, which are then `waiting`.
    pub(super) fn first_by_shifting(&mut self, node: NodeId) -> Result<Option<usize>, LimitError> {
        let (arity, waiting) = (self.arity(node)?, self.waiting.len());
        self.meter.spend(arity, || self.unrolled.bytes())?;
        let parts = (0..arity).flat_map(|index| self.unrolled.derivation(node, index).nodes());
        self.waiting.extend(parts.filter(|part| !self.first.contains_key(part)));
        if self.waiting.len() > waiting {
            return Ok(None);
        }
        let (mut best, mut lists) = (0, <[Actions; 2]>::default());
        for challenger in 1..arity {
            for (actions, index) in lists.iter_mut().zip([challenger, best]) {
                actions.pending.clear();
                actions.holes.clear();
                self.unfold_derivation(self.unrolled.derivation(node, index), actions);
            }
            if self.compare_actions(&mut lists)?.is_gt() {
                best = challenger;
            }
        }
        Ok(Some(best))
    }

    fn compare_actions(&mut self, [a, b]: &mut [Actions; 2]) -> Result<Ordering, LimitError> {
        while let (Some(&x), Some(&y)) = (a.pending.last(), b.pending.last()) {
            self.meter.spend(1, || self.unrolled.bytes())?;
            let length = |node| self.unrolled.span(node).len();
            match (x, y) {
                (Pending::Entries(..), _) => self.unfold(a),
                (_, Pending::Entries(..)) => self.unfold(b),
                _ if x == y => _ = (a.pending.pop(), b.pending.pop()),
                (Pending::Action(x), Pending::Action(y)) => return Ok(x.cmp(&y)),
                // The shorter node may be the first child of the longer.
                (Pending::Node(x), Pending::Node(y)) if length(x) < length(y) => self.unfold(b),
                (Pending::Node(_), _) => self.unfold(a),
                (_, Pending::Node(_)) => self.unfold(b),
            }
        }
        Ok(Ordering::Equal)
    }

    /// Replaces what is next by its pieces.
    fn unfold(&self, actions: &mut Actions) {
        let tape = &self.forest.tape;
        match actions.pending.pop() {
            Some(Pending::Node(node)) => {
                let derivation = self.unrolled.derivation(node, self.first[&node].index as usize);
                let Some(top) = self.unrolled.graph.fragment(self.unrolled.original(node)) else {
                    return self.unfold_derivation(derivation, actions);
                };
                actions.holes.extend(derivation.nodes().rev());
                actions.pending.push(Pending::Entries(top, top + tape.entries[top].size()));
            }
            Some(Pending::Entries(first, until)) => {
                let (entry, pending) = (tape.entries[first], &mut actions.pending);
                let after = first + entry.size();
                pending.extend((after < until).then_some(Pending::Entries(after, until)));
                pending.extend(tape.chains.items(entry.chain()).filter_map(|item| match item {
                    Item::Node(label) => self.action(label),
                    Item::Token(_) => Some(Pending::Action(Action::Shift)),
                }));
                if entry.is_hole() {
                    pending.extend(actions.holes.pop().map(Pending::Node));
                } else if entry.is_parent() {
                    pending.push(Pending::Entries(first + 1, after));
                }
            }
            Some(Pending::Action(_)) | None => debug_assert!(false, "it has no pieces"),
        }
    }

    fn unfold_derivation(&self, derivation: StoredDerivation<'_>, actions: &mut Actions) {
        let piece = |part: Part| match part.kind() {
            PartKind::Node(node) => Pending::Node(node),
            PartKind::Leaf(_) => Pending::Action(Action::Shift),
        };
        actions.pending.extend(self.action(derivation.label));
        actions.pending.extend(derivation.parts().rev().map(piece));
    }

    /// What finishes a node with this label, if the parser would know of the node.
    fn action(&self, label: LabelId) -> Option<Pending> {
        match self.forest.label(label) {
            Label::Rule { rule: id, alternative } => {
                let rule = self.forest.grammar().rule(id);
                let reduce = Action::Reduce(rule.priority(), Reverse((id, alternative)));
                (!rule.is_placeholder()).then_some(Pending::Action(reduce))
            }
            Label::Leaf(_) => Some(Pending::Action(Action::Shift)),
            Label::Prefix | Label::Helper | Label::Gap => None,
        }
    }
}
