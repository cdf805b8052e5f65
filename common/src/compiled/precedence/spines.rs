//! Where in a grammar conflicts can arise at all: which rules can lie on one another's spines.
//!
//! A node's left *spine* is its chain of first children, and its right spine that of last children.

use rustc_hash::FxHashSet;

use crate::Grammar;
use crate::automata::Body;
use crate::grammar::{Precedence, RuleId, Symbol};
use crate::store::{Components, Lists};

/// The start or the end of a node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Side {
    Left,
    Right,
}

impl Side {
    pub(super) fn opposite(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }
}

/// The left and right recursion of a grammar, and the facts about its rules that go with it.
pub(super) struct Spines<'a> {
    pub(super) grammar: &'a Grammar,
    bodies: &'a [Body],
    /// For each side, the rules that can be on one another's spine.
    components: [Components; 2],
    /// For each rule, whether it is ever a child with siblings.
    has_siblings: Vec<bool>,
    /// For each rule, those that can be its only child.
    only_children: Lists<RuleId>,
    /// For each rule, the rule that it is merely a named alternative of, or else itself.
    head: Vec<RuleId>,
    under_head: Lists<RuleId>,
}

impl<'a> Spines<'a> {
    pub(super) fn new(grammar: &'a Grammar, bodies: &'a [Body]) -> Self {
        let rules = bodies.len();
        let (mut firsts, mut lasts, mut onlies) = (Vec::new(), Vec::new(), Vec::new());
        let mut has_siblings = vec![false; rules];
        let mut mentions = vec![0_usize; rules];
        mentions[grammar.start()] += 1;
        for (parent, body) in bodies.iter().enumerate() {
            // If a repetition returns to state 0, a child that leaves that state need not be first.
            let comes_back = body.edges.items().iter().any(|&(_, to)| to == 0);
            for state in 0..body.states() {
                for &(symbol, to) in body.edges.get(state) {
                    let Symbol::Rule(child) = symbol else { continue };
                    let (first, last) = (state == 0, !body.endings.get(to as usize).is_empty());
                    firsts.extend(first.then_some((parent, child)));
                    lasts.extend(last.then_some((parent, child)));
                    onlies.extend((first && last).then_some((parent, child)));
                    has_siblings[child] |=
                        !first || comes_back || !body.edges.get(to as usize).is_empty();
                    mentions[child] += 1;
                }
            }
        }
        let only_children = Lists::group(rules, onlies);

        // In `s: if | if_else`, the two rules compete as two alternatives of `s` would, though
        // their automata are apart. Such rules are gathered under `s`, their head.
        let is_named_alternative = |rule: &RuleId| mentions[*rule] == 1 && !has_siblings[*rule];
        let mut head: Vec<_> = (0..rules).map(RuleId::new).collect();
        for top in (0..rules)
            .map(RuleId::new)
            .filter(|it| *it == grammar.start() || !is_named_alternative(it))
        {
            let mut open = vec![top];
            while let Some(rule) = open.pop() {
                head[rule] = top;
                open.extend(
                    only_children.get(rule.index()).iter().copied().filter(is_named_alternative),
                );
            }
        }
        let under_head =
            head.iter().enumerate().map(|(rule, top)| (top.index(), RuleId::new(rule)));
        Self {
            components: [firsts, lasts].map(|pairs| {
                let children = Lists::group(rules, pairs);
                Components::of(rules, |rule| children.get(rule).iter().map(|child| child.index()))
            }),
            under_head: Lists::group(rules, under_head),
            grammar,
            bodies,
            has_siblings,
            only_children,
            head,
        }
    }

    pub(super) fn body(&self, rule: RuleId) -> &'a Body {
        &self.bodies[rule.index()]
    }

    /// Whether a rule can be on one of its own spines. No other is ever part of a conflict.
    pub(super) fn is_recursive(&self, rule: RuleId) -> bool {
        self.components.iter().any(|spine| spine.on_cycle(rule.index()))
    }

    /// Whether two operators can compete for a node of this rule.
    pub(super) fn is_operand(&self, rule: RuleId) -> bool {
        self.has_siblings[rule] && self.components.iter().all(|spine| spine.on_cycle(rule.index()))
    }

    pub(super) fn recur_together(&self, side: Side, a: RuleId, b: RuleId) -> bool {
        let spine = &self.components[side as usize];
        spine.on_cycle(a.index()) && spine.together(a.index(), b.index())
    }

    /// One rule that stands for all that recur together with `rule` on the right, if it does.
    pub(super) fn family(&self, rule: RuleId) -> Option<RuleId> {
        let spine = &self.components[Side::Right as usize];
        spine.on_cycle(rule.index()).then(|| RuleId::new(spine.members(rule.index())[0] as usize))
    }

    /// Whether a chain of only children leads from `rule` to `other`.
    pub(super) fn may_be(&self, rule: RuleId, other: RuleId) -> bool {
        let (mut open, mut seen) = (vec![rule], FxHashSet::default());
        while let Some(rule) = open.pop() {
            if rule == other {
                return true;
            }
            open.extend(self.only_children.get(rule.index()).iter().filter(|&&it| seen.insert(it)));
        }
        false
    }

    /// The *peers* of `rule`: those that can stand wherever it does, as alternatives of one rule.
    /// It is one of them.
    pub(super) fn peers(&self, rule: RuleId) -> &[RuleId] {
        self.under_head.get(self.head[rule].index())
    }

    /// The level of the first token of a symbol, if that is always the same.
    pub(super) fn opening_level(&self, symbol: Symbol) -> Option<Precedence> {
        let (mut open, mut seen, mut found) = (vec![symbol], FxHashSet::default(), None);
        while let Some(symbol) = open.pop() {
            match symbol {
                Symbol::Terminal(terminal) => {
                    let level = self.grammar.terminal(terminal).precedence()?;
                    if *found.get_or_insert(level) != level {
                        return None;
                    }
                }
                // A rule that can be empty leaves the first token to whatever follows it.
                Symbol::Rule(rule) if !self.body(rule).endings.get(0).is_empty() => return None,
                Symbol::Rule(rule) => {
                    let firsts = self.body(rule).edges.get(0).iter().map(|&(first, _)| first);
                    open.extend(firsts.filter(|&first| seen.insert(first)));
                }
            }
        }
        found
    }
}
