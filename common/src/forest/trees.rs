//! The trees of a forest, one after another.

use std::fmt;
use std::iter::FusedIterator;

use super::{Chooser, Forest};
use crate::tree::tokens::Span;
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
        // On a short input, a chooser would cost a good part of the parse.
        if self.graph.get().is_none() {
            return Ok(Tree::of_whole_tape(self));
        }
        Tree::build(&mut Chooser::new(self, self.graph()), |chooser, node| chooser.index(node, 0))
    }

    /// The same. It spares a short input the atomic operations of sharing the tape.
    #[doc(hidden)]
    #[inline]
    pub fn into_first_tree(self) -> Result<Tree<'t>, LimitError> {
        match self.graph.get() {
            None => Ok(Tree::new(self.grammar, self.tokens, self.tape)),
            Some(_) => self.first_tree(),
        }
    }

    /// Every tree that goes round no cycle, lazily and each once, starting with the
    /// [first](Self::first_tree).
    pub fn trees(&self) -> Trees<'_, 't> {
        Trees { chooser: Chooser::new(self, self.graph()), choices: Some(Vec::new()), limit: None }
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
    span: Span,
}

impl Trees<'_, '_> {
    /// The limit that ended the iteration early, if one did.
    pub fn limit_reached(&self) -> Option<LimitError> {
        self.limit
    }

    /// Passes over the next trees that differ from the latest only in nodes from this byte on.
    #[doc(hidden)]
    pub fn skip_alike_until(&mut self, offset: usize) {
        let Some(mut choices) = self.choices.take() else { return };
        let is_beyond = |choice: &mut ChoicePoint| {
            let bytes = self.chooser.forest.tokens.range(choice.span);
            // An empty node at `offset` may be part of what ends there.
            bytes.start as usize >= offset && bytes.end as usize > offset
        };
        let before = choices.len();
        while choices.pop_if(is_beyond).is_some() {}
        // The last choice is the one that has been advanced already.
        self.choices = if choices.len() == before { Some(choices) } else { advance(choices) };
    }
}

/// The choices of the next tree: the last one that can be is advanced, and those after it go.
fn advance(mut choices: Vec<ChoicePoint>) -> Option<Vec<ChoicePoint>> {
    while choices.pop_if(|choice| choice.rank + 1 == choice.arity).is_some() {}
    choices.last_mut()?.rank += 1;
    Some(choices)
}

impl<'t> Iterator for Trees<'_, 't> {
    type Item = Tree<'t>;

    fn next(&mut self) -> Option<Tree<'t>> {
        let mut choices = self.choices.take()?;
        let mut seen = 0;
        let tree = Tree::build(&mut self.chooser, |chooser, node| {
            if seen == choices.len() {
                let (arity, span) = (chooser.arity(node)?, chooser.unrolled.span(node));
                choices.push(ChoicePoint { rank: 0, arity, span });
            }
            seen += 1;
            chooser.index(node, choices[seen - 1].rank)
        });
        let tree = tree.inspect_err(|&limit| self.limit = Some(limit)).ok()?;
        self.choices = advance(choices);
        Some(tree)
    }
}

impl FusedIterator for Trees<'_, '_> {}

impl fmt::Debug for Trees<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trees").field("limit_reached", &self.limit).finish_non_exhaustive()
    }
}
