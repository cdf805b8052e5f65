//! The choices of the first tree, for those who work on the forest's public view.

use super::derivation::{Part, StoredDerivation};
use super::graph::Graph;
use super::view::Derivation;
use super::{Chooser, Forest};
use crate::LimitError;
use crate::store::bytes_of;

impl Forest<'_> {
    /// The index of the derivation that the [first tree](Self::first_tree) takes at each node with
    /// several, parents before children and from left to right.
    #[doc(hidden)]
    pub fn first_choices(&self) -> Result<Vec<usize>, LimitError> {
        let mut chooser = Chooser::new(self, self.graph());
        let mut choices = Vec::new();
        let mut next = vec![Graph::ROOT];
        while let Some(node) = next.pop() {
            chooser.meter.spend(1, || bytes_of(&choices))?;
            let index = if chooser.arity(node)? > 1 { chooser.index(node, 0)? } else { 0 };
            let (derivation, original) =
                (chooser.unrolled.derivation(node, index), chooser.unrolled.original(node));
            if self.graph().only_derivation(original).is_none() {
                // On a cycle the chooser sees copies, which have lost some derivations.
                let restore = |part: Part| {
                    part.node().map_or(part, |it| chooser.unrolled.original(it).into())
                };
                let is_same = |other: StoredDerivation<'_>| {
                    other.label == derivation.label
                        && derivation.parts().map(restore).eq(other.parts())
                };
                choices.extend(self.graph().derivations(original).position(is_same));
            }
            next.extend(derivation.nodes().rev());
        }
        Ok(choices)
    }

    /// A function that says which of some derivations of one node is the preferred one, if any is. It
    /// says nothing on a cyclic forest, or of a partial node that the first tree does not have.
    #[doc(hidden)]
    pub fn preference(
        &self,
    ) -> impl FnMut(&[Derivation<'_, '_>]) -> Result<Option<usize>, LimitError> {
        let mut chooser = Chooser::new(self, self.expanded());
        move |derivations| {
            let Some(node) = derivations.first().map(|it| it.node()) else { return Ok(None) };
            chooser.index(Graph::ROOT, 0)?;
            if self.cycles().is_some() || node.is_partial() && !chooser.has_chosen(node.id) {
                return Ok(None);
            }
            let index = chooser.arity(node.id).and_then(|_| chooser.index(node.id, 0))?;
            let best = chooser.unrolled.derivation(node.id, index);
            let is_best =
                |it: StoredDerivation<'_>| it.label == best.label && it.parts().eq(best.parts());
            Ok(derivations.iter().position(|it| is_best(it.stored)))
        }
    }
}
