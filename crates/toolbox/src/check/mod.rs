//! Decides whether some polynomials, the *claim*, are a Gröbner basis of an ideal, and if not, why.
//!
//! Over Q all is decided modulo one fresh prime of 62 bits, unless a proof is asked for.

mod mistakes;
mod pairs;

use std::borrow::Cow;

use escalier_algebra::{Arithmetic, System};
use escalier_engine::{Engine, is_lifted};
use escalier_runtime::Stop;

pub use crate::check::mistakes::Mistake;
use crate::check::pairs::failing_pair;

/// What keeps a claim from being the reduced basis. Polynomials are numbered from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// A polynomial of the claim is not in the ideal.
    NotInIdeal(usize),
    /// A generator is not in the ideal of the claim.
    NotGenerated(usize),
    /// The S-polynomial of two polynomials of the claim leaves a remainder with this leading monomial.
    Pair(usize, usize, Vec<u32>),
    /// The claim is a basis, but the first polynomial has a term that the leading monomial of the second divides. With
    /// no second, the first is zero.
    Reducible(usize, Option<usize>),
}

/// The flaw in a claim, if it has one, and a common mistake that would explain it. `known` is the reduced basis of the
/// system, if that is at hand.
pub fn check(
    engine: &Engine,
    system: &System,
    known: Option<&System>,
    claim: &System,
) -> Result<Option<(Flaw, Option<Mistake>)>, Stop> {
    let is_lifted = is_lifted(&system.field);
    if is_lifted && !engine.options.is_exact() {
        let Some(known) = known else {
            let [system, claim] = engine.images([system, claim])?;
            return check(engine, &system, None, &claim);
        };
        let [system, known, claim] = engine.images([system, known, claim])?;
        return check(engine, &system, Some(&known), &claim);
    }
    let basis = known.map_or_else(|| engine.basis(system).map(Cow::Owned), |known| Ok(Cow::Borrowed(known)))?;
    let others = unmatched(&basis, claim);
    if others.is_empty() && claim.polynomials.len() == basis.polynomials.len() || basis.is_zero() && claim.is_zero() {
        return Ok(None);
    }
    engine.verify(|engine| {
        let has_leads = has_leads(claim, &basis);
        if !has_leads && let Some(order) = mistakes::order_by_counting(engine, system, &basis, claim)? {
            return Ok(Some((failing_pair(engine, claim)?, Some(order))));
        }
        let flaw = match first_outside(engine, &basis, &claim.select(others.iter().copied()))? {
            Some(index) => Flaw::NotInIdeal(others[index]),
            None if has_leads => return Ok(Some((reducible(claim, others[0]), None))),
            None => match first_outside(engine, &engine.basis(&claim.reordered(&claim.monoid.graded()))?, system)? {
                Some(index) => Flaw::NotGenerated(index),
                None => failing_pair(engine, claim)?,
            },
        };
        let images = is_lifted.then(|| engine.images([system, &basis, claim])).transpose()?;
        let [system, basis, claim] = images.as_ref().map_or([system, &basis, claim], <[_; 3]>::each_ref);
        let mistake = match flaw {
            Flaw::Pair(..) => mistakes::order_by_trial(engine, claim)?,
            _ => mistakes::swapped_names(engine, system, basis, claim)?,
        };
        Ok(Some((flaw, mistake)))
    })
}

/// The index of a polynomial of `list` that is not in the ideal of a basis. The polynomials are tested in groups of
/// increasing degree, because a wrong claim usually fails in a low degree, where the test is cheap.
fn first_outside(engine: &Engine, basis: &System, list: &System) -> Result<Option<usize>, Stop> {
    let degrees = list.degrees();
    let mut indices = (0..list.polynomials.len()).collect::<Vec<_>>();
    indices.sort_by_key(|&index| degrees[index]);
    for group in indices.chunk_by(|&a, &b| (degrees[a] | 1).ilog2() == (degrees[b] | 1).ilog2()) {
        let members = engine.contains(basis, &list.select(group.iter().copied()).reordered(&basis.monoid))?;
        if let Some(place) = members.iter().position(|&is_in| !is_in) {
            return Ok(Some(group[place]));
        }
    }
    Ok(None)
}

fn reducible(claim: &System, index: usize) -> Flaw {
    let support = |index: usize| claim.support(&claim.polynomials[index]);
    let divides = |&other: &usize| {
        support(other).next().is_some_and(|lead| support(index).any(|m| claim.monoid.divides(lead, m)))
    };
    Flaw::Reducible(index, (0..claim.polynomials.len()).filter(|&other| other != index).find(divides))
}

/// Whether the leading monomials of a claim generate those of a basis.
fn has_leads(claim: &System, basis: &System) -> bool {
    let leads = claim.leading_ideal();
    basis.leading_monomials().all(|lead| leads.contains(lead))
}

/// The indices of the polynomials of a claim that are not a constant times an element of the basis, or that repeat one.
fn unmatched(basis: &System, claim: &System) -> Vec<usize> {
    let leads = basis.leading_monomials().collect::<Vec<_>>();
    let mut is_taken = vec![false; basis.polynomials.len()];
    let mut is_matched = |&index: &usize| {
        let f = &claim.polynomials[index];
        let Some(Ok(place)) =
            claim.support(f).next().map(|m| leads.binary_search_by(|lead| basis.monoid.compare(lead, m)))
        else {
            return false;
        };
        let g = &basis.polynomials[place];
        let is_multiple = {
            let field = &claim.field;
            let factor = field.load(&f.coefficients, 0);
            let is_scaled = |i| field.load(&f.coefficients, i) == field.mul(&factor, &field.load(&g.coefficients, i));
            claim.support(f).eq(basis.support(g))
                && (f.coefficients == g.coefficients || (0..f.terms.len()).all(is_scaled))
        };
        is_multiple && !std::mem::replace(&mut is_taken[place], true)
    };
    (0..claim.polynomials.len()).filter(|index| !is_matched(index)).collect()
}
