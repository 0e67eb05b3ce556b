//! Division by a list of polynomials.

use escalier_algebra::{Field, Polynomial, PolynomialRing};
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
    let (mut rest, mut settled) = (f.clone(), 0);
    while let Some((monomial, coefficient)) = rest.get(settled) {
        watch.check()?;
        let mut leads = divisors.iter().enumerate().filter_map(|(i, g)| Some((i, g.leading()?)));
        let Some((i, (lead, lead_coefficient))) = leads.find(|(_, (lead, _))| space.divides(lead, monomial)) else {
            settled += 1;
            continue;
        };
        let (shift, factor) = (space.quotient(monomial, lead), field.mul(coefficient, &field.inv(lead_coefficient)));
        let multiple = ring.mul_term(&divisors[i], &shift, &field.neg(&factor)).map_err(|_| Stop::Exponent)?;
        rest = ring.add(&rest, &multiple);
        step(i, &shift, factor);
    }
    Ok(rest)
}
