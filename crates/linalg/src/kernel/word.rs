//! The kernel for residues that fill a lane each. [`Kernel::subtract`] is the inner loop for all primes, and each
//! implementation of [`LaneArithmetic`] supplies the arithmetic for one range of them, or for another kind of field.

use bytemuck::{Pod, Zeroable, bytes_of, cast_slice};
use escalier_simd::{Backends, InstructionSet, Line, Simd, vectorized};
use rand::Rng;

use super::subtract::Positions;
use super::{Kernel, ModulusOf, ScaledRow, dots, subtract, word_echelon};
use crate::panel::{Panel, Slice};
use crate::residue::{PRIMES, Residue};
use crate::tuning::bundle_rows;

/// Arithmetic in several lanes, with the reduction delayed.
///
/// Products are added to a wide sum without reduction. Before the sum can overflow it is *folded*: replaced cheaply by
/// a smaller number with the same residue. Only [`narrow`](Self::narrow) reduces it fully.
pub(crate) trait LaneArithmetic: Copy + Send + Sync + 'static {
    /// A coefficient of a row.
    type Residue: Residue;
    /// A residue for each lane.
    type Lanes: Pod + Eq + Send + Sync + AsRef<[Self::Residue]> + AsMut<[Self::Residue]>;
    /// An unreduced sum for each lane. Between calls of the kernel it is always folded.
    type Sum: Pod + Send + Sync;
    /// The negative of a residue for each lane, ready to multiply by.
    type Factor: Pod + Send + Sync;

    const LANES: usize = size_of::<Self::Lanes>() / size_of::<Self::Residue>();
    /// Whether the lanes fit in one word, so that vector instructions gain nothing.
    const IS_SCALAR: bool = size_of::<Self::Lanes>() <= 8;
    /// The back ends for which the kernel is compiled.
    const BACKENDS: Backends = if Self::IS_SCALAR { Backends::NONE } else { Backends::WITHOUT_IFMA };

    fn new(modulus: <Self::Residue as Residue>::Modulus) -> Self;
    /// How many products can be added to a folded sum before it must be folded again.
    fn capacity(&self) -> usize;
    /// Residues as a folded sum.
    fn widen<S: Simd>(&self, simd: S, lanes: &Self::Lanes) -> Self::Sum;
    /// The residues of a folded sum.
    fn narrow<S: Simd>(&self, simd: S, sum: &Self::Sum) -> Self::Lanes;
    /// Prepares a multiplier for each lane, negated so that [`mul_add`](Self::mul_add) subtracts.
    fn factor(&self, lanes: &Self::Lanes) -> Self::Factor;
    /// Adds `factor * c`.
    fn mul_add<S: Simd>(&self, simd: S, sum: &mut Self::Sum, factor: &Self::Factor, c: Self::Residue);
    /// Replaces a sum by a small one with the same residues.
    fn fold<S: Simd>(&self, simd: S, sum: &mut Self::Sum);

    /// Adds one folded sum to another. The result has to be folded.
    fn add(&self, sum: &mut Self::Sum, other: &Self::Sum);

    /// Does the work of [`Kernel::subtract`] in a way of its own, if that is quicker, and returns whether it has.
    #[inline(always)]
    fn own_subtract(
        &self,
        _: InstructionSet,
        _: &mut [Self::Sum],
        _: &[u32],
        _: &[ScaledRow<WordKernel<Self>>],
        _: Positions,
    ) -> bool {
        false
    }

    /// Likewise for [`Kernel::dots`].
    #[inline(always)]
    fn own_dots(&self, _: &[Self::Factor], _: &[u32], _: &[&[Self::Residue]], _: usize, _: &mut [Self::Sum]) -> bool {
        false
    }

    /// Likewise for [`WordKernel::dense_dots`], whose factors stand end to end.
    #[inline(always)]
    fn own_dense_dots(&self, _: &[Self::Factor], _: &[Self::Residue], _: &mut [Self::Sum]) -> bool {
        false
    }
}

