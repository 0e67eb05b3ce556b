//! The arithmetic of a replay, for odd primes below 2^50. It is that of `Bits50`, but each lane holds its row modulo
//! several primes.

use bytemuck::Zeroable;
use escalier_algebra::Modulus;
use escalier_simd::{Backends, Simd};

use super::bits50::{self, Constants};
use super::{LaneArithmetic, Line, add_as, repeated, view, view_mut};
use crate::residue::PRIMES;

/// A word for each of `ROWS` rows and each prime fills `LINES` cache lines.
#[derive(Clone, Copy)]
pub(super) struct Primes50<const ROWS: usize, const LINES: usize> {
    pub constants: Constants,
}

impl<const ROWS: usize, const LINES: usize> LaneArithmetic for Primes50<ROWS, LINES> {
    type Residue = [u64; PRIMES];
    type Lanes = [Self::Residue; ROWS];
    /// The low words of all the rows, and then the high ones.
    type Sum = [[Line; LINES]; 2];
    type Factor = [Line; LINES];

    const BACKENDS: Backends = Backends::IFMA;

    fn new(moduli: [Modulus; PRIMES]) -> Self {
        Self { constants: Constants::new(&moduli) }
    }

    #[inline(always)]
    fn capacity(&self) -> usize {
        bits50::CAPACITY
    }

    #[inline(always)]
    fn widen<S: Simd>(&self, _: S, lanes: &Self::Lanes) -> Self::Sum {
        [bytemuck::cast(*lanes), Zeroable::zeroed()]
    }

    #[inline(always)]
    fn narrow<S: Simd>(&self, simd: S, [low, high]: &Self::Sum) -> Self::Lanes {
        bytemuck::cast(self.constants.residues(simd, low, high))
    }

    /// Negates by subtracting from `p`. Zero becomes `p`, which is still zero modulo `p` and fits in 52 bits.
    #[inline(always)]
    fn factor(&self, lanes: &Self::Lanes) -> Self::Factor {
        let mut factor: Self::Factor = bytemuck::cast(*lanes);
        for line in &mut factor {
            line.0.iter_mut().zip(self.constants.p[0].0).for_each(|(x, p)| *x = p - *x);
        }
        factor
    }

    #[inline(always)]
    fn mul_add<S: Simd>(&self, simd: S, [low, high]: &mut Self::Sum, factor: &Self::Factor, c: Self::Residue) {
        let c = repeated(&c, |c| c);
        let c = view(&c);
        for (i, ((low, high), &x)) in view_mut(low).iter_mut().zip(view_mut(high)).zip(view(factor)).enumerate() {
            [*low, *high] = simd.mul_add_u52([*low, *high], x, c[i % c.len()]);
        }
    }

    #[inline(always)]
    fn add(&self, sum: &mut Self::Sum, other: &Self::Sum) {
        add_as::<u64, _>(sum, other);
    }

    #[inline(always)]
    fn fold<S: Simd>(&self, simd: S, [low, high]: &mut Self::Sum) {
        self.constants.fold(simd, low, high);
    }
}
