//! Folding a dense region with vectors and threads: the inside algorithm, a length at a time.
//!
//! Each category has a triangle of values, with a row for each length and a lane for each start. For
//! `A -> B C` and a split after `l` tokens, all starts are one loop over three rows:
//!
//! ```text
//! A[length][i] += B[l][i] × C[length - l][i + l]
//! ```
//!
//! The rows of one length do not depend on each other, except through unit and empty derivations, so
//! threads share them out. A span that a category does not derive holds zero. One that it derives
//! and no tree uses may hold anything less than its true value, and is then never part of a product
//! that counts: if both sides of a split of a used span are derivable, both are used.

use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;

use super::equations::{Equations, LANES, Product, Unit, Values};
use crate::LimitError;
use crate::compiled::LabelId;
use crate::limits::Threshold;
use crate::meter::Meter;
use crate::store::make_room;
use crate::threads::{available_threads, in_steps};

/// The products for one length from which threads pay.
const PARALLEL_PRODUCTS: Threshold = Threshold::new(1 << 15, 0);
/// The triangles that a thread takes at a time.
const BATCH: usize = 32;
/// So many products count as one step.
const PRODUCTS_A_STEP: usize = 64;

/// A semiring whose values are floating-point numbers.
pub(super) trait Arithmetic: Copy + Sync {
    const ZERO: f64;
    const ONE: f64;

    fn plus(a: f64, b: f64) -> f64;
    fn times(a: f64, b: f64) -> f64;

    /// Brings a sum of products back into the range of a factor.
    #[inline(always)]
    fn reduce(self, value: f64) -> f64 {
        value
    }

    /// The value of a leaf of so many tokens.
    fn leaf(self, _tokens: u32) -> f64 {
        Self::ONE
    }
}

impl Equations {
    /// Solves them, given the values of the labels and of the region's empty nodes. There is no
    /// solution if a value grows each time round a cycle.
    pub(super) fn solve<A: Arithmetic>(
        &self,
        arithmetic: A,
        labels: impl Fn(LabelId) -> f64 + Sync,
        empty: &[f64],
        meter: &mut Meter,
    ) -> Result<Option<Values>, LimitError> {
        meter.afford(self.bytes())?;
        let solver = Solver { equations: self, arithmetic, labels, empty };
        let is_parallel = self.products.items().len() * self.tokens().pow(2) / 4
            >= PARALLEL_PRODUCTS.under(meter.limits())
            && self.lengths.len() >= PARALLEL_PRODUCTS.under(meter.limits()).min(2 * BATCH)
            && available_threads() > 1;
        match is_parallel {
            true => in_steps(&meter.limits().clone(), || solver.run(true, meter)),
            false => solver.run(false, meter),
        }
    }
}

struct Solver<'a, A, L> {
    equations: &'a Equations,
    arithmetic: A,
    labels: L,
    empty: &'a [f64],
}

