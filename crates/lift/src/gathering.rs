//! The images so far, and what has been lifted from them.

use std::sync::atomic::{AtomicUsize, Ordering};

use borsh::{BorshDeserialize, BorshSerialize};
use escalier_algebra::{Coefficients, Entry, Natural, System};
use escalier_watch::{Stop, Watch, parallel};

use crate::coefficients::{Lifter, Residues};
use crate::crt::Prefixes;
use crate::problem::Batch;

/// After this many polynomials have failed to lift, the rest wait for more primes.
const FAILURES: usize = 3;

#[derive(BorshSerialize, BorshDeserialize)]
pub(crate) struct Gathering {
    /// That of the lesson, where there is a use for it.
    pub fingerprint: u128,
    /// The terms of the lesson's result.
    expected: System,
    pub primes: Vec<u64>,
    #[borsh(skip)]
    crts: Prefixes,
    dissenters: usize,
    /// How many primes there must be for the next reconstruction.
    next_attempt: usize,
    residues: Vec<Residues>,
    lifted: Vec<Option<Entry>>,
    /// The limbs of the last denominator.
    hint: Vec<u64>,
}

impl Gathering {
    pub fn new(mut expected: System, fingerprint: u128) -> Self {
        expected.entries.iter_mut().for_each(|entry| entry.coefficients = Coefficients::Residues(Vec::new()));
        let count = expected.entries.len();
        Self {
            fingerprint,
            expected,
            primes: Vec::new(),
            crts: Prefixes::default(),
            dissenters: 0,
            next_attempt: 1,
            residues: vec![Residues::default(); count],
            lifted: vec![None; count],
            hint: vec![1],
        }
    }

    /// Which polynomials are not lifted yet.
    pub fn wanted(&self) -> Vec<bool> {
        self.lifted.iter().map(Option::is_none).collect()
    }

    /// How many polynomials are lifted, and how many there are.
    pub fn counts(&self) -> (usize, usize) {
        (self.lifted.iter().flatten().count(), self.lifted.len())
    }

    /// Whether the primes have voted the lesson down.
    pub fn is_outvoted(&self) -> bool {
        self.dissenters > self.primes.len() + 1
    }

    /// Whether it is time to [`reconstruct`](Self::reconstruct).
    pub fn is_ripe(&self) -> bool {
        self.primes.len() >= self.next_attempt
    }

    /// Adds a batch that has at least the polynomials that are wanted.
    pub fn add(&mut self, Batch { tried, wanted, images }: Batch) {
        // Another process may have drawn one of the same primes.
        if images.primes.iter().any(|p| self.primes.contains(p)) {
            return;
        }
        self.dissenters += tried - images.primes.len();
        self.primes.extend(images.primes);
        let indices = (0..wanted.len()).filter(|&index| wanted[index]);
        for (index, residues) in indices.zip(images.residues).filter(|(index, _)| self.lifted[*index].is_none()) {
            self.residues[index].0.push(residues);
        }
    }

    /// The result, once every polynomial is lifted.
    pub fn into_lifted(self) -> Option<System> {
        Some(System { characteristic: 0, entries: self.lifted.into_iter().collect::<Option<_>>()?, ..self.expected })
    }

    /// Lifts the polynomials in turn, as far as the primes reach, and frees their residues.
    pub fn reconstruct(&mut self, watch: &Watch) -> Result<(), Stop> {
        let (crt, failures) = (&*self.crts.update(&self.primes), AtomicUsize::new(0));
        let open: Vec<_> = (self.lifted.iter_mut().zip(&mut self.residues).zip(&self.expected.entries))
            .filter(|((lifted, _), _)| lifted.is_none())
            .collect();
        let steps = open.iter().map(|(_, expected)| 10 * self.primes.len() * (50 + expected.terms.len())).sum();
        let start = || Lifter::new(crt, Natural::from_limbs_asc(&self.hint));
        let hints = parallel::map_with(steps, open, start, |lifter, ((lifted, residues), expected)| {
            if failures.load(Ordering::Relaxed) >= FAILURES || watch.check().is_err() {
                return None;
            }
            let Some((terms, fractions)) = lifter.lift(&expected.terms, residues) else {
                failures.fetch_add(1, Ordering::Relaxed);
                return None;
            };
            *lifted = Some(Entry { terms, coefficients: Coefficients::Fractions(fractions.into()) });
            *residues = Residues::default();
            Some(lifter.hint.clone())
        });
        if let Some(hint) = hints.into_iter().flatten().next_back() {
            self.hint = hint.into_limbs_asc();
        }
        watch.check()?;
        // The primes grow by a share, so that the attempts stay few.
        self.next_attempt = self.primes.len() + self.primes.len() / 16 + 1;
        Ok(())
    }
}
