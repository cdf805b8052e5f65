//! Weights for the normal form, under which each sentence has the total weight that it had.
//!
//! A production stands for many pieces of the old trees: each path of unit productions from its
//! head down to its right-hand side, with each way to derive the empty children beside that path.
//! Its weight is the sum over those. Round a cycle they are endless, and then there are no weights.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use spinney_common::grammar::{RuleId, Symbol};
use spinney_common::internal::compiled::{CompiledGrammar, Role, StateId};
use spinney_common::internal::store::{Components, Lists};

use super::binary::{UnitOrigin, Units};
use super::{Body, Meaning, NormalForm, Variable};

pub(super) struct Weights<'f> {
    form: &'f NormalForm,
    /// For each variable, the total weight of its derivations of the empty string.
    empty: Vec<f64>,
    /// For each variable, the bodies of its unit productions with their weights.
    units: Lists<(Variable, f64)>,
    /// For each variable, a number that is lower than those of the bodies of its unit productions.
    ranks: Vec<usize>,
}

impl<'f> Weights<'f> {
    /// There are none if the grammar has none, or has a cycle.
    pub(super) fn new(form: &'f NormalForm) -> Option<Self> {
        let (grammar, variables) = (&form.grammar, form.variables);
        let mut alternatives = grammar.grammar().rules().flat_map(|(_, rule)| rule.alternatives());
        let units = Units::new(grammar, variables);
        if alternatives.all(|it| it.weight() == 1.0) || units.components.any_cycle() {
            return None;
        }
        let empty = empty_weights(form, &units.components);
        let weighted = units.all().iter().map(|unit| {
            let weight = match unit.origin {
                UnitOrigin::EmptyPrefix(edge) => {
                    empty[variables.of_state(grammar.automata().edge(edge).from)]
                }
                UnitOrigin::EmptyChild(rule) => empty[variables.of_symbol(rule)],
                UnitOrigin::Ending(state) => ending_weight(grammar, state),
            };
            (unit.head.index(), (unit.body, weight))
        });
        let weighted = Lists::group(empty.len(), weighted);
        let mut ranks = vec![0; empty.len()];
        for (rank, component) in units.components.iter().enumerate() {
            ranks[component[0] as usize] = rank;
        }
        Some(Self { form, empty, units: weighted, ranks })
    }

    /// The total weight of a rule's derivations of the empty string.
    pub(super) fn of_empty(&self, rule: RuleId) -> f64 {
        self.empty[self.form.variables.of_symbol(rule)]
    }

    /// The weight of each production of `head`, and the steps that it took to find them.
    pub(super) fn of_productions(&self, head: Variable) -> (FxHashMap<Body, f64>, usize) {
        let (mut weights, mut steps) = (FxHashMap::default(), 0);
        // In order of rank, all paths to a variable have been summed before it is taken.
        let mut paths = BTreeMap::from([((self.ranks[head], head), 1.0)]);
        while let Some(((_, variable), weight)) = paths.pop_first() {
            steps += 1;
            for &(body, unit) in self.units.get(variable.index()) {
                *paths.entry((self.ranks[body], body)).or_default() += weight * unit;
            }
            let mut add = |body| *weights.entry(body).or_default() += weight;
            match self.form.variables.meaning(variable) {
                Meaning::Rule(_) => {}
                Meaning::Terminal(terminal) => add(Body::Terminal(terminal)),
                Meaning::Prefix(state) => {
                    for (_, edge) in self.form.grammar.automata().incoming(state) {
                        let (left, right) = self.form.pair_of(&edge);
                        add(Body::Pair(left, right));
                    }
                }
            }
        }
        (weights, steps)
    }
}

/// The parts of an empty derivation are bodies of unit productions, so bodies first is an order in
/// which each weight needs only earlier ones.
fn empty_weights(form: &NormalForm, heads_first: &Components) -> Vec<f64> {
    let (grammar, variables) = (&form.grammar, form.variables);
    let automata = grammar.automata();
    let mut empty = vec![0.0; variables.all().len()];
    let order: Vec<_> = heads_first.iter().map(|it| Variable::new(it[0] as usize)).collect();
    for &variable in order.iter().rev() {
        empty[variable] = match variables.meaning(variable) {
            Meaning::Terminal(_) => 0.0,
            Meaning::Rule(rule) => (automata.states_of(rule))
                .map(|state| empty[variables.of_state(state)] * ending_weight(grammar, state))
                .fold(0.0, |sum, weight| sum + weight),
            Meaning::Prefix(state) => {
                let is_initial = automata.initial(automata.rule_of(state)) == state;
                let edges = automata.incoming(state).map(|(_, edge)| edge);
                let edges = edges.filter(|edge| matches!(edge.symbol, Symbol::Rule(_)));
                edges.fold(f64::from(is_initial), |sum, edge| {
                    sum + empty[variables.of_state(edge.from)]
                        * empty[variables.of_symbol(edge.symbol)]
                })
            }
        };
    }
    empty
}

/// The sum of the weights of the alternatives that end at a state.
fn ending_weight(grammar: &CompiledGrammar, state: StateId) -> f64 {
    let automata = grammar.automata();
    let weight = |&alternative: &u32| match grammar.role(automata.rule_of(state)) {
        Role::Rule(rule) => {
            grammar.grammar().rule(rule).alternatives()[alternative as usize].weight()
        }
        _ => 1.0,
    };
    automata.endings(state).iter().map(weight).fold(0.0, |sum, weight| sum + weight)
}
