//! The kernels, which subtract multiples of a sparse row from several dense rows at once, one in each lane.
//!
//! The sweep and the dense elimination know only the trait [`Kernel`]. [`WordKernel`] implements it for every field,
//! and [`BitKernel`] for the prime 2.

mod binary;
mod bits16;
mod bits31;
mod bits50;
mod bits64;
mod bits8;
mod dots;
mod few;
mod float50;
mod galois;
mod packed50;
mod pairs;
mod primes31;
mod primes50;
mod single;
mod subtract;
#[cfg(test)]
mod tests;
mod word;
mod word_echelon;

use bytemuck::Pod;
use escalier_algebra::Field;
use escalier_simd::{InstructionSet, Line, map_lanes, view, view_mut};
use rand::Rng;

pub(crate) use self::binary::BitKernel;

pub(crate) use self::word::{LaneArithmetic, WordKernel, is_all_zero};
use self::word::{add_as, repeated};
use crate::panel::{Panel, Slice};
use crate::residue::{Element, Residue};
pub(crate) use {bits8::Bits8, bits16::Bits16, bits31::Bits31, bits50::Bits50, bits64::Bits64, single::Single};
pub(crate) use {few::Few, float50::Float50, packed50::Packed50, primes31::Primes31};

/// Row operations on several rows at once, one in each lane.
pub(crate) trait Kernel: Copy + Send + Sync + 'static {
    /// A coefficient of a row.
    type Residue: Residue;
    /// A residue for each lane.
    type Lanes: Pod + Send + Sync;
    /// A sum for each lane, which need not be reduced.
    type Sum: Pod + Send + Sync;
    /// The negative of a residue for each lane, ready to multiply by.
    type Factor: Pod + Send + Sync;

    const LANES: usize;

    fn new(modulus: ModulusOf<Self>, set: InstructionSet) -> Self;

    fn modulus(&self) -> ModulusOf<Self>;

    /// The most rows that are worth giving to [`subtract`](Self::subtract) at once.
    fn bundle_rows() -> usize;

    /// The residue in one lane.
    fn entry(lanes: &Self::Lanes, lane: usize) -> Self::Residue;

    /// -1 in one lane, and 0 in the others.
    fn minus_one(&self, lane: usize) -> Self::Lanes;

    /// A uniform residue in each lane.
    fn random(&self, rng: &mut impl Rng) -> Self::Lanes;

    /// Residues as a sum.
    fn widen(&self, lanes: &Self::Lanes) -> Self::Sum;

    /// Clears a sum, and returns its residues unless all are zero.
    fn take(&self, sum: &mut Self::Sum) -> Option<Self::Lanes>;

    /// Clears the sums at some columns, keeps the columns where any residue is not zero, and appends their residues.
    fn take_all(&self, sums: &mut [Self::Sum], columns: &mut Vec<u32>, values: &mut Vec<Self::Lanes>) {
        columns.retain(|&column| self.take(&mut sums[column as usize]).map(|lanes| values.push(lanes)).is_some());
    }

    /// Prepares a multiplier for each lane.
    fn factor(&self, lanes: &Self::Lanes) -> Self::Factor;

    /// A row with a multiplier for each lane.
    #[inline]
    fn scaled<'a>(&self, lanes: &Self::Lanes, coefficients: &'a [Self::Residue]) -> ScaledRow<'a, Self> {
        ScaledRow { factor: self.factor(lanes), coefficients }
    }

    /// Like [`take`](Self::take), with the residues as a factor.
    #[inline]
    fn take_factor(&self, sum: &mut Self::Sum) -> Option<Self::Factor> {
        self.take(sum).map(|lanes| self.factor(&lanes))
    }

    /// Adds each of `others` to a sum, and clears it.
    fn move_sums(&self, sums: &mut [Self::Sum], others: &mut [Self::Sum]);

    /// For each row and each `i`, adds its coefficient number `start + i` times the factor at `columns[i]` to its sum.
    fn dots(
        &self,
        factors: &[Self::Factor],
        columns: &[u32],
        rows: &[&[Self::Residue]],
        start: usize,
        sums: &mut [Self::Sum],
    );

    /// For each row and each `i`, subtracts the row's multiplier times its coefficient number `start + i` from the sum
    /// at `columns[i]`. The columns must be distinct.
    fn subtract(&self, sums: &mut [Self::Sum], columns: &[u32], rows: &[ScaledRow<Self>], start: usize);

    /// Subtracts rows of a panel, without their pivots. Each of `multiples` has the lane of a row, and its multipliers.
    fn subtract_panel(&self, sums: &mut [Self::Sum], panel: Slice<Self>, multiples: &[(usize, Self::Lanes)]);

    /// The reduced echelon form of a panel that has no pivots yet. A row gets a pivot exactly if it is independent of
    /// the rows in earlier lanes. `divisor` is multiplied by every entry that a row is divided by.
    fn echelon(&self, panel: Panel<Self>, divisor: &mut Self::Residue) -> Panel<Self>;
}

pub(crate) type ModulusOf<K> = <<K as Kernel>::Residue as Residue>::Modulus;

/// The kernel that takes one row at a time.
pub(crate) type SingleKernel<R> = WordKernel<<R as Element>::Single>;

/// The kernel with as many lanes as fit in one word.
pub(crate) type FewLanes<R> = WordKernel<<R as Element>::Few>;

/// The coefficients of a row, with the multiplier by which each lane subtracts it.
#[derive(Clone, Copy)]
pub(crate) struct ScaledRow<'a, K: Kernel> {
    pub factor: K::Factor,
    pub coefficients: &'a [K::Residue],
}

/// Something to do with the arithmetic of a field, whichever that is.
pub(crate) trait Task {
    type Output;

    fn run<A: LaneArithmetic<Residue: Element>>(self, kernel: WordKernel<A>) -> Self::Output;
}

/// Runs a task with the narrowest arithmetic that holds a finite field.
pub(crate) fn with_arithmetic<T: Task>(field: &Field, set: InstructionSet, task: T) -> T::Output {
    if let Field::Galois(field) = *field {
        return galois::with_arithmetic(field, set, task);
    }
    let modulus = field.as_prime().modulus();
    match modulus.p().ilog2() + 1 {
        // With a prime of 8 bits, a sum of 16 bits would be folded after nearly every product.
        ..=7 => task.run::<Bits8>(Kernel::new(modulus, set)),
        8..=16 => task.run::<Bits16>(Kernel::new(modulus, set)),
        17..=31 => task.run::<Bits31>(Kernel::new(modulus, set)),
        32..=50 if set.has_ifma() => task.run::<Bits50>(Kernel::new(modulus, set)),
        32..=50 if set.has_fma() => task.run::<Float50>(Kernel::new(modulus, set)),
        _ => task.run::<Bits64>(Kernel::new(modulus, set)),
    }
}
