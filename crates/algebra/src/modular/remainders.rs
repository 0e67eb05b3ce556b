//! Remainders of long numbers.

use crate::{Integer, Modulus};

/// Reduces long integers modulo one word, by a dot product of their limbs with the residues of the powers of 2^64.
pub struct Remainders {
    /// The divisor.
    pub modulus: Modulus,
    powers: Vec<u64>,
}

impl Remainders {
    /// Prepares for numbers of at most `limbs` limbs.
    pub fn new(modulus: Modulus, limbs: usize) -> Self {
        let next = |&power: &u64| Some(modulus.div_rem(u128::from(power) << 64).1);
        Self { modulus, powers: std::iter::successors(Some(1), next).take(limbs).collect() }
    }

    /// The residue of an integer.
    pub fn of_integer(&self, n: &Integer) -> u64 {
        let magnitude = self.of(n.unsigned_abs_ref().as_limbs_asc());
        if *n < 0 { self.modulus.neg(magnitude) } else { magnitude }
    }

    /// The remainder of the number with these limbs, the lowest first.
    #[inline]
    pub fn of(&self, n: &[u64]) -> u64 {
        let mut sum = 0u128;
        let mut carries = 0u64;
        for (&limb, &power) in n.iter().zip(&self.powers[..n.len()]) {
            let carry;
            (sum, carry) = sum.overflowing_add(u128::from(limb) * u128::from(power));
            carries += u64::from(carry);
        }
        if carries == 0 {
            return self.modulus.reduce(sum);
        }
        let high = self.modulus.reduce(u128::from(carries) << 64 | sum >> 64);
        self.modulus.div_rem(u128::from(high) << 64 | u128::from(sum as u64)).1
    }
}
