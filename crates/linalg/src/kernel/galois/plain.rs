//! Any field, in one lane and in its own arithmetic: for the odd extensions of so high a degree that no other kernel holds them.

use bytemuck::{Pod, Zeroable};
use escalier_algebra::{Arithmetic, Finite, GaloisField};
use escalier_simd::{Backends, Simd};
use rand::Rng;

use super::{Form, Prepared, Tables};
use crate::kernel::LaneArithmetic;

/// The words of an element of the largest field.
const MOST_WORDS: usize = 512;

#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Padded([u64; MOST_WORDS]);

impl Tables for () {
    fn new(_: GaloisField) {}
}

impl Form for Padded {
    type Tables = ();
    type Arithmetic = Plain;
    const NOUGHT: Self = Self([0; MOST_WORDS]);
    const UNIT: Self = {
        let mut words = [0; MOST_WORDS];
        words[0] = 1;
        Self(words)
    };

    fn of_words(words: &[u64], _: &Prepared<()>) -> Self {
        let mut padded = Self::NOUGHT;
        padded.0[..words.len()].copy_from_slice(words);
        padded
    }

    fn write_words(&self, words: &mut [u64], _: &Prepared<()>) {
        words.copy_from_slice(&self.0[..words.len()]);
    }

    fn draw(prepared: &Prepared<()>, rng: &mut impl Rng) -> Self {
        Self::of_words(&prepared.field.random(rng).0, prepared)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Plain(Prepared<()>);

impl LaneArithmetic for Plain {
    type Residue = Padded;
    type Lanes = [Padded; 1];
    type Sum = Padded;
    type Factor = Padded;

    const BACKENDS: Backends = Backends::NONE;

    fn new(prepared: Prepared<()>) -> Self {
        Self(prepared)
    }

    fn capacity(&self) -> usize {
        usize::MAX
    }

    fn widen<S: Simd>(&self, _: S, lanes: &[Padded; 1]) -> Padded {
        lanes[0]
    }

    fn narrow<S: Simd>(&self, _: S, sum: &Padded) -> [Padded; 1] {
        [*sum]
    }

    fn factor(&self, lanes: &[Padded; 1]) -> Padded {
        lanes[0].negated(&self.0)
    }

    fn mul_add<S: Simd>(&self, _: S, sum: &mut Padded, factor: &Padded, c: Padded) {
        self.add(sum, &c.times(*factor, &self.0));
    }

    fn add(&self, sum: &mut Padded, other: &Padded) {
        *sum = Padded::of_words(&self.0.field.add(&sum.element(&self.0), &other.element(&self.0)).0, &self.0);
    }

    fn fold<S: Simd>(&self, _: S, _: &mut Padded) {}
}
