//! The inner loop for short residues, where one instruction adds the products of two rows.

use escalier_simd::{InstructionSet, Simd, vectorized};

use super::subtract::{Addend, Positions, subtract};
use super::{LaneArithmetic, Line, ScaledRow, WordKernel, view, view_mut};

/// The coefficients of two rows are put side by side for so many columns at a time.
const STRIP: usize = 64;

/// An arithmetic whose sums are twice as wide as its residues. Its factors leave the high half of each lane zero.
pub(super) trait Paired: LaneArithmetic<Sum = [Line; 2], Factor = [Line; 2]> {
    /// Two coefficients side by side, repeated to fill 32 bits.
    fn pack(low: Self::Residue, high: Self::Residue) -> i32;

    /// Adds to each lane the products of its halves in `x` with the two coefficients packed in `word`.
    fn mul_add_pairs<S: Simd>(simd: S, sum: S::Register, x: S::Register, word: i32) -> S::Register;
}

/// See [`LaneArithmetic::own_subtract`].
#[inline]
pub(super) fn subtract_pairs<A: Paired>(
    arithmetic: &A,
    set: InstructionSet,
    sums: &mut [[Line; 2]],
    columns: &[u32],
    rows: &[ScaledRow<WordKernel<A>>],
    positions: Positions,
) -> bool {
    let pays = set.multiplies_pairs()
        && arithmetic.capacity() >= 2
        && rows.len() >= 2
        && rows.len() * columns.len() >= 4 * STRIP;
    if pays {
        let mut pairs: Vec<_> = rows.chunks(2).map(Pair::new).collect();
        vectorized!(set, A::BACKENDS, |simd| for first in (0..columns.len()).step_by(STRIP) {
            let count = STRIP.min(columns.len() - first);
            let start = positions.start + first * positions.stride;
            for (pair, rows) in pairs.iter_mut().zip(rows.chunks(2)) {
                pair.fill(rows, count, Positions { start, ..positions });
            }
            let positions = Positions { start: 0, stride: 1 };
            subtract::<A, _, _, A>(arithmetic, simd, sums, (&columns[first..], count), &pairs, positions);
        });
    }
    pays
}

/// Two rows, with the first in the low half of each lane.
#[derive(Clone, Copy)]
struct Pair {
    factor: [Line; 2],
    coefficients: [i32; STRIP],
}

impl Pair {
    /// A missing second row has the factor zero.
    fn new<A: Paired>(rows: &[ScaledRow<WordKernel<A>>]) -> Self {
        let (mut factor, half) = (rows[0].factor, 8 * size_of::<A::Residue>());
        for second in &rows[1..] {
            view_mut::<u32>(&mut factor).iter_mut().zip(view::<u32>(&second.factor)).for_each(|(x, y)| *x |= y << half);
        }
        Self { factor, coefficients: [0; STRIP] }
    }

    #[inline(always)]
    fn fill<A: Paired>(&mut self, rows: &[ScaledRow<WordKernel<A>>], count: usize, positions: Positions) {
        let Positions { start, stride } = positions;
        let [low, high] =
            [&rows[0], &rows[rows.len() - 1]].map(|row| &row.coefficients[start..=start + (count - 1) * stride]);
        if let (1, Some(low), Some(high)) = (stride, low.first_chunk::<STRIP>(), high.first_chunk::<STRIP>()) {
            (0..STRIP).for_each(|i| self.coefficients[i] = A::pack(low[i], high[i]));
            for ahead in [STRIP, STRIP * 3 / 2] {
                escalier_simd::prefetch(low.as_ptr().wrapping_add(ahead));
                escalier_simd::prefetch(high.as_ptr().wrapping_add(ahead));
            }
        } else {
            for (i, both) in self.coefficients[..count].iter_mut().enumerate() {
                *both = A::pack(low[i * stride], high[i * stride]);
            }
        }
    }
}

impl<A: Paired> Addend<A> for Pair {
    type Coefficient = i32;

    const PRODUCTS: usize = 2;
    const NEEDS_PREFETCH: bool = false;

    #[inline(always)]
    fn coefficients(&self) -> &[i32] {
        &self.coefficients
    }

    #[inline(always)]
    fn add_to<S: Simd>(&self, _: &A, simd: S, sum: &mut [Line; 2], c: i32) {
        for (sum, &x) in view_mut(sum).iter_mut().zip(view(&self.factor)) {
            *sum = A::mul_add_pairs(simd, *sum, x, c);
        }
    }
}
