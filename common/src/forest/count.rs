//! How many trees a forest has.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigUint;

use super::fold::{Fold, Shared};
use super::unroll::Unrolled;
use super::{Forest, Graph, Semiring};
use crate::LimitError;
use crate::meter::Meter;

/// A number of trees: exact at any size, or infinite. It prints in decimal, or as `infinite`.
///
/// ```
/// # use spinney_common::forest::Count;
/// let googol: Count = format!("1{}", "0".repeat(100)).parse()?;
/// assert!(googol > Count::from(u64::MAX) && googol.to_u64().is_none());
/// # Ok::<(), spinney_common::forest::ParseCountError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(Value);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Value {
    Finite(BigUint),
    Infinite,
}

impl Count {
    /// Whether some parse can go round a cycle.
    pub fn is_infinite(&self) -> bool {
        self.0 == Value::Infinite
    }

    /// The number, if it fits.
    pub fn to_u64(&self) -> Option<u64> {
        self.finite()?.try_into().ok()
    }

    pub(super) fn finite(&self) -> Option<&BigUint> {
        match &self.0 {
            Value::Finite(number) => Some(number),
            Value::Infinite => None,
        }
    }
}

impl From<u64> for Count {
    fn from(number: u64) -> Self {
        Self(Value::Finite(number.into()))
    }
}

impl PartialEq<u64> for Count {
    fn eq(&self, other: &u64) -> bool {
        self.to_u64() == Some(*other)
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.finite() {
            Some(number) => number.fmt(f),
            None => f.pad("infinite"),
        }
    }
}

/// A text is not a [`Count`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected a whole number from 0 up, or `infinite`")]
#[non_exhaustive]
pub struct ParseCountError;

impl FromStr for Count {
    type Err = ParseCountError;

    fn from_str(text: &str) -> Result<Self, ParseCountError> {
        match text {
            "infinite" => Ok(Self(Value::Infinite)),
            _ => {
                text.parse().map(|number| Self(Value::Finite(number))).map_err(|_| ParseCountError)
            }
        }
    }
}

impl Forest<'_> {
    /// The number of trees. It obeys no limit, where [`try_count`](Self::try_count) does.
    pub fn count(&self) -> Count {
        let limits = self.limits.unbounded();
        self.count_within(&mut Meter::new(&limits)).expect("no limit is in force")
    }

    /// The number of trees, within the limits of the parse.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn try_count(&self) -> Result<Count, LimitError> {
        self.count_within(&mut self.meter())
    }

    fn count_within(&self, meter: &mut Meter) -> Result<Count, LimitError> {
        if self.is_cyclic() {
            return Ok(Count(Value::Infinite));
        }
        if !self.is_ambiguous() {
            return Ok(Count::from(1));
        }
        let mut unrolled = Unrolled::new(self.graph(), None);
        let shared = Shared::new(self, &unrolled);
        let mut fold = Fold { forest: self, unrolled: &mut unrolled, shared, sees_text: false };
        // A dense region counts its own trees, and the fold then does not enter it.
        for region in self.graph().regions() {
            let mut count = |node| fold.run(node, &mut Counting, meter, |_, _| 0);
            let empty = region.empty_nodes().map(|node| count(node).map(Natural::into_big));
            if let Some(count) = region.count(&empty.collect::<Result<Vec<_>, _>>()?, meter)? {
                fold.shared.keep(region.top(), Natural::Big(count));
            }
        }
        let count = match fold.shared.get(Graph::ROOT) {
            Some(count) => count.clone(),
            None => fold.run(Graph::ROOT, &mut Counting, meter, |_, _| 0)?,
        };
        Ok(Count(Value::Finite(count.into_big())))
    }
}

/// A positive number that allocates only when it must.
#[derive(Clone, Debug)]
pub(super) enum Natural {
    Small(u64),
    Big(BigUint),
}

impl Natural {
    pub(super) fn into_big(self) -> BigUint {
        match self {
            Self::Small(number) => number.into(),
            Self::Big(number) => number,
        }
    }
}

/// The semiring of numbers of trees.
pub(super) struct Counting;

impl Semiring<'_> for Counting {
    type Value = Natural;

    #[inline]
    fn one(&mut self) -> Natural {
        Natural::Small(1)
    }

    #[inline]
    fn add(&mut self, a: Natural, b: Natural) -> Natural {
        use Natural::{Big, Small};
        match (a, b) {
            (Small(a), Small(b)) => {
                a.checked_add(b).map_or_else(|| Big(BigUint::from(a) + b), Small)
            }
            (Big(a), Small(b)) | (Small(b), Big(a)) => Big(a + b),
            (Big(a), Big(b)) => Big(a + b),
        }
    }

    #[inline]
    fn multiply(&mut self, left: Natural, right: &Natural) -> Natural {
        use Natural::{Big, Small};
        match (left, right) {
            (left, Small(1)) => left,
            (Small(a), &Small(b)) => {
                a.checked_mul(b).map_or_else(|| Big(BigUint::from(a) * b), Small)
            }
            (Big(a), &Small(b)) => Big(a * b),
            (Small(a), Big(b)) => Big(b * a),
            (Big(a), Big(b)) => Big(a * b),
        }
    }
}
