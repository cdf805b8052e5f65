//! The nodes of a forest that have several derivations.

use spinney_common::forest::{Child, Derivation, ForestNode};
use spinney_common::grammar::{Alternative, RuleId};
use spinney_common::internal::Meter;
use spinney_common::internal::store::bytes_of;
use spinney_common::{Forest, Grammar, LimitError};

/// An alternative of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Production {
    /// The rule.
    pub rule: RuleId,
    /// The index among the rule's alternatives.
    pub alternative: usize,
}

impl Production {
    /// That of a derivation, unless its node is partial.
    pub fn of(derivation: Derivation<'_, '_>) -> Option<Self> {
        Some(Self { rule: derivation.node().rule()?, alternative: derivation.alternative_index()? })
    }

    pub(super) fn written(self, grammar: &Grammar) -> &Alternative {
        &grammar.rule(self.rule).alternatives()[self.alternative]
    }
}

/// A node with several derivations.
#[derive(Clone, Copy, Debug)]
pub struct AmbiguousNode<'f, 't> {
    pub(super) node: ForestNode<'f, 't>,
    /// For a partial node, a production whose children it stands for.
    parent: Production,
}

impl<'f, 't> AmbiguousNode<'f, 't> {
    /// The ambiguous node at `node`. `parent` matters only if the node is partial.
    pub fn new(node: ForestNode<'f, 't>, parent: Production) -> Self {
        Self { node, parent }
    }

    /// The production that one of its derivations is all or part of.
    pub(super) fn production(self, derivation: Derivation<'_, '_>) -> Production {
        Production::of(derivation).unwrap_or(self.parent)
    }
}

/// Every ambiguous node of a forest, each once.
pub(super) fn ambiguous_nodes<'f, 't>(
    forest: &'f Forest<'t>,
    meter: &mut Meter,
) -> Result<Vec<AmbiguousNode<'f, 't>>, LimitError> {
    let start = Production { rule: forest.grammar().start(), alternative: 0 };
    let mut seen = vec![false; forest.size()];
    seen[forest.root().id()] = true;
    let (mut next, mut found) = (vec![AmbiguousNode::new(forest.root(), start)], Vec::new());
    while let Some(visit) = next.pop() {
        found.extend(is_ambiguous(visit.node).then_some(visit));
        for derivation in visit.node.derivations() {
            for child in derivation.children() {
                if let Child::Node(node) = child
                    && !std::mem::replace(&mut seen[node.id()], true)
                {
                    next.push(AmbiguousNode::new(node, visit.production(derivation)));
                }
                meter.spend(1, || bytes_of(&seen) + bytes_of(&next) + bytes_of(&found))?;
            }
        }
    }
    Ok(found)
}

pub(super) fn is_ambiguous(node: ForestNode<'_, '_>) -> bool {
    node.derivations().len() > 1
}
