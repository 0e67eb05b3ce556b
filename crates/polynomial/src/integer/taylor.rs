//! The Taylor shift `f(x) -> f(x + 1)`, computed in place in one array of digits.

use escalier_algebra::{Integer, digit_at};
use escalier_runtime::{Context, Stop};
use escalier_simd::{Backends, InstructionSet, vectorized};
use malachite_base::num::logic::traits::SignificantBits;

/// A number is split into signed digits of this many bits, each in an `i64`. The spare bits let sums put off carrying.
const DIGIT_BITS: usize = 48;
/// A digit can be doubled this many times before the carries must be propagated.
const ROUNDS: usize = 62 - DIGIT_BITS;
const MASK: i64 = (1 << DIGIT_BITS) - 1;
/// So many digits of a number go together. A *strip* has those of every coefficient, from the constant up.
const STRIP: usize = 8;

type Digits = [i64; STRIP];

fn write<'a>(n: &Integer, digits: impl Iterator<Item = &'a mut i64>) {
    let limbs = n.unsigned_abs_ref().as_limbs_asc();
    let sign = if *n < 0 { -1 } else { 1 };
    for (bit, digit) in (0..64 * limbs.len()).step_by(DIGIT_BITS).zip(digits) {
        *digit = sign * digit_at(limbs, bit, DIGIT_BITS as u32) as i64;
    }
}

fn read<'a>(digits: impl Iterator<Item = &'a i64>) -> Integer {
    let mut limbs = Vec::with_capacity(digits.size_hint().0 + 2);
    let mut pending = 0i128;
    let mut bits = 0;
    for &digit in digits {
        pending += i128::from(digit) << bits;
        bits += DIGIT_BITS;
        if bits >= 64 {
            limbs.push(pending as u64);
            pending >>= 64;
            bits -= 64;
        }
    }
    limbs.extend([pending as u64, (pending >> 64) as u64]);
    Integer::from_owned_twos_complement_limbs_asc(limbs)
}

/// Takes [`ROUNDS`] rounds in one pass over a strip. Round `r` adds to each entry from the number `end - 1 - r` on
/// the entry above it.
#[inline(always)]
fn add_rounds(strip: &mut [Digits], end: usize) {
    let sum = |a: Digits, b: Digits| std::array::from_fn(|i| a[i] + b[i]);
    // For each round, the value that the next higher coefficient had before that round.
    let mut above = [[0; STRIP]; ROUNDS];
    let (lower, upper) = strip.split_at_mut(end - 1);
    for entry in upper.iter_mut().rev() {
        let mut own = *entry;
        for above in &mut above {
            own = sum(own, std::mem::replace(above, own));
        }
        *entry = own;
    }
    for (depth, entry) in (1..ROUNDS).zip(lower.iter_mut().rev()) {
        for (round, above) in above.iter_mut().enumerate() {
            let before = std::mem::replace(above, *entry);
            *entry = if round < depth { *entry } else { sum(*entry, before) };
        }
    }
}

/// Moves the carries of a strip up by one digit. `carries` has those that enter, and gets those that leave.
#[inline(always)]
fn carry(strip: &mut [Digits], carries: &mut [i64]) {
    for (entry, carry) in strip.iter_mut().zip(carries) {
        let highs = entry.map(|digit| digit >> DIGIT_BITS);
        *entry = std::array::from_fn(|i| (entry[i] & MASK) + if i == 0 { *carry } else { highs[i - 1] });
        *carry = highs[STRIP - 1];
    }
}

/// `f(x + 1)`, by Horner's rule: each round multiplies by `x + 1`, which at most doubles a digit.
pub fn taylor_shift(f: &[Integer], context: &Context) -> Result<Vec<Integer>, Stop> {
    // No intermediate number exceeds the sum of the `|f_i| 2^i`, so with this width the top digit never overflows.
    let bits = f.iter().enumerate().map(|(i, c)| c.significant_bits() as usize + i).max().unwrap_or(0);
    let width = (bits + f.len().max(1).ilog2() as usize) / DIGIT_BITS + 1;
    // Zeros at the top make the number of rounds a multiple of `ROUNDS`.
    let n = f.len().saturating_sub(1).next_multiple_of(ROUNDS) + 1;
    let mut strips = vec![[0; STRIP]; n * width.div_ceil(STRIP)];
    for (i, c) in f.iter().enumerate() {
        write(c, strips[i..].iter_mut().step_by(n).flatten());
    }
    let set = InstructionSet::chosen().unwrap_or_default();
    for end in (ROUNDS..n).step_by(ROUNDS).rev() {
        context.check()?;
        let mut carries = vec![0; n - (end - ROUNDS)];
        vectorized!(set, Backends::WITHOUT_IFMA, |_simd| for strip in strips.chunks_exact_mut(n) {
            add_rounds(strip, end);
            carry(&mut strip[end - ROUNDS..], &mut carries);
        });
        for (top, carry) in strips.iter_mut().rev().zip(carries.iter().rev()) {
            top[STRIP - 1] += carry << DIGIT_BITS;
        }
    }
    Ok((0..f.len()).map(|i| read(strips[i..].iter().step_by(n).flatten())).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::integer::mul;

    #[test]
    fn the_shift_agrees_with_horners_rule_on_long_coefficients() {
        for len in [0, 1, 2, ROUNDS, ROUNDS + 1, ROUNDS + 2, 70] {
            let coefficient = |i: i64| (Integer::from(i % 7 - 3) << (i * 97 % 900)) - Integer::from(1);
            let f: Vec<_> = (0..len as i64).map(coefficient).collect();
            let expected = f.iter().rfold(Vec::new(), |high, c| {
                let mut sum = mul(high, vec![1.into(), 1.into()]);
                sum.resize(sum.len().max(1), 0.into());
                sum[0] += c;
                sum
            });
            assert_eq!(taylor_shift(&f, &Context::default()).unwrap(), expected);
        }
    }
}
