//! An element of a quotient ring as a variable, and its minimal polynomial.

use escalier_algebra::{Arithmetic, Element, Field, Finite, Monoid, System, variable_monomial, with_finite};
use escalier_engine::{Engine, Part};
use escalier_polynomial::{Polynomial, PolynomialRing};
use escalier_runtime::Stop;
use rand::prelude::*;

use crate::extension::in_blocks;
use crate::ideals::variable;

/// An ideal in which one variable stands for the element.
pub(crate) struct Adjoined {
    /// Under grevlex. If the variable is not new, they are the basis.
    pub generators: System,
    pub slot: usize,
    /// The number of variables of the original ring.
    variables: usize,
}

/// A random element of a finite field, or over Q a random integer of at most this size.
pub(crate) fn random_element(field: &Field, most: i64, rng: &mut SmallRng) -> Element {
    match field {
        Field::Rationals => field.of_integer(rng.random_range(-most..=most)),
        _ => with_finite!(field, |own| field.load(&own.store(vec![own.random(rng)]), 0)),
    }
}

/// A random linear form in some variables. At first it has them all, and its coefficients grow with the failures so far.
pub(crate) fn random_form(ring: &PolynomialRing, slots: &[usize], failures: u32, rng: &mut SmallRng) -> Polynomial {
    let most = (20 * slots.len() as i64) << failures.min(30);
    let coefficients = std::iter::repeat_with(|| random_element(&ring.field, most, rng));
    let coefficients = coefficients.filter(|c| failures > 0 || !ring.field.is_zero(c));
    ring.sum(slots.iter().map(|&slot| variable_monomial(ring.monoid.variables(), slot)).zip(coefficients))
}

impl Adjoined {
    pub fn variable(basis: &System, slot: usize) -> Self {
        Self { generators: basis.clone(), slot, variables: basis.monoid.variables() }
    }

    /// Adds a last variable, and the equation that it is the element.
    pub fn new(generators: &System, element: &Polynomial) -> Self {
        let n = generators.monoid.variables();
        let ring = PolynomialRing::new(generators.field.clone(), Monoid::grevlex(n + 1));
        let longer = |m: &[u32]| [m, &[0]].concat();
        let equation = ring.sub(&ring.sum(element.terms().map(|(m, c)| (longer(m), c.clone()))), &variable(&ring, n));
        Self {
            generators: generators.mapped(&ring.monoid, |m| Some(longer(m))).followed_by(&ring.pack_one(equation)),
            slot: n,
            variables: n,
        }
    }

    pub fn ring(&self) -> PolynomialRing {
        PolynomialRing::of(&self.generators)
    }

    /// The minimal polynomial over the rational functions in the free variables, with no denominator. The ideal must be
    /// its own contraction. Then the polynomials of the ideal in these variables are the multiples of that one.
    pub fn minimal_polynomial(&self, engine: &Engine, is_free: &[bool]) -> Result<Polynomial, Stop> {
        let is_kept: Vec<_> =
            (0..self.generators.monoid.variables()).map(|slot| slot == self.slot || is_free[slot]).collect();
        let without = (0..is_kept.len()).filter(|&slot| !is_kept[slot]).collect();
        let part =
            engine.part_of_basis(&self.generators.reordered(&in_blocks(&is_kept)), Part { without, leading: false })?;
        let first = self.ring().unpack(&part.reordered(&self.generators.monoid)).into_iter().next();
        first.ok_or(Stop::GaveUp("a minimal polynomial is missing"))
    }

    /// The degree of a polynomial in the variable of the element.
    pub fn degree(&self, f: &Polynomial) -> usize {
        f.monomials.highest_exponents()[self.slot] as usize
    }

    /// For each of some polynomials in the element, the basis in the original ring of the ideal with that one added.
    pub fn sums(&self, engine: &Engine, polynomials: &[Polynomial]) -> Result<Vec<System>, Stop> {
        let is_new = self.slot == self.variables;
        let basis = if is_new { &engine.basis(&self.generators)? } else { &self.generators };
        let forms = engine.normal_forms(basis, &self.ring().pack(polynomials))?;
        let sum = |index: usize| {
            let sum = engine.basis(&basis.followed_by(&forms.select([index])))?;
            let is_dropped: Vec<_> = (0..=self.variables).map(|slot| slot == self.slot).collect();
            if is_new {
                escalier_toolbox::eliminate(engine, &sum, &is_dropped, &Monoid::grevlex(self.variables))
            } else {
                Ok(sum)
            }
        };
        (0..polynomials.len()).map(sum).collect()
    }
}
