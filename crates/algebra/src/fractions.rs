//! Many rational numbers in a few allocations.

use std::io;

use ahash::AHashMap;
use borsh::{BorshDeserialize, BorshSerialize};
use malachite_base::num::arithmetic::traits::{DivisibleBy, Lcm};

use crate::{Natural, PrimeField, Rational, Remainders};

/// A list of fractions in lowest terms. The coefficients of a polynomial often have few distinct denominators, so
/// they may share them.
#[derive(Clone, Debug, Default, BorshSerialize, BorshDeserialize)]
pub struct Fractions {
    limbs: Vec<u64>,
    fractions: Vec<Fraction>,
    denominators: Denominators,
}

/// The limbs of some numbers, end to end.
#[derive(Clone, Debug, Default)]
struct Denominators {
    limbs: Vec<u64>,
    ends: Vec<usize>,
}

impl Denominators {
    #[inline]
    fn get(&self, index: usize) -> &[u64] {
        &self.limbs[index.checked_sub(1).map_or(0, |previous| self.ends[previous])..self.ends[index]]
    }

    fn iter(&self) -> impl ExactSizeIterator<Item = &[u64]> + Clone {
        (0..self.ends.len()).map(|index| self.get(index))
    }

    fn push(&mut self, limbs: &[u64]) {
        self.limbs.extend_from_slice(limbs);
        self.ends.push(self.limbs.len());
    }
}

impl BorshSerialize for Denominators {
    fn serialize<W: io::Write>(&self, out: &mut W) -> io::Result<()> {
        self.iter().collect::<Vec<_>>().serialize(out)
    }
}

impl BorshDeserialize for Denominators {
    fn deserialize_reader<R: io::Read>(input: &mut R) -> io::Result<Self> {
        let mut denominators = Self::default();
        Vec::<Vec<u64>>::deserialize_reader(input)?.iter().for_each(|limbs| denominators.push(limbs));
        Ok(denominators)
    }
}

#[derive(Clone, Copy, Debug, BorshSerialize, BorshDeserialize)]
struct Fraction {
    /// Where the numerator ends in `limbs`.
    end: usize,
    denominator: u32,
    negative: bool,
}

impl Fractions {
    /// Registers a denominator, and returns its index. Its limbs ascend and end with no zero.
    pub fn add_denominator(&mut self, limbs: &[u64]) -> u32 {
        self.denominators.push(limbs);
        (self.denominators.ends.len() - 1) as u32
    }

    /// Appends a fraction. The limbs of `numerator` ascend and end with no zero, and it is prime to its denominator.
    pub fn push(&mut self, negative: bool, numerator: &[u64], denominator: u32) {
        debug_assert!(numerator.last() != Some(&0));
        self.limbs.extend_from_slice(numerator);
        self.fractions.push(Fraction { end: self.limbs.len(), denominator, negative });
    }

    /// Frees the spare capacity.
    pub fn shrink_to_fit(&mut self) {
        self.limbs.shrink_to_fit();
        self.fractions.shrink_to_fit();
        self.denominators.limbs.shrink_to_fit();
        self.denominators.ends.shrink_to_fit();
    }

