//! The transpose of [`subtract`](super::subtract): the inner loop of the linear forms.

use bytemuck::Zeroable;
use escalier_simd::Simd;

use super::LaneArithmetic;

/// The factors of so many columns stay in the first-level cache while all the rows use them.
const STRIP: usize = 128;

/// See [`Kernel::dots`](super::Kernel::dots).
#[inline(always)]
pub(super) fn dots<A: LaneArithmetic, S: Simd>(
    arithmetic: &A,
    simd: S,
    factors: &[A::Factor],
    columns: &[u32],
    rows: &[&[A::Residue]],
    start: usize,
    sums: &mut [A::Sum],
) {
    let strip = if rows.len() > 2 { STRIP * (128 / size_of::<A::Factor>()).clamp(1, 3) } else { columns.len() };
    for (columns, start) in columns.chunks(strip).zip((start..).step_by(strip)) {
        let (row_pairs, last_row) = rows.as_chunks::<2>();
        let (sum_pairs, last_sum) = sums.as_chunks_mut::<2>();
        for (rows, sums) in row_pairs.iter().zip(sum_pairs) {
            tile(arithmetic, simd, factors, columns, rows, start, sums);
        }
        if let (Some(rows), Some(sums)) = (last_row.first_chunk::<1>(), last_sum.first_chunk_mut()) {
            tile(arithmetic, simd, factors, columns, rows, start, sums);
        }
    }
}

#[inline(always)]
#[expect(clippy::needless_range_loop, reason = "plain counted loops unroll before the registers are assigned")]
fn tile<A: LaneArithmetic, S: Simd, const N: usize>(
    arithmetic: &A,
    simd: S,
    factors: &[A::Factor],
    columns: &[u32],
    rows: &[&[A::Residue]; N],
    start: usize,
    sums: &mut [A::Sum; N],
) {
    let mut tile = *sums;
    let mut rows = *rows;
    for i in 0..N {
        rows[i] = &rows[i][start..][..columns.len()];
    }
    let mut next = 0;
    while next < columns.len() {
        let end = columns.len().min(next.saturating_add(arithmetic.capacity()));
        for position in next..end {
            let factor = &factors[columns[position] as usize];
            for i in 0..N {
                arithmetic.mul_add(simd, &mut tile[i], factor, rows[i][position]);
            }
        }
        for i in 0..N {
            arithmetic.fold(simd, &mut tile[i]);
        }
        next = end;
    }
    *sums = tile;
}

/// See [`WordKernel::dense_dots`](super::WordKernel::dense_dots).
#[inline(always)]
pub(super) fn dense<A: LaneArithmetic, S: Simd, const N: usize, const V: usize>(
    arithmetic: &A,
    simd: S,
    factors: &[[A::Factor; N]],
    vectors: [&[A::Residue]; V],
) -> [[A::Sum; N]; V] {
    let mut sums = [[A::Sum::zeroed(); N]; V];
    if 2 * N * size_of::<A::Sum>() > S::TILE_BYTES {
        for (sums, vector) in sums.iter_mut().zip(vectors) {
            add_dense(arithmetic, simd, [factors], [vector], std::array::from_mut(sums));
        }
    } else if V == 1 {
        // The two halves of the columns have separate sums, which hides the latency of a multiply-add.
        let half = factors.len() / 2;
        let mut both = [[A::Sum::zeroed(); N]; 2];
        let (matrices, halves) = ([&factors[..half], &factors[half..]], [vectors[0], &vectors[0][half..]]);
        add_dense(arithmetic, simd, matrices, halves, &mut both);
        let [mut total, other] = both;
        for (total, other) in total.iter_mut().zip(&other) {
            arithmetic.add(total, other);
            arithmetic.fold(simd, total);
        }
        add_dense(
            arithmetic,
            simd,
            [&factors[2 * half..]],
            [&vectors[0][2 * half..]],
            std::array::from_mut(&mut total),
        );
        sums[0] = total;
    } else {
        add_dense(arithmetic, simd, [factors; V], vectors, &mut sums);
    }
    sums
}

/// Adds the product of each matrix with its vector to its sums, for as many columns as the first matrix has.
#[inline(always)]
#[expect(clippy::needless_range_loop, reason = "plain counted loops unroll before the registers are assigned")]
fn add_dense<A: LaneArithmetic, S: Simd, const N: usize, const V: usize>(
    arithmetic: &A,
    simd: S,
    mut matrices: [&[[A::Factor; N]]; V],
    mut vectors: [&[A::Residue]; V],
    sums: &mut [[A::Sum; N]; V],
) {
    while let count @ 1.. = matrices[0].len().min(arithmetic.capacity()) {
        let (mut factors, mut runs) = (matrices, vectors);
        for v in 0..V {
            (factors[v], matrices[v]) = matrices[v].split_at(count);
            (runs[v], vectors[v]) = vectors[v].split_at(count);
        }
        if V == 1 && arithmetic.own_dense_dots(factors[0].as_flattened(), runs[0], &mut sums[0]) {
            continue;
        }
        for j in 0..count {
            for v in 0..V {
                for i in 0..N {
                    arithmetic.mul_add(simd, &mut sums[v][i], &factors[v][j][i], runs[v][j]);
                }
            }
        }
        for v in 0..V {
            for i in 0..N {
                arithmetic.fold(simd, &mut sums[v][i]);
            }
        }
    }
}
