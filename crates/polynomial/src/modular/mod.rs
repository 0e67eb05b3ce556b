//! Dense polynomials in one variable modulo a prime.

mod division;
mod factors;
mod recurrence;
#[cfg(test)]
mod tests;

use escalier_algebra::{Integer, Modulus, Remainders};

pub use self::recurrence::Recurrence;
use crate::integer;

/// From this length of both factors on, a product through the integers is quicker than the schoolbook one.
const FAST_PRODUCT: usize = 256;

/// From this length on, evaluation by dot products is quicker than Horner's rule, where each product waits for the
/// last.
const BLOCKED_VALUE: usize = 16;

/// The ring `F_p[x]`. A polynomial is its list of coefficients from the constant up. Results have no trailing zeros.
#[derive(Clone, Copy, Debug)]
pub struct Univariate(pub Modulus);

fn trimmed(mut f: Vec<u64>) -> Vec<u64> {
    f.truncate(f.iter().rposition(|&c| c != 0).map_or(0, |top| top + 1));
    f
}

impl Univariate {
    /// The length from which a fast method pays. Below 2^31 the schoolbook methods run in vector registers.
    fn threshold(self, length: usize) -> usize {
        if self.0.p() >> 31 == 0 { 12 * length } else { length }
    }

    /// `f * g`.
    pub fn mul(self, f: &[u64], g: &[u64]) -> Vec<u64> {
        if f.len().min(g.len()) < self.threshold(FAST_PRODUCT) {
            return self.schoolbook_mul(f, g);
        }
        let [f, g] = [f, g].map(|factor| factor.iter().map(|&c| Integer::from(c)).collect());
        self.image(&integer::mul(f, g))
    }

    /// The image of a polynomial over the integers.
    pub fn image(self, f: &[Integer]) -> Vec<u64> {
        let longest = f.iter().map(|c| c.unsigned_abs_ref().as_limbs_asc().len()).max().unwrap_or(0);
        let remainders = Remainders::new(self.0, longest);
        trimmed(f.iter().map(|c| remainders.of_integer(c)).collect())
    }

    fn schoolbook_mul(self, f: &[u64], g: &[u64]) -> Vec<u64> {
        let reversed: Vec<_> = g.iter().rev().copied().collect();
        let coefficient = |k: usize| {
            let first = (k + 1).saturating_sub(g.len());
            self.0.dot(&f[first..], &reversed[g.len() + first - k - 1..])
        };
        trimmed(
            (0..f.len() + g.len())
                .take_while(|k| k + 1 < f.len() + g.len() && !g.is_empty())
                .map(coefficient)
                .collect(),
        )
    }

    /// `f + factor * g`.
    pub fn add_multiple(self, mut f: Vec<u64>, g: &[u64], factor: u64) -> Vec<u64> {
        f.resize(f.len().max(g.len()), 0);
        self.0.add_multiple(&mut f, g, factor);
        trimmed(f)
    }

    /// `f^n` modulo `g`.
    pub fn pow(self, f: &[u64], n: u64, g: &[u64]) -> Vec<u64> {
        (0..u64::BITS - n.leading_zeros()).rev().fold(self.rem(vec![1], g), |power, bit| {
            let square = self.rem(self.mul(&power, &power), g);
            if n >> bit & 1 == 1 { self.rem(self.mul(&square, f), g) } else { square }
        })
    }

    /// The derivative.
    pub fn derivative(self, f: &[u64]) -> Vec<u64> {
        trimmed(f.iter().zip(0..).skip(1).map(|(&c, exponent)| self.0.mul(c, exponent)).collect())
    }

    /// The value at a point.
    pub fn value(self, f: &[u64], x: u64) -> u64 {
        let modulus = self.0;
        if f.len() < BLOCKED_VALUE {
            return f.iter().rfold(0, |high, &c| modulus.add(modulus.mul(high, x), c));
        }
        let step = f.len().isqrt();
        let powers: Vec<_> =
            std::iter::successors(Some(1), |&power| Some(modulus.mul(power, x))).take(step + 1).collect();
        f.chunks(step).rfold(0, |high, block| modulus.add(modulus.mul(high, powers[step]), modulus.dot(block, &powers)))
    }
}
