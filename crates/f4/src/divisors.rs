//! The choice of a reducer: the best polynomial whose lead divides a monomial.

use std::cmp::Reverse;

use crate::basis::{Basis, PolynomialId};
use crate::monomial::{Monomial, Packing};
use crate::sets::{CHUNK, ExponentSets, MOST_SLOTS, pop_first};
use crate::tuning::WELL_SHARED;

pub(crate) struct Divisors<'a, M> {
    packing: &'a Packing<M>,
    basis: &'a Basis<M>,
    /// The minimal basis, with the best reducers first.
    ids: Vec<PolynomialId>,
    sets: ExponentSets,
}

impl<'a, M: Monomial> Divisors<'a, M> {
    pub fn new(packing: &'a Packing<M>, basis: &'a Basis<M>) -> Self {
        let mut ids = basis.minimal.clone();
        let mut supports: Vec<_> = ids.iter().map(|&id| basis.polynomial(id).support).collect();
        supports.sort_unstable();
        supports.dedup();
        if ids.len() < WELL_SHARED * supports.len() {
            ids.sort_by_key(|&id| basis.polynomial(id).tail.len);
        } else {
            // A low degree makes for a short row. The lead that is largest in lex leaves a multiplier in the last
            // variables, and few distinct multipliers make for few maps.
            ids.sort_by_cached_key(|&id| (packing.degree(basis.lead(id)), Reverse(packing.lex_key(basis.lead(id)))));
        }
        Self { packing, basis, sets: ExponentSets::new(packing, ids.iter().map(|&id| basis.lead(id))), ids }
    }

    /// The best reducer of a monomial that `accept` takes.
    #[inline]
    pub fn find(&self, m: &M, mut accept: impl FnMut(PolynomialId) -> bool) -> Option<PolynomialId> {
        let mut chosen = [0; MOST_SLOTS + 4];
        let chosen = self.sets.of_divisors(m, &mut chosen);
        'chunks: for (ids, sets) in self.ids.chunks(CHUNK).zip(self.sets.chunks()) {
            let mut candidates = sets[self.sets.whole() as usize];
            for four in chosen {
                candidates = four.iter().fold(candidates, |both, &set| both.zip(&sets[set as usize], |a, b| a & b));
                if candidates.is_one() {
                    continue 'chunks;
                }
            }
            while let Some(index) = pop_first(&mut candidates) {
                if self.packing.divides(self.basis.lead(ids[index]), m) && accept(ids[index]) {
                    return Some(ids[index]);
                }
            }
        }
        None
    }
}
