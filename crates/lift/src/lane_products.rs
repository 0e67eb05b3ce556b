//! The product of many long numbers modulo an odd number, with the factors shared out among vector lanes.
//!
//! This is the SIMD counterpart of [`crate::limbs::Product`]. Montgomery's multiplication leaves an extra power of two
//! in the product, which does not change its gcd with the odd modulus.

use bytemuck::{Zeroable, cast_slice, cast_slice_mut};
use escalier_algebra::{digit_at, inverse_of_odd};
use escalier_simd::{Backends, InstructionSet, Simd, vectorized};

/// The bits of a digit, and the most digits of a modulus. For each of those a word of the running sum gains two
/// products, or with IFMA their four halves, and it must not overflow.
fn digit_sizes(set: InstructionSet) -> &'static [(usize, usize)] {
    if set.has_ifma() { &[(52, 1000)] } else { &[(28, 120), (27, 500), (26, 2000)] }
}

/// Returns one number for each lane, such that their product is that of `factors` modulo `odd`, up to a power of two.
/// All numbers are given as limbs, lowest first. Returns `None` if there are no vector instructions, or the modulus is too long.
pub(crate) fn partial_products(set: InstructionSet, odd: &[u64], factors: &[&[u64]]) -> Option<Vec<Vec<u64>>> {
    // The products are not fully reduced: each factor can add the modulus once more. 32 spare bits allow for 2^32
    // factors.
    let &(bits, _) =
        digit_sizes(set).iter().find(|&&(bits, most)| set.has_fma() && 64 * odd.len() + 32 <= bits * most)?;
    Some(match set.has_ifma() {
        true => vectorized!(set, Backends::IFMA, |simd| multiply::<_, true>(simd, odd, bits, factors)),
        false => vectorized!(set, Backends::WITHOUT_IFMA, |simd| multiply::<_, false>(simd, odd, bits, factors)),
    })
}

/// Montgomery's multiplication, two digits of the factors at a time.
#[inline(always)]
fn multiply<S: Simd, const IFMA: bool>(simd: S, odd: &[u64], bits: usize, factors: &[&[u64]]) -> Vec<Vec<u64>> {
    let len = (64 * odd.len() + 32).div_ceil(bits);
    let digit = |limbs: &[u64], index: usize| digit_at(limbs, index * bits, bits as u32);
    let lanes = size_of::<S::Register>() / 8;
    let zero = S::Register::zeroed();
    // This and the product end with a zero.
    let modulus: Vec<_> = (0..=len).map(|index| digit(odd, index)).collect();
    let inverse = simd.splat(inverse_of_odd(odd[0]).wrapping_neg());
    let mut product = vec![zero; len + 1];
    let mut sum = Vec::new();
    product[0] = simd.splat(1);
    for factors in factors.chunks(lanes) {
        let longest = factors.iter().map(|factor| factor.len()).max().unwrap_or(0);
        let steps = (64 * longest).div_ceil(bits).next_multiple_of(2);
        sum.clear();
        sum.resize(steps + len + 1, zero);
        for step in (0..steps).step_by(2) {
            let mut digits = [zero; 2];
            for (index, slot) in cast_slice_mut::<_, u64>(&mut digits).iter_mut().enumerate() {
                *slot = digit(factors.get(index % lanes).copied().unwrap_or(&[1]), step + index / lanes);
            }
            if IFMA {
                whole_step(simd, &mut sum[step..], &product, &modulus, inverse, digits[0]);
                whole_step(simd, &mut sum[step + 1..], &product, &modulus, inverse, digits[1]);
            } else {
                two_steps(simd, &mut sum[step..], &product, &modulus, inverse, digits, bits as u32);
            }
        }
        let mut carry = zero;
        for (product, &sum) in product.iter_mut().zip(&sum[steps..]) {
            let sum = simd.add(sum, carry);
            *product = simd.low(sum, bits as u32);
            carry = simd.high(sum, bits as u32);
        }
    }
    let limbs = |lane| {
        let mut limbs = vec![0; (len + 1) * bits / 64 + 2];
        for (index, &digit) in cast_slice::<_, u64>(&product)[lane..].iter().step_by(lanes).enumerate() {
            let wide = u128::from(digit) << (index * bits % 64);
            limbs[index * bits / 64] |= wide as u64;
            limbs[index * bits / 64 + 1] |= (wide >> 64) as u64;
        }
        limbs
    };
    (0..lanes).map(limbs).collect()
}