/// Adds two sums as lists of integers of the type `T`.
#[inline(always)]
pub(super) fn add_as<T: Pod + std::ops::AddAssign, U: Pod>(sum: &mut U, other: &U) {
    let others: &[T] = cast_slice(std::slice::from_ref(other));
    bytemuck::cast_slice_mut::<U, T>(std::slice::from_mut(sum)).iter_mut().zip(others).for_each(|(a, &b)| *a += b);
}

/// Whether every byte of a value is zero.
#[inline(always)]
pub(crate) fn is_all_zero(value: &impl Pod) -> bool {
    let (words, rest) = bytes_of(value).as_chunks();
    words.iter().fold(0, |any, &word| any | u64::from_ne_bytes(word)) == 0 && rest.iter().all(|&byte| byte == 0)
}

/// Fills a cache line with a word for each prime, repeated cyclically.
#[inline(always)]
pub(super) fn repeated<T: Copy>(each: &[T; PRIMES], word: impl Fn(T) -> u64) -> [Line; 1] {
    let mut line = [0; 8];
    for (lane, slot) in line.iter_mut().enumerate() {
        *slot = word(each[lane % PRIMES]);
    }
    [Line(line)]
}

/// A [`LaneArithmetic`], with the instruction set on which it runs.
#[derive(Clone, Copy)]
pub(crate) struct WordKernel<A: LaneArithmetic> {
    pub(super) arithmetic: A,
    pub set: InstructionSet,
    modulus: <A::Residue as Residue>::Modulus,
}

impl<A: LaneArithmetic> WordKernel<A> {
    #[inline(always)]
    fn take_with<S: Simd>(&self, simd: S, sum: &mut A::Sum) -> Option<A::Lanes> {
        if !A::IS_SCALAR && is_all_zero(sum) {
            return None;
        }
        let lanes = [self.arithmetic.narrow(simd, sum)];
        *sum = Zeroable::zeroed();
        let any = match size_of::<A::Lanes>() % 8 {
            0 => !is_all_zero(&lanes),
            _ => lanes[0].as_ref().iter().any(|residue| !residue.is_zero()),
        };
        any.then_some(lanes[0])
    }

    /// The dot products of each of `vectors` with `N` vectors of factors, where `factors[j][i]` is entry `j` of vector
    /// `i`.
    #[inline]
    pub fn dense_dots<const N: usize, const V: usize>(
        &self,
        factors: &[[A::Factor; N]],
        vectors: [&[A::Residue]; V],
    ) -> [[A::Lanes; N]; V] {
        vectorized!(self.set, A::BACKENDS, |simd| {
            let sums = dots::dense(&self.arithmetic, simd, factors, vectors);
            let mut lanes = [[A::Lanes::zeroed(); N]; V];
            for (lanes, sum) in lanes.as_flattened_mut().iter_mut().zip(sums.as_flattened()) {
                *lanes = self.arithmetic.narrow(simd, sum);
            }
            lanes
        })
    }

    /// Like [`Kernel::subtract`], with the coefficient number `start + i * stride` for `columns[i]`.
    #[inline]
    pub(super) fn subtract_strided(
        &self,
        sums: &mut [A::Sum],
        columns: &[u32],
        rows: &[ScaledRow<Self>],
        start: usize,
        stride: usize,
    ) {
        let positions = Positions { start, stride };
        if !self.arithmetic.own_subtract(self.set, sums, columns, rows, positions) {
            let columns = (columns, columns.len());
            vectorized!(self.set, A::BACKENDS, |simd| subtract::subtract::<A, _, _, A>(
                &self.arithmetic,
                simd,
                sums,
                columns,
                rows,
                positions
            ));
        }
    }

    /// The coefficients of one row of a panel, at a stride of `LANES`.
    pub(super) fn lane(values: &[A::Lanes], lane: usize) -> &[A::Residue] {
        cast_slice(values).get(lane..).unwrap_or_default()
    }
}

impl<A: LaneArithmetic> Kernel for WordKernel<A> {
    type Residue = A::Residue;
    type Lanes = A::Lanes;
    type Sum = A::Sum;
    type Factor = A::Factor;

    const LANES: usize = A::LANES;

    fn new(modulus: ModulusOf<Self>, set: InstructionSet) -> Self {
        Self { arithmetic: A::new(modulus), set, modulus }
    }

