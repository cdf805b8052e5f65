//! The inner loop: the union of many rows of bits, on the widest vectors at hand.

use std::fmt;
use std::ops::{BitAnd, BitOr, Not};

use pulp::{Arch, Simd, WithSimd};

/// The number of starts in a [`Chunk`].
pub(crate) const CHUNK: usize = 512;
const WORDS: usize = CHUNK / 64;

/// A set of starts within one band of the table: one cache line, and one AVX-512 register.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(align(64))]
pub(crate) struct Chunk(pub(crate) [u64; WORDS]);

impl Chunk {
    pub(crate) const EMPTY: Self = Self([0; WORDS]);

    /// The set of just this place.
    #[inline]
    pub(crate) fn of(place: usize) -> Self {
        let mut chunk = Self::EMPTY;
        chunk.0[place % CHUNK / 64] = 1 << (place % 64);
        chunk
    }

    /// Adds the starts of `row`. The vectors are spelt out, since in a loop over rows the compiler
    /// would make them across the rows, with gathers, and take four times as long.
    #[inline(always)]
    fn include<S: Simd>(&mut self, simd: S, row: &Self) {
        let (ours, theirs) = (S::as_mut_simd_u64s(&mut self.0).0, S::as_simd_u64s(&row.0).0);
        for (ours, &theirs) in ours.iter_mut().zip(theirs) {
            *ours = simd.or_u64s(*ours, theirs);
        }
    }

    /// Its places within the band, from the last to the first.
    #[inline(always)]
    pub(crate) fn falling(mut self) -> impl Iterator<Item = usize> {
        let mut word = WORDS - 1;
        std::iter::from_fn(move || {
            while self.0[word] == 0 {
                word = word.checked_sub(1)?;
            }
            let bit = self.0[word].ilog2();
            self.0[word] ^= 1 << bit;
            Some(64 * word + bit as usize)
        })
    }

    #[inline]
    pub(crate) fn contains(&self, place: usize) -> bool {
        self.0[place % CHUNK / 64] >> (place % 64) & 1 != 0
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }
}

impl BitOr for Chunk {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl BitAnd for Chunk {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl Not for Chunk {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0.map(|word| !word))
    }
}

/// Which of 64 consecutive columns have a row, and the index of the first such row.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Group {
    pub(crate) present: u64,
    pub(crate) first: usize,
}

impl Group {
    /// The index of the row of the column whose bit is `bit`.
    #[inline]
    pub(crate) fn index(self, bit: u32) -> usize {
        self.first + (self.present & ((1 << bit) - 1)).count_ones() as usize
    }
}

/// The instructions that fill the table. It prints as its name.
///
/// ```
/// # use spinney_cyk::Kernel;
/// assert_eq!(Kernel::available()[0].to_string(), "portable");
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Kernel {
    name: &'static str,
    arch: Arch,
}

impl Kernel {
    /// The kernel that runs on any processor.
    pub const PORTABLE: Self = Self { name: "portable", arch: Arch::Scalar };

    /// The kernels that this processor can run, from the slowest to the fastest.
    pub fn available() -> Vec<Self> {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        let vector = [
            pulp::x86::V3::try_new().map(|simd| Self { name: "AVX2", arch: Arch::V3(simd) }),
            pulp::x86::V4::try_new().map(|simd| Self { name: "AVX-512", arch: Arch::V4(simd) }),
        ];
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        let vector = [Some(Self { name: "vector", arch: Arch::new() })];
        [Self::PORTABLE].into_iter().chain(vector.into_iter().flatten()).collect()
    }

    pub(crate) fn fastest() -> Self {
        Self::available().pop().unwrap_or(Self::PORTABLE)
    }

    /// Runs `work` with this kernel's instructions. They reach only the code that is inlined into it,
    /// where the compiler makes each operation on a [`Chunk`] a few vector instructions.
    #[inline(always)]
    pub(crate) fn run<W: WithSimd>(self, work: W) -> W::Output {
        self.arch.dispatch(work)
    }
}

impl fmt::Display for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name)
    }
}

/// The union of the rows of the columns in `columns`, and how many rows that took. `groups` starts at
/// the first column of that chunk.
#[inline(always)]
pub(crate) fn gather(
    simd: impl Simd,
    rows: &[Chunk],
    groups: &[Group],
    columns: &Chunk,
) -> (Chunk, usize) {
    let (mut union, mut count) = (Chunk::EMPTY, 0);
    for (group, &columns) in groups.iter().zip(&columns.0) {
        let mut wanted = group.present & columns;
        let number = wanted.count_ones() as usize;
        count += number;
        // In a dense table the wanted rows are all there are, and they lie side by side.
        if wanted == group.present {
            for row in &rows[group.first..][..number] {
                union.include(simd, row);
            }
            continue;
        }
        while wanted != 0 {
            union.include(simd, &rows[group.index(wanted.trailing_zeros())]);
            wanted &= wanted - 1;
        }
    }
    (union, count)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    struct Gather<'a>(&'a [Chunk], &'a [Group], &'a Chunk);

    impl WithSimd for Gather<'_> {
        type Output = (Chunk, usize);

        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
            gather(simd, self.0, self.1, self.2)
        }
    }

    fn words() -> impl Strategy<Value = [u64; WORDS]> {
        let sparse = any::<[u64; 3]>().prop_map(|[a, b, c]| a & b & c);
        prop::array::uniform(prop_oneof![Just(0), Just(u64::MAX), any::<u64>(), sparse])
    }

    proptest! {
        #[test]
        fn every_kernel_gives_the_union_of_the_chosen_rows(present in words(), chosen in words(), step: usize) {
            let (present, chosen) = (Chunk(present), Chunk(chosen));
            let row_of = |column: usize| Chunk::of(column.wrapping_mul(step | 1));
            let columns = || (0..CHUNK).filter(|&column| present.contains(column));
            let rows: Vec<_> = columns().map(row_of).collect();
            let group = |word: usize| Group { present: present.0[word], first: columns().filter(|&it| it < word * 64).count() };
            let groups: Vec<_> = (0..WORDS).map(group).collect();

            let wanted: Vec<_> = columns().filter(|&column| chosen.contains(column)).map(row_of).collect();
            let expected = (wanted.iter().copied().fold(Chunk::EMPTY, Chunk::bitor), wanted.len());
            for kernel in Kernel::available() {
                prop_assert_eq!(kernel.run(Gather(&rows, &groups, &chosen)), expected, "{}", kernel);
            }
        }
    }
}