/// Adds a digit times the product, and the multiple of the modulus that clears the first digit of the sum.
#[inline(always)]
fn whole_step<S: Simd>(
    simd: S,
    sum: &mut [S::Register],
    product: &[S::Register],
    modulus: &[u64],
    inverse: S::Register,
    digit: S::Register,
) {
    let zero = S::Register::zeroed();
    let [lowest, _] = simd.mul_add_u52([sum[0], zero], product[0], digit);
    let [multiple, _] = simd.mul_add_u52([zero, zero], lowest, inverse);
    let mut carry = zero;
    for ((sum, &product), &modulus) in sum.iter_mut().zip(product).zip(modulus) {
        let [low, high] =
            simd.mul_add_u52(simd.mul_add_u52([*sum, zero], product, digit), multiple, simd.splat(modulus));
        *sum = simd.add(low, carry);
        carry = high;
    }
    sum[1] = simd.add(sum[1], simd.high(sum[0], 52));
}

/// Like [`whole_step`] for two short digits, in one pass over the sum.
#[inline(always)]
fn two_steps<S: Simd>(
    simd: S,
    sum: &mut [S::Register],
    product: &[S::Register],
    modulus: &[u64],
    inverse: S::Register,
    digits: [S::Register; 2],
    bits: u32,
) {
    let lowest = simd.add(sum[0], simd.mul_u32(product[0], digits[0]));
    let first = simd.low(simd.mul_u32(lowest, inverse), bits);
    let carry = simd.high(simd.add(lowest, simd.mul_u32(simd.splat(modulus[0]), first)), bits);
    sum[1] = simd.add(sum[1], carry);
    let own = simd.add(simd.mul_u32(product[1], digits[0]), simd.mul_u32(simd.splat(modulus[1]), first));
    let next = simd.add(simd.add(sum[1], own), simd.mul_u32(product[0], digits[1]));
    let second = simd.low(simd.mul_u32(next, inverse), bits);
    let mut delayed = S::Register::zeroed();
    for ((sum, &product), &modulus) in sum.iter_mut().zip(product).zip(modulus) {
        let modulus = simd.splat(modulus);
        let own = simd.add(simd.mul_u32(product, digits[0]), simd.mul_u32(modulus, first));
        *sum = simd.add(*sum, simd.add(own, delayed));
        delayed = simd.add(simd.mul_u32(product, digits[1]), simd.mul_u32(modulus, second));
    }
    sum[2] = simd.add(sum[2], simd.high(sum[1], bits));
}

#[cfg(test)]
mod tests {
    use escalier_algebra::{Modulus, Remainders};

    use super::*;

    #[test]
    fn the_longest_products_are_right_modulo_a_factor_of_the_modulus() {
        // 2^64 is 1 modulo 641, so that prime divides any number of limbs that are all ones.
        let modulus = Modulus::new(641);
        let table = Remainders::new(modulus, 2000);
        let sizes = |set| {
            digit_sizes(set)
                .iter()
                .chain(&[(52, 1000)])
                .flat_map(move |&(bits, most)| [1, 13, (most * bits - 32) / 64].map(|limbs| (set, bits, limbs)))
        };
        for (set, bits, limbs) in InstructionSet::available().into_iter().flat_map(sizes) {
            let odd = vec![u64::MAX; limbs];
            let factors: Vec<Vec<u64>> = (1..=16).map(|i| [&[u64::MAX - i], &odd[1..]].concat()).collect();
            let factors: Vec<_> = factors.iter().map(Vec::as_slice).collect();
            let parts = match bits {
                52 => vectorized!(set, |simd| multiply::<_, true>(simd, &odd, bits, &factors)),
                _ => vectorized!(set, |simd| multiply::<_, false>(simd, &odd, bits, &factors)),
            };
            let shift = 16 * bits * (64 * limbs).div_ceil(bits).next_multiple_of(2) % 64;
            let product =
                parts.iter().fold(modulus.reduce(1 << shift), |product, part| modulus.mul(product, table.of(part)));
            assert_eq!(product, factors.iter().fold(1, |product, factor| modulus.mul(product, table.of(factor))));
        }
    }
}
