//! Brings many fractions with one denominator to lowest terms, without a large gcd for each.
//!
//! The denominator is split into powers of small primes and a *rough part*, which has no small prime factor. The small
//! primes are tested in each numerator by remainders modulo a word. For the rough part, one gcd with the product of all
//! numerators finds the only divisor that can cancel in any of them, and that divisor is usually small.
//! It also tends to be made of the same few primes in all polynomials, and those are treated like small ones.

use ahash::AHashMap;
use escalier_algebra::{Fractions, Modulus, Natural, Remainders, inverse_of_odd};
use escalier_simd::InstructionSet;
use malachite_base::num::arithmetic::traits::{DivExact, DivMod, Gcd};
use malachite_base::num::factorization::traits::Factor;
use malachite_base::num::logic::traits::SignificantBits;

use crate::lane_products::partial_products;
use crate::limbs::{self, Product};
use crate::prime_powers::Powers;

/// Gcds below this bound are factored, until so many of their primes are known.
const FACTORED_BELOW: u64 = 1 << 32;
const MOST_KNOWN_PRIMES: usize = 16;

/// A denominator, as a power of two, powers of small primes, and a rough part.
pub(crate) struct Denominator {
    pub value: Natural,
    pub rough: Natural,
    twos: u64,
    powers: Powers,
}

impl Denominator {
    pub fn new(value: Natural) -> Self {
        let mut rough = value.to_limbs_asc();
        let twos = limbs::remove_twos(&mut rough, u64::MAX);
        let powers = Powers::of_small_primes(&mut rough);
        Self { value, rough: Natural::from_owned_limbs_asc(rough), twos, powers }
    }

    /// This denominator with its rough part replaced by `rough`.
    pub fn with_rough(&self, rough: Natural) -> Self {
        Self {
            value: (&self.value).div_exact(&self.rough) * &rough,
            rough,
            twos: self.twos,
            powers: self.powers.clone(),
        }
    }

    pub fn without_rough(&self) -> Self {
        self.with_rough(1u32.into())
    }

    /// Finds a smaller denominator for the fraction `numerator / self`, by cancelling part of the rough part. The new
    /// denominator is still a multiple of `least`, which must divide `self`.
    ///
    /// Returns it with an upper bound on the bit length of the new numerator. A common factor that fits in one word is
    /// not cancelled, since it saves too little to be worth a change of denominator.
    pub fn for_numerator(&self, numerator: &[u64], least: &Self) -> (Self, u64) {
        let numerator = Natural::from_limbs_asc(numerator);
        let removable = (&self.rough).div_exact(&least.rough);
        let cancelled =
            Some(removable).filter(|removable| removable.limb_count() > 1).map(|removable| removable.gcd(&numerator));
        let cancelled = cancelled.filter(|cancelled| cancelled.limb_count() > 1).unwrap_or(1u32.into());
        let bits = (numerator.significant_bits() + 1).saturating_sub(cancelled.significant_bits());
        (self.with_rough((&self.rough).div_exact(cancelled)), bits)
    }
}

/// A list of nonzero integers, whose limbs are stored one after another in one vector.
#[derive(Default)]
pub(crate) struct Numerators {
    limbs: Vec<u64>,
    /// For each integer, the index at which its limbs end, and whether it is negative.
    ends: Vec<(usize, bool)>,
    /// Primes of rough parts that have cancelled in earlier lists.
    known_primes: Vec<u64>,
}

impl Numerators {
    pub fn clear(&mut self) {
        self.limbs.clear();
        self.ends.clear();
    }

    pub fn push(&mut self, is_negative: bool, magnitude: &[u64]) {
        self.limbs.extend_from_slice(magnitude);
        self.ends.push((self.limbs.len(), is_negative));
    }

    fn iter(&self) -> impl Iterator<Item = (bool, &[u64])> {
        self.ends
            .iter()
            .scan(0, |start, &(end, is_negative)| Some((is_negative, &self.limbs[std::mem::replace(start, end)..end])))
    }

    /// The gcd of `odd` and the product of all the numerators. The gcd of `odd` and any one numerator divides it.
    fn shared_part(&self, odd: &Natural) -> Natural {
        if *odd == 1u32 {
            return odd.clone();
        }
        let all: Vec<_> = self.iter().map(|(_, n)| n).collect();
        // The SIMD version leaves one partial product for each lane still to be multiplied, so it pays only for many
        // long numbers.
        let set = InstructionSet::chosen().ok().filter(|_| all.len() > 12 && odd.limb_count() > 4);
        let parts = set.and_then(|set| partial_products(set, odd.as_limbs_asc(), &all));
        let numerators = parts.as_ref().map_or(all, |parts| parts.iter().map(Vec::as_slice).collect()).into_iter();
        // Past this size the subquadratic product wins.
        if odd.limb_count() > 100 {
            return numerators
                .fold(Natural::from(1u32), |product, n| product * Natural::from_limbs_asc(n) % odd)
                .gcd(odd);
        }
        let mut product = Product::new(odd.as_limbs_asc());
        numerators.for_each(|n| product.multiply(n));
        Natural::from_owned_limbs_asc(product.limbs).gcd(odd)
    }

