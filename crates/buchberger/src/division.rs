//! Division by a list of polynomials.

use std::collections::BTreeMap;

use escalier_algebra::{Field, Ordered, Polynomial, PolynomialRing};
use escalier_watch::{Stop, Watch};

use crate::Element;

/// `f = quotients[0] * divisors[0] + ... + remainder`, where no leading term divides a term of the remainder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Division<C> {
    /// One for each divisor. In a module they are scalars, so their position is 0.
    pub quotients: Vec<Polynomial<C>>,
    /// What is left.
    pub remainder: Polynomial<C>,
}

/// Divides `f`, always by the first divisor that fits.
pub fn divide<F: Field>(
    ring: &PolynomialRing<F>,
    f: &Element<F>,
    divisors: &[Element<F>],
    watch: &Watch,
) -> Result<Division<F::Element>, Stop> {
    let mut quotients = vec![ring.zero(); divisors.len()];
    let remainder = reduce(ring, f, divisors, watch, |i, monomial, c| quotients[i].push(monomial, c))?;
    Ok(Division { quotients, remainder })
}

/// The remainder of [`divide`].
pub fn remainder<F: Field>(
    ring: &PolynomialRing<F>,
    f: &Element<F>,
    divisors: &[Element<F>],
    watch: &Watch,
) -> Result<Element<F>, Stop> {
    reduce(ring, f, divisors, watch, |_, _, _| {})
}

/// Cancels the largest term that a divisor fits, until there is none. `step` gets each divisor and its multiplier.
pub(crate) fn reduce<F: Field>(
    ring: &PolynomialRing<F>,
    f: &Element<F>,
    divisors: &[Element<F>],
    watch: &Watch,
    mut step: impl FnMut(usize, &[u32], F::Element),
) -> Result<Element<F>, Stop> {
    let PolynomialRing { field, space } = ring;
    let mut rest: BTreeMap<_, _> = f.terms().map(|(m, c)| (Ordered(m.into(), space), c.clone())).collect();
    let mut remainder = ring.zero();
    while let Some((Ordered(monomial, _), coefficient)) = rest.pop_last() {
        watch.check()?;
        if field.is_zero(&coefficient) {
            continue;
        }
        let mut leads = divisors.iter().enumerate().filter_map(|(i, g)| Some((i, g.leading()?)));
        let Some((i, (lead, lead_coefficient))) = leads.find(|(_, (lead, _))| space.divides(lead, &monomial)) else {
            remainder.push(&monomial, coefficient);
            continue;
        };
        let (shift, factor) = (space.quotient(&monomial, lead), field.mul(&coefficient, &field.inv(lead_coefficient)));
        let minus = field.neg(&factor);
        for (m, c) in divisors[i].terms().skip(1) {
            let product = space.product(m, &shift)?;
            let sum = rest.entry(Ordered(product, space)).or_insert_with(|| field.zero());
            *sum = field.add(sum, &field.mul(c, &minus));
        }
        step(i, &shift, factor);
    }
    Ok(remainder)
}
