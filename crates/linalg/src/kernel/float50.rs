//! Primes below 2^50, for processors that have a fused multiply-add but no IFMA: 8 lanes, each the sum of two doubles.
//!
//! A product is split exactly into a multiple of `2^k` and a rest, where `p` has `k` bits. The sums of either part
//! are exact too, for as many products as the capacity allows.

use bytemuck::{Zeroable, cast};
use escalier_algebra::Modulus;
use escalier_simd::Simd;

use super::{LaneArithmetic, Line, add_as, map_lanes, view, view_mut};

/// For an integer `n` in `0..2^52`, the double `2^52 + n` has `n` in its low 52 bits.
const TWO_TO_52: f64 = (1u64 << 52) as f64;

#[derive(Clone, Copy)]
pub(crate) struct Float50 {
    p: f64,
    inverse: f64,
    /// Adding this rounds a product to a multiple of `2^k`.
    rounder: f64,
    capacity: usize,
}

impl Float50 {
    /// An integer with the same residue. It is within `2.5 p` of zero if `x / p` is below 2^53, and within `p / 2 + 2`
    /// if `x` is.
    #[inline(always)]
    fn reduce<S: Simd>(&self, simd: S, x: S::Register) -> S::Register {
        let quotient = simd.round_f64(simd.mul_add_f64(x, simd.splat(self.inverse.to_bits()), Zeroable::zeroed()));
        simd.mul_add_f64(quotient, simd.splat((-self.p).to_bits()), x)
    }
}

#[inline(always)]
fn to_double(residue: u64) -> f64 {
    f64::from_bits(TWO_TO_52.to_bits() | residue) - TWO_TO_52
}

impl LaneArithmetic for Float50 {
    type Residue = u64;
    type Lanes = [u64; 8];
    /// The rests and the multiples. A folded sum has only a rest, which is less than `p` in magnitude.
    type Sum = [Line; 2];
    /// Each is at most `p / 2` in magnitude.
    type Factor = [Line; 1];

    fn new(modulus: Modulus) -> Self {
        let bits = modulus.p().ilog2() + 1;
        let p = modulus.p() as f64;
        // The rest of a product is at most `2^(k - 1)`. The folded sum and the reduced multiples add seven times that.
        let capacity = (1 << (54 - bits)) - 7;
        Self { p, inverse: 1.0 / p, rounder: 1.5 * TWO_TO_52 * (1u64 << bits) as f64, capacity }
    }

    #[inline(always)]
    fn capacity(&self) -> usize {
        self.capacity
    }

    #[inline(always)]
    fn widen<S: Simd>(&self, _: S, lanes: &[u64; 8]) -> [Line; 2] {
        [map_lanes(lanes, to_double), Line::zeroed()]
    }

    #[inline(always)]
    fn narrow<S: Simd>(&self, _: S, [rests, _]: &[Line; 2]) -> [u64; 8] {
        map_lanes(&cast::<_, [f64; 8]>(*rests), |rest| {
            (rest + if rest < 0.0 { self.p + TWO_TO_52 } else { TWO_TO_52 }).to_bits() ^ TWO_TO_52.to_bits()
        })
    }

    #[inline(always)]
    fn factor(&self, lanes: &[u64; 8]) -> [Line; 1] {
        map_lanes(lanes, |x| if 2.0 * to_double(x) > self.p { self.p } else { 0.0 } - to_double(x))
    }

    #[inline(always)]
    fn mul_add<S: Simd>(&self, simd: S, sum: &mut [Line; 2], factor: &[Line; 1], c: u64) {
        let c = simd.splat(to_double(c).to_bits());
        let rounder = simd.splat(self.rounder.to_bits());
        let (rests, multiples) = sum.split_at_mut(1);
        for ((rest, multiple), &x) in view_mut(rests).iter_mut().zip(view_mut(multiples)).zip(view(factor)) {
            let minus_rounded = simd.sub_f64(rounder, simd.mul_add_f64(x, c, rounder));
            *multiple = simd.sub_f64(*multiple, minus_rounded);
            *rest = simd.add_f64(*rest, simd.mul_add_f64(x, c, minus_rounded));
        }
    }

    #[inline(always)]
    fn add(&self, sum: &mut Self::Sum, other: &Self::Sum) {
        add_as::<f64, _>(sum, other);
    }

    #[inline(always)]
    fn fold<S: Simd>(&self, simd: S, sum: &mut [Line; 2]) {
        let (rests, multiples) = sum.split_at_mut(1);
        for (rest, multiple) in view_mut(rests).iter_mut().zip(view_mut(multiples)) {
            let reduced = self.reduce(simd, std::mem::replace(multiple, Zeroable::zeroed()));
            *rest = self.reduce(simd, simd.add_f64(*rest, reduced));
        }
    }
}
