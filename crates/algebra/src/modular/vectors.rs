//! The vector loops for lists of residues, with one residue in each 64-bit lane.

use std::ops::Range;

use bytemuck::{cast_slice, pod_read_unaligned};
use escalier_simd::Simd;

use super::{Modulus, Multiplier};

/// The loops take a multiple of so many residues.
pub(super) const STEP: usize = 16;

/// A sum of this many products fits in its two words, even once its lanes are added up.
pub(super) const LONGEST_SUM: usize = 1 << 12;

/// So many registers of coefficients of a product are summed at once.
const TILE: usize = 4;

/// Multiplication of residues below some power of 2.
pub(super) trait Width {
    /// Adds the two products of `a[i]` and `b[i]` to a sum of two words.
    fn add_products<S: Simd>(simd: S, sum: Pair<S>, a: Pair<S>, b: Pair<S>) -> Pair<S>;
    /// The number that a sum of two words stands for.
    fn total(sum: [u64; 2]) -> u128;
    /// The products with a multiplier by Shoup's method, which are below `2p`.
    fn times<S: Simd>(simd: S, terms: S::Register, multiplier: Multiplier, p: u64) -> S::Register;
}

type Pair<S> = [<S as Simd>::Register; 2];

/// Below 2^31. The first word of a sum wraps, and the second adds the high halves.
pub(super) struct Bits31;

/// Below 2^50, for IFMA. The words of a sum add the low and the high 52 bits.
pub(super) struct Bits50;

impl Width for Bits31 {
    #[inline(always)]
    fn add_products<S: Simd>(simd: S, [wrapped, high]: Pair<S>, a: Pair<S>, b: Pair<S>) -> Pair<S> {
        let both = simd.add(simd.mul_u32(a[0], b[0]), simd.mul_u32(a[1], b[1]));
        [simd.add(wrapped, both), simd.add(high, simd.high(both, 32))]
    }

    #[inline(always)]
    fn total([wrapped, high]: [u64; 2]) -> u128 {
        (u128::from(high) << 32) + u128::from(wrapped.wrapping_sub(high << 32))
    }

    #[inline(always)]
    fn times<S: Simd>(simd: S, terms: S::Register, multiplier: Multiplier, p: u64) -> S::Register {
        let multiples = simd.high(simd.mul_u32(terms, simd.splat(multiplier.quotient >> 32)), 32);
        let product = simd.mul_u32(terms, simd.splat(multiplier.factor));
        simd.low(simd.add(product, simd.mul_u32(multiples, simd.splat(p.wrapping_neg()))), 32)
    }
}

impl Width for Bits50 {
    #[inline(always)]
    fn add_products<S: Simd>(simd: S, sum: Pair<S>, a: Pair<S>, b: Pair<S>) -> Pair<S> {
        simd.mul_add_u52(simd.mul_add_u52(sum, a[0], b[0]), a[1], b[1])
    }

    #[inline(always)]
    fn total([low, high]: [u64; 2]) -> u128 {
        (u128::from(high) << 52) + u128::from(low)
    }

    #[inline(always)]
    fn times<S: Simd>(simd: S, terms: S::Register, multiplier: Multiplier, p: u64) -> S::Register {
        let zero = [simd.splat(0); 2];
        let [_, multiples] = simd.mul_add_u52(zero, terms, simd.splat(multiplier.quotient >> 12));
        let product = simd.mul_add_u52(zero, terms, simd.splat(multiplier.factor));
        simd.low(simd.mul_add_u52(product, multiples, simd.splat(p.wrapping_neg()))[0], 52)
    }
}

#[inline(always)]
const fn lanes<S: Simd>() -> usize {
    size_of::<S::Register>() / 8
}

/// The register number `index` of some words.
#[inline(always)]
fn load<S: Simd>(words: &[u64], index: usize) -> S::Register {
    pod_read_unaligned(cast_slice(&words[index * lanes::<S>()..][..lanes::<S>()]))
}

/// The sum of the products of at most [`LONGEST_SUM`] residues.
#[inline(always)]
pub(super) fn dot<W: Width, S: Simd>(simd: S, a: &[u64], b: &[u64]) -> u128 {
    // Two sums take turns, so that neither waits for its last addition.
    let [mut first, mut second] = [[simd.splat(0); 2]; 2];
    for (a, b) in a.chunks_exact(2 * lanes::<S>()).zip(b.chunks_exact(2 * lanes::<S>())) {
        let sum = W::add_products(simd, first, [load::<S>(a, 0), load::<S>(a, 1)], [load::<S>(b, 0), load::<S>(b, 1)]);
        (first, second) = (second, sum);
    }
    let sum = [simd.add(first[0], second[0]), simd.add(first[1], second[1])];
    let (low, high) = cast_slice::<_, u64>(&sum).split_at(lanes::<S>());
    W::total([low.iter().copied().fold(0, u64::wrapping_add), high.iter().sum()])
}

/// Adds a multiple of one list to another.
#[inline(always)]
pub(super) fn add_multiple<W: Width, S: Simd>(
    simd: S,
    sums: &mut [u64],
    terms: &[u64],
    multiplier: Multiplier,
    p: u64,
) {
    for (sums, terms) in sums.chunks_exact_mut(lanes::<S>()).zip(terms.chunks_exact(lanes::<S>())) {
        let product = simd.reduce_once(W::times(simd, load::<S>(terms, 0), multiplier, p), simd.splat(p));
        sums.copy_from_slice(cast_slice(&[simd.reduce_once(simd.add(product, load::<S>(sums, 0)), simd.splat(p))]));
    }
}

/// Some coefficients of the product of two polynomials, the first of which has at most [`LONGEST_SUM`].
#[inline(always)]
#[expect(clippy::needless_range_loop, reason = "plain counted loops unroll before the registers are assigned")]
pub(super) fn product<W: Width, S: Simd>(
    simd: S,
    modulus: Modulus,
    [f, g]: [&[u64]; 2],
    part: Range<usize>,
) -> Vec<u64> {
    let width = TILE * lanes::<S>();
    let zeros = &[0; TILE * 8][..width];
    let (f, padded) = ([f, &[0]].concat(), [zeros, g, zeros].concat());
    let mut coefficients = Vec::with_capacity(part.len() + width);
    for start in part.clone().step_by(width) {
        let mut sums = [[simd.splat(0); 2]; TILE];
        let first = (start + 1).saturating_sub(g.len());
        let factors = f.get(first..f.len().min(start + width + 1)).unwrap_or_default();
        for (pair, i) in factors.as_chunks::<2>().0.iter().zip((first..).step_by(2)) {
            // These are the coefficients of `g` from the number `start - i - 1` on.
            let window = &padded[width + start - i - 1..][..width + 1];
            let pair = [simd.splat(pair[0]), simd.splat(pair[1])];
            for j in 0..TILE {
                sums[j] = W::add_products(simd, sums[j], pair, [load::<S>(&window[1..], j), load::<S>(window, j)]);
            }
        }
        for sum in sums {
            let sum = [sum];
            let (low, high) = cast_slice::<_, u64>(sum.as_flattened()).split_at(lanes::<S>());
            for (&low, &high) in low.iter().zip(high) {
                coefficients.push(modulus.reduce(W::total([low, high])));
            }
        }
    }
    coefficients.truncate(part.len());
    coefficients
}
