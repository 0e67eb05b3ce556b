//! Any prime, in one lane: for matrices whose rows have too little in common to go together.

use std::hint::select_unpredictable;
use std::marker::PhantomData;

use escalier_algebra::Modulus;
use escalier_simd::{Portable, Simd};

use super::LaneArithmetic;
use crate::residue::Scalar;

/// The arithmetic of one lane, for residues of the type `R`.
#[derive(Clone, Copy)]
pub(crate) struct Single<R> {
    modulus: Modulus,
    residue: PhantomData<R>,
}

#[inline(always)]
pub(super) fn residue<R: Scalar>(modulus: Modulus, sum: i128) -> R {
    let magnitude = modulus.reduce(sum.unsigned_abs());
    R::encode(select_unpredictable(sum < 0, modulus.neg(magnitude), magnitude), modulus.p())
}

impl<R: Scalar> LaneArithmetic for Single<R> {
    type Residue = R;
    type Lanes = [R; 1];
    type Sum = R::Sum;
    type Factor = R::Factor;

    fn new(modulus: Modulus) -> Self {
        Self { modulus, residue: PhantomData }
    }

    #[inline(always)]
    fn capacity(&self) -> usize {
        usize::MAX
    }

    #[inline(always)]
    fn widen<S: Simd>(&self, _: S, lanes: &[R; 1]) -> R::Sum {
        lanes[0].widen()
    }

    #[inline(always)]
    fn narrow<S: Simd>(&self, _: S, &sum: &R::Sum) -> [R; 1] {
        [residue(self.modulus, sum.into())]
    }

    #[inline(always)]
    fn factor(&self, lanes: &[R; 1]) -> R::Factor {
        lanes[0].factor(self.modulus)
    }

    #[inline(always)]
    fn mul_add<S: Simd>(&self, _: S, sum: &mut R::Sum, factor: &R::Factor, c: R) {
        c.subtract_from(sum, factor, self.modulus);
    }

    #[inline(always)]
    fn add(&self, sum: &mut R::Sum, other: &R::Sum) {
        let [residue] = self.narrow(Portable, other);
        residue.subtract_from(
            sum,
            &R::encode(self.modulus.p() - 1, self.modulus.p()).factor(self.modulus),
            self.modulus,
        );
    }

    #[inline(always)]
    fn fold<S: Simd>(&self, _: S, _: &mut R::Sum) {}
}
