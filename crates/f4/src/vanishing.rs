//! The one matrix whose rows all vanish if some polynomials, and perhaps the S-polynomials, reduce to zero by a set.

use escalier_algebra::{Strategy, System};
use escalier_linalg::{Store, Tactics};
use escalier_watch::{Stop, Watch};

use crate::arena::Spare;
use crate::basis::{Basis, PolynomialId};
use crate::criteria::{rows, update};
use crate::input::Input;
use crate::monomial::{Monomial, Packing};
use crate::pairs::{Batch, Pairs};
use crate::preprocessing::{Context, Part};
use crate::ration::Ration;
use crate::widening::{self, Halt, Job};

/// Whether `others` reduce to zero by `set`, and with `pairs_up_to`, the pairs of `set`: both up to that degree.
pub(crate) fn all_vanish(
    set: &System,
    others: &System,
    pairs_up_to: Option<u64>,
    store: &mut dyn Store,
    tactics: Tactics,
    watch: &Watch,
) -> Result<bool, Stop> {
    let mut basis = Basis::new();
    let mut load =
        |system: &System, offset| basis.load(system, &Input::monic(system, 0..system.entries.len()), offset, store);
    let (members, mut generators) = (load(set, 0), load(others, set.monomials.len() as u32));
    generators.retain(|&id| pairs_up_to.is_none_or(|degree| basis.polynomial(id).sugar <= degree));
    let mut monomials = set.monomials.clone();
    others.monomials.iter().for_each(|m| monomials.push(m.iter().copied()));
    widening::run(
        &mut Vanishing { members, generators, pairs_up_to, store, tactics, watch },
        &set.space,
        &monomials,
        basis,
    )
}

struct Vanishing<'a> {
    members: Vec<PolynomialId>,
    generators: Vec<PolynomialId>,
    pairs_up_to: Option<u64>,
    store: &'a mut dyn Store,
    tactics: Tactics,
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
        let mut ration = Ration::default();
        loop {
            let rest = ration.take(&mut batch, packing, basis);
            match (self.vanishes(packing, basis, &batch), rest) {
                (Ok(true), Some(rest)) => {
                    ration.served();
                    batch = rest;
                }
                // A trace has room for one matrix only, and it leaves nothing to chance.
                (Err(Halt::Stop(Stop::Memory(_))), rest) if self.tactics.error_bits.is_some() && ration.cut() => {
                    batch.append(rest.unwrap_or_default());
                    self.watch.economize(ration.to_string());
                }
                (result, _) => return result,
            }
        }
    }
}

impl Vanishing<'_> {
    fn vanishes<M: Monomial>(&mut self, packing: &Packing<M>, basis: &Basis<M>, batch: &Batch) -> Result<bool, Halt> {
        let spare = Spare::default();
        let context = Context::new(packing, basis, &spare, self.watch);
        let matrix = context.matrix(Part::Whole, &rows(&context, batch)?.0)?.matrix;
        if self.tactics.error_bits.is_some() {
            let tactics = Tactics { most_rank: Some(1), useful: Some(0), ..self.tactics };
            return Ok(self.store.echelon(&matrix, tactics, self.watch)?.0.is_empty());
        }
        Ok(self.store.remainders(&matrix, self.watch)?.iter().all(|row| row.columns.is_empty()))
    }
}
