//! The fields that text is read into.

use std::sync::Arc;

use ahash::AHashMap;
use escalier_algebra::{
    Arithmetic, Coefficients, Field, Finite, Fractions, GaloisField, Integer, Natural, PrimeField, Ratio, Rational,
    SymbolicField, Words,
};
use malachite_base::num::arithmetic::traits::{CoprimeWith, UnsignedAbs};
use malachite_base::num::basic::traits::{One, Zero};
use malachite_base::num::logic::traits::SignificantBits;

/// A field whose elements can be read from digits.
pub(super) trait Numbers: Arithmetic {
    /// The value of some ASCII digits.
    fn integer(&self, digits: &str) -> Self::Element;
    /// An estimate of how many bits a product grows by when it is multiplied by `a`. It is 0 in a prime field.
    fn bits(&self, a: &Self::Element) -> u64;

    /// How many terms an element has, where it is made of polynomials that can grow.
    fn terms(&self, _: &Self::Element) -> Option<usize> {
        None
    }

    /// The element that has a name, if there is one.
    fn named(&self, _name: &str) -> Option<Self::Element> {
        None
    }
}

/// Any number with this many decimal digits fits in a `u64`.
const DIGITS_PER_WORD: usize = 19;

fn word(digits: &[u8]) -> u64 {
    digits.iter().fold(0, |high, digit| high * 10 + u64::from(digit - b'0'))
}

pub(super) fn natural(digits: &str) -> Natural {
    if digits.len() <= DIGITS_PER_WORD { word(digits.as_bytes()).into() } else { digits.parse().expect("digits alone") }
}

impl Numbers for PrimeField {
    fn integer(&self, digits: &str) -> u64 {
        let mut words =
            digits.as_bytes().rchunks(DIGITS_PER_WORD).rev().map(|d| self.modulus().div_rem(word(d).into()).1);
        let first = words.next().unwrap_or(0);
        words.fold(first, |high, low| self.add(&self.mul(&high, &10u64.pow(DIGITS_PER_WORD as u32)), &low))
    }

    fn bits(&self, _: &u64) -> u64 {
        0
    }
}

impl Numbers for GaloisField {
    fn integer(&self, digits: &str) -> Words {
        self.of_coordinates(&[natural(digits).into()])
    }

    fn bits(&self, _: &Words) -> u64 {
        0
    }

    fn named(&self, name: &str) -> Option<Words> {
        self.definition().filter(|definition| definition.0 == name).and_then(|_| self.generator())
    }
}

impl Numbers for SymbolicField {
    fn integer(&self, digits: &str) -> Arc<Ratio> {
        self.of_integer(natural(digits))
    }

    fn bits(&self, a: &Arc<Ratio>) -> u64 {
        a.numerator
            .coefficients
            .iter()
            .chain(&a.denominator.coefficients)
            .map(|c| c.significant_bits())
            .max()
            .unwrap_or(0)
    }

    fn terms(&self, a: &Arc<Ratio>) -> Option<usize> {
        Some(a.numerator.len() + a.denominator.len() - 1)
    }

    fn named(&self, name: &str) -> Option<Arc<Ratio>> {
        Self::named(*self, name)
    }
}

/// The rational numbers, with reduction to lowest terms postponed until a polynomial is stored.
///
/// The coefficients of a saved basis are in lowest terms already. Confirming that for a whole polynomial takes one gcd
/// for each distinct denominator, rather than one for each term.
#[derive(Clone, Copy)]
pub(super) struct LazyRationals;

#[derive(Clone, Debug)]
pub(super) struct Fraction {
    numerator: Integer,
    denominator: Natural,
}

impl Fraction {
    pub fn reduced(&self) -> Rational {
        Rational::from_sign_and_naturals_ref(self.numerator >= 0, self.numerator.unsigned_abs_ref(), &self.denominator)
    }
}

impl From<Rational> for Fraction {
    fn from(q: Rational) -> Self {
        let positive = q >= 0u32;
        let (numerator, denominator) = q.into_numerator_and_denominator();
        Self { numerator: Integer::from_sign_and_abs(positive, numerator), denominator }
    }
}

impl PartialEq for Fraction {
    fn eq(&self, other: &Self) -> bool {
        self.reduced() == other.reduced()
    }
}

impl Arithmetic for LazyRationals {
    type Element = Fraction;

    fn field(&self) -> Field {
        Field::Rationals
    }

    fn zero(&self) -> Fraction {
        Fraction { numerator: Integer::ZERO, denominator: Natural::ONE }
    }

    fn one(&self) -> Fraction {
        Fraction { numerator: Integer::ONE, denominator: Natural::ONE }
    }

    fn is_zero(&self, a: &Fraction) -> bool {
        a.numerator == 0
    }

    fn add(&self, a: &Fraction, b: &Fraction) -> Fraction {
        if a.denominator == b.denominator {
            Fraction { numerator: &a.numerator + &b.numerator, denominator: a.denominator.clone() }
        } else {
            (a.reduced() + b.reduced()).into()
        }
    }

    fn neg(&self, a: &Fraction) -> Fraction {
        Fraction { numerator: -&a.numerator, denominator: a.denominator.clone() }
    }

    fn mul(&self, a: &Fraction, b: &Fraction) -> Fraction {
        Fraction { numerator: &a.numerator * &b.numerator, denominator: &a.denominator * &b.denominator }
    }

    fn inv(&self, a: &Fraction) -> Fraction {
        let numerator = Integer::from_sign_and_abs_ref(a.numerator > 0, &a.denominator);
        Fraction { numerator, denominator: (&a.numerator).unsigned_abs() }
    }

    fn image(&self, q: &Rational) -> Option<Fraction> {
        Some(q.clone().into())
    }

    fn rational(&self, a: &Fraction) -> Option<Rational> {
        Some(a.reduced())
    }

    fn store(&self, elements: Vec<Fraction>) -> Coefficients {
        // `groups` maps each denominator to its index and to the product of its numerators modulo it. All these
        // fractions are in lowest terms exactly when that product is coprime to the denominator.
        let mut fractions = Fractions::default();
        let mut groups = AHashMap::new();
        for Fraction { numerator, denominator } in &elements {
            let new_group = || (fractions.add_denominator(denominator.as_limbs_asc()), Natural::ONE);
            let (index, product) = groups.entry(denominator).or_insert_with(new_group);
            *product = &*product * numerator.unsigned_abs_ref() % denominator;
            fractions.push(*numerator < 0, numerator.unsigned_abs_ref().as_limbs_asc(), *index);
        }
        if !groups.into_iter().all(|(denominator, (_, product))| product.coprime_with(denominator)) {
            fractions = elements.iter().map(Fraction::reduced).collect();
        }
        fractions.shrink_to_fit();
        Coefficients::Fractions(fractions.into())
    }

    fn load(&self, coefficients: &Coefficients, index: usize) -> Fraction {
        coefficients.fractions().get(index).into()
    }
}

impl Numbers for LazyRationals {
    fn integer(&self, digits: &str) -> Fraction {
        Fraction { numerator: natural(digits).into(), denominator: Natural::ONE }
    }

    fn bits(&self, a: &Fraction) -> u64 {
        (a.numerator.significant_bits() + a.denominator.significant_bits()).saturating_sub(2)
    }
}
