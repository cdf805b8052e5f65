//! Counting tokens without overflow.

use std::ops::Add;

/// A number of tokens. The end of the input counts as one, as it is a terminal of the root rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Length(u32);

impl Length {
    pub(super) const NONE: Self = Self(0);
    pub(super) const ONE: Self = Self(1);
    /// Longer than any bound. A shortest sentence can be exponentially long, so sums stop here.
    pub(super) const ANY: Self = Self(u32::MAX);

    /// That of a shortest derivation, which is [`ANY`](Self::ANY) if there is none.
    pub(super) fn of(shortest: Option<u64>) -> Self {
        shortest.and_then(|it| it.try_into().ok()).map_or(Self::ANY, Self)
    }

    /// That of a sentence of this many tokens.
    pub(super) fn of_sentence(tokens: usize) -> Self {
        Self(tokens.min(u32::MAX as usize - 2) as u32 + 1)
    }

    /// The tokens of a sentence of this length.
    pub(super) fn tokens(self) -> Option<usize> {
        (self != Self::ANY).then_some(self.0.saturating_sub(1) as usize)
    }

    pub(super) fn one_less(self) -> Self {
        Self(self.0.saturating_sub(1))
    }
}

impl Add for Length {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}
