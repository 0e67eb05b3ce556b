//! The pair set: the pairs and the input polynomials that wait to be reduced, grouped by degree.

use std::collections::BTreeMap;

use borsh::{BorshDeserialize, BorshSerialize};
use escalier_runtime::parallel;

use crate::basis::{Basis, PolynomialId};
use crate::monomial::{Monomial, Packing};

/// Two polynomials whose S-polynomial must reduce to zero. The second is the one whose update found the pair.
#[derive(Clone, Copy, Debug, BorshSerialize, BorshDeserialize)]
pub(crate) struct Pair(pub PolynomialId, pub PolynomialId);

/// Some pairs and generators that are to be reduced together.
#[derive(Clone, Debug, Default, BorshSerialize, BorshDeserialize)]
pub(crate) struct Batch {
    pub pairs: Vec<Pair>,
    /// Input polynomials, which join the basis only through a matrix.
    pub generators: Vec<PolynomialId>,
    /// Whether the batch was postponed before (see `shortcuts.rs`), so that all its rows must now be reduced.
    pub was_postponed: bool,
}

impl Batch {
    pub fn len(&self) -> usize {
        self.pairs.len() + self.generators.len()
    }

    pub fn append(&mut self, mut other: Self) {
        self.pairs.append(&mut other.pairs);
        self.generators.append(&mut other.generators);
        self.was_postponed |= other.was_postponed;
    }

    /// Keeps at most `most` items, the generators first and then the pairs with the least lcms. Returns the rest.
    pub fn split_off<M: Monomial>(&mut self, most: usize, packing: &Packing<M>, basis: &Basis<M>) -> Self {
        let generators = self.generators.split_off(most.min(self.generators.len()));
        let count = (most - self.generators.len()).min(self.pairs.len());
        if count < self.pairs.len() {
            let lcm = |pair: &Pair| packing.key(&packing.lcm(basis.lead(pair.0), basis.lead(pair.1)));
            let mut keyed = parallel::map(50 * self.pairs.len(), &self.pairs, |pair| (lcm(pair), *pair));
            keyed.select_nth_unstable_by(count, |a, b| a.0.as_ref().cmp(b.0.as_ref()));
            self.pairs = keyed.into_iter().map(|(_, pair)| pair).collect();
        }
        Self { pairs: self.pairs.split_off(count), generators, was_postponed: self.was_postponed }
    }
}

/// The batch of one round, and its degree.
#[derive(Clone, Debug, BorshSerialize, BorshDeserialize)]
pub(crate) struct Selection {
    pub degree: u64,
    pub batch: Batch,
}

/// The waiting batches. The degree of a pair is that of its lcm under the normal strategy, and otherwise its sugar.
#[derive(Debug, Default, BorshSerialize, BorshDeserialize)]
pub(crate) struct Pairs {
    batches: BTreeMap<u64, Batch>,
    /// Batches of which only some rows were reduced, and their highest degree.
    postponed: Option<Selection>,
    /// Whether those may wait no longer. It is set before each selection.
    #[borsh(skip)]
    pub are_postponed_due: bool,
}

impl Pairs {
    pub fn len(&self) -> usize {
        self.all().map(Batch::len).sum()
    }

    /// The polynomials that occur in a waiting pair or wait as generators, with repetitions.
    pub fn polynomials(&self) -> impl Iterator<Item = PolynomialId> {
        self.all()
            .flat_map(|batch| batch.pairs.iter().flat_map(|pair| [pair.0, pair.1]).chain(batch.generators.clone()))
    }

    /// Every batch, with its degree.
    pub fn batches(&self) -> impl Iterator<Item = (u64, &Batch)> {
        let postponed = self.postponed.iter().map(|all| (all.degree, &all.batch));
        self.batches.iter().map(|(degree, batch)| (*degree, batch)).chain(postponed)
    }

    fn all(&self) -> impl Iterator<Item = &Batch> {
        self.batches().map(|(_, batch)| batch)
    }

    /// The lowest degree under which a batch waits that was not postponed.
    pub fn least_degree(&self) -> Option<u64> {
        self.batches.keys().next().copied()
    }

    /// The batch of a degree, to add to.
    pub fn at(&mut self, degree: u64) -> &mut Batch {
        self.batches.entry(degree).or_default()
    }

    /// Takes the next batch: all that waits under the lowest degree. Batches that a shortcut has postponed come first
    /// if they are due, and otherwise last.
    pub fn take_next(&mut self) -> Option<Selection> {
        if self.postponed.is_some() && (self.are_postponed_due || self.batches.is_empty()) {
            return self.postponed.take();
        }
        self.batches.pop_first().map(|(degree, batch)| Selection { degree, batch })
    }

    /// Returns a batch to the pair set, unless it is empty.
    pub fn put_back(&mut self, degree: u64, batch: Batch) {
        if batch.len() > 0 {
            self.at(degree).append(batch);
        }
    }

    /// Drops all that waits under a higher degree than this.
    pub fn discard_above(&mut self, degree: u64) {
        self.batches.retain(|&own, _| own <= degree);
    }

    /// Sets aside a batch of which some rows have not been reduced yet.
    pub fn postpone(&mut self, Selection { degree, batch }: Selection) {
        let all = self
            .postponed
            .get_or_insert_with(|| Selection { degree, batch: Batch { was_postponed: true, ..Batch::default() } });
        all.degree = all.degree.max(degree);
        all.batch.append(batch);
    }
}
