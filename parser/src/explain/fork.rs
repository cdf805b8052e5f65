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
pub struct Fork<'f, 't> {
    pub(super) node: ForestNode<'f, 't>,
    /// For a partial node, a production whose children it stands for.
    parent: Production,
}

impl<'f, 't> Fork<'f, 't> {
    /// The fork at `node`. `parent` matters only if the node is partial.
    pub fn new(node: ForestNode<'f, 't>, parent: Production) -> Self {
        Self { node, parent }
    }

    /// The production that one of its derivations is all or part of.
    pub(super) fn production(self, derivation: Derivation<'_, '_>) -> Production {
        Production::of(derivation).unwrap_or(self.parent)
    }
}

/// Every fork of a forest, each once.
pub(super) fn forks<'f, 't>(
    forest: &'f Forest<'t>,
    meter: &mut Meter,
) -> Result<Vec<Fork<'f, 't>>, LimitError> {
    let start = Production { rule: forest.grammar().start(), alternative: 0 };
    let mut seen = vec![false; forest.size()];
    seen[forest.root().id()] = true;
    let (mut next, mut forks) = (vec![Fork::new(forest.root(), start)], Vec::new());
    while let Some(visit) = next.pop() {
        forks.extend(is_fork(visit.node).then_some(visit));
        for derivation in visit.node.derivations() {
            for child in derivation.children() {
                if let Child::Node(node) = child
                    && !std::mem::replace(&mut seen[node.id()], true)
                {
                    next.push(Fork::new(node, visit.production(derivation)));
                }
                meter.spend(1, || bytes_of(&seen) + bytes_of(&next) + bytes_of(&forks))?;
            }
        }
    }
    Ok(forks)
}

pub(super) fn is_fork(node: ForestNode<'_, '_>) -> bool {
    node.derivations().len() > 1
}