    #[inline(always)]
    fn modulus(&self) -> ModulusOf<Self> {
        self.modulus
    }

    #[inline(always)]
    fn bundle_rows() -> usize {
        bundle_rows()
    }

    #[inline(always)]
    fn entry(lanes: &A::Lanes, lane: usize) -> A::Residue {
        lanes.as_ref()[lane]
    }

    #[inline]
    fn widen(&self, lanes: &A::Lanes) -> A::Sum {
        vectorized!(self.set, A::BACKENDS, |simd| self.arithmetic.widen(simd, lanes))
    }

    #[inline]
    fn take(&self, sum: &mut A::Sum) -> Option<A::Lanes> {
        vectorized!(self.set, A::BACKENDS, |simd| self.take_with(simd, sum))
    }

    fn take_all(&self, sums: &mut [A::Sum], columns: &mut Vec<u32>, values: &mut Vec<A::Lanes>) {
        let mut kept = 0;
        vectorized!(self.set, A::BACKENDS, |simd| {
            for index in 0..columns.len() {
                if let Some(lanes) = self.take_with(simd, &mut sums[columns[index] as usize]) {
                    columns[kept] = columns[index];
                    kept += 1;
                    values.push(lanes);
                }
            }
        });
        columns.truncate(kept);
    }

    #[inline]
    fn factor(&self, lanes: &A::Lanes) -> A::Factor {
        vectorized!(self.set, A::BACKENDS, |_simd| self.arithmetic.factor(lanes))
    }

    fn minus_one(&self, lane: usize) -> A::Lanes {
        let mut lanes = A::Lanes::zeroed();
        lanes.as_mut()[lane] = A::Residue::ONE.neg(&self.modulus);
        lanes
    }

    fn random(&self, rng: &mut impl Rng) -> A::Lanes {
        let mut lanes = A::Lanes::zeroed();
        lanes.as_mut().fill_with(|| Residue::random(&self.modulus, rng));
        lanes
    }

    #[inline]
    fn take_factor(&self, sum: &mut A::Sum) -> Option<A::Factor> {
        vectorized!(self.set, A::BACKENDS, |simd| Some(self.arithmetic.factor(&self.take_with(simd, sum)?)))
    }

    fn move_sums(&self, sums: &mut [A::Sum], others: &mut [A::Sum]) {
        vectorized!(self.set, A::BACKENDS, |simd| for (sum, other) in sums.iter_mut().zip(others) {
            self.arithmetic.add(sum, &std::mem::replace(other, Zeroable::zeroed()));
            self.arithmetic.fold(simd, sum);
        });
    }

    #[inline]
    fn dots(&self, factors: &[A::Factor], columns: &[u32], rows: &[&[A::Residue]], start: usize, sums: &mut [A::Sum]) {
        if !columns.is_empty() && !self.arithmetic.own_dots(factors, columns, rows, start, sums) {
            vectorized!(self.set, A::BACKENDS, |simd| dots::dots(
                &self.arithmetic,
                simd,
                factors,
                columns,
                rows,
                start,
                sums
            ));
        }
    }

    #[inline]
    fn subtract(&self, sums: &mut [A::Sum], columns: &[u32], rows: &[ScaledRow<Self>], start: usize) {
        self.subtract_strided(sums, columns, rows, start, 1);
    }

    #[inline]
    fn subtract_panel(&self, sums: &mut [A::Sum], panel: Slice<Self>, multiples: &[(usize, A::Lanes)]) {
        let scaled = |(lane, lanes): &(usize, A::Lanes)| self.scaled(lanes, Self::lane(panel.values, *lane));
        match multiples {
            [one] => self.subtract_strided(sums, panel.columns, &[scaled(one)], 0, A::LANES),
            _ => self.subtract_strided(
                sums,
                panel.columns,
                &multiples.iter().map(scaled).collect::<Vec<_>>(),
                0,
                A::LANES,
            ),
        }
    }

    fn echelon(&self, panel: Panel<Self>, divisor: &mut A::Residue) -> Panel<Self> {
        word_echelon::echelon(self, panel, divisor)
    }
}
