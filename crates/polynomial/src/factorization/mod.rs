//! Greatest common divisors, squarefree parts and irreducible factors, in any number of variables.
//!
//! This file takes polynomials over a field to a [`Domain`], which is a finite field or the integers, and back. There
//! they are under lex, and their first variable is the *main* one.
//!
//! | file | what it has |
//! |---|---|
//! | `gcd.rs`, `squarefree.rs` | what is the same in every domain: contents, the choice of a main variable, verification |
//! | `finite.rs`, `integers.rs` | the two domains. One goes to an extension if it lacks points, and the other to primes |
//! | `gcd_images.rs` | a gcd from those in the main variable, by interpolation |
//! | `hensel.rs`, `bivariate.rs` | factors from those in the main variable, by lifting one variable at a time |
//! | `quotient.rs` | exact division |

mod bivariate;
mod finite;
mod gcd;
mod gcd_images;
mod hensel;
mod integers;
mod quotient;
mod squarefree;
#[cfg(test)]
mod tests;

use escalier_algebra::{Arithmetic, Element, Field, GaloisField, Monoid, Polynomial, PrimeField};
use escalier_runtime::{Context, Stop};
use rand::prelude::*;

use self::finite::FiniteDomain;
pub(crate) use self::integers::Integers;
use crate::PolynomialRing;
use crate::interpolation::{Attempt, if_lucky};
use crate::terms::sorted;

/// Each attempt draws from a larger field or range than the last, so this many failures cannot be put down to chance.
const MOST_ATTEMPTS: u32 = 16;

/// The coefficients of the polynomials that the algorithms work on.
pub(crate) trait Domain: Copy {
    type C: Clone + PartialEq;

    fn one(self) -> Self::C;
    /// The associate that is monic, or that is primitive with a positive first coefficient.
    fn normalized(self, f: Polynomial<Self::C>) -> Polynomial<Self::C>;
    /// `c` times a natural number, unless that is zero.
    fn times(self, c: &Self::C, n: u32) -> Option<Self::C>;
    fn product(self, f: &Polynomial<Self::C>, g: &Polynomial<Self::C>) -> Result<Polynomial<Self::C>, Stop>;
    /// `f / g`, if there is no remainder.
    fn quotient(
        self,
        f: &Polynomial<Self::C>,
        g: &Polynomial<Self::C>,
        context: &Context,
    ) -> Result<Option<Polynomial<Self::C>>, Stop>;
    /// For a polynomial that is not constant but whose derivatives all vanish: the characteristic `p`, and its `p`-th root.
    fn pth_root(self, f: Polynomial<Self::C>) -> (u32, Polynomial<Self::C>);
    /// Probably the multiple of the gcd whose leading coefficient in the main variable is `scale`, up to a constant. Its
    /// degree in that variable is certainly no less than that of the gcd.
    fn scaled_gcd(
        self,
        pair: [&Polynomial<Self::C>; 2],
        scale: &Polynomial<Self::C>,
        state: &mut AttemptState,
    ) -> Attempt<Polynomial<Self::C>>;
    /// Probably the irreducible factors of a polynomial that is primitive and separable in its main variable. If their
    /// product is that polynomial, they certainly are.
    fn likely_factors(self, f: &Polynomial<Self::C>, state: &mut AttemptState) -> Attempt<Vec<Polynomial<Self::C>>>;

    /// The polynomial under lex of one over the field, up to a constant.
    fn import(self, f: &Polynomial) -> Polynomial<Self::C>;
    fn export(self, c: Self::C) -> Element;
}

/// The state of one attempt of a random method.
pub(crate) struct AttemptState<'a> {
    /// How many have failed before it.
    failures: u32,
    rng: SmallRng,
    context: &'a Context,
}

/// Repeats an attempt until it is lucky. Results are verified, so the choices need not differ from run to run.
fn until_lucky<T>(context: &Context, mut attempt: impl FnMut(&mut AttemptState) -> Attempt<T>) -> Result<T, Stop> {
    let state = |failures: u32| AttemptState { failures, rng: SmallRng::seed_from_u64(failures.into()), context };
    (0..MOST_ATTEMPTS)
        .find_map(|failures| if_lucky(attempt(&mut state(failures))).transpose())
        .unwrap_or(Err(Stop::GaveUp("a gcd or a factorization kept failing its verification")))
}

