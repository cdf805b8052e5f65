//! What a node of the forest stands for, in the user's terms.

use super::Role;
use crate::automata::{Automata, StateId};
use crate::define_id;
use crate::grammar::{Alternative, Grammar, RuleId, Shape, TerminalId};

/// A forest node's first `u32` holds its label (24 bits) and its number of parts (8 bits).
pub(crate) const MOST_LABELS: usize = 1 << 24;

define_id! {
    /// A [`Label`].
    #[derive(Default)]
    pub(crate) LabelId
}

/// What one derivation of a forest's node stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Label {
    /// A node of the user's rule, by this alternative.
    Rule { rule: RuleId, alternative: u32 },
    /// The first few children of a node.
    Prefix,
    /// A helper rule, whose children belong to its parent.
    Helper,
    /// One leaf that spans several of the engine's tokens.
    Leaf(TerminalId),
    /// Ignored text.
    Gap,
}

impl Label {
    /// The user's rule that it stands for.
    #[inline]
    pub(crate) fn rule(self) -> Option<RuleId> {
        if let Self::Rule { rule, .. } = self { Some(rule) } else { None }
    }

    /// The shape of its rule and its alternative, if it stands for a rule of the user's.
    pub(crate) fn alternative(self, grammar: &Grammar) -> Option<(Shape, &Alternative)> {
        let Self::Rule { rule, alternative } = self else { return None };
        let rule = grammar.rule(rule);
        Some((rule.shape(), &rule.alternatives()[alternative as usize]))
    }
}

/// Some consecutive labels.
#[derive(Clone, Debug)]
pub(crate) struct LabelIds(std::ops::Range<usize>);

impl LabelIds {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }
}

impl Iterator for LabelIds {
    type Item = LabelId;

    #[inline]
    fn next(&mut self) -> Option<LabelId> {
        self.0.next().map(LabelId::new)
    }
}

/// One label for each ending of each state, after the label of prefixes.
#[derive(Debug)]
pub(crate) struct Labels {
    labels: Vec<Label>,
    /// For each but the first, the compiled rule that it ends.
    rules: Vec<RuleId>,
}

impl Labels {
    pub(crate) const PREFIX: LabelId = LabelId::new(0);

    pub(super) fn new(automata: &Automata, roles: &[Role]) -> Self {
        let endings = automata.states().flat_map(|state| {
            let role = roles[automata.rule_of(state).index()];
            automata.endings(state).iter().map(move |&alternative| match role {
                Role::Rule(rule) => Label::Rule { rule, alternative },
                Role::Helper => Label::Helper,
                Role::Leaf(terminal) => Label::Leaf(terminal),
                Role::Gap => Label::Gap,
            })
        });
        let rules = automata.states().flat_map(|state| {
            std::iter::repeat_n(automata.rule_of(state), automata.endings(state).len())
        });
        Self {
            labels: [Label::Prefix].into_iter().chain(endings).collect(),
            rules: rules.collect(),
        }
    }

    /// The labels of a node whose last child leads to `state`.
    #[inline]
    pub(crate) fn at(automata: &Automata, state: StateId) -> LabelIds {
        let endings = automata.ending_range(state);
        LabelIds(endings.start + 1..endings.end + 1)
    }

    /// The first label of a rule that can end.
    #[inline]
    pub(crate) fn first_of(automata: &Automata, rule: RuleId) -> LabelId {
        LabelId::new(automata.ending_range(automata.initial(rule)).start + 1)
    }

    /// The one label of a prefix.
    #[inline]
    pub(crate) fn of_prefix() -> LabelIds {
        LabelIds(0..1)
    }

    #[inline]
    pub(crate) fn get(&self, id: LabelId) -> Label {
        self.labels[id]
    }

    /// The compiled rule of a node with this label, unless it is a prefix.
    pub(crate) fn rule(&self, id: LabelId) -> Option<RuleId> {
        Some(self.rules[id.index().checked_sub(1)?])
    }

    pub(crate) fn all(&self) -> &[Label] {
        &self.labels
    }
}
