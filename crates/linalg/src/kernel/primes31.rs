//! The arithmetic of a replay, for odd primes below 2^31. It is that of [`Bits31`], but each lane holds its row modulo
//! several primes.

use escalier_algebra::Modulus;
use escalier_simd::Simd;

use super::{Bits31, LaneArithmetic, Line, add_as, bits31, map_lanes, repeated, view, view_mut};
use crate::residue::PRIMES;

/// A word for each of `ROWS` rows and each prime fills `LINES` cache lines.
#[derive(Clone, Copy)]
pub(crate) struct Primes31<const ROWS: usize, const LINES: usize> {
    radix: [Line; 1],
    p: [i32; PRIMES],
    /// What [`bits31::reduce`] needs.
    constants: [[Line; 1]; 3],
    capacity: usize,
}

impl<const ROWS: usize, const LINES: usize> LaneArithmetic for Primes31<ROWS, LINES> {
    type Residue = [i32; PRIMES];
    type Lanes = [Self::Residue; ROWS];
    type Sum = [Line; LINES];
    type Factor = [Line; LINES];

    fn new(moduli: [Modulus; PRIMES]) -> Self {
        let each = moduli.map(Bits31::new);
        Self {
            radix: repeated(&each, |one| one.radix as u64),
            p: each.map(|one| one.p),
            constants: [
                repeated(&each, |one| -one.p as u64),
                repeated(&each, |one| one.inverse as u64),
                repeated(&each, |one| one.radix_squared as u64),
            ],
            capacity: each.iter().fold(usize::MAX, |least, one| least.min(one.capacity)),
        }
    }

    #[inline(always)]
    fn capacity(&self) -> usize {
        self.capacity
    }

    #[inline(always)]
    fn widen<S: Simd>(&self, _: S, lanes: &Self::Lanes) -> Self::Sum {
        map_lanes(lanes.as_flattened(), i64::from)
    }

    #[inline(always)]
    fn narrow<S: Simd>(&self, simd: S, &(mut sum): &Self::Sum) -> Self::Lanes {
        let [a, b, c] = [view(&self.constants[0]), view(&self.constants[1]), view(&self.constants[2])];
        for (i, sum) in view_mut(&mut sum).iter_mut().enumerate() {
            *sum = bits31::reduce(simd, *sum, [a[i % a.len()], b[i % a.len()], c[i % a.len()]]);
        }
        let mut lanes = [[0; PRIMES]; ROWS];
        for (residues, sum) in lanes.iter_mut().zip(view::<[i64; PRIMES]>(&sum)) {
            for (i, residue) in residues.iter_mut().enumerate() {
                *residue = bits31::centred(sum[i], self.p[i]);
            }
        }
        lanes
    }

    #[inline(always)]
    fn factor(&self, lanes: &Self::Lanes) -> Self::Factor {
        map_lanes(lanes.as_flattened(), |x| i64::from(-x))
    }

    #[inline(always)]
    fn mul_add<S: Simd>(&self, simd: S, sum: &mut Self::Sum, factor: &Self::Factor, c: Self::Residue) {
        let c = repeated(&c, |c| u64::from(c as u32));
        let c = view(&c);
        for (i, (sum, &x)) in view_mut(sum).iter_mut().zip(view(factor)).enumerate() {
            *sum = simd.add(*sum, simd.mul_i32(x, c[i % c.len()]));
        }
    }

    #[inline(always)]
    fn add(&self, sum: &mut Self::Sum, other: &Self::Sum) {
        add_as::<i64, _>(sum, other);
    }

    #[inline(always)]
    fn fold<S: Simd>(&self, simd: S, sum: &mut Self::Sum) {
        let radix = view(&self.radix);
        for (i, sum) in view_mut(sum).iter_mut().enumerate() {
            *sum = bits31::fold(simd, *sum, radix[i % radix.len()]);
        }
    }
}
