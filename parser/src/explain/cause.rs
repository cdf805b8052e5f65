//! What several ambiguities have in common if one change to the grammar would mend them all.
//!
//! In C, `(a) & b`, `(a) + b` and `c * (a) * b` are ambiguous in three different rules. But each has
//! a first token that its readings give to different alternatives, and those are always the same two:
//! the `(` is a cast's, or that of an expression in brackets.

use std::collections::BTreeMap;

use spinney_common::grammar::RuleId;

use super::fragment::{Diff, Fragment};

/// A rule, and its alternative unless that is a single token, as in a list of keywords.
type Owner = (RuleId, Option<usize>);

/// The cause of an ambiguity. Only equality has a meaning.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cause(Kind);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Kind {
    /// The readings give one token to these two.
    Token([Owner; 2]),
    /// They give every token to the same alternative, and differ in how this rule groups them.
    Grouping(RuleId),
}

impl Cause {
    pub(super) fn of(diff: &Diff) -> Self {
        let [first, second] = [0, 1].map(|index| owners(&diff.fragments[index]));
        let mut pairs = first.iter().filter_map(|(at, &a)| Some((a, *second.get(at)?)));
        Self(match pairs.find(|(a, b)| a != b) {
            Some((a, b)) => Kind::Token([a.min(b), a.max(b)]),
            None => Kind::Grouping(diff.rule()),
        })
    }
}

/// The owner of each leaf, by where that starts.
fn owners(fragment: &Fragment) -> BTreeMap<usize, Owner> {
    let mut owners = BTreeMap::new();
    for vertex in &fragment.vertices {
        let Some(production) = vertex.production else { continue };
        let children = fragment.children(vertex);
        let owner = (production.rule, (children.len() > 1).then_some(production.alternative));
        owners.extend(children.iter().filter(|it| it.is_leaf()).map(|it| (it.span.start, owner)));
    }
    owners
}
