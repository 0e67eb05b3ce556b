//! A representation over Q, cleared of its denominators.

use escalier_algebra::{IndexedPolynomial, Integer, Natural, System};
use escalier_polynomial::integer;
use malachite_base::num::arithmetic::traits::{DivExact, Gcd};

use crate::Representation;

/// A representation with integer coefficients. Each polynomial lists them from the constant term up.
pub struct Integral {
    /// A multiple of each factor of `W`.
    pub factors: Vec<Vec<Integer>>,
    /// Their product.
    pub whole: Vec<Integer>,
    /// Its derivative.
    pub denominator: Vec<Integer>,
    /// Variable `k` has the value `numerators[k](t) / (scales[k] * denominator(t))`.
    pub numerators: Vec<Vec<Integer>>,
    /// See `numerators`.
    pub scales: Vec<Natural>,
}

/// Clears the denominators of a polynomial. Returns its integer coefficients, term by term, and the common denominator.
pub(crate) fn cleared(polynomial: &IndexedPolynomial) -> (Vec<Integer>, Natural) {
    let fractions = polynomial.coefficients.fractions();
    let common = fractions.common_denominator();
    let factors: Vec<_> = fractions.denominators().map(|d| (&common).div_exact(Natural::from_limbs_asc(d))).collect();
    let integer = |index| {
        let (is_negative, limbs, denominator) = fractions.parts(index);
        Integer::from_sign_and_abs(!is_negative, Natural::from_limbs_asc(limbs) * &factors[denominator])
    };
    ((0..polynomial.terms.len()).map(integer).collect(), common)
}

/// Like [`cleared`], for a polynomial in one variable, with the coefficients from the constant term up.
pub(crate) fn dense_in(system: &System, polynomial: &IndexedPolynomial, variable: usize) -> (Vec<Integer>, Natural) {
    let (integers, common) = cleared(polynomial);
    (integer::dense(system.support(polynomial).map(|m| m[variable] as usize).zip(integers)), common)
}

impl Representation {
    /// The representation in integers. It must be over Q.
    pub fn integral(&self) -> Integral {
        let mut polynomials =
            self.polynomials.polynomials.iter().map(|polynomial| dense_in(&self.polynomials, polynomial, 0));
        let factors: Vec<_> = polynomials.by_ref().take(self.multiplicities.len()).map(|(factor, _)| factor).collect();
        let whole = factors[1..].iter().fold(factors[0].clone(), |whole, factor| integer::mul(whole, factor.clone()));
        let lead = whole[whole.len() - 1].unsigned_abs_ref();
        let over_whole = |(g, scale): (Vec<Integer>, Natural)| {
            let common = lead.gcd(&scale);
            let factor = Integer::from(lead.div_exact(&common));
            (g.into_iter().map(|c| c * &factor).collect(), scale.div_exact(common))
        };
        let (numerators, scales) = polynomials.map(over_whole).unzip();
        let denominator = integer::derivative(&whole);
        Integral { factors, whole, denominator, numerators, scales }
    }
}
