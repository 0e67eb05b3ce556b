//! What a run of F4 has between two rounds, and how that is saved.

use borsh::{BorshDeserialize, BorshSerialize};
use escalier_algebra::{Monomials, System};
use escalier_journal::Step;
use escalier_linalg::Store;

use crate::basis::{Basis, PolynomialId};
use crate::interreduction::Interreduction;
use crate::monomial::{Monomial, Packing};
use crate::pairs::Pairs;
use crate::route::Route;
use crate::shortcuts::Shortcuts;
use crate::widening;

/// All of a run but its basis and its store.
#[derive(BorshSerialize, BorshDeserialize)]
pub(crate) struct State {
    pub pairs: Pairs,
    /// New elements that are not yet in the minimal basis, with the leads descending.
    pub unpaired: Vec<PolynomialId>,
    pub shortcuts: Shortcuts,
    pub rounds: u64,
    /// The degree of the last round, until that is saved.
    #[borsh(skip)]
    unsaved: Option<u64>,
}

impl State {
    pub fn new(system: &System, route: &Route) -> Self {
        let shortcuts = Shortcuts::new(system, route);
        Self { pairs: Pairs::default(), unpaired: Vec::new(), shortcuts, rounds: 0, unsaved: None }
    }

    pub fn end_round(&mut self, degree: u64, new: Vec<PolynomialId>) {
        (self.rounds, self.unsaved, self.unpaired) = (self.rounds + 1, Some(degree), new);
    }

    /// Frees the terms of the polynomials that no later matrix can have.
    pub fn free_unused<M>(&self, basis: &mut Basis<M>, ending: &mut Interreduction) {
        let (mut tails, mut supports) = (vec![false; basis.polynomials.len()], vec![false; basis.supports.len()]);
        let listed = basis.minimal.iter().chain(&self.unpaired).chain(&ending.targets).copied();
        for polynomial in listed.chain(self.pairs.polynomials()).map(|id| basis.polynomial(id)) {
            tails[polynomial.tail.index as usize] = true;
            supports[polynomial.support as usize] = true;
        }
        ending.store.retain(&tails);
        basis.supports.iter_mut().zip(supports).filter(|support| !support.1).for_each(|(list, _)| *list = Vec::new());
    }

    /// Saves the run, if it has got further since the last time.
    pub fn save<M: Monomial>(
        &mut self,
        step: &Step,
        packing: &Packing<M>,
        basis: &mut Basis<M>,
        ending: &mut Interreduction,
    ) {
        let Some(degree) = self.unsaved.take().filter(|_| step.is_kept()) else { return };
        self.free_unused(basis, ending);
        let (rounds, p, left) = (self.rounds, ending.characteristic, self.pairs.len());
        let unpacked = widening::unpack(packing, basis, None);
        let is_saved = step
            .save(&format!("round {rounds} modulo {p}, of degree {degree}, with {left} pairs left"), |out| {
                (&*self, &unpacked).serialize(out).and_then(|()| ending.store.save(out))
            });
        self.unsaved = (!is_saved).then_some(degree);
    }

    /// Takes the place of a saved run, if there is one, and returns its basis.
    pub fn resume(&mut self, step: &Step, store: &mut dyn Store) -> Option<(Monomials, Basis<u32>)> {
        let (mut saved, unpacked): (Self, _) = step.load(|input| {
            let saved = BorshDeserialize::deserialize_reader(input)?;
            store.load(input).map(|()| saved)
        })?;
        saved.shortcuts.driver = self.shortcuts.driver.take();
        *self = saved;
        Some(unpacked)
    }
}
