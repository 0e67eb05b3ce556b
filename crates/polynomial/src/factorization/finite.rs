//! A finite field as a [`Domain`]. If it has too few points to interpolate from, they are taken from an extension.

use escalier_algebra::{Arithmetic, Element, Field, Finite, Monoid, Polynomial, PrimeField, Words};
use escalier_runtime::{Context, Stop};

use super::quotient::{self, Division};
use super::{AttemptState, Domain, gcd_images, hensel, under_lex};
use crate::interpolation::{Attempt, Failure, random_units};
use crate::terms::{highest_degree, of_dense, rewritten};
use crate::{Dense, Embedding, PolynomialOver, PolynomialRing, Univariate};

/// After so many failures in a field of fewer than 2^60 elements, an extension is used.
const FAILURES_IN_FIELD: u32 = 5;

/// So many anchors are tried for one at which the image is squarefree.
const ANCHORS: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct FiniteDomain<F>(pub F);

impl<F: Finite> FiniteDomain<F> {
    /// The extension in which to take the points, unless the field itself will do.
    fn extension_for(self, f: &PolynomialOver<F>, state: &AttemptState) -> Result<Option<Embedding<F>>, Stop> {
        let size = self.0.capped_size();
        let is_enough =
            || size >= (64 * highest_degree(&f.monomials) as u64).max(1000) && state.failures < FAILURES_IN_FIELD;
        let bits = (20 + 4 * state.failures).max(2 * f.len().ilog2()).min(62);
        (f.width() > 1 && size >> 60 == 0 && !is_enough())
            .then(|| Embedding::new(self.0, bits, state.context))
            .transpose()
    }

    /// The irreducible factors, from points of this field.
    fn factors_here(self, f: &PolynomialOver<F>, state: &mut AttemptState) -> Attempt<Vec<PolynomialOver<F>>> {
        let (field, ring) = (self.0, Univariate(self.0));
        state.context.reserve(8 * f.monomials[0][0] as usize * size_of::<F::Element>())?;
        let image = |_| {
            let anchor = random_units(field, f.width() - 1, &mut state.rng);
            hensel::image_at(field, f, &anchor).ok().map(|image| (anchor, image))
        };
        let (anchor, image) = (0..ANCHORS).find_map(image).ok_or(Failure::Unlucky)?;
        let factors = ring.irreducible_factors(&ring.monic(&image), state.context)?;
        if factors.len() == 1 {
            return Ok(vec![f.clone()]);
        }
        hensel::lifted(field, f, &anchor, factors, state)
    }
}

fn embedded<F: Finite>(embedding: &Embedding<F>, f: &PolynomialOver<F>) -> Polynomial<Words> {
    f.filter_map(|c| Some(embedding.embed(c)))
}

fn restricted<F: Finite>(embedding: &Embedding<F>, f: Polynomial<Words>) -> Attempt<PolynomialOver<F>> {
    let coefficients =
        f.coefficients.iter().map(|c| embedding.restrict(c)).collect::<Option<_>>().ok_or(Failure::Unlucky)?;
    Ok(Polynomial { monomials: f.monomials, coefficients })
}

impl<F: Finite> Domain for FiniteDomain<F> {
    type C = F::Element;

    fn one(self) -> F::Element {
        self.0.one()
    }

    fn normalized(self, f: PolynomialOver<F>) -> PolynomialOver<F> {
        let inverse = self.0.inv(&f.coefficients[0]);
        f.map(|c| self.0.mul(&c, &inverse))
    }

    fn times(self, c: &F::Element, n: u32) -> Option<F::Element> {
        Some(self.0.mul(c, &self.0.of_coordinates(&[n.into()]))).filter(|product| !self.0.is_zero(product))
    }

    fn product(self, f: &PolynomialOver<F>, g: &PolynomialOver<F>) -> Result<PolynomialOver<F>, Stop> {
        Ok(PolynomialRing::new(self.0, Monoid::lex(f.width())).mul(f, g)?)
    }

    fn quotient(
        self,
        f: &PolynomialOver<F>,
        g: &PolynomialOver<F>,
        context: &Context,
    ) -> Result<Option<PolynomialOver<F>>, Stop> {
        let (field, ring) = (self.0, Univariate(self.0));
        let Some(division) = Division::new(f, g) else { return Ok(None) };
        if let Some([f, g]) = division.as_univariate(field.zero(), 3000, context)? {
            let (quotient, remainder) = ring.div_rem(f, &g);
            return Ok(remainder
                .is_empty()
                .then(|| division.of_univariate(of_dense(quotient, |c| field.is_zero(c))))
                .flatten());
        }
        if let Field::Prime(prime) = field.field()
            && prime.p() >> 32 == 0
        {
            let [dividend, divisor] = [f, g].map(|own| field.flatten(&own.coefficients));
            let sums = ResidueSums { prime, inverse: prime.inv(&divisor[0]) };
            let quotient =
                division.term_by_term(&sums, dividend.iter().map(|c| prime.neg(c).into()), &divisor, context)?;
            return Ok(quotient
                .map(|own| Polynomial { monomials: own.monomials, coefficients: field.unflatten(own.coefficients) }));
        }
        let sums = FieldSums { field, inverse: field.inv(&g.coefficients[0]) };
        division.term_by_term(&sums, f.coefficients.iter().cloned(), &g.coefficients, context)
    }

