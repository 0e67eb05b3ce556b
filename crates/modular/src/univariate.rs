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
}
