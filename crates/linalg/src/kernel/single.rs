//! Any prime, in one lane of `i128`: for matrices whose rows have too little in common to go together.

use std::marker::PhantomData;

use super::Arithmetic;
use crate::residue::Scalar;
use crate::simd::Simd;
use escalier_modular::Modulus;

/// Each product adds less than 2^65, so no sum needs a fold.
#[derive(Clone, Copy)]
pub(crate) struct Single<R> {
    modulus: Modulus,
    residue: PhantomData<R>,
}

impl<R: Scalar> Single<R> {
    const IS_WIDE: bool = size_of::<R>() == 8;
}

impl<R: Scalar> Arithmetic for Single<R> {
    type Residue = R;
    type Lanes = [R; 1];
    type Sum = i128;
    /// A residue `x` and, if it is wide, Shoup's quotient `x * 2^64 / p`.
    type Factor = [u64; 2];

    fn new(modulus: Modulus) -> Self {
        Self { modulus, residue: PhantomData }
    }

    #[inline(always)]
    fn capacity(&self) -> usize {
        usize::MAX
    }

    #[inline(always)]
    fn widen(&self, lanes: &[R; 1]) -> i128 {
        lanes[0].into()
    }

    #[inline(always)]
    fn narrow<S: Simd>(&self, _: S, &sum: &i128) -> [R; 1] {
        let magnitude = self.modulus.reduce(sum.unsigned_abs());
        [R::encode(if sum < 0 { self.modulus.neg(magnitude) } else { magnitude }, self.modulus.p())]
    }

    #[inline(always)]
    fn factor(&self, lanes: &[R; 1]) -> [u64; 2] {
        let x: i128 = lanes[0].into();
        [x as u64, if Self::IS_WIDE { self.modulus.div_rem((x as u128) << 64).0 } else { 0 }]
    }

    #[inline(always)]
    fn mul_add<S: Simd>(&self, _: S, sum: &mut i128, &[x, quotient]: &[u64; 2], c: R) {
        let c: i128 = c.into();
        *sum -= if Self::IS_WIDE {
            let multiples = (u128::from(quotient) * c as u128) >> 64;
            (u128::from(x) * c as u128 - multiples * u128::from(self.modulus.p())) as i128
        } else {
            (x as i64 * c as i64).into()
        };
    }

    #[inline(always)]
    fn fold<S: Simd>(&self, _: S, _: &mut i128) {}
}
