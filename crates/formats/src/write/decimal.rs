//! Long numbers in decimal.
//!
//! A number is the sum of its limbs times the powers of 2^64. With those powers tabled in base 10^16, each digit in
//! that base is a dot product and one division. Repeated division would take as many divisions as this takes products.

use escalier_algebra::Natural;
use escalier_modular::Modulus;

use super::buffer::Buffer;

const BASE: u64 = 10u64.pow(16);

/// Longer numbers go to malachite, which divides and conquers. A limb times a digit is below 2^118, so this many
/// products and a carry fit in a `u128`.
const MAX_LIMBS: usize = 512;

/// The powers of 2^64 in base 10^16.
pub(super) struct Decimal {
    /// `columns[j]` has digit `j` of each power that is long enough to have one.
    columns: Vec<Column>,
}

struct Column {
    first_power: usize,
    digits: Vec<u64>,
}

impl Decimal {
    /// A table for numbers of up to so many limbs.
    pub fn new(limbs: usize) -> Self {
        let (mut columns, mut power) = (Vec::new(), vec![1]);
        for i in 0..limbs.min(MAX_LIMBS) {
            columns.resize_with(power.len(), || Column { first_power: i, digits: Vec::new() });
            let mut carry = 0;
            for (column, digit) in columns.iter_mut().zip(&mut power) {
                column.digits.push(*digit);
                (carry, *digit) = divide((u128::from(*digit) << 64) + carry);
            }
            push_carry(&mut power, carry);
        }
        Self { columns }
    }

    /// Appends the number with these limbs, which ascend and end with no zero. `digits` is scratch space.
    #[inline]
    pub fn push(&self, limbs: &[u64], digits: &mut Vec<u64>, out: &mut Buffer) {
        match limbs {
            [word] => out.push_word(*word),
            _ if limbs.len() > MAX_LIMBS => out.push(Natural::from_limbs_asc(limbs).to_string().as_bytes()),
            _ => self.push_tabled(limbs, digits, out),
        }
    }

    fn push_tabled(&self, limbs: &[u64], digits: &mut Vec<u64>, out: &mut Buffer) {
        debug_assert!(limbs.len() <= self.columns[0].digits.len());
        digits.clear();
        let mut carry = 0;
        for column in self.columns.iter().take_while(|column| column.first_power < limbs.len()) {
            let sum = escalier_modular::dot(&limbs[column.first_power..], &column.digits);
            let (quotient, digit) = divide(sum + carry);
            digits.push(digit);
            carry = quotient;
        }
        push_carry(digits, carry);
        out.push_word(digits.pop().unwrap_or(0));
        digits.iter().rev().for_each(|&digit| out.push_sixteen(digit));
    }
}

fn push_carry(digits: &mut Vec<u64>, mut carry: u128) {
    while carry > 0 {
        let (quotient, digit) = divide(carry);
        digits.push(digit);
        carry = quotient;
    }
}

/// The quotient and remainder by [`BASE`], with no call to a general division.
#[inline(always)]
fn divide(n: u128) -> (u128, u64) {
    const MODULUS: Modulus = Modulus::new(BASE);
    let (top, high) = ((n >> 64) as u64 / BASE, (n >> 64) as u64 % BASE);
    let (quotient, remainder) = MODULUS.div_rem(u128::from(high) << 64 | u128::from(n as u64));
    (u128::from(top) << 64 | u128::from(quotient), remainder)
}

#[cfg(test)]
mod tests {
    use malachite_base::num::arithmetic::traits::Pow;
    use rand::{RngExt, SeedableRng, rngs::SmallRng};

    use super::*;

    #[test]
    fn long_numbers_print_as_malachite_prints_them() {
        let (table, mut rng) = (Decimal::new(MAX_LIMBS + 1), SmallRng::seed_from_u64(1));
        let one = Natural::from(1u32);
        for limbs in (1..70).chain(MAX_LIMBS - 1..MAX_LIMBS + 2) {
            let random = Natural::from_owned_limbs_asc((0..limbs).map(|_| rng.random()).collect());
            let (binary, decimal) = (&one << (64 * limbs), Natural::from(BASE).pow(limbs as u64));
            for n in [random, &binary - &one, binary, &decimal - &one, decimal] {
                let mut out = Buffer::default();
                table.push(n.as_limbs_asc(), &mut Vec::new(), &mut out);
                assert_eq!(out.as_bytes(), n.to_string().as_bytes());
            }
        }
    }
}