    /// An estimate of the memory that the fractions take, in bytes.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.limbs[..]) + size_of_val(&self.fractions[..]) + size_of_val(&self.denominators.limbs[..])
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.fractions.len()
    }

    /// The limbs of the denominators.
    pub fn denominators(&self) -> impl ExactSizeIterator<Item = &[u64]> + Clone {
        self.denominators.iter()
    }

    /// The limbs of the denominator with this index.
    #[inline]
    pub fn denominator(&self, index: usize) -> &[u64] {
        self.denominators.get(index)
    }

    /// The least common multiple of the denominators.
    pub fn common_denominator(&self) -> Natural {
        let mut denominators: Vec<_> = self.denominators().map(Natural::from_limbs_asc).collect();
        denominators.sort_unstable();
        denominators
            .into_iter()
            .rfold(1u32.into(), |lcm: Natural, d| if (&lcm).divisible_by(&d) { lcm } else { lcm.lcm(d) })
    }

    /// Whether a fraction is negative, the limbs of its numerator, and the index of its denominator.
    pub fn parts(&self, index: usize) -> (bool, &[u64], usize) {
        let start = index.checked_sub(1).map_or(0, |previous| self.fractions[previous].end);
        let Fraction { end, denominator, negative } = self.fractions[index];
        (negative, &self.limbs[start..end], denominator as usize)
    }

    /// One of the fractions.
    pub fn get(&self, index: usize) -> Rational {
        let (negative, numerator, denominator) = self.parts(index);
        let [numerator, denominator] = [numerator, self.denominator(denominator)].map(Natural::from_limbs_asc);
        Rational::from_sign_and_naturals(!negative, numerator, denominator)
    }

    /// The fractions at these indices. With `None` in the place of an index, the fraction is 0.
    pub fn select(&self, indices: impl Iterator<Item: Into<Option<usize>>>) -> Self {
        let mut selected = Self::default();
        let count = self.denominators().len();
        let mut known = vec![None; count + 1];
        for index in indices {
            let (negative, numerator, old) = index.into().map_or((false, &[][..], count), |index| self.parts(index));
            let denominator = || if old < count { self.denominator(old) } else { &[1] };
            let new = *known[old].get_or_insert_with(|| selected.add_denominator(denominator()));
            selected.push(negative, numerator, new);
        }
        selected
    }

    /// The images of the fractions in a prime field, unless a denominator vanishes.
    pub fn images(&self, field: &PrimeField) -> Option<Vec<u64>> {
        let numerators = (0..self.fractions.len()).map(|index| self.parts(index).1.len());
        let longest = numerators.chain(self.denominators().map(<[u64]>::len)).max();
        let modulus = field.modulus();
        let table = Remainders::new(field.modulus(), longest.unwrap_or(0));
        let mut inverses: Vec<_> = self.denominators().map(|d| table.of(d)).collect();
        if inverses.contains(&0) {
            return None;
        }
        modulus.inv_all(&mut inverses);
        let image = |index| {
            let (negative, numerator, denominator) = self.parts(index);
            let magnitude = modulus.mul(table.of(numerator), inverses[denominator]);
            std::hint::select_unpredictable(negative, modulus.neg(magnitude), magnitude)
        };
        Some((0..self.fractions.len()).map(image).collect())
    }

    fn value(&self, index: usize) -> (bool, &[u64], &[u64]) {
        let (negative, numerator, denominator) = self.parts(index);
        (negative, numerator, self.denominator(denominator))
    }
}

impl PartialEq for Fractions {
    fn eq(&self, other: &Self) -> bool {
        self.fractions.len() == other.fractions.len()
            && (0..self.fractions.len()).all(|i| self.value(i) == other.value(i))
    }
}

impl Eq for Fractions {}

impl FromIterator<Rational> for Fractions {
    fn from_iter<I: IntoIterator<Item = Rational>>(rationals: I) -> Self {
        let mut fractions = Self::default();
        let mut known = AHashMap::new();
        for rational in rationals {
            let negative = rational < 0u32;
            let (numerator, denominator) = rational.into_numerator_and_denominator();
            let index = *known.entry(denominator).or_insert_with_key(|d| fractions.add_denominator(d.as_limbs_asc()));
            fractions.push(negative, numerator.as_limbs_asc(), index);
        }
        fractions
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Arithmetic;

    #[test]
    fn fractions_read_back_and_share_denominators() {
        let rationals = [Rational::from_signeds(-1, 3), Rational::from(5) << 200u32, Rational::from_signeds(2, 3)];
        let fractions: Fractions = rationals.iter().cloned().collect();
        assert_eq!(fractions.denominators().len(), 2);
        assert_eq!([0, 1, 2].map(|i| fractions.get(i)), rationals);
        let field = PrimeField::of_prime(101);
        assert_eq!(fractions.images(&field), rationals.iter().map(|q| field.image(q)).collect());
        assert_eq!(fractions.images(&PrimeField::of_prime(3)), None);
    }
}
