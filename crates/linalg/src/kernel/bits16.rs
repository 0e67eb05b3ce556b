//! Primes below 2^16: 32 lanes of `i32`.

use escalier_algebra::Modulus;
use escalier_simd::{Backends, InstructionSet, Simd};

use super::pairs::{Paired, subtract_pairs};
use super::subtract::Positions;
use super::{LaneArithmetic, Line, ScaledRow, WordKernel, add_as, map_lanes, view, view_mut};
use crate::residue::Scalar;

#[derive(Clone, Copy)]
pub(crate) struct Bits16 {
    p: i32,
    /// 2^16 modulo `p`. A folded sum is at most `2^15 * (|radix| + 1)` in magnitude.
    radix: i16,
    /// `2^32 / p`, rounded down.
    inverse: i32,
    capacity: usize,
}

impl LaneArithmetic for Bits16 {
    type Residue = i16;
    type Lanes = [i16; 32];
    type Sum = [Line; 2];
    type Factor = [Line; 2];

    const BACKENDS: Backends = Backends::ALL;

    fn new(modulus: Modulus) -> Self {
        let p = modulus.p();
        let radix = i16::encode((1 << 16) % p, p);
        // `fold_i32` adds 2^15 to the sum before it splits it, so that much room is kept too.
        let room = i32::MAX as u64 - ((u64::from(radix.unsigned_abs()) + 2) << 15);
        Self { p: p as i32, radix, inverse: ((1 << 32) / p) as i32, capacity: (room / (p / 2).pow(2)) as usize }
    }

    #[inline(always)]
    fn capacity(&self) -> usize {
        self.capacity
    }

    #[inline(always)]
    fn widen<S: Simd>(&self, _: S, lanes: &[i16; 32]) -> [Line; 2] {
        map_lanes(lanes, i32::from)
    }

    #[inline(always)]
    fn narrow<S: Simd>(&self, _: S, sum: &[Line; 2]) -> [i16; 32] {
        let p = self.p;
        map_lanes(view(sum), |sum: i32| {
            // The quotient is off by less than 1/4 before it is rounded down, so this is in `-p/4..5p/4`.
            let r = sum - ((i64::from(sum) * i64::from(self.inverse)) >> 32) as i32 * p;
            (if r > p / 2 { r - p } else { r }) as i16
        })
    }

    #[inline(always)]
    fn factor(&self, lanes: &[i16; 32]) -> [Line; 2] {
        map_lanes(lanes, |x| u32::from(-x as u16))
    }

    #[inline(always)]
    fn mul_add<S: Simd>(&self, simd: S, sum: &mut [Line; 2], factor: &[Line; 2], c: i16) {
        for (sum, &x) in view_mut(sum).iter_mut().zip(view(factor)) {
            *sum = simd.mul_add_i16(*sum, x, c);
        }
    }

    #[inline(always)]
    fn add(&self, sum: &mut Self::Sum, other: &Self::Sum) {
        add_as::<i32, _>(sum, other);
    }

    #[inline(always)]
    fn fold<S: Simd>(&self, simd: S, sum: &mut [Line; 2]) {
        for sum in view_mut(sum) {
            *sum = simd.fold_i32(*sum, self.radix);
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

impl Paired for Bits16 {
    #[inline(always)]
    fn pack(low: i16, high: i16) -> i32 {
        i32::from(low as u16) | i32::from(high) << 16
    }

    #[inline(always)]
    fn mul_add_pairs<S: Simd>(simd: S, sum: S::Register, x: S::Register, word: i32) -> S::Register {
        simd.mul_add_i16_pairs(sum, x, word)
    }
}
