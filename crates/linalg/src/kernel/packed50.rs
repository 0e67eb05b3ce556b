//! The arithmetic of [`Primes50`], with sums that take one word in memory.
//!
//! A replay waits for its sums more than for its products. So only the products of one pass are summed in two words, in
//! registers. Montgomery's reduction makes one word of them, and that is added to the one in memory.

use bytemuck::Zeroable;
use escalier_algebra::Modulus;
use escalier_simd::{Backends, InstructionSet, Simd, vectorized};

use super::bits50::register;
use super::primes50::Primes50;
use super::subtract::{Positions, Storage, subtract};
use super::{LaneArithmetic, Line, ScaledRow, WordKernel, repeated, view, view_mut};
use crate::residue::PRIMES;

#[derive(Clone, Copy)]
pub(crate) struct Packed50<const ROWS: usize, const LINES: usize> {
    wide: Primes50<ROWS, LINES>,
    /// `2^12 p`. A folded sum is below that, and so is what a pass adds to it.
    bound: [Line; 1],
}

impl<const ROWS: usize, const LINES: usize> Packed50<ROWS, LINES> {
    /// Adds a sum of two words to a sum of one, and folds that.
    #[inline(always)]
    fn add_wide<S: Simd>(&self, simd: S, packed: &mut [Line; LINES], [low, high]: [[Line; LINES]; 2]) {
        for (i, (sum, (&low, &high))) in view_mut(packed).iter_mut().zip(view(&low).iter().zip(view(&high))).enumerate()
        {
            *sum = simd.add(*sum, self.wide.constants.montgomery_reduce(simd, [low, high], i));
        }
        self.fold(simd, packed);
    }
}

impl<const ROWS: usize, const LINES: usize> Storage<Primes50<ROWS, LINES>> for Packed50<ROWS, LINES> {
    type Stored = [Line; LINES];

    #[inline(always)]
    fn arithmetic(&self) -> &Primes50<ROWS, LINES> {
        &self.wide
    }

    #[inline(always)]
    fn start(_: &[Line; LINES]) -> [[Line; LINES]; 2] {
        Zeroable::zeroed()
    }

    #[inline(always)]
    fn end<S: Simd>(&self, simd: S, stored: &mut [Line; LINES], sum: [[Line; LINES]; 2]) {
        self.add_wide(simd, stored, sum);
    }
}

impl<const ROWS: usize, const LINES: usize> LaneArithmetic for Packed50<ROWS, LINES> {
    type Residue = [u64; PRIMES];
    type Lanes = [Self::Residue; ROWS];
    /// Each word stands for 2^52 times itself.
    type Sum = [Line; LINES];
    type Factor = [Line; LINES];

    const BACKENDS: Backends = Backends::IFMA;

    fn new(moduli: [Modulus; PRIMES]) -> Self {
        Self { wide: Primes50::new(moduli), bound: repeated(&moduli, |modulus| modulus.p() << 12) }
    }

    #[inline(always)]
    fn capacity(&self) -> usize {
        self.wide.capacity()
    }

    #[inline(always)]
    fn widen<S: Simd>(&self, simd: S, lanes: &Self::Lanes) -> Self::Sum {
        let mut sum = Zeroable::zeroed();
        self.add_wide(simd, &mut sum, self.wide.widen(simd, lanes));
        sum
    }

    #[inline(always)]
    fn narrow<S: Simd>(&self, simd: S, sum: &Self::Sum) -> Self::Lanes {
        self.wide.narrow(simd, &[Zeroable::zeroed(), *sum])
    }

    #[inline(always)]
    fn factor(&self, lanes: &Self::Lanes) -> Self::Factor {
        self.wide.factor(lanes)
    }

    #[inline(always)]
    fn mul_add<S: Simd>(&self, simd: S, sum: &mut Self::Sum, factor: &Self::Factor, c: Self::Residue) {
        let mut product = Zeroable::zeroed();
        self.wide.mul_add(simd, &mut product, factor, c);
        self.add_wide(simd, sum, product);
    }

    #[inline(always)]
    fn fold<S: Simd>(&self, simd: S, sum: &mut Self::Sum) {
        for (i, sum) in view_mut(sum).iter_mut().enumerate() {
            *sum = simd.reduce_once(*sum, register::<S>(&self.bound, i));
        }
    }

    #[inline(always)]
    fn add(&self, sum: &mut Self::Sum, other: &Self::Sum) {
        super::add_as::<u64, _>(sum, other);
    }

    #[inline(always)]
    fn own_subtract(
        &self,
        set: InstructionSet,
        sums: &mut [Self::Sum],
        columns: &[u32],
        rows: &[ScaledRow<WordKernel<Self>>],
        positions: Positions,
    ) -> bool {
        let columns = (columns, columns.len());
        vectorized!(set, Self::BACKENDS, |simd| subtract::<Primes50<ROWS, LINES>, _, _, _>(
            self, simd, sums, columns, rows, positions
        ));
        true
    }
}