/// The indices of the columns of a matrix, in groups of equal columns.
pub(crate) fn equal_columns<T: Ord>(count: usize, column: impl Fn(usize) -> Vec<T>) -> Vec<Vec<usize>> {
    let mut groups = std::collections::BTreeMap::<_, Vec<_>>::new();
    (0..count).for_each(|index| groups.entry(column(index)).or_default().push(index));
    groups.into_values().collect()
}

/// Monic polynomials, each with its multiplicity.
pub type Factorization = Vec<(Polynomial, u32)>;

/// Evaluates an expression with `$domain` bound to the [`Domain`] of a field, which must be Q or finite.
macro_rules! with_domain {
    ($field:expr, |$domain:ident| $body:expr) => {
        match $field {
            Field::Rationals => (|$domain: Integers| $body)(Integers),
            Field::Prime(own) => (|$domain: FiniteDomain<PrimeField>| $body)(FiniteDomain(own)),
            Field::Galois(own) => (|$domain: FiniteDomain<GaloisField>| $body)(FiniteDomain(own)),
            Field::Symbolic(own) => panic!("{own} has no domain"),
        }
    };
}

/// These need a ring, and not a module, over a field that is not a number field.
impl PolynomialRing {
    /// The monic greatest common divisor, or zero if both are zero.
    pub fn gcd(&self, f: &Polynomial, g: &Polynomial, context: &Context) -> Result<Polynomial, Stop> {
        if let Some(flat) = self.with_parameters_as_variables() {
            return Ok(self.monic(&self.with_parameters_in_field(&flat.gcd(
                &flat.cleared(f)?,
                &flat.cleared(g)?,
                context,
            )?)));
        }
        if f.is_empty() || g.is_empty() {
            return Ok(self.monic(&self.add(f, g)));
        }
        with_domain!(self.field, |domain| {
            Ok(self.monic_of(domain, gcd::gcd(domain, &domain.import(f), &domain.import(g), context)?))
        })
    }

    /// The monic gcd of two polynomials that are not zero, and each of them divided by it. The field has no parameters.
    pub(crate) fn gcd_and_cofactors(
        &self,
        f: &Polynomial,
        g: &Polynomial,
        context: &Context,
    ) -> Result<[Polynomial; 3], Stop> {
        let trivial = || [self.constant(self.field.one()), f.clone(), g.clone()];
        if f.is_constant() || g.is_constant() {
            return Ok(trivial());
        }
        with_domain!(self.field, |domain| {
            let [common, first, second] = gcd::with_cofactors(domain, &domain.import(f), &domain.import(g), context)?;
            if common.is_constant() {
                return Ok(trivial());
            }
            let cofactor = |own, whole: &Polynomial| self.scale(&self.monic_of(domain, own), &whole.coefficients[0]);
            Ok([self.monic_of(domain, common), cofactor(first, f), cofactor(second, g)])
        })
    }

    /// The monic irreducible factors of a polynomial that is not zero, in no fixed order.
    pub fn factors(&self, f: &Polynomial, context: &Context) -> Result<Factorization, Stop> {
        self.parts(f, true, context)
    }

    /// Coprime squarefree polynomials whose product, with the multiplicities, is a constant times `f`. It is not zero.
    pub fn squarefree_parts(&self, f: &Polynomial, context: &Context) -> Result<Factorization, Stop> {
        self.parts(f, false, context)
    }

    fn parts(&self, f: &Polynomial, are_irreducible: bool, context: &Context) -> Result<Factorization, Stop> {
        if let Some(flat) = self.with_parameters_as_variables() {
            let parts = flat.parts(&flat.cleared(f)?, are_irreducible, context)?.into_iter();
            let parts =
                parts.map(|(part, multiplicity)| (self.monic(&self.with_parameters_in_field(&part)), multiplicity));
            return Ok(parts.filter(|part| !part.0.is_constant()).collect());
        }
        with_domain!(self.field, |domain| {
            let parts = squarefree::parts(domain, domain.import(f), are_irreducible, context)?;
            Ok(parts.into_iter().map(|(part, multiplicity)| (self.monic_of(domain, part), multiplicity)).collect())
        })
    }

    fn monic_of<D: Domain>(&self, domain: D, f: Polynomial<D::C>) -> Polynomial {
        let f = sorted(f, &self.monoid).map(|c| domain.export(c));
        if f.coefficients[0] == self.field.one() { f } else { self.monic(&f) }
    }
}

fn under_lex<C>(f: Polynomial<C>) -> Polynomial<C> {
    let monoid = Monoid::lex(f.width());
    sorted(f, &monoid)
}
