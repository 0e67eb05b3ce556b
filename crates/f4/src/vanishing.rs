//! The one matrix whose rows all vanish if some polynomials, and perhaps the S-polynomials, reduce to zero by a set.

use escalier_algebra::{Strategy, System};
use escalier_linalg::Store;
use escalier_watch::{Stop, Watch};

use crate::basis::{Basis, PolynomialId};
use crate::criteria::{rows, update};
use crate::monomial::{Monomial, Packing};
use crate::pairs::{Batch, Pairs};
use crate::preprocessing::{Context, Part};
use crate::widening::{self, Halt, Job};

/// Whether `others` reduce to zero by `set`, and so do the pairs of `set` up to `pairs_up_to`.
pub(crate) fn all_vanish(
    set: &System,
    others: &System,
    pairs_up_to: Option<u64>,
    store: &mut dyn Store,
    watch: &Watch,
) -> Result<bool, Stop> {
    let mut basis = Basis::new();
    let ids = |loaded: Vec<(PolynomialId, usize)>| loaded.into_iter().map(|(id, _)| id).collect();
    let members = ids(basis.load(set, 0, store));
    let generators = ids(basis.load(others, set.monomials.len() as u32, store));
    let mut monomials = set.monomials.clone();
    others.monomials.iter().for_each(|m| monomials.push(m.iter().copied()));
    widening::run(&mut Vanishing { members, generators, pairs_up_to, store, watch }, &set.space, &monomials, basis)
}

struct Vanishing<'a> {
    members: Vec<PolynomialId>,
    generators: Vec<PolynomialId>,
    pairs_up_to: Option<u64>,
    store: &'a mut dyn Store,
    watch: &'a Watch,
}

impl Job for Vanishing<'_> {
    type Output = bool;

    fn run<M: Monomial>(&mut self, packing: &Packing<M>, basis: &mut Basis<M>) -> Result<bool, Halt> {
        let (mut pairs, mut batch) =
            (Pairs::default(), Batch { generators: self.generators.clone(), ..Batch::default() });
        basis.minimal.clear();
        update(packing, basis, &self.members, &mut pairs, Strategy::Normal, self.watch)?;
        while let Some((_, more)) = self.pairs_up_to.and_then(|degree| pairs.take_lowest(degree)) {
            batch.append(more);
        }
        let context = Context::new(packing, basis, self.watch);
        let matrix = context.matrix(Part::Whole, &rows(&context, &batch)?.0)?.matrix;
        Ok(self.store.remainders(&matrix, self.watch)?.iter().all(|row| row.columns.is_empty()))
    }
}
