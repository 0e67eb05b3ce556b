//! Splits a polynomial over a [`Domain`] into squarefree parts (Musser), and those into irreducible factors.

use escalier_algebra::{Polynomial, variable_monomial};
use escalier_runtime::{Context, Stop};

use super::gcd::{Layout, divided, leading_lengths, of_list, with_cofactors};
use super::{Domain, until_lucky};
use crate::interpolation::{Failure, require};
use crate::terms::{coefficients, lowest_exponents};

type Powers<C> = Vec<(Polynomial<C>, u32)>;

/// Coprime squarefree polynomials with their multiplicities, whose product is a constant times `f`.
pub(super) fn parts<D: Domain>(
    domain: D,
    f: Polynomial<D::C>,
    are_irreducible: bool,
    context: &Context,
) -> Result<Powers<D::C>, Stop> {
    let width = f.width();
    let (lowest, highest) = (lowest_exponents(&f), f.monomials.highest_exponents());
    let variable = |slot: usize| {
        let mut variable = Polynomial::zero(width);
        variable.push(&variable_monomial(width, slot), domain.one());
        (variable, lowest[slot])
    };
    let mut all: Vec<_> = (0..width).filter(|&slot| lowest[slot] > 0).map(variable).collect();
    let strides: Vec<_> = lowest.iter().zip(&highest).map(|(a, b)| u32::from(a < b)).collect();
    let Some(any) = strides.iter().position(|&stride| stride > 0) else { return Ok(all) };
    // A low degree makes the lifting cheap, and a short leading coefficient the content.
    let lengths = leading_lengths(&f, &highest);
    let has_derivative = |&slot: &usize| f.terms().any(|(m, c)| domain.times(c, m[slot] - lowest[slot]).is_some());
    let main = (0..width)
        .filter(|&slot| strides[slot] > 0)
        .filter(has_derivative)
        .min_by_key(|&slot| (highest[slot] - lowest[slot], lengths[slot]));
    let layout = Layout::new(main.unwrap_or(any), &strides);
    let f = layout.apply(f, &lowest);
    let own = if main.is_some() {
        by_main_variable(domain, f, are_irreducible, context)?
    } else {
        let (p, root) = domain.pth_root(f);
        parts(domain, root, are_irreducible, context)?
            .into_iter()
            .map(|(part, multiplicity)| (part, p * multiplicity))
            .collect()
    };
    all.extend(own.into_iter().map(|(part, multiplicity)| (layout.undo(part, &vec![0; width]), multiplicity)));
    Ok(all)
}

fn by_main_variable<D: Domain>(
    domain: D,
    f: Polynomial<D::C>,
    are_irreducible: bool,
    context: &Context,
) -> Result<Powers<D::C>, Stop> {
    let content = of_list(domain, coefficients(&f).collect(), context)?;
    let f = domain.normalized(divided(domain, f, &content, context)?);
    let mut all = parts(domain, content, are_irreducible, context)?;
    if f.monomials[0][0] == 1 {
        all.push((f, 1));
        return Ok(all);
    }
    let mut derivative = Polynomial::zero(f.width());
    for (m, c) in f.terms() {
        if let Some(c) = domain.times(c, m[0]) {
            derivative.monomials.push([m[0] - 1].into_iter().chain(m[1..].iter().copied()));
            derivative.coefficients.push(c);
        }
    }
    let [mut repeated, mut distinct, _] = with_cofactors(domain, &f, &derivative, context)?;
    let mut multiplicity = 0;
    while !distinct.is_constant() {
        let part;
        [distinct, part, repeated] = with_cofactors(domain, &distinct, &repeated, context)?;
        multiplicity += 1;
        let factors = match part.monomials[0][0] {
            0 => Vec::new(),
            2.. if are_irreducible => irreducible_factors(domain, domain.normalized(part), context)?,
            _ => vec![part],
        };
        all.extend(factors.into_iter().map(|factor| (factor, multiplicity)));
    }
    // What is left has no derivative in this variable, which takes a positive characteristic.
    all.extend(parts(domain, repeated, are_irreducible, context)?);
    Ok(all)
}

/// The factors of a normalized polynomial that is primitive and separable in its main variable.
fn irreducible_factors<D: Domain>(
    domain: D,
    f: Polynomial<D::C>,
    context: &Context,
) -> Result<Vec<Polynomial<D::C>>, Stop> {
    let width = f.width();
    let strides: Vec<_> = f.monomials.highest_exponents().iter().map(|&e| e.min(1)).collect();
    let (layout, one) = (Layout::new(0, &strides), vec![0; width]);
    let f = layout.apply(f, &one);
    let factors = until_lucky(context, |state| {
        let mut factors: Vec<_> =
            domain.likely_factors(&f, state)?.into_iter().map(|own| domain.normalized(own)).collect();
        factors.sort_by_key(Polynomial::len);
        let (longest, others) = factors.split_last().expect("there is a factor");
        let mut rest = None;
        for factor in others {
            rest = Some(domain.quotient(rest.as_ref().unwrap_or(&f), factor, context)?.ok_or(Failure::Unlucky)?);
        }
        require(rest.as_ref().unwrap_or(&f) == longest).map(|()| factors)
    })?;
    Ok(factors.into_iter().map(|factor| layout.undo(factor, &one)).collect())
}
