//! Weights of trees, kept as logarithms so that long products do not vanish.

use std::fmt;

/// The product of the weights of a tree's alternatives, or a sum of such products.
///
/// It prints with ten significant digits, even beyond the range of `f64`.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Weight(pub(crate) f64);

impl Weight {
    /// Its natural logarithm.
    pub fn ln(self) -> f64 {
        self.0
    }

    /// The weight itself, which for a long sentence may round to zero.
    pub fn to_f64(self) -> f64 {
        self.0.exp()
    }
}

impl fmt::Display for Weight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0 == f64::NEG_INFINITY {
            return f.pad("0");
        }
        let log = self.0 / std::f64::consts::LN_10;
        // Rounding can carry into the exponent, so both are taken from the rounded text.
        let rounded = format!("{:.9e}", 10f64.powf(log - log.floor()));
        let (digits, carry) = rounded.split_once('e').ok_or(fmt::Error)?;
        let exponent = log.floor() as i64 + i64::from(carry == "1");
        f.pad(&format!("{digits}e{exponent}"))
    }
}

#[cfg(test)]
mod tests {
    use super::Weight;

    #[test]
    fn a_weight_prints_ten_digits_at_any_size() {
        let print = |ln: f64| Weight(ln).to_string();
        assert_eq!(print(0.0), "1.000000000e0");
        assert_eq!(print(0.001f64.ln()), "1.000000000e-3");
        assert_eq!(print(0.025f64.ln()), "2.500000000e-2");
        assert_eq!(print(0.5f64.ln() + 1000.0 * 0.1f64.ln()), "5.000000000e-1001");
        assert_eq!(print(0f64.ln()), "0");
    }
}
