//! The order of trees of Lark's Earley parser.
//!
//! The rules have been expanded as Lark expands them, so each alternative is a plain sequence. An
//! empty one comes last. The others go by the priority beneath them, and then by their order.
//!
//! Among the ways to split one alternative, Lark takes the one that it finds first, from the last child
//! back. Tokens are queued from left to right, so of those the longest wins. For a rule's node, the
//! [`agenda`](super::agenda) decides.

use super::Chooser;
use super::agenda::Replay;
use crate::LimitError;
use crate::compiled::Label;
use crate::forest::derivation::{NodeId, Part, PartKind, StoredDerivation};
use crate::grammar::Symbol;

impl Chooser<'_, '_> {
    pub(super) fn first_in_lark(&mut self, node: NodeId) -> Result<usize, LimitError> {
        let (arity, span) = (self.arity(node)?, self.unrolled.span(node));
        self.meter.spend(arity, || self.unrolled.bytes())?;
        let merit = |index| {
            let derivation = self.unrolled.derivation(node, index);
            (!span.is_empty() || self.has_children(derivation), self.standing(derivation))
        };
        let highest = (0..arity).map(merit).max();
        let tied = Vec::from_iter((0..arity).filter(|&index| Some(merit(index)) == highest));
        if let [only] = tied[..] {
            return Ok(only);
        }
        let mut first = (usize::MAX, tied[0]);
        for index in tied {
            let mut parts = Vec::from_iter(self.unrolled.derivation(node, index).parts());
            let last = parts.pop().and_then(Part::node);
            let is_empty = last.is_some_and(|it| self.unrolled.span(it).is_empty());
            let before = if is_empty { self.last_symbol(parts) } else { None };
            first = first.min((self.lateness(last, (span.start, before))?, index));
        }
        Ok(first.1)
    }

    /// Less for a `last` child that Lark finds sooner. One that is no node is a single token.
    fn lateness(
        &mut self,
        last: Option<NodeId>,
        item: (u32, Option<Symbol>),
    ) -> Result<usize, LimitError> {
        let Some(last) = last else { return Ok(usize::MAX - 1) };
        let (span, graph) = (self.unrolled.span(last), self.unrolled.graph);
        let Label::Rule { rule, .. } = self.forest.label(graph.label(self.unrolled.original(last)))
        else {
            return Ok(usize::MAX - span.len() as usize);
        };
        // A replay that has met a limit is dropped, as it has stopped in the middle of a set.
        let replay =
            self.replay.take().map_or_else(|| Replay::new(self.forest, &mut self.meter), Ok);
        let mut replay = replay?;
        let time = replay.time(rule, span, item, &mut self.meter)?;
        self.replay = Some(replay);
        Ok(time)
    }

    /// The symbol of the last child that some parts stand for, placeholders apart.
    fn last_symbol(&self, mut parts: Vec<Part>) -> Option<Symbol> {
        let graph = self.unrolled.graph;
        loop {
            let node = match parts.pop()?.kind() {
                PartKind::Leaf(terminal) => return Some(terminal.into()),
                PartKind::Node(node) => self.unrolled.original(node),
            };
            match self.forest.label(graph.label(node)) {
                Label::Rule { rule, .. } if self.forest.grammar().rule(rule).is_placeholder() => {}
                Label::Rule { rule, .. } => return Some(rule.into()),
                Label::Leaf(terminal) => return Some(terminal.into()),
                Label::Prefix | Label::Helper => {
                    parts.extend(graph.derivations(node).next()?.parts())
                }
                Label::Gap => {}
            }
        }
    }

    /// Whether its alternative has any symbol but placeholders, which Lark adds only later.
    fn has_children(&self, derivation: StoredDerivation<'_>) -> bool {
        let grammar = self.forest.grammar();
        let is_real = |it| !matches!(it, Symbol::Rule(id) if grammar.rule(id).is_placeholder());
        let alternative = self.forest.label(derivation.label).alternative(grammar);
        alternative.is_none_or(|(_, it)| it.body().symbols().any(is_real))
    }
}
