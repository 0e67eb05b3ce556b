//! The larger fields of characteristic 2: 8 lanes of carry-less products, which are reduced once for each column.

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};
use escalier_algebra::{BinaryModulus, Finite, GaloisField};
use escalier_simd::{Backends, Simd};
use rand::Rng;

use super::{Form, Prepared, Tables};
use crate::kernel::LaneArithmetic;

const LANES: usize = 8;

/// An element of at most `W` words. `P` is `2 W - 1`, the number of places at which a product of two of its words can start.
#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Bits<const W: usize, const P: usize>([u64; W]);

impl Tables for BinaryModulus {
    fn new(field: GaloisField) -> Self {
        Self::new(field.definition().expect("it is an extension").1)
    }
}

impl<const W: usize, const P: usize> Form for Bits<W, P> {
    type Tables = BinaryModulus;
    type Arithmetic = Carryless<W, P>;
    const NOUGHT: Self = Self([0; W]);
    const UNIT: Self = {
        let mut words = [0; W];
        words[0] = 1;
        Self(words)
    };

    #[inline]
    fn of_words(words: &[u64], _: &Prepared<BinaryModulus>) -> Self {
        Self(std::array::from_fn(|i| words.get(i).copied().unwrap_or(0)))
    }

    #[inline]
    fn write_words(&self, words: &mut [u64], _: &Prepared<BinaryModulus>) {
        words.iter_mut().zip(self.0).for_each(|(word, own)| *word = own);
    }

    fn draw(prepared: &Prepared<BinaryModulus>, rng: &mut impl Rng) -> Self {
        Self::of_words(&[rng.next_u64() >> 64usize.saturating_sub(prepared.field.degree())], prepared)
    }

    #[inline]
    fn negated(self, _: &Prepared<BinaryModulus>) -> Self {
        self
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Carryless<const W: usize, const P: usize> {
    modulus: &'static BinaryModulus,
    words: usize,
}

impl<const W: usize, const P: usize> Carryless<W, P> {
    /// The words in use. For the narrow types that is a constant, so that their loops unroll.
    #[inline(always)]
    fn words(&self) -> usize {
        if W <= 2 { W } else { self.words.min(W) }
    }
}

impl<const W: usize, const P: usize> LaneArithmetic for Carryless<W, P> {
    type Residue = Bits<W, P>;
    type Lanes = [Bits<W, P>; LANES];
    /// For each place and each lane, the two words that start there.
    type Sum = [[[u64; 2]; LANES]; P];
    /// Each word of each lane.
    type Factor = [[u64; LANES]; W];

    const BACKENDS: Backends = Backends::AVX2;

    fn new(prepared: Prepared<BinaryModulus>) -> Self {
        Self { modulus: prepared.tables, words: prepared.field.width() }
    }

    #[inline(always)]
    fn capacity(&self) -> usize {
        usize::MAX
    }

    #[inline(always)]
    fn widen<S: Simd>(&self, _: S, lanes: &Self::Lanes) -> Self::Sum {
        std::array::from_fn(|place| lanes.map(|lane| [lane.0.get(place).copied().unwrap_or(0), 0]))
    }

    #[inline(always)]
    fn narrow<S: Simd>(&self, simd: S, sum: &Self::Sum) -> Self::Lanes {
        let mut lanes = Self::Lanes::zeroed();
        for (lane, Bits(words)) in lanes.iter_mut().enumerate() {
            let mut whole = [[0; W]; 2];
            let whole = &mut whole.as_flattened_mut()[..2 * self.words()];
            for place in 0..2 * self.words() - 1 {
                whole[place] ^= sum[place][lane][0];
                whole[place + 1] = sum[place][lane][1];
            }
            self.modulus.reduce_with(simd, whole);
            words[..self.words()].copy_from_slice(&whole[..self.words()]);
        }
        lanes
    }

    #[inline(always)]
    fn factor(&self, lanes: &Self::Lanes) -> Self::Factor {
        std::array::from_fn(|word| lanes.map(|lane| lane.0[word]))
    }

    #[inline(always)]
    fn mul_add<S: Simd>(&self, simd: S, sum: &mut Self::Sum, factor: &Self::Factor, c: Bits<W, P>) {
        for i in 0..self.words() {
            for j in 0..self.words() {
                for (sums, &x) in sum[i + j].as_chunks_mut().0.iter_mut().zip(factor[i].as_chunks().0) {
                    *sums = simd.carryless_add(*sums, x, c.0[j]);
                }
            }
        }
    }

    #[inline(always)]
    fn add(&self, sum: &mut Self::Sum, other: &Self::Sum) {
        cast_slice_mut::<_, u64>(sum).iter_mut().zip(cast_slice::<_, u64>(other)).for_each(|(a, b)| *a ^= b);
    }

    #[inline(always)]
    fn fold<S: Simd>(&self, _: S, _: &mut Self::Sum) {}
}
