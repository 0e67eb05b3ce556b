//! Random primes. Inputs exist on which any fixed list is unlucky.

use ahash::AHashSet;
use escalier_algebra::PrimeField;
use rand::prelude::*;

/// A source of distinct primes.
pub struct Primes {
    rng: StdRng,
    /// Taken first, from the end.
    chosen: Vec<u64>,
    used: AHashSet<u64>,
}

impl Primes {
    /// Random primes.
    pub fn new(seed: u64) -> Self {
        Self::starting_with(&[], seed)
    }

    /// These primes, whatever size is asked for, and then random ones.
    pub fn starting_with(chosen: &[u64], seed: u64) -> Self {
        let used = chosen.iter().copied().collect();
        Self { rng: StdRng::seed_from_u64(seed), chosen: chosen.iter().rev().copied().collect(), used }
    }

    /// Goes on after an earlier run that had the same seed, and that got as far as these primes.
    pub fn resume(&mut self, used: &[u64]) {
        self.used.extend(used);
        self.rng = StdRng::seed_from_u64(self.rng.random::<u64>() ^ escalier_journal::digest(&used) as u64);
    }

    /// A new prime, uniform among those of this many bits.
    pub fn draw(&mut self, bits: u32) -> PrimeField {
        if let Some(p) = self.chosen.pop() {
            return PrimeField::of_prime(p);
        }
        loop {
            let p = self.rng.random_range(1 << (bits - 1)..1 << bits) | 1;
            if let Some(field) = PrimeField::new(p).filter(|_| self.used.insert(p)) {
                return field;
            }
        }
    }
}
