//! What a node's ancestors mean for it, and what it hands down to each child.

use std::cmp::Ordering;

use super::spines::{Side, Spines};
use super::split::{Branch, Child};
use crate::grammar::{Associativity, Precedence, RuleId};

/// Which sides of a conflict remain: to reduce, to shift, or under `%nonassoc` neither.
#[derive(Clone, Copy)]
struct Resolution {
    may_end: bool,
    may_read_on: bool,
}

/// Yacc's choice between ending a node of level `node` and reading an `operator`.
fn resolve(node: Precedence, operator: Precedence) -> Resolution {
    let (may_end, may_read_on) = match (node.cmp(&operator), operator.associativity()) {
        (Ordering::Greater, _) | (Ordering::Equal, Associativity::Left) => (true, false),
        (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => (false, true),
        (Ordering::Equal, Associativity::None) => (false, false),
    };
    Resolution { may_end, may_read_on }
}

/// One thing that is known about where a node stands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Fact {
    /// It is on this spine of a node of this rule, which can be an operand.
    Within(Side, RuleId),
    /// An operator of this level stands on this side of it. If it is a node of this rule, or has
    /// one at the end of a chain of only children, that node is the operator's operand.
    Beside(Side, RuleId, Precedence),
    /// It is on this spine of such an operand, so it touches the operator.
    Touches(Side, RuleId, Precedence),
    /// A node of this rule here, or at the end of a chain of only children, would be the operand
    /// of the wrong operator.
    Never(RuleId),
    /// It ends where an ancestor takes this branch.
    Before(Branch),
    /// It ends where an ancestor ends that could have taken this branch.
    Declined(Branch),
}

/// What a node's ancestors require of it. The facts are sorted, so that equal sets are one key.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Context(Vec<Fact>);

impl Context {
    /// The context of a node that is on nobody's spine.
    pub(super) fn outermost(rule: RuleId, spines: &Spines<'_>) -> Self {
        Self::entering(rule, Vec::new(), spines)
    }

    /// The context of a child, unless it cannot stand there.
    pub(super) fn of_child(&self, child: &Child, spines: &Spines<'_>) -> Option<Self> {
        debug_assert!(self.0.is_sorted_by(|a, b| a < b), "a context is a sorted set");
        let mut facts = Vec::new();
        for &fact in &self.0 {
            // A fact about one edge of a node holds for the child that shares that edge.
            let inherited = match fact {
                Fact::Within(side, _) | Fact::Touches(side, ..) => child.is_at(side),
                Fact::Beside(..) | Fact::Never(_) => child.is_only(),
                Fact::Before(_) | Fact::Declined(_) => child.is_at(Side::Right),
            };
            facts.extend(inherited.then_some(fact));
            facts.extend(match fact {
                // The operator is on the far side of the child: to the right of a first child.
                Fact::Within(side, operand) => {
                    child.operator(side).map(|level| Fact::Beside(side.opposite(), operand, level))
                }
                // The child stands between an ancestor's operator and its parent's. If the parent's
                // loses, the child may not be its operand.
                Fact::Touches(side, operand, outer) => {
                    let loses = |&inner: &Precedence| match side {
                        Side::Left => !resolve(outer, inner).may_read_on,
                        Side::Right => !resolve(inner, outer).may_end,
                    };
                    child.operator(side).filter(loses).map(|_| Fact::Never(operand))
                }
                _ => None,
            });
        }
        facts.extend(child.before.map(Fact::Before));
        facts.extend(child.declined.iter().copied().map(Fact::Declined));
        (!facts.contains(&Fact::Never(child.rule)))
            .then(|| Self::entering(child.rule, facts, spines))
    }

    /// The context of a node of `rule`, given the facts about its position.
    fn entering(rule: RuleId, mut facts: Vec<Fact>, spines: &Spines<'_>) -> Self {
        debug_assert!(!facts.contains(&Fact::Never(rule)), "the caller drops such a child");
        for fact in &mut facts {
            if let Fact::Beside(side, operand, level) = *fact
                && operand == rule
            {
                *fact = Fact::Touches(side, operand, level);
            }
        }
        if spines.is_operand(rule) {
            facts.extend([Side::Left, Side::Right].map(|side| Fact::Within(side, rule)));
        }
        // A fact about a rule that the spine cannot come back to would only make needless copies.
        facts.retain(|&fact| match fact {
            Fact::Within(side, operand) | Fact::Touches(side, operand, _) => {
                spines.recur_together(side, rule, operand)
            }
            Fact::Beside(_, operand, _) | Fact::Never(operand) => spines.may_be(rule, operand),
            Fact::Before(branch) | Fact::Declined(branch) => {
                spines.recur_together(Side::Right, rule, branch.family)
            }
        });
        facts.sort_unstable();
        facts.dedup();
        Self(facts)
    }

    /// Whether a node of this `level` may end here, when it could take one of the `branches`.
    /// It may not leave to an ancestor a branch that it should have shifted itself.
    pub(super) fn may_end(&self, level: Option<Precedence>, branches: &[Branch]) -> bool {
        let wins = |branch: &&Branch| level.is_some_and(|it| !resolve(it, branch.level).may_end);
        !branches.iter().filter(wins).any(|&branch| self.0.contains(&Fact::Before(branch)))
    }

    /// Whether a node may take a branch, when it could end with this `level`.
    /// If it should have reduced, it may shift only when no ancestor could take the branch instead.
    pub(super) fn may_take(&self, branch: Branch, level: Option<Precedence>) -> bool {
        level.is_none_or(|level| resolve(level, branch.level).may_read_on)
            || !self.0.contains(&Fact::Declined(branch))
    }
}
