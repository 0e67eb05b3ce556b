//! Dense polynomials in one variable modulo a prime.

use crate::Modulus;

/// The ring. A polynomial is its coefficients from the constant up, and a result ends with no zero.
#[derive(Clone, Copy, Debug)]
pub struct Univariate(pub Modulus);

fn trimmed(mut f: Vec<u64>) -> Vec<u64> {
    f.truncate(f.iter().rposition(|&c| c != 0).map_or(0, |top| top + 1));
    f
}

impl Univariate {
    /// `f * g`.
    pub fn mul(self, f: &[u64], g: &[u64]) -> Vec<u64> {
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

    /// The quotient and the remainder by `g`, which ends with no zero.
    pub fn div_rem(self, mut f: Vec<u64>, g: &[u64]) -> (Vec<u64>, Vec<u64>) {
        let (modulus, degree) = (self.0, g.len() - 1);
        let (inverse, count) = (modulus.inv(g[degree]), f.len().saturating_sub(degree));
        let (mut quotient, reversed) = (vec![0; count], g[..degree].iter().rev().copied().collect::<Vec<_>>());
        for k in (0..count).rev() {
            let rest = modulus.add(f[k + degree], modulus.neg(modulus.dot(&quotient[k + 1..], &reversed)));
            quotient[k] = modulus.mul(rest, inverse);
        }
        f.truncate(degree);
        for (k, c) in f.iter_mut().enumerate() {
            *c = modulus.add(*c, modulus.neg(modulus.dot(&quotient, &reversed[degree - 1 - k..])));
        }
        (trimmed(quotient), trimmed(f))
    }

    /// The remainder of [`div_rem`](Self::div_rem).
    pub fn rem(self, f: Vec<u64>, g: &[u64]) -> Vec<u64> {
        self.div_rem(f, g).1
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

    /// The monic greatest common divisor of two polynomials, the first of which is not zero.
    pub fn gcd(self, mut f: Vec<u64>, mut g: Vec<u64>) -> Vec<u64> {
        while let Some(&lead) = g.last() {
            let factor = self.0.neg(self.0.inv(lead));
            while let Some(shift) = f.len().checked_sub(g.len()) {
                let top = self.0.mul(f[f.len() - 1], factor);
                self.0.add_multiple(&mut f[shift..], &g, top);
                f = trimmed(f);
            }
            std::mem::swap(&mut f, &mut g);
        }
        self.add_multiple(Vec::new(), &f, self.0.inv(f[f.len() - 1]))
    }

    /// `1 / f` modulo `g`, if they are coprime.
    pub fn inverse(self, f: Vec<u64>, g: &[u64]) -> Option<Vec<u64>> {
        let (mut rests, mut cofactors) = ((g.to_vec(), f), (Vec::new(), vec![1]));
        while rests.1.len() > 1 {
            let (quotient, rest) = self.div_rem(rests.0, &rests.1);
            let next = self.add_multiple(cofactors.0, &self.mul(&quotient, &cofactors.1), self.0.neg(1));
            (rests, cofactors) = ((rests.1, rest), (cofactors.1, next));
        }
        rests.1.first().map(|&unit| self.add_multiple(Vec::new(), &cofactors.1, self.0.inv(unit)))
    }

    /// The derivative.
    pub fn derivative(self, f: &[u64]) -> Vec<u64> {
        trimmed(f.iter().zip(0..).skip(1).map(|(&c, exponent)| self.0.mul(c, exponent)).collect())
    }

    /// The value at a point.
    pub fn value(self, f: &[u64], x: u64) -> u64 {
        f.iter().rfold(0, |high, &c| self.0.add(self.0.mul(high, x), c))
    }
}
