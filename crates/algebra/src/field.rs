//! The coefficient fields: F_p for a prime below 2^64, and Q.

use std::fmt::Debug;

use escalier_modular::Modulus;
use malachite_base::num::arithmetic::traits::{ModAdd, Reciprocal};
use malachite_base::num::basic::traits::{One, Zero};
use malachite_base::num::factorization::traits::IsPrime;

use crate::{Coefficients, Fractions, Natural, Rational};

/// A field, as an object that operates on its elements.
pub trait Field: Clone + Send + Sync {
    /// An element, in a canonical form.
    type Element: Clone + PartialEq + Debug + Send + Sync;

    /// The characteristic: 0 for Q.
    fn characteristic(&self) -> u64;
    /// The element 0.
    fn zero(&self) -> Self::Element;
    /// The element 1.
    fn one(&self) -> Self::Element;
    /// `a + b`.
    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    /// `-a`.
    fn neg(&self, a: &Self::Element) -> Self::Element;
    /// `a * b`.
    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    /// `1 / a`, for `a` other than 0.
    fn inv(&self, a: &Self::Element) -> Self::Element;
    /// The image of a rational number, unless its denominator vanishes.
    fn image(&self, q: &Rational) -> Option<Self::Element>;
    /// The rational number that an element prints as.
    fn rational(&self, a: Self::Element) -> Rational;
    /// Packs elements for a [`System`](crate::System).
    fn store(&self, elements: Vec<Self::Element>) -> Coefficients;
    /// Unpacks one of the elements that [`store`](Self::store) packed.
    fn load(&self, coefficients: &Coefficients, index: usize) -> Self::Element;

    /// `a^n`.
    fn pow(&self, a: &Self::Element, n: u64) -> Self::Element {
        (0..u64::BITS - n.leading_zeros()).rev().fold(self.one(), |power, bit| {
            let square = self.mul(&power, &power);
            if n >> bit & 1 == 1 { self.mul(&square, a) } else { square }
        })
    }

    /// The value of a monomial at a point. Slots that the point lacks are left out.
    fn monomial(&self, point: &[Self::Element], exponents: &[u32]) -> Self::Element {
        point.iter().zip(exponents).fold(self.one(), |value, (x, &e)| self.mul(&value, &self.pow(x, e.into())))
    }

    /// Whether `a` is 0.
    fn is_zero(&self, a: &Self::Element) -> bool {
        *a == self.zero()
    }
}

/// Evaluates an expression with `$field` bound to the field of a valid characteristic.
#[macro_export]
macro_rules! with_field {
    ($characteristic:expr, |$field:ident| $body:expr) => {
        match $characteristic {
            0 => {
                let $field = $crate::Rationals;
                $body
            }
            p => {
                let $field = $crate::PrimeField::of_prime(p);
                $body
            }
        }
    };
}

/// The integers modulo a prime. Elements are `0..p`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

    /// The prime, ready to divide by.
    pub fn modulus(&self) -> Modulus {
        self.modulus
    }

    /// The residue of a natural number, given by its limbs from the lowest up.
    pub fn residue(&self, limbs: impl DoubleEndedIterator<Item = u64>) -> u64 {
        limbs.rev().fold(0, |high, limb| self.modulus.div_rem(u128::from(high) << 64 | u128::from(limb)).1)
    }

    /// The inverse of a natural number, unless `p` divides it.
    fn inverse_of(&self, n: &Natural) -> Option<u64> {
        let residue = self.residue(n.limbs());
        (residue != 0).then(|| self.inv(&residue))
    }
}

impl Field for PrimeField {
    type Element = u64;

    fn characteristic(&self) -> u64 {
        self.modulus.p()
    }

    fn zero(&self) -> u64 {
        0
    }

    fn one(&self) -> u64 {
        1
    }

    fn add(&self, a: &u64, b: &u64) -> u64 {
        a.mod_add(*b, self.modulus.p())
    }

    fn neg(&self, a: &u64) -> u64 {
        self.modulus.neg(*a)
    }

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

    fn rational(&self, a: u64) -> Rational {
        a.into()
    }

    fn store(&self, elements: Vec<u64>) -> Coefficients {
        Coefficients::Residues(elements)
    }

    fn load(&self, coefficients: &Coefficients, index: usize) -> u64 {
        coefficients.residues()[index]
    }
}

/// The rational numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rationals;

impl Field for Rationals {
    type Element = Rational;

    fn characteristic(&self) -> u64 {
        0
    }

    fn zero(&self) -> Rational {
        Rational::ZERO
    }

    fn one(&self) -> Rational {
        Rational::ONE
    }

    fn add(&self, a: &Rational, b: &Rational) -> Rational {
        a + b
    }

    fn neg(&self, a: &Rational) -> Rational {
        -a
    }

    fn mul(&self, a: &Rational, b: &Rational) -> Rational {
        a * b
    }

    fn inv(&self, a: &Rational) -> Rational {
        a.reciprocal()
    }

    fn image(&self, q: &Rational) -> Option<Rational> {
        Some(q.clone())
    }

    fn rational(&self, a: Rational) -> Rational {
        a
    }

    fn store(&self, elements: Vec<Rational>) -> Coefficients {
        Coefficients::Fractions(elements.into_iter().collect::<Fractions>().into())
    }

    fn load(&self, coefficients: &Coefficients, index: usize) -> Rational {
        coefficients.fractions().get(index)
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
