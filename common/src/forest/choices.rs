//! The first tree as a list of choices, for those who rebuild it from the forest's public view.

use super::derivation::{Part, StoredDerivation};
use super::graph::Graph;
use super::{Chooser, Forest};
use crate::LimitError;
use crate::store::bytes_of;

impl Forest<'_> {
    /// The index of the derivation that the [first tree](Self::first_tree) takes at each node with
    /// several, parents before children and from left to right.
    #[doc(hidden)]
    pub fn first_choices(&self) -> Result<Vec<usize>, LimitError> {
        let mut chooser = Chooser::new(self, &self.graph);
        let mut choices = Vec::new();
        let mut next = vec![Graph::ROOT];
        while let Some(node) = next.pop() {
            chooser.meter.spend(1, || bytes_of(&choices))?;
            let index = if chooser.arity(node)? > 1 { chooser.index(node, 0)? } else { 0 };
            let (derivation, original) =
                (chooser.unrolled.derivation(node, index), chooser.unrolled.original(node));
            if self.graph.only_derivation(original).is_none() {
                // On a cycle the chooser sees copies, which have lost some derivations.
                let restore = |part: Part| {
                    part.node().map_or(part, |it| chooser.unrolled.original(it).into())
                };
                let is_same = |other: StoredDerivation<'_>| {
                    other.label == derivation.label
                        && derivation.parts().map(restore).eq(other.parts())
                };
                choices.extend(self.graph.derivations(original).position(is_same));
            }
            next.extend(derivation.nodes().rev());
        }
        Ok(choices)
    }
}
