//! The inner loop of the elimination, where most of its time is spent.
#![allow(unsafe_code)]

use bytemuck::Zeroable;
use escalier_simd::Simd;

use super::{Kernel, LaneArithmetic, ScaledRow};
use crate::tuning::{PREFETCH_DISTANCE, prefetch_bytes};

/// A row with its multipliers, in the form in which the inner loop reads it.
pub(super) trait Addend<A: LaneArithmetic> {
    type Coefficient: Copy;

    /// How many products each call of [`add_to`](Self::add_to) adds to a lane.
    const PRODUCTS: usize;

    /// Whether the coefficients may be out of the cache.
    const NEEDS_PREFETCH: bool;

    fn coefficients(&self) -> &[Self::Coefficient];

    fn add_to<S: Simd>(&self, arithmetic: &A, simd: S, sum: &mut A::Sum, c: Self::Coefficient);
}

impl<A: LaneArithmetic, K: Kernel<Residue = A::Residue, Factor = A::Factor>> Addend<A> for ScaledRow<'_, K> {
    type Coefficient = A::Residue;

    const PRODUCTS: usize = 1;
    const NEEDS_PREFETCH: bool = !A::IS_SCALAR;

    #[inline(always)]
    fn coefficients(&self) -> &[A::Residue] {
        self.coefficients
    }

    #[inline(always)]
    fn add_to<S: Simd>(&self, arithmetic: &A, simd: S, sum: &mut A::Sum, c: A::Residue) {
        arithmetic.mul_add(simd, sum, &self.factor, c);
    }
}

/// The form in memory of the sums of the arithmetic `A`.
pub(super) trait Storage<A: LaneArithmetic>: Copy {
    type Stored;

    fn arithmetic(&self) -> &A;

    /// The sum in registers with which a pass starts.
    fn start(stored: &Self::Stored) -> A::Sum;

    /// Ends a pass, with a sum that has not been folded since its last products.
    fn end<S: Simd>(&self, simd: S, stored: &mut Self::Stored, sum: A::Sum);
}

/// Most sums are stored as they are.
impl<A: LaneArithmetic> Storage<A> for A {
    type Stored = A::Sum;

    #[inline(always)]
    fn arithmetic(&self) -> &A {
        self
    }

    #[inline(always)]
    fn start(stored: &A::Sum) -> A::Sum {
        *stored
    }

    #[inline(always)]
    fn end<S: Simd>(&self, simd: S, stored: &mut A::Sum, mut sum: A::Sum) {
        self.fold(simd, &mut sum);
        *stored = sum;
    }
}

/// Where the coefficients of a row stand: the one for column number `i` is at `start + i * stride`.
#[derive(Clone, Copy)]
pub(crate) struct Positions {
    pub start: usize,
    pub stride: usize,
}

/// See [`Kernel::subtract`](super::Kernel::subtract). Only the first `count` of the columns are done. The others
/// serve only to prefetch their sums.
#[inline(always)]
pub(super) fn subtract<A: LaneArithmetic, S: Simd, R: Addend<A> + Copy, T: Storage<A>>(
    storage: &T,
    simd: S,
    sums: &mut [T::Stored],
    (columns, count): (&[u32], usize),
    rows: &[R],
    positions: Positions,
) {
    let Some(last) = count.checked_sub(1) else { return };
    let last = last.saturating_mul(positions.stride).saturating_add(positions.start);
    assert!(count <= columns.len() && rows.iter().all(|row| last < row.coefficients().len()));
    let mut pass = Pass::<A, S, T> { storage: *storage, simd, sums, columns, done: 0, count, positions };
    if let (&[row], true) = (rows, R::PRODUCTS == 1) {
        // A copy of known length keeps the factor in registers.
        pass.tiles::<R, 1>(&[row], 1);
    } else {
        let capacity = storage.arithmetic().capacity() / R::PRODUCTS;
        match S::TILE_BYTES / size_of::<A::Sum>() {
            4.. => pass.tiles::<R, 4>(rows, capacity),
            2.. => pass.tiles::<R, 2>(rows, capacity),
            _ => {}
        }
        pass.tiles::<R, 1>(rows, capacity);
    }
}

/// A subtraction under way.
struct Pass<'a, A: LaneArithmetic, S, T: Storage<A>> {
    storage: T,
    simd: S,
    sums: &'a mut [T::Stored],
    columns: &'a [u32],
    done: usize,
    count: usize,
    positions: Positions,
}

#[expect(clippy::needless_range_loop, reason = "plain counted loops unroll before the registers are assigned")]
impl<A: LaneArithmetic, S: Simd, T: Storage<A>> Pass<'_, A, S, T> {
    /// Processes the columns in tiles of `N`, and keeps the sums of a tile in registers while all rows are subtracted.
    /// Fewer than `N` columns are left over.
    #[inline(always)]
    fn tiles<R: Addend<A>, const N: usize>(&mut self, rows: &[R], capacity: usize) {
        while self.done + N <= self.count
            && let Some((columns, rest)) = self.columns[self.done..].split_first_chunk::<N>()
        {
            let mut tile = [A::Sum::zeroed(); N];
            for i in 0..N {
                tile[i] = T::start(&self.sums[columns[i] as usize]);
            }
            let start = self.positions.start + self.done * self.positions.stride;
            self.prefetch::<R, N>(rest, rows, start);
            let mut left = rows;
            loop {
                let run;
                (run, left) = left.split_at(capacity.min(left.len()));
                for row in run {
                    self.add(&mut tile, row, start);
                }
                if left.is_empty() {
                    break;
                }
                for i in 0..N {
                    self.storage.arithmetic().fold(self.simd, &mut tile[i]);
                }
            }
            for i in 0..N {
                self.storage.end(self.simd, &mut self.sums[columns[i] as usize], tile[i]);
            }
            self.done += N;
        }
    }

    #[inline(always)]
    fn add<R: Addend<A>, const N: usize>(&self, tile: &mut [A::Sum; N], row: &R, start: usize) {
        for i in 0..N {
            // SAFETY: `subtract` checked each row against the last column's index, which is no smaller.
            let c = unsafe { *row.coefficients().get_unchecked(start + i * self.positions.stride) };
            row.add_to(self.storage.arithmetic(), self.simd, &mut tile[i], c);
        }
    }

    #[inline(always)]
    fn prefetch<R: Addend<A>, const N: usize>(&self, later_columns: &[u32], rows: &[R], start: usize) {
        if !A::IS_SCALAR && later_columns.len() >= PREFETCH_DISTANCE + N {
            for i in 0..N {
                let sum = self.sums.as_ptr().wrapping_add(later_columns[PREFETCH_DISTANCE + i] as usize);
                for line in 0..size_of::<T::Stored>() / 64 {
                    escalier_simd::prefetch(sum.wrapping_byte_add(64 * line));
                }
            }
        }
        // Many rows are read side by side, each too briefly for the hardware prefetcher to follow.
        let size = size_of::<R::Coefficient>();
        if R::NEEDS_PREFETCH && (rows.len() == 1 || self.done * size % 64 < N * size) {
            for row in rows {
                let next = row.coefficients().as_ptr().wrapping_add(start).wrapping_byte_add(prefetch_bytes(size));
                for line in 0..(N * size).div_ceil(64) {
                    escalier_simd::prefetch(next.wrapping_byte_add(64 * line));
                }
            }
        }
    }
}
