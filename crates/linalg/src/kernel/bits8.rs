//! Primes below 2^8: 64 lanes of `i16`.

use escalier_algebra::Modulus;
use escalier_simd::{InstructionSet, Simd};

use super::pairs::{Paired, subtract_pairs};
use super::subtract::Positions;
use super::{LaneArithmetic, Line, ScaledRow, WordKernel, add_as, map_lanes, view, view_mut};

#[derive(Clone, Copy)]
pub(crate) struct Bits8 {
    p: i16,
    /// `2^16 / p`, rounded down and to an `i16`. It is off by at most 1, so a folded sum is in `-p..2p`.
    inverse: i16,
    capacity: usize,
}

impl LaneArithmetic for Bits8 {
    type Residue = i8;
    type Lanes = [i8; 64];
    type Sum = [Line; 2];
    type Factor = [Line; 2];

    fn new(modulus: Modulus) -> Self {
        let p = modulus.p() as usize;
        // A factor is in `0..p`, since the instruction wants one operand unsigned.
        let capacity = (i16::MAX as usize - 2 * p) / ((p - 1) * (p / 2));
        Self { p: p as i16, inverse: (0xffff / p) as i16, capacity }
    }

    #[inline(always)]
    fn capacity(&self) -> usize {
        self.capacity
    }

    #[inline(always)]
    fn widen<S: Simd>(&self, _: S, lanes: &[i8; 64]) -> [Line; 2] {
        map_lanes(lanes, i16::from)
    }

    #[inline(always)]
    fn narrow<S: Simd>(&self, _: S, sum: &[Line; 2]) -> [i8; 64] {
        let p = self.p;
        map_lanes(view(sum), |sum: i16| {
            let sum = if sum < 0 { sum + p } else { sum };
            let sum = if sum >= p { sum - p } else { sum };
            (if sum > p / 2 { sum - p } else { sum }) as i8
        })
    }

    #[inline(always)]
    fn factor(&self, lanes: &[i8; 64]) -> [Line; 2] {
        map_lanes(lanes, |x| if x > 0 { self.p - i16::from(x) } else { -i16::from(x) })
    }

    #[inline(always)]
    fn mul_add<S: Simd>(&self, simd: S, sum: &mut [Line; 2], factor: &[Line; 2], c: i8) {
        for (sum, &x) in view_mut(sum).iter_mut().zip(view(factor)) {
            *sum = simd.mul_add_i8(*sum, x, c);
        }
    }

    #[inline(always)]
    fn add(&self, sum: &mut Self::Sum, other: &Self::Sum) {
        add_as::<i16, _>(sum, other);
    }

    #[inline(always)]
    fn fold<S: Simd>(&self, simd: S, sum: &mut [Line; 2]) {
        for sum in view_mut(sum) {
            *sum = simd.fold_i16(*sum, self.p, self.inverse);
        }
    }

    #[inline]
    fn own_subtract(
        &self,
        set: InstructionSet,
        sums: &mut [[Line; 2]],
        columns: &[u32],
        rows: &[ScaledRow<WordKernel<Self>>],
        positions: Positions,
    ) -> bool {
        subtract_pairs(self, set, sums, columns, rows, positions)
    }
}

impl Paired for Bits8 {
    #[inline(always)]
    fn pack(low: i8, high: i8) -> i32 {
        let both = i32::from(low as u8) | i32::from(high as u8) << 8;
        both | both << 16
    }

    #[inline(always)]
    fn mul_add_pairs<S: Simd>(simd: S, sum: S::Register, x: S::Register, word: i32) -> S::Register {
        simd.mul_add_i8_pairs(sum, x, word)
    }
}
