//! Arithmetic on lists of residues. Below 2^31 it runs in vector registers.

use bytemuck::{cast_slice, pod_read_unaligned};
use escalier_simd::{Backends, InstructionSet, Simd, vectorized};

use super::{Modulus, Multiplier};

/// The vector loops take so many residues at a time, and leave the rest to the scalar ones.
const STEP: usize = 16;

/// The sum of the products of the words, which are below 2^31. Their number is a multiple of [`STEP`].
#[inline(always)]
fn dot_in_lanes<S: Simd>(simd: S, a: &[u64], b: &[u64]) -> u128 {
    let lanes = size_of::<S::Register>() / 8;
    let [mut wrapped, mut high] = [simd.splat(0); 2];
    for (a, b) in a.chunks_exact(2 * lanes).zip(b.chunks_exact(2 * lanes)) {
        let first = simd.mul_u32(load::<S>(&a[..lanes]), load::<S>(&b[..lanes]));
        let both = simd.add(first, simd.mul_u32(load::<S>(&a[lanes..]), load::<S>(&b[lanes..])));
        wrapped = simd.add(wrapped, both);
        high = simd.add(high, simd.high(both, 32));
    }
    // The sum that wraps, less the high halves, is the sum of the low halves.
    let [wrapped, high] = [wrapped, high].map(|sums| cast_slice(&[sums]).iter().copied().fold(0, u64::wrapping_add));
    (u128::from(high) << 32) + u128::from(wrapped.wrapping_sub(high << 32))
}

/// Shoup's method on halves of words.
#[inline(always)]
fn add_multiple_in_lanes<S: Simd>(simd: S, sums: &mut [u64], terms: &[u64], multiplier: Multiplier, p: u64) {
    let lanes = size_of::<S::Register>() / 8;
    let [factor, quotient] = [simd.splat(multiplier.factor), simd.splat(multiplier.quotient >> 32)];
    let [p, minus_p] = [simd.splat(p), simd.splat(p.wrapping_neg())];
    for (sums, terms) in sums.chunks_exact_mut(lanes).zip(terms.chunks_exact(lanes)) {
        let terms = load::<S>(terms);
        let multiples = simd.high(simd.mul_u32(terms, quotient), 32);
        let product = simd.low(simd.add(simd.mul_u32(terms, factor), simd.mul_u32(multiples, minus_p)), 32);
        let mut sum = simd.add(product, load::<S>(sums));
        for _ in 0..2 {
            let lower = simd.add(sum, minus_p);
            sum = simd.add(lower, simd.mul_u32(simd.high(lower, 63), p));
        }
        sums.copy_from_slice(cast_slice(&[sum]));
    }
}

#[inline(always)]
fn load<S: Simd>(words: &[u64]) -> S::Register {
    pod_read_unaligned(cast_slice(words))
}

impl Modulus {
    /// The instructions for lists of this length, and how many of the residues they take.
    fn in_lanes(self, len: usize) -> Option<(InstructionSet, usize)> {
        let set = (self.p() >> 31 == 0 && (STEP..1 << 31).contains(&len)).then(InstructionSet::chosen)?.ok()?;
        set.has_fma().then_some((set, len - len % STEP))
    }

    /// The sum of the products of two lists of residues.
    pub fn dot(self, a: &[u64], b: &[u64]) -> u64 {
        if let Some((set, count)) = self.in_lanes(a.len().min(b.len())) {
            let first = vectorized!(set, Backends::AVX2, |simd| dot_in_lanes(simd, &a[..count], &b[..count]));
            return self.reduce(first + super::dot(&a[count..], &b[count..]));
        }
        let run = 1 << (2 * self.p().leading_zeros()).min(30);
        a.chunks(run).zip(b.chunks(run)).fold(0, |sum, (a, b)| self.add(sum, self.reduce(super::dot(a, b))))
    }

    /// Adds a multiple of one list of residues to another.
    pub fn add_multiple(self, sums: &mut [u64], terms: &[u64], factor: u64) {
        let p = self.p();
        if p >> 63 == 1 {
            return sums.iter_mut().zip(terms).for_each(|(sum, &term)| *sum = self.add(*sum, self.mul(factor, term)));
        }
        let multiplier = Multiplier::new(self, factor);
        let done = self.in_lanes(sums.len().min(terms.len())).map_or(0, |(set, count)| {
            vectorized!(set, Backends::AVX2, |simd| add_multiple_in_lanes(
                simd,
                &mut sums[..count],
                terms,
                multiplier,
                p
            ));
            count
        });
        sums[done..]
            .iter_mut()
            .zip(&terms[done..])
            .for_each(|(sum, &term)| *sum = self.add(*sum, multiplier.times(term, p)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_lists_agree_with_single_residues_at_the_extremes() {
        for p in [2, 251, (1 << 31) - 1, (1 << 31) + 11, u64::MAX - 58] {
            let modulus = Modulus::new(p);
            let list = |step: usize| (0..1001).map(|i| [p - 1, p / 2, p - 1, 1, 0][i / step % 5]).collect::<Vec<_>>();
            let (a, b) = (list(1), list(7));
            let products = a.iter().zip(&b).map(|(&a, &b)| modulus.mul(a, b));
            assert_eq!(modulus.dot(&a, &b), products.fold(0, |sum, product| modulus.add(sum, product)));
            for factor in [0, 1, p / 3, p - 1] {
                let mut sums = a.clone();
                modulus.add_multiple(&mut sums, &b, factor);
                assert!(sums.into_iter().eq(a.iter().zip(&b).map(|(&a, &b)| modulus.add(a, modulus.mul(b, factor)))));
            }
        }
    }
}
