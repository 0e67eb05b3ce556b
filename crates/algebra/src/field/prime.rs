//! The fields F_p, for a prime below 2^64.

use std::borrow::Cow;
use std::ops::Range;

use malachite_base::num::arithmetic::traits::ModAdd;
use malachite_base::num::factorization::traits::IsPrime;

use rand::{Rng, RngExt};

use super::finite::product_by_dots;
use crate::{Arithmetic, Coefficients, Field, Finite, Integer, Modulus, Natural, Rational};

/// The integers modulo a prime. Elements are `0..p`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PrimeField {
    modulus: Modulus,
}

impl PrimeField {
    /// The field of `p` elements, if `p` is prime.
    pub fn new(p: u64) -> Option<Self> {
        p.is_prime().then(|| Self::of_prime(p))
    }

    /// The field of a number that is known to be prime.
    pub fn of_prime(p: u64) -> Self {
        debug_assert!(p.is_prime());
        Self { modulus: Modulus::new(p) }
    }

    /// The prime.
    #[inline]
    pub fn p(&self) -> u64 {
        self.modulus.p()
    }

    /// The prime, with the precomputed data for reducing modulo it.
    #[inline]
    pub fn modulus(&self) -> Modulus {
        self.modulus
    }

    /// The residue of a natural number, given by its limbs from the lowest up.
    pub fn residue(&self, limbs: impl DoubleEndedIterator<Item = u64>) -> u64 {
        limbs.rev().fold(0, |high, limb| self.modulus.div_rem(u128::from(high) << 64 | u128::from(limb)).1)
    }

    /// The inverse of a natural number, unless `p` divides it.
    fn inverse_of(&self, n: &Natural) -> Option<u64> {
        if *n == 1u32 {
            return Some(1);
        }
        let residue = self.residue(n.limbs());
        (residue != 0).then(|| self.inv(&residue))
    }
}

impl Arithmetic for PrimeField {
    type Element = u64;

    fn field(&self) -> Field {
        Field::Prime(*self)
    }

    #[inline]
    fn zero(&self) -> u64 {
        0
    }

    #[inline]
    fn one(&self) -> u64 {
        1
    }

    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        a.mod_add(*b, self.modulus.p())
    }

    #[inline]
    fn neg(&self, a: &u64) -> u64 {
        self.modulus.neg(*a)
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.modulus.mul(*a, *b)
    }

    fn inv(&self, a: &u64) -> u64 {
        self.modulus.inv(*a)
    }

    fn image(&self, q: &Rational) -> Option<u64> {
        let magnitude = self.mul(&self.residue(q.numerator_ref().limbs()), &self.inverse_of(q.denominator_ref())?);
        Some(if *q < 0u32 { self.neg(&magnitude) } else { magnitude })
    }

    fn rational(&self, a: &u64) -> Option<Rational> {
        Some((*a).into())
    }

    #[inline]
    fn is_zero(&self, a: &u64) -> bool {
        *a == 0
    }

    fn store(&self, elements: Vec<u64>) -> Coefficients {
        Coefficients::Residues(elements)
    }

    #[inline]
    fn load(&self, coefficients: &Coefficients, index: usize) -> u64 {
        coefficients.residues()[index]
    }
}

impl Finite for PrimeField {
    type Sum = u128;

    fn of(field: &Field) -> Self {
        field.as_prime()
    }

    fn characteristic(&self) -> Natural {
        self.p().into()
    }

    #[inline]
    fn degree(&self) -> usize {
        1
    }

    fn random(&self, rng: &mut impl Rng) -> u64 {
        rng.random_range(0..self.p())
    }

    #[inline]
    fn zero_sum(&self) -> u128 {
        0
    }

    #[inline]
    fn add_product(&self, sum: &mut u128, &a: &u64, &b: &u64) {
        *sum += if self.p() >> 55 == 0 { u128::from(a) * u128::from(b) } else { self.modulus.mul(a, b).into() };
    }

    #[inline]
    fn total(&self, sum: u128) -> u64 {
        if sum == 0 { 0 } else { self.modulus.reduce(sum) }
    }

    #[inline]
    fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        self.modulus.dot(a, b)
    }

    #[inline]
    fn add_multiple(&self, sums: &mut [u64], terms: &[u64], factor: &u64) {
        self.modulus.add_multiple(sums, terms, *factor);
    }

    fn part_of_product(&self, f: &[u64], g: &[u64], part: Range<usize>) -> Vec<u64> {
        self.modulus.vector_product(f, g, part.clone()).unwrap_or_else(|| product_by_dots(self, f, g, part))
    }

    fn push_coordinates(&self, a: &u64, coordinates: &mut Vec<Integer>) {
        coordinates.push((*a).into());
    }

    fn of_coordinates(&self, coordinates: &[Integer]) -> u64 {
        coordinates.first().map_or(0, |c| self.residue(c.unsigned_abs_ref().limbs()))
    }

    fn flatten<'a>(&self, elements: impl Into<Cow<'a, [u64]>>) -> Cow<'a, [u64]> {
        elements.into()
    }

    fn unflatten(&self, words: Vec<u64>) -> Vec<u64> {
        words
    }

    #[inline]
    fn capped_size(&self) -> u64 {
        self.p()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn composites_make_no_field() {
        // The last two are strong pseudoprimes to the first four and the first nine prime bases.
        for n in [0, 1, 4, 32001, u64::MAX, 3_215_031_751, 3_825_123_056_546_413_051] {
            assert_eq!(PrimeField::new(n), None);
        }
    }

    #[test]
    fn arithmetic_holds_at_the_largest_prime() {
        let field = PrimeField::new(u64::MAX - 58).unwrap();
        let minus_two = field.neg(&2);
        assert_eq!(field.add(&minus_two, &minus_two), field.neg(&4));
        assert_eq!(field.mul(&minus_two, &field.inv(&minus_two)), 1);
        assert_eq!(field.image(&(Rational::from(-1) << 64u32)), Some(field.neg(&59)));
    }

    #[test]
    fn a_vanishing_denominator_has_no_image() {
        assert_eq!(PrimeField::of_prime(7).image(&Rational::from_signeds(1, 14)), None);
    }
}
