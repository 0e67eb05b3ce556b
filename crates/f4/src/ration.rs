//! How many pairs a matrix may take. There is no bound until the memory limit is met.

use std::fmt;

use crate::basis::Basis;
use crate::monomial::{Monomial, Packing};
use crate::pairs::Batch;

/// A matrix of so few pairs is nearly all reducers, so a smaller one would save little.
const FEWEST: usize = 16;

#[derive(Default)]
pub(crate) struct Ration {
    most: Option<usize>,
    /// The size of the batch under way.
    taken: usize,
    /// Whether the limit was met since the last batch that went through.
    is_cut: bool,
}

impl Ration {
    /// Splits off what a batch has too many of: the pairs with the largest lcms.
    pub fn take<M: Monomial>(&mut self, batch: &mut Batch, packing: &Packing<M>, basis: &Basis<M>) -> Option<Batch> {
        let most = self.most.unwrap_or(usize::MAX);
        self.taken = batch.len().min(most);
        (batch.len() > most).then(|| {
            let generators = batch.generators.split_off(most.min(batch.generators.len()));
            let lcm = |a, b| packing.key(&packing.lcm(basis.lead(a), basis.lead(b)));
            let count = most - batch.generators.len();
            if count < batch.pairs.len() {
                batch.pairs.select_nth_unstable_by(count, |a, b| lcm(a.0, a.1).as_ref().cmp(lcm(b.0, b.1).as_ref()));
            }
            Batch { pairs: batch.pairs.split_off(count), generators, is_due: batch.is_due }
        })
    }

    /// Notes that the batch went through. The next may be a little larger.
    pub fn served(&mut self) {
        *self = Self { most: self.most.map(|most| most.saturating_add(most / 8)), taken: 0, is_cut: false };
    }

    /// Halves the batch under way. Returns whether another try could do better, if only for what the last has freed.
    pub fn cut(&mut self) -> bool {
        let is_large = self.taken > FEWEST;
        if is_large {
            self.most = Some(self.taken / 2);
        }
        self.taken = 0;
        !std::mem::replace(&mut self.is_cut, true) || is_large
    }
}

impl fmt::Display for Ration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.most {
            Some(most) => write!(f, "at most {most} pairs at a time"),
            None => f.write_str("what is no longer needed is freed"),
        }
    }
}