    fn pth_root(self, f: PolynomialOver<F>) -> (u32, PolynomialOver<F>) {
        let p = u32::try_from(&self.0.characteristic()).expect("it divides an exponent");
        let width = f.width();
        let f = f.map(|c| Univariate(self.0).pth_root(&c));
        (p, rewritten(f, width, |old, new| new.iter_mut().zip(old).for_each(|(new, e)| *new = e / p)))
    }

    fn scaled_gcd(
        self,
        pair: [&PolynomialOver<F>; 2],
        scale: &PolynomialOver<F>,
        state: &mut AttemptState,
    ) -> Attempt<PolynomialOver<F>> {
        let Some(embedding) = self.extension_for(pair[0], state)? else {
            return gcd_images::scaled_gcd(self.0, pair, scale, None, state);
        };
        let [f, g, scale] = [pair[0], pair[1], scale].map(|f| embedded(&embedding, f));
        restricted(&embedding, gcd_images::scaled_gcd(embedding.large, [&f, &g], &scale, None, state)?)
    }

    /// A factor over the field is the product of the conjugates of one over the extension.
    fn likely_factors(self, f: &PolynomialOver<F>, state: &mut AttemptState) -> Attempt<Vec<PolynomialOver<F>>> {
        let Some(embedding) = self.extension_for(f, state)? else { return self.factors_here(f, state) };
        let large = FiniteDomain(embedding.large);
        let over_large = large.factors_here(&embedded(&embedding, f), state)?;
        let mut open: Vec<_> = over_large.into_iter().map(|own| large.normalized(own)).collect();
        let mut factors = Vec::new();
        while let Some(mut conjugate) = open.pop() {
            let mut product = conjugate.clone();
            loop {
                conjugate = conjugate.map(|c| embedding.conjugate(&c));
                let Some(index) = open.iter().position(|own| *own == conjugate) else { break };
                product = large.product(&product, &open.swap_remove(index))?;
            }
            factors.push(restricted(&embedding, product)?);
        }
        Ok(factors)
    }

    fn import(self, f: &Polynomial) -> PolynomialOver<F> {
        let stored = self.0.field().store(f.coefficients.clone());
        let coefficients: Dense<F> = self.0.unflatten(stored.words().into());
        under_lex(Polynomial { monomials: f.monomials.clone(), coefficients })
    }

    fn export(self, c: F::Element) -> Element {
        self.0.field().load(&self.0.store(vec![c]), 0)
    }
}

struct FieldSums<F: Finite> {
    field: F,
    /// The inverse of the first coefficient of the divisor.
    inverse: F::Element,
}

impl<F: Finite> quotient::Sums for FieldSums<F> {
    type Coefficient = F::Element;
    type Sum = F::Element;

    fn zero(&self) -> F::Element {
        self.field.zero()
    }

    fn is_zero(&self, sum: &F::Element) -> bool {
        self.field.is_zero(sum)
    }

    fn divide(&self, sum: F::Element) -> Option<F::Element> {
        Some(self.field.mul(&sum, &self.inverse))
    }

    #[inline(always)]
    fn subtract_product(&self, sum: &mut F::Element, a: &F::Element, b: &F::Element) {
        *sum = self.field.sub(sum, &self.field.mul(a, b));
    }
}

/// Division modulo a prime below 2^32. A sum is kept negated, so that products are added and never reduced.
struct ResidueSums {
    prime: PrimeField,
    inverse: u64,
}

impl ResidueSums {
    fn value(&self, sum: u128) -> u64 {
        self.prime.neg(&((sum % u128::from(self.prime.p())) as u64))
    }
}

impl quotient::Sums for ResidueSums {
    type Coefficient = u64;
    type Sum = u128;

    fn zero(&self) -> u128 {
        0
    }

    fn is_zero(&self, sum: &u128) -> bool {
        self.value(*sum) == 0
    }

    fn divide(&self, sum: u128) -> Option<u64> {
        Some(self.prime.mul(&self.value(sum), &self.inverse))
    }

    #[inline(always)]
    fn subtract_product(&self, sum: &mut u128, a: &u64, b: &u64) {
        *sum += u128::from(a * b);
    }
}
