//! The exact number of trees of a dense region, without long multiplication.
//!
//! One fold gives an upper bound. Others give the number modulo so many primes that their product
//! passes the bound, and the Chinese remainder theorem puts it together.

use num_bigint::BigUint;

use super::DenseRegion;
use super::equations::Equations;
use super::fold::Arithmetic;
use crate::LimitError;
use crate::meter::Meter;
use crate::threads::{available_threads, side_by_side};

/// Residues lie within half a prime of zero. So a product is below 2³⁸, and the sum of those of the
/// splits of a region is a whole number that an `f64` holds exactly.
const PRIMES: std::ops::Range<u32> = 1 << 19..1 << 20;
const _: () = assert!(DenseRegion::MOST_TOKENS <= 1 << 14);

#[derive(Clone, Copy)]
struct Modulo {
    prime: f64,
    inverse: f64,
}

impl Arithmetic for Modulo {
    const ZERO: f64 = 0.0;
    const ONE: f64 = 1.0;

    #[inline(always)]
    fn plus(a: f64, b: f64) -> f64 {
        a + b
    }

    #[inline(always)]
    fn times(a: f64, b: f64) -> f64 {
        a * b
    }

    /// Adding a number so large that it has no fraction rounds the quotient, on any processor.
    #[inline(always)]
    fn reduce(self, value: f64) -> f64 {
        const NO_FRACTION: f64 = (3_u64 << 51) as f64;
        value - (value * self.inverse + NO_FRACTION - NO_FRACTION) * self.prime
    }
}

/// Counts in floating point, halved `shift` times for each token so that they stay finite.
#[derive(Clone, Copy)]
struct Bound {
    shift: u32,
}

impl Bound {
    /// Smaller values are raised to this, so that no product of two vanishes.
    const LEAST: f64 = 1e-150;
}

impl Arithmetic for Bound {
    const ZERO: f64 = 0.0;
    const ONE: f64 = 1.0;

    #[inline(always)]
    fn plus(a: f64, b: f64) -> f64 {
        a + b
    }

    #[inline(always)]
    fn times(a: f64, b: f64) -> f64 {
        a * b
    }

    #[inline(always)]
    fn reduce(self, value: f64) -> f64 {
        if value > 0.0 && value < Self::LEAST { Self::LEAST } else { value }
    }

    fn leaf(self, tokens: u32) -> f64 {
        (-f64::from(self.shift * tokens)).exp2().max(Self::LEAST)
    }
}

impl DenseRegion {
    /// The number of trees of its top node, given those of its empty nodes. It must have no cycle.
    /// There is no answer if the region is too sparse, or the number too long, for this way to pay.
    pub(crate) fn count(
        &self,
        empty: &[BigUint],
        meter: &mut Meter,
    ) -> Result<Option<BigUint>, LimitError> {
        let Some(equations) = Equations::new(self) else { return Ok(None) };
        let Some(bits) = self.most_bits(&equations, empty, meter)? else { return Ok(None) };
        let is_prime = |n: &u32| (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor));
        let needed = bits.div_ceil(PRIMES.start.ilog2() as usize);
        let primes: Vec<_> = PRIMES.rev().filter(is_prime).take(needed).collect();
        if primes.len() < needed {
            return Ok(None);
        }

        let residue = |&prime: &u32, meter: &mut Meter| {
            let modulo = Modulo { prime: prime.into(), inverse: f64::from(prime).recip() };
            let empty: Vec<_> =
                empty.iter().map(|it| modulo.reduce(remainder(it, prime) as f64)).collect();
            let top = self.top_value(&equations, modulo, &empty, meter)?;
            Ok(top.map(|it| (it as i64).rem_euclid(prime.into()) as u64))
        };
        // Each thread needs values of its own, so fewer run at once where memory is short.
        let fit = meter.limits().memory() / equations.bytes() / 2;
        let at_once = if equations.bytes() < 1 << 16 { 1 } else { available_threads().min(fit) };
        let (mut count, mut modulus) = (BigUint::ZERO, BigUint::from(1_u8));
        for primes in primes.chunks(at_once.max(1)) {
            for (&prime, residue) in primes.iter().zip(side_by_side(primes, meter, residue)?) {
                let Some(residue) = residue else { return Ok(None) };
                // Garner's step: add the multiple of the modulus that gives this residue too.
                let missing = residue + u64::from(prime) - remainder(&count, prime);
                let inverse = (&modulus % prime).modinv(&prime.into()).unwrap_or_default();
                count += &modulus * remainder(&(inverse * missing), prime);
                modulus *= prime;
            }
        }
        Ok(Some(count))
    }

    /// At least the number of bits of the count.
    fn most_bits(
        &self,
        equations: &Equations,
        empty: &[BigUint],
        meter: &mut Meter,
    ) -> Result<Option<usize>, LimitError> {
        let empty: Vec<_> = empty.iter().map(|it| (it.bits() as f64).exp2()).collect();
        for shift in [1, 2, 4, 8, 16] {
            let top = self.top_value(equations, Bound { shift }, &empty, meter)?;
            if let Some(top) = top.filter(|it| it.is_finite()) {
                // The last bit is for errors of rounding.
                let bits = top.log2() + f64::from(shift * self.span.len()) + 1.0;
                return Ok(Some(bits.ceil() as usize));
            }
        }
        Ok(None)
    }

    fn top_value(
        &self,
        equations: &Equations,
        arithmetic: impl Arithmetic,
        empty: &[f64],
        meter: &mut Meter,
    ) -> Result<Option<f64>, LimitError> {
        let values = equations.solve(arithmetic, |_| 1.0, empty, meter)?;
        Ok(values.map(|values| equations.value(&values, self.top_key, self.span)))
    }
}

fn remainder(number: &BigUint, prime: u32) -> u64 {
    (number % prime).iter_u64_digits().next().unwrap_or(0)
}
