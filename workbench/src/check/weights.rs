//! Weights that look like probabilities and do not sum to one.

use spinney_common::Grammar;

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
    sums.filter(|(_, sum)| (sum - 1.0).abs() > TOLERANCE).map(finding).collect()
}
