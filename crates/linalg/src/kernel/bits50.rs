//! Primes below 2^50, for the 52-bit multiply-add of AVX-512 IFMA: 8 lanes, each `low + high * 2^52` in two words.

use bytemuck::Zeroable;
use escalier_algebra::{Modulus, inverse_of_odd};
use escalier_simd::{Backends, Simd};

use super::{LaneArithmetic, Line, add_as, map_lanes, repeated, view, view_mut};
use crate::residue::PRIMES;

/// A product adds less than 2^52 to a word, and a folded word is below 2^53. So this many products fit in 64 bits, with
/// room for the rounding in [`Constants::montgomery_reduce`].
pub(super) const CAPACITY: usize = (1 << 12) - 3;

#[derive(Clone, Copy)]
pub(crate) struct Bits50 {
    modulus: Modulus,
    constants: Constants,
}

/// What the reduction of sums needs, for each lane of a line. The primes must be odd.
#[derive(Clone, Copy)]
pub(super) struct Constants {
    pub p: [Line; 1],
    /// `-1 / p` modulo 2^52.
    inverse: [Line; 1],
    /// 2^52, 2^104 and 2^156 modulo `p`.
    powers: [[Line; 1]; 3],
}

/// The part of a line of constants that goes with the register number `index` of some lines.
#[inline(always)]
pub(super) fn register<S: Simd>(constant: &[Line; 1], index: usize) -> S::Register {
    view(constant)[index % view::<S::Register>(constant).len()]
}

impl Constants {
    /// The lanes take these primes in turn.
    pub fn new(moduli: &[Modulus; PRIMES]) -> Self {
        let power = |exponent| repeated(moduli, |modulus| (0..exponent).fold(1, |x, _| modulus.mul(x, 1 << 52)));
        let inverse = repeated(moduli, |modulus| inverse_of_odd(modulus.p()).wrapping_neg());
        Self { p: repeated(moduli, Modulus::p), inverse, powers: [1, 2, 3].map(power) }
    }

    /// Leaves both words of each sum below 2^53.
    #[inline(always)]
    pub fn fold<S: Simd>(&self, simd: S, low: &mut [Line], high: &mut [Line]) {
        for (i, (low, high)) in view_mut(low).iter_mut().zip(view_mut(high)).enumerate() {
            let carried = simd.add(*high, simd.high(*low, 52));
            let digits = [simd.low(*low, 52), simd.low(carried, 52)];
            [*low, *high] = simd.mul_add_u52(digits, simd.high(carried, 52), register::<S>(&self.powers[1], i));
        }
    }

    /// Montgomery's reduction of the sums in register number `index`: a quotient by 2^52, which is too large by at most `p`.
    #[inline(always)]
    pub fn montgomery_reduce<S: Simd>(&self, simd: S, [low, high]: [S::Register; 2], index: usize) -> S::Register {
        let [multiple, _] = simd.mul_add_u52([simd.splat(0); 2], low, register::<S>(&self.inverse, index));
        let [_, high] = simd.mul_add_u52([low, high], multiple, register::<S>(&self.p, index));
        // The low half of the multiple of `p` takes the low word to the next multiple of 2^52.
        simd.add(high, simd.high(simd.add(low, simd.splat((1 << 52) - 1)), 52))
    }

    /// Cuts each sum into three digits of 52 bits, and multiplies digit `k` by `2^(52 (k + 1))` modulo `p`. One
    /// Montgomery reduction removes the extra 2^52 and leaves less than `4p`, and two conditional subtractions finish.
    #[inline(always)]
    pub fn residues<S: Simd, const N: usize>(&self, simd: S, low: &[Line; N], high: &[Line; N]) -> [Line; N] {
        let mut result = [Line::zeroed(); N];
        let zero = simd.splat(0);
        for (i, (result, (&low, &high))) in
            view_mut(&mut result).iter_mut().zip(view(low).iter().zip(view(high))).enumerate()
        {
            let carried = simd.add(high, simd.high(low, 52));
            let sum = simd.mul_add_u52([zero, zero], low, register::<S>(&self.powers[0], i));
            let sum = simd.mul_add_u52(sum, carried, register::<S>(&self.powers[1], i));
            let sum = simd.mul_add_u52(sum, simd.high(carried, 52), register::<S>(&self.powers[2], i));
            let p = register::<S>(&self.p, i);
            *result = simd.reduce_once(simd.reduce_once(self.montgomery_reduce(simd, sum, i), simd.add(p, p)), p);
        }
        result
    }
}

impl LaneArithmetic for Bits50 {
    type Residue = u64;
    type Lanes = [u64; 8];
    type Sum = [Line; 2];
    type Factor = [Line; 1];

    const BACKENDS: Backends = Backends::IFMA;

    fn new(modulus: Modulus) -> Self {
        Self { modulus, constants: Constants::new(&[modulus; PRIMES]) }
    }

    #[inline(always)]
    fn capacity(&self) -> usize {
        CAPACITY
    }

    #[inline(always)]
    fn widen<S: Simd>(&self, _: S, lanes: &[u64; 8]) -> [Line; 2] {
        [Line(*lanes), Line::zeroed()]
    }

    #[inline(always)]
    fn narrow<S: Simd>(&self, simd: S, &[low, high]: &[Line; 2]) -> [u64; 8] {
        self.constants.residues(simd, &[low], &[high])[0].0
    }

    #[inline(always)]
    fn factor(&self, lanes: &[u64; 8]) -> [Line; 1] {
        map_lanes(lanes, |x| self.modulus.neg(x))
    }

    #[inline(always)]
    fn mul_add<S: Simd>(&self, simd: S, sum: &mut [Line; 2], factor: &[Line; 1], c: u64) {
        let (low, high) = sum.split_at_mut(1);
        for ((low, high), &x) in view_mut(low).iter_mut().zip(view_mut(high)).zip(view(factor)) {
            [*low, *high] = simd.mul_add_u52([*low, *high], x, simd.splat(c));
        }
    }

    #[inline(always)]
    fn add(&self, sum: &mut Self::Sum, other: &Self::Sum) {
        add_as::<u64, _>(sum, other);
    }

    #[inline(always)]
    fn fold<S: Simd>(&self, simd: S, sum: &mut [Line; 2]) {
        let (low, high) = sum.split_at_mut(1);
        self.constants.fold(simd, low, high);
    }
}
