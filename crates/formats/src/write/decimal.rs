//! Converts multi-word integers to decimal.
//!
//! A number with digits d_i in base B = 2^bits is the sum of d_i * B^i. A table holds each B^i in base 10^15. Each
//! digit of the number in base 10^15 then takes one dot product of the d_i with the table, and one division for the
//! carry. Repeated division by 10^15 would need as many divisions as this needs multiplications.

use escalier_algebra::{DigitTable, Modulus, Natural};
use escalier_simd::InstructionSet;

use super::buffer::Buffer;

const BASE: u64 = 10u64.pow(15);

/// Numbers with more 64-bit limbs than this are left to malachite, whose divide-and-conquer conversion scales better.
const MAX_LIMBS: usize = 640;

/// If no number has more limbs than this, the scalar kernel is used, since SIMD gains nothing. The value comes from
/// comparing katsura 11 with random quadrics, over Q.
const SHORT_LIMBS: usize = 24;

/// A table of the powers of 2^`bits`, each written in base 10^15.
pub(super) struct Decimal {
    powers: DigitTable,
    bits: u32,
}

/// Scratch space for [`Decimal::push`], reused from one number to the next.
#[derive(Default)]
pub(super) struct Digits {
    digits: Vec<u64>,
    sums: Vec<u128>,
}

impl Decimal {
    /// Builds a table for numbers of up to `limbs` limbs.
    pub fn new(limbs: usize) -> Self {
        Self::with_set(InstructionSet::chosen().ok().filter(|_| limbs > SHORT_LIMBS).unwrap_or_default(), limbs)
    }

    fn with_set(set: InstructionSet, limbs: usize) -> Self {
        let bits = DigitTable::multiplier_bits(set);
        let next = |power: &Vec<u64>| {
            let mut next = Vec::new();
            push_sums(&mut next, power.iter().map(|&digit| u128::from(digit) << bits));
            Some(next)
        };
        let count = (64 * limbs.min(MAX_LIMBS)).div_ceil(bits as usize);
        let powers: Vec<_> = std::iter::successors(Some(vec![1]), next).take(count).collect();
        Self { powers: DigitTable::new(set, &powers), bits }
    }

    /// Appends a number in decimal. Its limbs come least significant first, and the last one is not zero.
    #[inline]
    pub fn push(&self, limbs: &[u64], scratch: &mut Digits, out: &mut Buffer) {
        match limbs {
            [word] => out.push_word(*word),
            _ if limbs.len() <= DIVIDED_LIMBS => push_divided(limbs, out),
            _ if limbs.len() > MAX_LIMBS => out.push(Natural::from_limbs_asc(limbs).to_string().as_bytes()),
            _ => self.push_tabled(limbs, scratch, out),
        }
    }

    fn push_tabled(&self, limbs: &[u64], Digits { digits, sums }: &mut Digits, out: &mut Buffer) {
        digits.clear();
        if self.bits < 64 {
            digits.extend(DigitTable::split(self.bits, limbs));
        }
        sums.clear();
        self.powers.sums(if self.bits < 64 { digits } else { limbs }, |sum| sums.push(sum));
        digits.clear();
        push_sums(digits, sums.iter().copied());
        let top = digits.iter().rposition(|&digit| digit != 0).unwrap_or(0);
        out.push_word(digits[top]);
        digits[..top].iter().rev().for_each(|&digit| out.push_fifteen(digit));
    }
}

/// Up to this length, repeated division is faster than the table.
const DIVIDED_LIMBS: usize = 10;

/// Appends a short number, by repeated division.
fn push_divided(limbs: &[u64], out: &mut Buffer) {
    const DIVISOR: Modulus = Modulus::new(10u64.pow(19));
    let (mut quotient, mut digits) = ([0; DIVIDED_LIMBS], [0; DIVIDED_LIMBS + 1]);
    let (mut len, mut count) = (limbs.len(), 0);
    quotient[..len].copy_from_slice(limbs);
    while len > 1 {
        let mut remainder = 0;
        for limb in quotient[..len].iter_mut().rev() {
            (*limb, remainder) = DIVISOR.div_rem(u128::from(remainder) << 64 | u128::from(*limb));
        }
        digits[count] = remainder;
        count += 1;
        len -= usize::from(quotient[len - 1] == 0);
    }
    out.push_word(quotient[0]);
    digits[..count].iter().rev().for_each(|&digit| out.push_nineteen(digit));
}

/// Appends the digits in base [`BASE`], least significant first, of the sum of `sums[i] * BASE^i`.
#[inline(always)]
fn push_sums(digits: &mut Vec<u64>, sums: impl Iterator<Item = u128>) {
    let mut carry = 0u128;
    digits.extend(sums.map(|sum| {
        // Each sum is divided before the carry is added, so that the 128-bit divisions do not depend on each other. The
        // carry is below 2^79 and 2^15 divides the base, so after a shift by 15 a 64-bit division does the rest.
        let (quotient, remainder) = divide(sum);
        let rest = carry + u128::from(remainder);
        let over = (rest >> 15) as u64 / (BASE >> 15);
        carry = quotient + u128::from(over);
        (rest as u64).wrapping_sub(over.wrapping_mul(BASE))
    }));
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
    let top = (n >> 64) as u64 / BASE;
    let high = (n >> 64) as u64 % BASE;
    let (quotient, remainder) = MODULUS.div_rem(u128::from(high) << 64 | u128::from(n as u64));
    (u128::from(top) << 64 | u128::from(quotient), remainder)
}

#[cfg(test)]
mod tests {
    use malachite_base::num::arithmetic::traits::Pow;
    use rand::rngs::SmallRng;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn long_numbers_print_as_malachite_prints_them() {
        let mut rng = SmallRng::seed_from_u64(1);
        let tables: Vec<_> =
            InstructionSet::available().into_iter().map(|set| Decimal::with_set(set, MAX_LIMBS + 1)).collect();
        let one = Natural::from(1u32);
        for limbs in (1..70).chain(MAX_LIMBS - 1..MAX_LIMBS + 2) {
            let random = Natural::from_owned_limbs_asc((0..limbs).map(|_| rng.random()).collect());
            let binary = &one << (64 * limbs);
            let decimal = Natural::from(BASE).pow(limbs as u64);
            for n in [random, &binary - &one, binary, &decimal - &one, decimal] {
                for table in &tables {
                    let mut out = Buffer::default();
                    table.push(n.as_limbs_asc(), &mut Digits::default(), &mut out);
                    assert_eq!(out.as_bytes(), n.to_string().as_bytes());
                }
            }
        }
    }
}
