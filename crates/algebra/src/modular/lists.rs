//! Arithmetic on lists of residues. It runs in vector registers below 2^31, and with IFMA below 2^50.

use std::ops::Range;

use escalier_simd::{Backends, InstructionSet, vectorized};

use super::vectors::{self, Bits31, Bits50, LONGEST_SUM, STEP};
use super::{Modulus, Multiplier};

/// Calls a function of [`vectors`] for the width of a modulus.
macro_rules! in_vectors {
    ($modulus:expr, $set:expr, $function:ident($($argument:expr),*)) => {
        if $modulus.p() >> 31 == 0 {
            vectorized!($set, Backends::AVX2, |simd| vectors::$function::<Bits31, _>(simd, $($argument),*))
        } else {
            vectorized!($set, Backends::IFMA, |simd| vectors::$function::<Bits50, _>(simd, $($argument),*))
        }
    };
}

impl Modulus {
    /// Whether long lists of residues modulo `p` run in vector registers.
    pub fn has_vector_lists(p: u64) -> bool {
        instructions(p, STEP).is_some()
    }

    /// The sum of the products of two lists of residues.
    pub fn dot(self, a: &[u64], b: &[u64]) -> u64 {
        let len = a.len().min(b.len());
        if len > LONGEST_SUM {
            let runs = a.chunks(LONGEST_SUM).zip(b.chunks(LONGEST_SUM));
            return runs.fold(0, |sum, (a, b)| self.add(sum, self.dot(a, b)));
        }
        if let Some(set) = instructions(self.p(), len) {
            let count = len - len % STEP;
            let first = in_vectors!(self, set, dot(&a[..count], &b[..count]));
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
        let len = sums.len().min(terms.len());
        let done = instructions(p, len).map_or(0, |set| {
            let count = len - len % (STEP / 2);
            in_vectors!(self, set, add_multiple(&mut sums[..count], terms, multiplier, p));
            count
        });
        sums[done..]
            .iter_mut()
            .zip(&terms[done..])
            .for_each(|(sum, &term)| *sum = self.add(*sum, multiplier.times(term, p)));
    }

    /// Some coefficients of the product of two polynomials, if vector registers can find them.
    pub(crate) fn vector_product(self, f: &[u64], g: &[u64], part: Range<usize>) -> Option<Vec<u64>> {
        let (short, long) = if f.len() < g.len() { (f, g) } else { (g, f) };
        let set = instructions(self.p(), long.len().min(part.len())).filter(|_| short.len() <= LONGEST_SUM)?;
        Some(in_vectors!(self, set, product(self, [short, long], part)))
    }
}

/// The vector instructions for lists of this length, if there are any.
#[inline]
fn instructions(p: u64, len: usize) -> Option<InstructionSet> {
    let set = (p >> 50 == 0 && len >= STEP).then(InstructionSet::chosen)?.ok()?;
    (set.has_ifma() || set.has_fma() && p >> 31 == 0).then_some(set)
}

#[cfg(test)]
mod tests {
    use super::*;

    const PRIMES: [u64; 6] = [2, 251, (1 << 31) - 1, (1 << 31) + 11, (1 << 50) - 27, u64::MAX - 58];

    fn extremes(p: u64, len: usize, step: usize) -> Vec<u64> {
        (0..len).map(|i| [p - 1, p / 2, p - 1, 1, 0][i / step % 5]).collect()
    }

    #[test]
    fn long_lists_agree_with_single_residues_at_the_extremes() {
        for (p, steps) in PRIMES.into_iter().flat_map(|p| [(p, [1, 7]), (p, [9000; 2])]) {
            let modulus = Modulus::new(p);
            let [a, b] = steps.map(|step| extremes(p, 2 * LONGEST_SUM + 29, step));
            let products = a.iter().zip(&b).map(|(&a, &b)| modulus.mul(a, b));
            assert_eq!(modulus.dot(&a, &b), products.fold(0, |sum, product| modulus.add(sum, product)));
            for factor in [0, 1, p / 3, p - 1] {
                let mut sums = a.clone();
                modulus.add_multiple(&mut sums, &b, factor);
                assert!(sums.into_iter().eq(a.iter().zip(&b).map(|(&a, &b)| modulus.add(a, modulus.mul(b, factor)))));
            }
        }
    }

    #[test]
    fn sums_hold_the_largest_low_words() {
        // Each product is 2^52 - 1.
        let modulus = Modulus::new((1 << 50) - 27);
        let [a, b] = [(1 << 26) - 1, (1 << 26) + 1].map(|c| vec![c; LONGEST_SUM]);
        let expected = modulus.reduce(((1 << 52) - 1) * LONGEST_SUM as u128);
        assert_eq!(modulus.dot(&a, &b), expected);
        let middle = modulus.vector_product(&a, &b, LONGEST_SUM - 1..LONGEST_SUM + STEP);
        assert_eq!(middle.map(|part| part[0]), Modulus::has_vector_lists(modulus.p()).then_some(expected));
    }

    #[test]
    fn parts_of_products_agree_with_single_residues_at_the_extremes() {
        for p in PRIMES.into_iter().filter(|&p| Modulus::has_vector_lists(p)) {
            let modulus = Modulus::new(p);
            for (m, n) in [(0, 16), (1, 16), (16, 2), (33, 64), (101, 70)] {
                let (f, g) = (extremes(p, m, 1), extremes(p, n, 7));
                let mut expected = vec![0; 300];
                for (i, j) in (0..m).flat_map(|i| (0..n).map(move |j| (i, j))) {
                    expected[i + j] = modulus.add(expected[i + j], modulus.mul(f[i], g[j]));
                }
                for part in [0..m + n, 0..300, 3..20, 31..97, 64..200] {
                    assert_eq!(modulus.vector_product(&f, &g, part.clone()).unwrap(), expected[part], "p = {p}");
                }
            }
        }
    }
}
