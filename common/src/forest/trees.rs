//! The trees of a forest, one after another.

use std::fmt;
use std::iter::FusedIterator;

use super::{Chooser, Forest};
use crate::{LimitError, Tree};

impl<'t> Forest<'t> {
    /// The preferred tree.
    ///
    /// At each node it takes the derivation with the greatest sum of rule priorities beneath it,
    /// then the earlier alternative, then the longer first child, second child and so on, then
    /// fewer children. Under the dynamic lexer, the priorities of terminals count too. A grammar that
    /// is [like](crate::Grammar::like) another parser has that parser's tree instead. It never goes
    /// round a cycle.
    ///
    /// # Errors
    ///
    /// If a limit is reached. Empty rules can make one tree far larger than its forest.
    pub fn first_tree(&self) -> Result<Tree<'t>, LimitError> {
        Tree::build(&mut Chooser::new(self, &self.graph), |chooser, node| chooser.index(node, 0))
    }

    /// Every tree that goes round no cycle, lazily and each once, starting with the
    /// [first](Self::first_tree).
    pub fn trees(&self) -> Trees<'_, 't> {
        Trees { chooser: Chooser::new(self, &self.graph), choices: Some(Vec::new()), limit: None }
    }
}

/// The iterator of [`Forest::trees`].
pub struct Trees<'f, 't> {
    chooser: Chooser<'f, 't>,
    /// The choice at each of the next tree's ambiguous nodes, from left to right; `None` at the
    /// end. Nodes beyond the last take their first derivation.
    choices: Option<Vec<ChoicePoint>>,
    limit: Option<LimitError>,
}

#[derive(Clone, Copy, Debug)]
struct ChoicePoint {
    rank: usize,
    arity: usize,
}

impl Trees<'_, '_> {
    /// The limit that ended the iteration early, if one did.
    pub fn limit_reached(&self) -> Option<LimitError> {
        self.limit
    }
}

impl<'t> Iterator for Trees<'_, 't> {
    type Item = Tree<'t>;

    fn next(&mut self) -> Option<Tree<'t>> {
        let mut choices = self.choices.take()?;
        let mut seen = 0;
        let tree = Tree::build(&mut self.chooser, |chooser, node| {
            if seen == choices.len() {
                choices.push(ChoicePoint { rank: 0, arity: chooser.arity(node)? });
            }
            seen += 1;
            chooser.index(node, choices[seen - 1].rank)
        });
        let tree = tree.inspect_err(|&limit| self.limit = Some(limit)).ok()?;
        while choices.pop_if(|choice| choice.rank + 1 == choice.arity).is_some() {}
        if let Some(choice) = choices.last_mut() {
            choice.rank += 1;
            self.choices = Some(choices);
        }
        Some(tree)
    }
}

impl FusedIterator for Trees<'_, '_> {}

impl fmt::Debug for Trees<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trees").field("limit_reached", &self.limit).finish_non_exhaustive()
    }
}
