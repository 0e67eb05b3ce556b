//! Primes below 2^64: 8 lanes, each `low + high * 2^32` in two words.
//!
//! A coefficient is cut into three limbs of 22 bits. For a multiplier `x`, the factor holds `-x`, `-x * 2^22` and
//! `-x * 2^44` modulo `p`, each cut into halves of 32 bits. So a product takes six multiplications with results of 54
//! bits, and needs no carry.

use escalier_algebra::Modulus;
use escalier_simd::Simd;

use super::{LaneArithmetic, Line, add_as, map_lanes, view, view_mut};

const LIMB: u32 = 22;

#[derive(Clone, Copy)]
pub(crate) struct Bits64 {
    modulus: Modulus,
    /// 2^74 modulo `p`. Both words of a folded sum are below 2^55.
    overflow: u64,
}

#[inline(always)]
fn halves(lanes: &[u64; 8]) -> [Line; 2] {
    [map_lanes(lanes, |x| x & 0xffff_ffff), map_lanes(lanes, |x| x >> 32)]
}

impl LaneArithmetic for Bits64 {
    type Residue = u64;
    type Lanes = [u64; 8];
    type Sum = [Line; 2];
    type Factor = [[Line; 2]; 3];

    fn new(modulus: Modulus) -> Self {
        Self { modulus, overflow: modulus.reduce(1 << 74) }
    }

    #[inline(always)]
    fn capacity(&self) -> usize {
        256
    }

    #[inline(always)]
    fn widen<S: Simd>(&self, _: S, lanes: &[u64; 8]) -> [Line; 2] {
        halves(lanes)
    }

    #[inline(always)]
    fn narrow<S: Simd>(&self, _: S, [low, high]: &[Line; 2]) -> [u64; 8] {
        std::array::from_fn(|i| self.modulus.reduce(u128::from(low.0[i]) + (u128::from(high.0[i]) << 32)))
    }

    #[inline(always)]
    fn factor(&self, lanes: &[u64; 8]) -> Self::Factor {
        let negative: [u64; 8] = map_lanes(lanes, |x| self.modulus.neg(x));
        let middle = map_lanes(&negative, |x| self.modulus.mul(x, 1 << LIMB));
        let top = map_lanes(&negative, |x| self.modulus.mul(x, 1 << (2 * LIMB)));
        [halves(&negative), halves(&middle), halves(&top)]
    }

    #[inline(always)]
    fn mul_add<S: Simd>(&self, simd: S, sum: &mut [Line; 2], factor: &Self::Factor, c: u64) {
        let c = simd.splat(c);
        let limbs = [simd.low(c, LIMB), simd.low(simd.high(c, LIMB), LIMB), simd.high(c, 2 * LIMB)];
        for (multiple, &limb) in factor.iter().zip(&limbs) {
            for (sum, &x) in view_mut(sum).iter_mut().zip(view(multiple)) {
                *sum = simd.add(*sum, simd.mul_u32(x, limb));
            }
        }
    }

    #[inline(always)]
    fn add(&self, sum: &mut Self::Sum, other: &Self::Sum) {
        add_as::<u64, _>(sum, other);
    }

    #[inline(always)]
    fn fold<S: Simd>(&self, simd: S, sum: &mut [Line; 2]) {
        let (low, high) = sum.split_at_mut(1);
        for (low, high) in view_mut(low).iter_mut().zip(view_mut(high)) {
            let carried = simd.add(*high, simd.high(*low, 32));
            let top = simd.high(carried, 42);
            *low = simd.add(simd.low(*low, 32), simd.mul_u32(top, simd.splat(self.overflow)));
            *high = simd.add(simd.low(carried, 42), simd.mul_u32(top, simd.splat(self.overflow >> 32)));
        }
    }
}
