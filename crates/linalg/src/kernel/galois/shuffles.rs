//! The fields of characteristic 2 with up to 256 elements: 64 lanes of a byte.
//!
//! A product with a coefficient is linear in the bits of a lane. So it is the sum of two entries of tables of 16 bytes, one for
//! each half of the lane, and an instruction looks up a whole register.

use bytemuck::{Pod, Zeroable, cast};
use escalier_algebra::{Arithmetic, Finite, GaloisField, Words};
use escalier_simd::{Backends, Line, Simd, map_lanes, view, view_mut};
use rand::Rng;

use super::{Form, Prepared, Tables};
use crate::kernel::LaneArithmetic;

#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Byte(u8);

pub(crate) struct Products {
    /// For each element, its products with the values of the low half of a byte, and with those of the high half.
    halves: [[[u8; 16]; 2]; 256],
    /// The bits that an element may have.
    mask: u8,
}

impl Tables for Products {
    fn new(field: GaloisField) -> Self {
        let mask = (field.capped_size() - 1) as u8;
        let element = |bits: usize| Words::from(&[u64::from(bits as u8 & mask)][..]);
        let products =
            |c, shift| std::array::from_fn(|half| field.mul(&element(c), &element(half << shift)).0[0] as u8);
        Self { halves: std::array::from_fn(|c| [products(c, 0), products(c, 4)]), mask }
    }
}

impl Form for Byte {
    type Tables = Products;
    type Arithmetic = Shuffles;
    const NOUGHT: Self = Self(0);
    const UNIT: Self = Self(1);

    #[inline]
    fn of_words(words: &[u64], _: &Prepared<Products>) -> Self {
        Self(words[0] as u8)
    }

    #[inline]
    fn write_words(&self, words: &mut [u64], _: &Prepared<Products>) {
        words[0] = self.0.into();
    }

    #[inline]
    fn draw(prepared: &Prepared<Products>, rng: &mut impl Rng) -> Self {
        Self(rng.next_u32() as u8 & prepared.tables.mask)
    }

    #[inline]
    fn times(self, Self(other): Self, prepared: &Prepared<Products>) -> Self {
        let [low, high] = &prepared.tables.halves[usize::from(self.0)];
        Self(low[usize::from(other % 16)] ^ high[usize::from(other / 16)])
    }

    #[inline]
    fn negated(self, _: &Prepared<Products>) -> Self {
        self
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Shuffles(&'static Products);

impl LaneArithmetic for Shuffles {
    type Residue = Byte;
    type Lanes = [Byte; 64];
    type Sum = [Line; 1];
    /// The low halves of the lanes, and the high ones.
    type Factor = [[Line; 1]; 2];

    const BACKENDS: Backends = Backends::AVX2;

    fn new(prepared: Prepared<Products>) -> Self {
        Self(prepared.tables)
    }

    #[inline(always)]
    fn capacity(&self) -> usize {
        usize::MAX
    }

    #[inline(always)]
    fn widen<S: Simd>(&self, _: S, lanes: &[Byte; 64]) -> [Line; 1] {
        cast(*lanes)
    }

    #[inline(always)]
    fn narrow<S: Simd>(&self, _: S, sum: &[Line; 1]) -> [Byte; 64] {
        cast(*sum)
    }

    #[inline(always)]
    fn factor(&self, lanes: &[Byte; 64]) -> Self::Factor {
        [map_lanes(lanes, |x| x.0 % 16), map_lanes(lanes, |x| x.0 / 16)]
    }

    #[inline(always)]
    fn mul_add<S: Simd>(&self, simd: S, sum: &mut [Line; 1], [low, high]: &Self::Factor, c: Byte) {
        let [of_low, of_high] = &self.0.halves[usize::from(c.0)];
        for ((sum, &low), &high) in view_mut(sum).iter_mut().zip(view(low)).zip(view(high)) {
            *sum = simd.xor(*sum, simd.xor(simd.look_up(of_low, low), simd.look_up(of_high, high)));
        }
    }

    #[inline(always)]
    fn add(&self, [sum]: &mut [Line; 1], [other]: &[Line; 1]) {
        sum.0.iter_mut().zip(other.0).for_each(|(a, b)| *a ^= b);
    }

    #[inline(always)]
    fn fold<S: Simd>(&self, _: S, _: &mut [Line; 1]) {}
}
