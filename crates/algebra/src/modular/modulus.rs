//! Division, products and inverses modulo one word.

/// The inverse of an odd word modulo 2^64, by Newton's iteration.
#[inline]
pub fn inverse_of_odd(odd: u64) -> u64 {
    (0..5).fold(odd, |x, _| x.wrapping_mul(2u64.wrapping_sub(x.wrapping_mul(odd))))
}

/// A modulus above 1, with a precomputed reciprocal that turns division by it into multiplication.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Modulus {
    p: u64,
    /// `(2^128 - 1) / (p << shift) - 2^64`, where the shift sets the top bit.
    reciprocal: u64,
}

impl Modulus {
    /// Prepares a modulus.
    pub const fn new(p: u64) -> Self {
        Self { p, reciprocal: (u128::MAX / (p << p.leading_zeros()) as u128) as u64 }
    }

    /// The modulus.
    #[inline(always)]
    pub fn p(self) -> u64 {
        self.p
    }

    /// The quotient and the remainder of `n < p * 2^64` (Möller and Granlund, "Improved division by invariant
    /// integers", 2011).
    #[inline(always)]
    pub fn div_rem(self, n: u128) -> (u64, u64) {
        debug_assert!(n >> 64 < u128::from(self.p));
        // The `| 1` tells the compiler that the shift is less than a word.
        let shift = (self.p | 1).leading_zeros();
        let n = n << shift;
        let d = self.p << shift;
        let estimate = (u128::from(self.reciprocal) * (n >> 64)).wrapping_add(n);
        let mut q = ((estimate >> 64) as u64).wrapping_add(1);
        let mut r = (n as u64).wrapping_sub(q.wrapping_mul(d));
        let over = r > estimate as u64;
        q = q.wrapping_sub(over.into());
        r = std::hint::select_unpredictable(over, r.wrapping_add(d), r);
        if r >= d { (q + 1, (r - d) >> shift) } else { (q, r >> shift) }
    }

    /// The residue of any number.
    #[inline(always)]
    pub fn reduce(self, n: u128) -> u64 {
        let high = (n >> 64) as u64;
        let high = if high < self.p { high } else { self.div_rem(high.into()).1 };
        self.div_rem(u128::from(high) << 64 | u128::from(n as u64)).1
    }

    /// `a * b`, where `a` is a residue.
    #[inline(always)]
    pub fn mul(self, a: u64, b: u64) -> u64 {
        self.div_rem(u128::from(a) * u128::from(b)).1
    }

    /// `a + b`, for residues.
    #[inline(always)]
    pub fn add(self, a: u64, b: u64) -> u64 {
        let (difference, under) = a.overflowing_sub(self.p - b);
        std::hint::select_unpredictable(under, difference.wrapping_add(self.p), difference)
    }

    /// `-a`.
    #[inline(always)]
    pub fn neg(self, a: u64) -> u64 {
        if a == 0 { 0 } else { self.p - a }
    }

    /// `1 / a`, for a unit `a`.
    pub fn inv(self, a: u64) -> u64 {
        // Euclid's cofactors alternate in sign, so their magnitudes add.
        let mut r = (self.p, a);
        let mut t = (0u64, 1u64);
        let mut negative = false;
        while r.1 > 1 {
            (r, t, negative) = ((r.1, r.0 % r.1), (t.1, t.0 + r.0 / r.1 * t.1), !negative);
        }
        if negative { self.p - t.1 } else { t.1 }
    }

    /// Inverts units in place by Montgomery's trick, which takes one inversion in all and three products for each.
    pub fn inv_all(self, units: &mut [u64]) {
        let mut product = 1;
        let before: Vec<_> = units
            .iter()
            .map(|&unit| {
                let next = self.mul(product, unit);
                std::mem::replace(&mut product, next)
            })
            .collect();
        let mut inverse = self.inv(product);
        for (unit, before) in units.iter_mut().zip(before).rev() {
            (*unit, inverse) = (self.mul(inverse, before), self.mul(inverse, *unit));
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;

    #[test]
    fn division_and_inversion_agree_with_wide_arithmetic() {
        let mut rng = SmallRng::seed_from_u64(1);
        for p in [2, 3, 251, (1 << 31) - 1, (1 << 32) + 15, (1 << 63) + 29, u64::MAX - 58] {
            let modulus = Modulus::new(p);
            for n in (0..2000).map(|i| rng.random::<u128>() >> (i % 128)).chain([0, u128::MAX]) {
                let r = modulus.reduce(n);
                assert_eq!(u128::from(r), n % u128::from(p));
                assert!(r == 0 || modulus.mul(r, modulus.inv(r)) == 1);
                let n = n % (u128::from(p) << 64);
                assert_eq!(u128::from(modulus.div_rem(n).0), n / u128::from(p));
            }
        }
    }
}
