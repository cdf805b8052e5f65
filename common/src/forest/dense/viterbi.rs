//! The weight of the heaviest tree of every node of a dense region.

use super::DenseRegion;
use super::equations::{Equations, Values};
use super::fold::Arithmetic;
use crate::LimitError;
use crate::meter::Meter;
use crate::tree::tokens::Span;

/// The greatest of sums of logarithms.
#[derive(Clone, Copy)]
struct Viterbi;

impl Arithmetic for Viterbi {
    const ZERO: f64 = f64::NEG_INFINITY;
    const ONE: f64 = 0.0;

    /// Unlike `f64::max`, this is one instruction. No weight is NaN.
    #[inline(always)]
    fn plus(a: f64, b: f64) -> f64 {
        if a > b { a } else { b }
    }

    #[inline(always)]
    fn times(a: f64, b: f64) -> f64 {
        a + b
    }
}

/// The log weight of each node's heaviest tree. No cycle adds weight, so that tree goes round none.
#[derive(Debug)]
pub(crate) struct Weights {
    equations: Equations,
    values: Values,
}

impl Weights {
    /// The weights, given those of each label and of the region's empty nodes. There are none if the
    /// region is too sparse, or a cycle adds weight.
    pub(crate) fn new(
        region: &DenseRegion,
        labels: &[f64],
        empty: &[f64],
        meter: &mut Meter,
    ) -> Result<Option<Self>, LimitError> {
        let Some(equations) = Equations::new(region) else { return Ok(None) };
        let values = equations.solve(Viterbi, |label| labels[label.index()], empty, meter)?;
        Ok(values.map(|values| Self { equations, values }))
    }

    #[inline]
    pub(crate) fn of(&self, key: u32, span: Span) -> f64 {
        self.equations.value(&self.values, key, span)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.equations.bytes()
    }
}
