//! The state of an F4 run between two rounds.

use borsh::{BorshDeserialize, BorshSerialize};
use escalier_algebra::{Strategy, System};
use escalier_linalg::Store;
use escalier_runtime::{Context, MatrixSize, Stop};

use crate::basis::{Basis, PolynomialId};
use crate::criteria;
use crate::monomial::{Monomial, Packing};
use crate::pairs::{Pairs, Selection};
use crate::request::Start;
use crate::shortcuts::{Rows, Shortcuts};

/// With the basis and the store, this is all that a run needs to go on.
#[derive(BorshSerialize, BorshDeserialize)]
pub(crate) struct State {
    pub pairs: Pairs,
    /// The elements that have no pairs yet, by ascending index. Those of the last round join the minimal basis in the
    /// next update, and the others are there already.
    pub unpaired: Vec<PolynomialId>,
    pub shortcuts: Shortcuts,
    /// The number of matrices so far.
    pub rounds: u64,
    /// The polynomials whose normal forms are wanted. They come with the input, and so are not saved.
    #[borsh(skip)]
    pub targets: Vec<PolynomialId>,
    /// The degree of the last round, or `None` if there has been no round since the last save.
    #[borsh(skip)]
    pub unsaved: Option<u64>,
}

impl State {
    pub fn new(system: &System, start: &Start) -> Self {
        let shortcuts = Shortcuts::new(system, start);
        Self { pairs: Pairs::default(), unpaired: Vec::new(), shortcuts, rounds: 0, targets: Vec::new(), unsaved: None }
    }

    /// Records a finished round, and postpones its pairs if some rows are still open.
    pub fn end_round<M: Monomial>(
        &mut self,
        packing: &Packing<M>,
        basis: &Basis<M>,
        selection: Selection,
        rows: &Rows<M>,
        size: MatrixSize,
        new: Vec<PolynomialId>,
    ) {
        let degrees: Vec<_> = new.iter().map(|&id| (id, packing.degree(basis.lead(id)))).collect();
        self.shortcuts.record(&selection, &degrees, size, rows);
        self.rounds += 1;
        self.unsaved = Some(selection.degree);
        if !rows.are_settled_by(new.len()) {
            self.pairs.postpone(selection);
        }
        self.unpaired.extend(new);
    }

    /// Adds the last round's elements to the minimal basis, and queues the pairs that are due.
    pub fn update<M: Monomial>(
        &mut self,
        packing: &Packing<M>,
        basis: &mut Basis<M>,
        strategy: Strategy,
        context: &Context,
    ) -> Result<(), Stop> {
        if self.unpaired.is_empty() {
            return Ok(());
        }
        let waited = self.unpaired.partition_point(|id| basis.minimal.binary_search(id).is_ok());
        basis.minimal.retain(|id| self.unpaired.binary_search(id).is_err());
        let is_unit = |id: &&PolynomialId| basis.lead(**id).is_one() && packing.monoid.rank().is_none();
        if let Some(&unit) = self.unpaired.last().filter(is_unit) {
            basis.minimal = vec![unit];
            self.pairs = Pairs::default();
        } else if criteria::omits_redundant(packing, strategy) {
            criteria::drop_redundant(packing, basis, &mut self.unpaired, waited, &mut self.pairs);
            let result = self.pair_those_due(packing, basis, context);
            basis.minimal.extend(&self.unpaired);
            basis.minimal.sort();
            return result;
        } else {
            criteria::update(packing, basis, &self.unpaired, &mut self.pairs, strategy, context)?;
        }
        self.unpaired.clear();
        Ok(())
    }

    /// The pairs of an element have a higher degree than its lead, so they are not sought while pairs of that degree or
    /// less are waiting. After a fall, most such elements are redundant by then, and never need them.
    fn pair_those_due<M: Monomial>(
        &mut self,
        packing: &Packing<M>,
        basis: &mut Basis<M>,
        context: &Context,
    ) -> Result<(), Stop> {
        while let Some(least) = self.unpaired.iter().map(|&id| packing.degree(basis.lead(id))).min()
            && self.pairs.least_degree().is_none_or(|degree| degree > least)
        {
            let is_due = |basis: &Basis<M>, id| packing.degree(basis.lead(id)) == least;
            let due: Vec<_> = self.unpaired.iter().copied().filter(|&id| is_due(basis, id)).collect();
            criteria::update(packing, basis, &due, &mut self.pairs, Strategy::Normal, context)?;
            self.unpaired.retain(|&id| !is_due(basis, id));
        }
        Ok(())
    }

    /// The polynomials that a later round may need, with repetitions.
    pub fn polynomials_in_use<'a, M>(&'a self, basis: &'a Basis<M>) -> impl Iterator<Item = PolynomialId> {
        basis.minimal.iter().chain(&self.unpaired).copied().chain(self.pairs.polynomials())
    }

    /// Frees the terms of the polynomials that no later matrix can have.
    pub fn free_unused<M>(&self, basis: &mut Basis<M>, store: &mut dyn Store) {
        let mut tails = vec![false; basis.polynomials.len()];
        let mut supports = vec![false; basis.supports.len()];
        for id in self.polynomials_in_use(basis).chain(self.targets.iter().copied()) {
            let polynomial = basis.polynomial(id);
            tails[polynomial.tail.index as usize] = true;
            supports[polynomial.support as usize] = true;
        }
        store.retain(&tails);
        basis.supports.iter_mut().zip(supports).filter(|support| !support.1).for_each(|(list, _)| *list = Vec::new());
    }
}
