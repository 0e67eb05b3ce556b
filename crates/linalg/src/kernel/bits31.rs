//! Odd primes below 2^31: 16 lanes of `i64`.

use escalier_algebra::Modulus;
use escalier_simd::Simd;

use super::{LaneArithmetic, Line, add_as, map_lanes, view, view_mut};
use crate::residue::Scalar;

#[derive(Clone, Copy)]
pub(crate) struct Bits31 {
    pub(super) p: i32,
    /// 2^32 modulo `p`. A folded sum is at most `2^31 * |radix| + 2^32` in magnitude.
    pub(super) radix: i32,
    /// 2^64 modulo `p`.
    pub(super) radix_squared: i32,
    /// `1 / p` modulo 2^32.
    pub(super) inverse: i32,
    pub(super) capacity: usize,
}

/// Two of Montgomery's reductions, which leave the residue of each folded sum in its high half, within `p` of zero.
#[inline(always)]
pub(super) fn reduce<S: Simd>(
    simd: S,
    sum: S::Register,
    [minus_p, inverse, radix_squared]: [S::Register; 3],
) -> S::Register {
    // The high half of each result is `n / 2^32` modulo `p`, within `p / 2` of the real quotient.
    let first = simd.add(sum, simd.mul_i32(simd.mul_i32(sum, inverse), minus_p));
    let scaled = simd.mul_i32(simd.high(first, 32), radix_squared);
    simd.add(scaled, simd.mul_i32(simd.mul_i32(scaled, inverse), minus_p))
}

/// The centred residue, from a result of [`reduce`].
#[inline(always)]
pub(super) fn centred(reduced: i64, p: i32) -> i32 {
    let r = (reduced >> 32) as i32;
    let r = if r > p / 2 { r - p } else { r };
    if r < -(p / 2) { r + p } else { r }
}

/// Replaces each sum `high * 2^32 + low` by `high * radix + low`.
#[inline(always)]
pub(super) fn fold<S: Simd>(simd: S, sum: S::Register, radix: S::Register) -> S::Register {
    simd.add(simd.low(sum, 32), simd.mul_i32(simd.high(sum, 32), radix))
}

impl LaneArithmetic for Bits31 {
    type Residue = i32;
    type Lanes = [i32; 16];
    type Sum = [Line; 2];
    /// Word `i` holds the factor of lane `i` in its low half, and that of lane `i + 8` in its high half.
    type Factor = [Line; 1];

    fn new(modulus: Modulus) -> Self {
        let p = modulus.p();
        let radix = i32::encode((1 << 32) % p, p);
        let radix_squared = i32::encode(modulus.reduce(1 << 64), p);
        let room = i64::MAX as u64 - ((u64::from(radix.unsigned_abs()) + 2) << 31);
        let capacity = (room / (p / 2).pow(2)).min(1 << 20) as usize;
        Self {
            p: p as i32,
            radix,
            radix_squared,
            inverse: escalier_algebra::inverse_of_odd(modulus.p()) as i32,
            capacity,
        }
    }

    #[inline(always)]
    fn capacity(&self) -> usize {
        self.capacity
    }

    #[inline(always)]
    fn widen<S: Simd>(&self, _: S, lanes: &[i32; 16]) -> [Line; 2] {
        map_lanes(lanes, i64::from)
    }

    #[inline(always)]
    fn narrow<S: Simd>(&self, simd: S, &(mut sum): &[Line; 2]) -> [i32; 16] {
        let constants = [simd.splat_low(-self.p), simd.splat_low(self.inverse), simd.splat_low(self.radix_squared)];
        for sum in view_mut(&mut sum) {
            *sum = reduce(simd, *sum, constants);
        }
        map_lanes(view(&sum), |reduced| centred(reduced, self.p))
    }

    #[inline(always)]
    fn factor(&self, lanes: &[i32; 16]) -> [Line; 1] {
        [Line(std::array::from_fn(|i| u64::from(-lanes[i] as u32) | u64::from(-lanes[i + 8] as u32) << 32))]
    }

    #[inline(always)]
    fn mul_add<S: Simd>(&self, simd: S, sum: &mut [Line; 2], factor: &[Line; 1], c: i32) {
        let (first, second) = sum.split_at_mut(1);
        for ((first, second), &x) in view_mut(first).iter_mut().zip(view_mut(second)).zip(view(factor)) {
            *first = simd.add(*first, simd.mul_i32(x, simd.splat_low(c)));
            *second = simd.add(*second, simd.mul_i32(simd.high(x, 32), simd.splat_low(c)));
        }
    }

    #[inline(always)]
    fn add(&self, sum: &mut Self::Sum, other: &Self::Sum) {
        add_as::<i64, _>(sum, other);
    }

    #[inline(always)]
    fn fold<S: Simd>(&self, simd: S, sum: &mut [Line; 2]) {
        for sum in view_mut(sum) {
            *sum = fold(simd, *sum, simd.splat_low(self.radix));
        }
    }
}