impl<A: Arithmetic, L: Fn(LabelId) -> f64 + Sync> Solver<'_, A, L> {
    fn run(&self, is_parallel: bool, meter: &mut Meter) -> Result<Option<Values>, LimitError> {
        let equations = self.equations;
        let (tokens, triangles, cells) =
            (equations.tokens(), equations.lengths.len(), equations.cells());
        let arch = if meter.limits().allows_vectors() { Arch::new() } else { Arch::Scalar };
        let (mut values, mut level) = (Vec::new(), Vec::new());
        make_room(&mut values, triangles * cells);
        match is_parallel {
            true => values.par_extend(rayon::iter::repeat_n(A::ZERO, triangles * cells)),
            false => values.resize(triangles * cells, A::ZERO),
        }
        for length in 1..=tokens {
            // `level` holds the rows of this length, while all threads read the shorter ones.
            let starts = tokens - length + 1;
            let width = starts.next_multiple_of(LANES);
            level.resize(triangles * width, A::ZERO);
            let fill = |(batch, rows): (usize, &mut [f64])| {
                arch.dispatch(Fill {
                    solver: self,
                    values: &values,
                    length,
                    first: batch * BATCH,
                    rows,
                    width,
                })
            };
            let products: usize = match is_parallel {
                true => {
                    level.par_chunks_mut(BATCH * width).enumerate().with_max_len(1).map(fill).sum()
                }
                false => level.chunks_mut(BATCH * width).enumerate().map(fill).sum(),
            };
            for &(triangle, start) in equations.leaves.get(length) {
                level[triangle as usize * width + start as usize] =
                    self.arithmetic.leaf(length as u32);
            }
            if !self.close_units(&mut level, width, starts, length) {
                return Ok(None);
            }
            let store = |(triangle, row): (&mut [f64], &[f64])| {
                triangle[equations.row(length)..][..starts].copy_from_slice(&row[..starts]);
            };
            match is_parallel {
                true => values.par_chunks_mut(cells).zip(level.par_chunks(width)).for_each(store),
                false => values.chunks_mut(cells).zip(level.chunks(width)).for_each(store),
            }
            meter.spend(1 + products / PRODUCTS_A_STEP, || equations.bytes())?;
        }
        Ok(Some(Values(values)))
    }

    /// Sets the `rows` of one length, of the triangles from `first` on, to their sums of products.
    /// Returns how many products that took.
    #[inline(always)]
    fn fill(
        &self,
        values: &[f64],
        length: usize,
        first: usize,
        rows: &mut [f64],
        width: usize,
    ) -> usize {
        let (equations, arithmetic) = (self.equations, self.arithmetic);
        let (cells, mut count) = (equations.cells(), 0);
        for (target, row) in (first..).zip(rows.chunks_mut(width)) {
            row.fill(A::ZERO);
            if !equations.lengths_of(target)[length] {
                continue;
            }
            for &Product { left, right, label } in equations.products.get(target) {
                let [left, right] = [left, right].map(|it| it as usize);
                let ((a, b), (c, d)) = (equations.lengths[left], equations.lengths[right]);
                let splits = a.max(length.saturating_sub(d))..b.min(length.saturating_sub(c)) + 1;
                if splits.is_empty() {
                    continue;
                }
                let (own, has_lengths) =
                    ((self.labels)(label), [left, right].map(|it| equations.lengths_of(it)));
                let (lefts, rights) =
                    (&values[left * cells..][..cells], &values[right * cells..][..cells]);
                let factors = Factors { equations, lefts, rights, has_lengths, splits, length };
                count += factors.splits.len() * width;
                // Several registers at a time share the work of finding the rows.
                let (wide, narrow) = row.as_chunks_mut::<{ 4 * LANES }>();
                let done = wide.len() * 4 * LANES;
                for (start, sums) in (0..).step_by(4 * LANES).zip(wide) {
                    factors.add_to(sums, start, own, arithmetic);
                }
                match narrow.len() / LANES {
                    1 => factors.add_to::<_, LANES>(
                        &mut narrow.as_chunks_mut().0[0],
                        done,
                        own,
                        arithmetic,
                    ),
                    2 => factors.add_to::<_, { 2 * LANES }>(
                        &mut narrow.as_chunks_mut().0[0],
                        done,
                        own,
                        arithmetic,
                    ),
                    3 => factors.add_to::<_, { 3 * LANES }>(
                        &mut narrow.as_chunks_mut().0[0],
                        done,
                        own,
                        arithmetic,
                    ),
                    _ => {}
                }
            }
        }
        count
    }

    /// Adds the unit terms to the rows of one length, and says whether their cycles settled.
    fn close_units(&self, level: &mut [f64], width: usize, starts: usize, length: usize) -> bool {
        let (equations, arithmetic) = (self.equations, self.arithmetic);
        equations.unit_order.iter().all(|(members, is_cyclic)| {
            // A path without a cycle has fewer units than there are members.
            (0..=members.len()).any(|_| {
                let mut has_changed = false;
                let members = members.iter().map(|&it| it as usize);
                for target in members.filter(|&it| equations.lengths_of(it)[length]) {
                    for &Unit { source, empty, label } in equations.units.get(target) {
                        let beside = empty.map_or(A::ONE, |it| self.empty[it as usize]);
                        let own = (self.labels)(label);
                        for start in 0..starts {
                            let children = A::times(level[source as usize * width + start], beside);
                            let (old, term) = (
                                level[target * width + start],
                                A::times(arithmetic.reduce(children), own),
                            );
                            level[target * width + start] = arithmetic.reduce(A::plus(old, term));
                            has_changed |= level[target * width + start] != old;
                        }
                    }
                }
                !(*is_cyclic && has_changed)
            })
        })
    }
}

/// A call of [`Solver::fill`], which is compiled once for each set of vector instructions.
struct Fill<'a, A, L> {
    solver: &'a Solver<'a, A, L>,
    values: &'a [f64],
    length: usize,
    first: usize,
    rows: &'a mut [f64],
    width: usize,
}

impl<A: Arithmetic, L: Fn(LabelId) -> f64 + Sync> WithSimd for Fill<'_, A, L> {
    type Output = usize;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> usize {
        self.solver.fill(self.values, self.length, self.first, self.rows, self.width)
    }
}

/// The two triangles of a product, and the lengths that the left one may have.
struct Factors<'a> {
    equations: &'a Equations,
    lefts: &'a [f64],
    rights: &'a [f64],
    has_lengths: [&'a [bool]; 2],
    splits: std::ops::Range<usize>,
    length: usize,
}

impl Factors<'_> {
    /// The inner loop. It keeps the sums for `N` starts in registers, over all splits.
    #[inline(always)]
    fn add_to<A: Arithmetic, const N: usize>(
        &self,
        row: &mut [f64; N],
        start: usize,
        own: f64,
        arithmetic: A,
    ) {
        let mut sums = [A::ZERO; N];
        let tokens = self.equations.tokens();
        let mut left = self.equations.row(self.splits.start) + start;
        let mut right =
            self.equations.row(self.length - self.splits.start) + self.splits.start + start;
        for split in self.splits.clone() {
            if self.has_lengths[0][split] & self.has_lengths[1][self.length - split] {
                let (lefts, rights) = (&self.lefts[left..left + N], &self.rights[right..right + N]);
                for lane in 0..N {
                    sums[lane] = A::plus(sums[lane], A::times(lefts[lane], rights[lane]));
                }
            }
            // The left row is the next longer one, and the right the next shorter, one start on.
            left += tokens + 1 - split;
            right = right.wrapping_sub(tokens + 1 + split - self.length);
        }
        for lane in 0..N {
            let term = A::times(arithmetic.reduce(sums[lane]), own);
            row[lane] = arithmetic.reduce(A::plus(row[lane], term));
        }
    }
}
