//! The derivations that cannot be part of the first tree, whatever their children are.
//!
//! With `type : (class | interface) dims? | variable`, a name is a `type` in three ways. The first
//! tree takes the earlier alternative, and under ANTLR's order also the earlier branch of the group.
//! So a reader that wants only that tree need not look beneath `variable` or `interface`.
//!
//! These tables need not find every such derivation. The order of trees decides among those that stay.

use rustc_hash::FxHashMap;

use super::climbing::Fixity;
use super::{CompiledGrammar, Label, LabelId, Labels, Role};
use crate::automata::{Edge, EdgeId, StateId};
use crate::grammar::{Expr, Like, Rule, Symbol};

#[derive(Debug)]
pub(crate) struct Pruning {
    /// For each state, the earliest alternative that ends there, if that beats all later ones.
    ranks: Vec<Option<(u32, LabelId)>>,
    /// For each edge.
    branches: Vec<Option<Branch>>,
}

/// The place of a symbol that a rule mentions only once, as a whole branch of a group.
#[derive(Clone, Copy, Debug)]
struct Branch {
    group: usize,
    index: usize,
}

impl Pruning {
    pub(super) fn new(compiled: &CompiledGrammar) -> Self {
        let (grammar, automata) = (compiled.grammar(), compiled.automata());
        // Priorities count before all else, and on a cycle the best derivation may be no tree's.
        let is_local = |state: StateId| {
            !compiled.has_priorities()
                && !compiled.is_cyclic(automata.rule_of(state))
                && !compiled.state_info()[state.index()].is_on_empty_loop
        };
        let rules = grammar.rules().filter(|_| grammar.like() == Some(Like::Antlr));
        let of_rules = Vec::from_iter(rules.map(|(_, rule)| branches_of(rule)));
        let written = |rule| if let Role::Rule(it) = compiled.role(rule) { Some(it) } else { None };
        let branch = |&Edge { to, symbol, .. }: &Edge| {
            let owner = written(automata.rule_of(to)).filter(|_| is_local(to))?;
            let symbol = if let Symbol::Rule(it) = symbol { written(it)?.into() } else { symbol };
            of_rules.get(owner.index())?.get(&symbol).copied()
        };
        Self {
            ranks: automata
                .states()
                .map(|it| rank(compiled, it).filter(|_| is_local(it)))
                .collect(),
            branches: automata.edges().iter().map(branch).collect(),
        }
    }

    /// Drops the endings of one node that an earlier alternative beats.
    pub(crate) fn prune_endings(&self, endings: &mut Vec<StateId>) {
        let rank = |state: &StateId| self.ranks[*state].map(|(alternative, _)| alternative);
        let least = endings.iter().filter_map(rank).min();
        endings.retain(|it| rank(it).is_none() || rank(it) == least);
    }

    /// The label of the first tree's node, if it ends in this state and that is enough to tell.
    pub(crate) fn label(&self, state: StateId) -> Option<LabelId> {
        self.ranks[state].map(|(_, label)| label)
    }

    /// Whether one edge beats another, where both lead between the same states over the same span.
    pub(crate) fn beats(&self, edge: EdgeId, other: EdgeId) -> bool {
        let pair = self.branches[edge.index()].zip(self.branches[other.index()]);
        pair.is_some_and(|(a, b)| a.group == b.group && a.index < b.index)
    }
}

fn rank(compiled: &CompiledGrammar, state: StateId) -> Option<(u32, LabelId)> {
    let grammar = compiled.grammar();
    let of_label = |id| {
        let Label::Rule { rule, alternative } = compiled.labels().get(id) else { return None };
        let fixity = || Fixity::of(rule, &grammar.rule(rule).alternatives()[alternative as usize]);
        let decides = match grammar.like() {
            None => true,
            // ANTLR decides on the other operators only after their left operands.
            Some(Like::Antlr) => matches!(fixity(), None | Some(Fixity::Prefix)),
            Some(Like::Lark | Like::LarkLalr) => false,
        };
        decides.then_some((alternative, id))
    };
    // `None` is the least, so one label without a rank leaves the state without one.
    Labels::at(compiled.automata(), state).map(of_label).min().flatten()
}

fn branches_of(rule: &Rule) -> FxHashMap<Symbol, Branch> {
    let all = || rule.alternatives().iter().flat_map(|it| it.body().walk()).map(|(expr, _)| expr);
    let (mut branches, mut mentions) = (FxHashMap::default(), FxHashMap::default());
    all().filter_map(Expr::symbol).for_each(|it| *mentions.entry(it).or_insert(0) += 1);
    for (group, expr) in all().enumerate() {
        let Expr::Choice(items) = expr else { continue };
        for (index, item) in items.iter().enumerate() {
            let symbol = item.symbol().filter(|it| mentions[it] == 1);
            branches.extend(symbol.map(|it| (it, Branch { group, index })));
        }
    }
    branches
}
