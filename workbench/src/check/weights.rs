//! Weights that look like probabilities and do not sum to one, and weights that no tree has.

use rustc_hash::FxHashMap;
use spinney_common::Grammar;
use spinney_common::grammar::RuleId;

use super::finding::{Finding, Kind};
use crate::phrase::code;

/// NLTK allows as much, since probabilities are rounded when they are printed.
const TOLERANCE: f64 = 0.01;

pub(super) fn findings(grammar: &Grammar) -> Vec<Finding> {
    let weights = |id| grammar.rule(id).alternatives().iter().map(|it| it.weight());
    // A rule with no weight of its own says nothing, nor do the alternatives of an expanded one.
    let weighed = grammar.rules().filter(|&(id, _)| weights(id).any(|weight| weight != 1.0));
    let sums =
        weighed.filter(|_| !grammar.is_like_lark()).map(|(id, _)| (id, weights(id).sum::<f64>()));
    let finding = |(id, sum): (_, f64)| {
        let sum = (sum * 1e6).round() / 1e6;
        let message =
            format!("the weights of {} sum to {sum}, and not to 1", code(grammar.name(id)));
        Finding::new(Kind::Weights, grammar, id, message)
            .with_help("trees are still ranked, but their weights are no probabilities")
    };
    let repeats = grammar.rules().filter_map(|(id, _)| repeat(grammar, id));
    sums.filter(|(_, sum)| (sum - 1.0).abs() > TOLERANCE).map(finding).chain(repeats).collect()
}

/// The first alternative of a rule that is written again with another weight.
fn repeat(grammar: &Grammar, rule: RuleId) -> Option<Finding> {
    let mut firsts = FxHashMap::default();
    let (later, first) = grammar.rule(rule).alternatives().iter().find_map(|it| {
        let first = *firsts.entry((it.body(), it.identity())).or_insert(it.weight());
        (first != it.weight()).then_some((it, first))
    })?;
    let (name, weight) = (code(grammar.name(rule)), later.weight());
    let message = format!("{name} has one alternative with the weights {first} and {weight}");
    let finding = Finding::new(Kind::Weights, grammar, rule, message)
        .with_help("its trees have the first weight, so write it once");
    Some(later.place().into_iter().fold(finding, Finding::at))
}
