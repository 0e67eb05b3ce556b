//! The powers of some odd primes in a denominator, which are cancelled in numerators by remainders modulo a word.

use std::sync::LazyLock;

use escalier_algebra::{Modulus, Remainders, inverse_of_odd};
use malachite_base::num::factorization::traits::Primes;

use crate::limbs;

/// Primes below this bound count as small. In most polynomials such a prime divides some numerator by chance, so the
/// gcd with the product would not rule it out.
const SMALL_PRIMES_BELOW: u64 = 1 << 11;

/// One remainder reveals a power of a prime of up to this many bits.
const WINDOW_BITS: u32 = 32;

#[derive(Clone, Copy)]
struct SmallPrime {
    p: u64,
    /// The inverse of `p` modulo 2^64.
    inverse: u64,
    /// `p` divides a word exactly if their wrapping product `word * inverse` is at most this. The product is then the
    /// quotient.
    largest_quotient: u64,
}

impl SmallPrime {
    fn new(p: u64) -> Self {
        Self { p, inverse: inverse_of_odd(p), largest_quotient: u64::MAX / p }
    }

    fn divide(&self, word: u64) -> Option<u64> {
        Some(word.wrapping_mul(self.inverse)).filter(|&quotient| quotient <= self.largest_quotient)
    }
}

/// Appends an item to the last run, or starts a new run if the product of the sizes would overflow a word. A *run* is a
/// list of items with the product of their sizes, so that one remainder modulo the product serves all of them.
fn push_to_runs<T>(runs: &mut Vec<(u64, Vec<T>)>, size: u64, item: T) {
    match runs.last_mut().filter(|run| run.0.checked_mul(size).is_some()) {
        Some((product, items)) => {
            *product *= size;
            items.push(item);
        }
        None => runs.push((size, vec![item])),
    }
}

/// The odd small primes, in runs whose product is a word.
static SMALL_PRIMES: LazyLock<Vec<(u64, Vec<SmallPrime>)>> = LazyLock::new(|| {
    let mut runs: Vec<(u64, Vec<_>)> = Vec::new();
    for p in u64::primes_less_than(&SMALL_PRIMES_BELOW).skip(1) {
        push_to_runs(&mut runs, p, SmallPrime::new(p));
    }
    runs
});

/// The power `p^exponent` of a small prime in the denominator. Numerators are reduced modulo `p^window`, so one
/// remainder reveals up to `window` factors `p`.
#[derive(Clone)]
struct Power {
    prime: SmallPrime,
    exponent: u32,
    window: u32,
}

/// Powers of distinct primes, in runs for which the product of the `p^window` fits in a word.
#[derive(Clone, Default)]
pub(crate) struct Powers(Vec<(u64, Vec<Power>)>);

fn remainder(n: &[u64], d: u64) -> u64 {
    n.iter().rfold(0, |r, &limb| ((u128::from(r) << 64 | u128::from(limb)) % u128::from(d)) as u64)
}

impl Powers {
    /// Takes the odd small primes out of a number.
    pub fn of_small_primes(n: &mut Vec<u64>) -> Self {
        let mut powers = Self::default();
        for (product, primes) in SMALL_PRIMES.iter() {
            let residue = remainder(n, *product);
            primes
                .iter()
                .filter(|prime| prime.divide(residue).is_some())
                .for_each(|prime| powers.take_from(n, prime.p));
        }
        powers
    }

    /// Takes the power of a further odd prime out of a number.
    pub fn take_from(&mut self, n: &mut Vec<u64>, p: u64) {
        let (prime, most) = (SmallPrime::new(p), u64::MAX.ilog(p));
        let mut exponent = 0;
        loop {
            let quotients = std::iter::successors(prime.divide(remainder(n, p.pow(most))), |&r| prime.divide(r));
            let found = quotients.take(most as usize).count() as u32;
            limbs::divide_exactly(n, p.pow(found), inverse_of_odd(p.pow(found)));
            exponent += found;
            if found < most {
                break;
            }
        }
        if exponent > 0 {
            let window = exponent.min((1u64 << WINDOW_BITS).ilog(p).max(1));
            push_to_runs(&mut self.0, p.pow(window), Power { prime, exponent, window });
        }
    }

    /// The tables with which to [`cancel`](Self::cancel) in numbers of up to so many limbs.
    pub fn tables(&self, limbs: usize) -> Vec<Remainders> {
        self.0.iter().map(|run| Remainders::new(Modulus::new(run.0), limbs)).collect()
    }

    /// Divides `n` by its gcd with the product of the powers, and records that gcd in `factors` as a product of words.
    #[inline]
    pub fn cancel(&self, n: &mut Vec<u64>, tables: &[Remainders], factors: &mut Vec<u64>) {
        self.0.iter().zip(tables).for_each(|(run, table)| cancel_run(n, &run.1, table, factors));
    }
}

/// [`Powers::cancel`] for one run. `table` takes remainders modulo the product of the `p^window`.
#[inline]
fn cancel_run(n: &mut Vec<u64>, powers: &[Power], table: &Remainders, factors: &mut Vec<u64>) {
    // A word has at most 15 distinct odd prime factors, so no run is longer.
    let mut found = [0; 15];
    loop {
        let residue = table.of(n);
        let mut factor = 1u64;
        let mut inverse = 1u64;
        let mut has_more = false;
        for (power, found) in powers.iter().zip(&mut found) {
            let mut rest = residue;
            let limit = power.exponent.min(*found + power.window);
            while *found < limit
                && let Some(quotient) = power.prime.divide(rest)
            {
                rest = quotient;
                factor *= power.prime.p;
                inverse = inverse.wrapping_mul(power.prime.inverse);
                *found += 1;
            }
            has_more |= *found == limit && limit < power.exponent;
        }
        if factor > 1 {
            limbs::divide_exactly(n, factor, inverse);
            match factors.last_mut().filter(|last| last.checked_mul(factor).is_some()) {
                Some(last) => *last *= factor,
                None => factors.push(factor),
            }
        }
        if !has_more {
            return;
        }
    }
}