    /// Appends each numerator over `denominator` to `fractions`, in lowest terms, and empties the list.
    pub fn drain_over(&mut self, denominator: &Denominator, fractions: &mut Fractions) {
        let Some(longest) = self.iter().map(|(_, n)| n.len()).max() else { return };
        let mut shared = self.shared_part(&denominator.rough).into_limbs_asc();
        let mut powers = denominator.powers.clone();
        if shared != [1] {
            self.known_primes.iter().for_each(|&p| powers.take_from(&mut shared, p));
        }
        let tables = powers.tables(longest);
        let mut rough = Rough::new(Natural::from_owned_limbs_asc(shared), longest);
        let mut known = AHashMap::<[u64; 4], u32>::new();
        let mut n = Vec::new();
        let mut d = Vec::new();
        let mut words = Vec::new();
        for (is_negative, numerator) in self.iter() {
            n.clear();
            n.extend_from_slice(numerator);
            words.clear();
            let twos = limbs::remove_twos(&mut n, denominator.twos);
            let factor = rough.cancel(&mut n);
            powers.cancel(&mut n, &tables, &mut words);
            let mut add = || {
                d.clear();
                match factor {
                    0 => d.extend_from_slice(denominator.value.as_limbs_asc()),
                    _ => d.extend((&denominator.value).div_exact(&rough.factors[factor as usize]).limbs()),
                }
                limbs::remove_twos(&mut d, twos);
                words.iter().for_each(|&word| limbs::divide_exactly(&mut d, word, inverse_of_odd(word)));
                fractions.add_denominator(&d)
            };
            // Reduced denominators are cached by the factors that were cancelled. One that lost more than two words of
            // small primes rarely recurs, and is not cached.
            let word = |index: usize| words.get(index).copied().unwrap_or(1);
            let index = if words.len() > 2 {
                add()
            } else {
                *known.entry([twos, factor, word(0), word(1)]).or_insert_with(add)
            };
            fractions.push(is_negative, &n, index);
        }
        self.learn_primes(&rough.factors[1..]);
        self.clear();
    }

    fn learn_primes(&mut self, gcds: &[Natural]) {
        for gcd in gcds.iter().filter_map(|gcd| u64::try_from(gcd).ok()).filter(|&gcd| gcd < FACTORED_BELOW) {
            for (p, _) in gcd.factor() {
                if self.known_primes.len() < MOST_KNOWN_PRIMES && !self.known_primes.contains(&p) {
                    self.known_primes.push(p);
                }
            }
        }
    }
}

/// Cancels numerators against `shared`, the divisor of the rough part that [`Numerators::shared_part`] found.
struct Rough {
    shared: Natural,
    table: Option<Remainders>,
    /// The distinct gcds so far, the first of which is 1.
    factors: Vec<Natural>,
    indices: AHashMap<Natural, u64>,
}

impl Rough {
    fn new(shared: Natural, longest: usize) -> Self {
        let table = u64::try_from(&shared)
            .ok()
            .filter(|&word| word > 1)
            .map(|word| Remainders::new(Modulus::new(word), longest));
        Self { shared, table, factors: vec![1u32.into()], indices: AHashMap::new() }
    }

    /// Divides `n` by its gcd with the shared part, and returns the index of that gcd.
    #[inline]
    fn cancel(&mut self, n: &mut Vec<u64>) -> u64 {
        let factor = if let Some(table) = &self.table {
            let factor = table.of(n).gcd(table.modulus.p());
            if factor == 1 {
                return 0;
            }
            limbs::divide_exactly(n, factor, inverse_of_odd(factor));
            Natural::from(factor)
        } else if self.shared == 1u32 {
            return 0;
        } else {
            let whole = Natural::from_limbs_asc(n);
            let (quotient, remainder) = (&whole).div_mod(&self.shared);
            let factor = remainder.gcd(&self.shared);
            *n = if factor == self.shared { quotient } else { whole.div_exact(&factor) }.into_limbs_asc();
            factor
        };
        if factor == 1u32 {
            return 0;
        }
        *self.indices.entry(factor).or_insert_with_key(|factor| {
            self.factors.push(factor.clone());
            self.factors.len() as u64 - 1
        })
    }
}

#[cfg(test)]
mod tests {
    use escalier_algebra::Rational;
    use malachite_base::num::arithmetic::traits::Pow;
    use rand::prelude::*;

    use super::*;

    #[test]
    fn fractions_agree_with_a_gcd_for_each() {
        let mut rng = SmallRng::seed_from_u64(3);
        let primes = [2, 3, 5, 7, 2039, 2053, 65537, (1 << 61) - 1, u64::MAX - 58];
        let mut numerators = Numerators::default();
        for case in 0..300 {
            let mut draw = || -> Natural {
                let power = |&p| Natural::from(p).pow(rng.random_range(0..2) * rng.random_range(0..1 << (case % 9)));
                primes[..2 + case % 8].iter().map(power).product()
            };
            let denominator = Denominator::new(draw());
            let values: Vec<_> = (1..8 + case as u32 % 13).map(|i| draw() * Natural::from(i)).collect();
            values.iter().for_each(|n| numerators.push(case % 2 == 0, n.as_limbs_asc()));
            let expected =
                values.iter().map(|n| Rational::from_sign_and_naturals_ref(case % 2 == 1, n, &denominator.value));
            let mut fractions = Fractions::default();
            numerators.drain_over(&denominator, &mut fractions);
            assert_eq!(fractions, expected.collect(), "case {case}");
        }
        assert!(numerators.known_primes.contains(&65537));
    }
}
