//! The choice of a reducer. To try another, change [`rank_reducers`]. Any ranking gives the same reduced basis.

use std::cmp::Reverse;

use crate::basis::{Basis, PolynomialId};
use crate::monomial::{Monomial, Packing};
use crate::tuning::polynomials_per_support;

/// The minimal basis, with the best reducers first. A monomial is reduced by the first whose lead divides it.
pub(crate) fn rank_reducers<M: Monomial>(packing: &Packing<M>, basis: &Basis<M>) -> Vec<PolynomialId> {
    let mut ids = basis.minimal.clone();
    let shares = |&id: &PolynomialId| basis.polynomial(id).shares_support;
    if !ids.iter().any(shares) || ids.len() < polynomials_per_support() * distinct_supports(basis) {
        ids.sort_by_key(|&id| basis.polynomial(id).tail.len);
    } else {
        // Rows with the same support and multiplier share their list of columns, so the fewer distinct multipliers, the
        // less preprocessing. Preferring the lead that is largest in lex tends to leave a multiplier in the last few
        // variables.
        ids.sort_by_cached_key(|&id| (packing.degree(basis.lead(id)), Reverse(packing.lex_key(basis.lead(id)))));
    }
    ids
}

fn distinct_supports<M>(basis: &Basis<M>) -> usize {
    let mut supports: Vec<_> = basis.minimal.iter().map(|&id| basis.polynomial(id).support).collect();
    supports.sort_unstable();
    supports.dedup();
    supports.len()
}
