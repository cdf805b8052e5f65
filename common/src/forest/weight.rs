//! The total weight of a forest's trees.

use super::{Branch, Forest, Semiring, Weight};
use crate::grammar::RuleId;
use crate::{Grammar, LimitError};

impl Forest<'_> {
    /// The sum of the weights of all trees that go round no cycle. Under a probabilistic grammar
    /// without cycles, this is the probability of the sentence.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn total_weight(&self) -> Result<Weight, LimitError> {
        self.fold(&mut LogSum(self.grammar())).map(Weight)
    }
}

pub(crate) fn log_weight(grammar: &Grammar, rule: RuleId, alternative: usize) -> f64 {
    grammar.rule(rule).alternatives()[alternative].weight().ln()
}

struct LogSum<'g>(&'g Grammar);

impl Semiring<'_> for LogSum<'_> {
    type Value = f64;

    fn one(&mut self) -> f64 {
        0.0
    }

    fn add(&mut self, a: f64, b: f64) -> f64 {
        let (low, high) = (a.min(b), a.max(b));
        if low == f64::NEG_INFINITY { high } else { high + (low - high).exp().ln_1p() }
    }

    fn multiply(&mut self, left: f64, right: &f64) -> f64 {
        left + right
    }

    fn node(&mut self, branch: Branch<'_>, children: f64) -> f64 {
        children + log_weight(self.0, branch.rule(), branch.alternative_index())
    }
}
