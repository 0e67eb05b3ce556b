//! Primes below 2^31, in the few lanes that fit in one word: for the random forms of a certificate.
//!
//! A factor is four signed digits of 16 bits. A residue of more bits takes two of them, so a product never has more
//! than 46 bits, and sums seldom need a fold.

use std::marker::PhantomData;

use bytemuck::Pod;
use escalier_algebra::Modulus;
use escalier_simd::{Backends, Simd};

use super::{LaneArithmetic, add_as};
use crate::residue::Scalar;

/// The arithmetic of `N` lanes, which must be 2 or 4.
#[derive(Clone, Copy)]
pub(crate) struct Few<R, const N: usize> {
    modulus: Modulus,
    residue: PhantomData<R>,
}

impl<R: Scalar + Into<i32>, const N: usize> Few<R, N> {
    #[cold]
    #[inline(never)]
    fn reduced(&self, sum: [i64; 4]) -> [i64; 4] {
        sum.map(|word| word % self.modulus.p() as i64)
    }

    /// The digits of each residue. The low one is centred, so that the high one fits too.
    #[inline(always)]
    fn digits(lanes: [i32; N]) -> [i32; 4] {
        std::array::from_fn(|i| match (N, i % 2) {
            (4, _) => lanes[i % N],
            (_, 0) => i32::from(lanes[i / 2] as i16),
            _ => (lanes[i / 2] + 0x8000) >> 16,
        })
    }
}

impl<R: Scalar + Into<i32>, const N: usize> LaneArithmetic for Few<R, N>
where
    [R; N]: Pod,
{
    type Residue = R;
    type Lanes = [R; N];
    type Sum = [i64; 4];
    type Factor = [i16; 4];

    const IS_SCALAR: bool = false;

    const BACKENDS: Backends = Backends::AVX2;

    fn new(modulus: Modulus) -> Self {
        Self { modulus, residue: PhantomData }
    }

    /// A product is at most 2^45 in magnitude, and a folded sum at most 2^61.
    #[inline(always)]
    fn capacity(&self) -> usize {
        1 << 17
    }

    #[inline(always)]
    fn widen<S: Simd>(&self, _: S, lanes: &[R; N]) -> [i64; 4] {
        Self::digits(lanes.map(Into::into)).map(i64::from)
    }

    #[inline(always)]
    fn narrow<S: Simd>(&self, _: S, sum: &[i64; 4]) -> [R; N] {
        std::array::from_fn(|lane| {
            let digit = |i: usize| i128::from(sum[i]);
            super::single::residue(
                self.modulus,
                if N == 4 { digit(lane) } else { digit(2 * lane) + (digit(2 * lane + 1) << 16) },
            )
        })
    }

    #[inline(always)]
    fn factor(&self, lanes: &[R; N]) -> [i16; 4] {
        Self::digits(lanes.map(|x| -Into::<i32>::into(x))).map(|digit| digit as i16)
    }

    #[inline(always)]
    fn mul_add<S: Simd>(&self, simd: S, sum: &mut [i64; 4], factor: &[i16; 4], c: R) {
        *sum = simd.mul_add_four(*sum, *factor, c.into());
    }

    #[inline(always)]
    fn add(&self, sum: &mut [i64; 4], other: &[i64; 4]) {
        add_as::<i64, _>(sum, other);
    }

    #[inline(always)]
    fn fold<S: Simd>(&self, _: S, sum: &mut [i64; 4]) {
        if sum.map(|word| word.wrapping_add(1 << 61) as u64 >> 62) != [0; 4] {
            *sum = self.reduced(*sum);
        }
    }
}
