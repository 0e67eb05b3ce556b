//! Teams and linear forms against the plain sweep, on a matrix of several stages.

use std::num::NonZeroUsize;

use escalier_algebra::Modulus;
use escalier_runtime::{Context, parallel};
use escalier_simd::InstructionSet;
use rand::prelude::*;

use crate::certificate::outside_span;
use crate::echelon::{EchelonOptions, ForwardElimination};
use crate::kernel::{BitKernel, Bits16, Bits31, FewLanes, Kernel, SingleKernel, WordKernel};
use crate::matrix::{Matrix, Row, Tail};
use crate::remainders::remainders;
use crate::residue::Scalar;
use crate::selection::independent_rows;
use crate::view::MatrixView;

const MONOMIALS: usize = 4400;
const RANK: usize = 70;

/// Every eleventh monomial is free. Each tail follows a random map up to its lead. Each row comes twice.
fn matrix<R: Scalar>(p: u64) -> (Matrix, Vec<Box<[R]>>) {
    let mut rng = SmallRng::seed_from_u64(p);
    let free = MONOMIALS / 11;
    let column = |m: usize| (if m.is_multiple_of(11) { m / 11 } else { free + m - m / 11 - 1 }) as u32;
    let maps: Vec<Vec<_>> = (0..60).map(|_| (0..MONOMIALS).filter(|_| rng.random_ratio(1, 7)).collect()).collect();
    let mut tails = Vec::new();
    let mut row = |m: usize| {
        let map = rng.random_range(0..maps.len());
        let len = maps[map].partition_point(|&other| other < m);
        tails.push((0..len).map(|_| R::encode(rng.random_range(0..p), p)).collect());
        Row {
            lead: column(m),
            map: map as u32,
            tail: Tail { index: tails.len() as u32 - 1, start: 0, len: len as u32 },
        }
    };
    let matrix = Matrix {
        free,
        reducers: (0..MONOMIALS).filter(|m| m % 11 != 0).map(&mut row).collect(),
        rows: (MONOMIALS - RANK..MONOMIALS).map(row).flat_map(|row| [row, row]).collect(),
        segments: maps.iter().map(|map| map.iter().map(|&m| column(m)).collect()).collect(),
        map_starts: (0..maps.len() as u32).map(|map| (map, 0)).collect(),
        reducers_below: (0..free as u32).map(|index| 10 * index).collect(),
    };
    (matrix, tails)
}

fn check<K: Kernel<Residue: Scalar>>(p: u64) {
    let set = InstructionSet::chosen().unwrap();
    let kernel = K::new(Modulus::new(p), set);
    let context = Context::default();
    let (matrix, tails) = matrix::<K::Residue>(p);
    let source = MatrixView::new(&matrix, &tails);
    assert!(source.suits_a_team() && source.stages().stages.len() > 2);
    let results = |threads| {
        parallel::with_threads(NonZeroUsize::new(threads), || {
            let options = EchelonOptions { error_bits: Some(50), seed: threads as u64, ..EchelonOptions::default() };
            let mut elimination = ForwardElimination::new(kernel, &source, options, &context);
            elimination.add_rows(0..20).unwrap();
            let few = FewLanes::<K::Residue>::new(Modulus::new(p), set);
            let outside = outside_span(few, &source, &elimination.panels.rows(), &matrix.rows[..22], 0..8, &context);
            assert_eq!(outside.unwrap(), Some(20));
            elimination.add_span(20..2 * RANK).unwrap();
            let outside = outside_span(few, &source, &elimination.panels.rows(), &matrix.rows, 0..2, &context);
            assert_eq!(outside.unwrap(), None);
            let selected = independent_rows(kernel, &source, None, 50, 1, &context).unwrap();
            assert!(selected.into_iter().eq((0..2 * RANK).step_by(2)));
            (
                elimination.into_reduced().unwrap().rows(),
                remainders(kernel, &source, 0..3, |_, row| row, &context).unwrap(),
            )
        })
    };
    let expected = results(1);
    assert_eq!(expected.0.len(), RANK);
    for threads in [2, 5, 19] {
        assert!(results(threads) == expected, "{threads} threads");
    }
}

#[test]
fn any_number_of_threads_gives_the_results_of_one() {
    check::<WordKernel<Bits31>>((1 << 31) - 1);
    check::<WordKernel<Bits16>>(32003);
    check::<BitKernel>(2);
}

#[test]
fn many_rows_with_few_reducible_columns_have_the_remainders_of_a_plain_sweep() {
    let p = (1 << 31) - 1;
    let kernel = WordKernel::<Bits31>::new(Modulus::new(p), InstructionSet::chosen().unwrap());
    let context = Context::default();
    let (mut matrix, tails) = matrix::<i32>(p);
    let map = matrix.map_starts.len() as u32;
    matrix.map_starts.push((matrix.segments.len() as u32, 0));
    matrix.segments.push((0..40).map(|index| 100 * index + 7).collect());
    for row in &mut matrix.rows {
        *row = Row { lead: Row::NO_LEAD, map, tail: Tail { len: 40, ..row.tail } };
    }
    let source = MatrixView::new(&matrix, &tails);
    let of = |rows| remainders(kernel, &source, rows, |_, row| row, &context).unwrap();
    // So few rows at a time are swept.
    let expected: Vec<_> = (0..2 * RANK).step_by(10).flat_map(|first| of(first..first + 10)).collect();
    assert!(expected.iter().all(|row| row.columns.len() > 300));
    assert!(of(0..2 * RANK) == expected);
}

#[test]
fn a_team_can_share_a_single_lane() {
    let p = (1 << 31) - 1;
    let kernel = SingleKernel::<i32>::new(Modulus::new(p), InstructionSet::default());
    let (matrix, tails) = matrix(p);
    let source = MatrixView::new(&matrix, &tails);
    let on = |threads| {
        parallel::with_threads(NonZeroUsize::new(threads), || {
            remainders(kernel, &source, 0..1, |_, row| row, &Context::default())
        })
    };
    assert!(on(1).unwrap() == on(3).unwrap());
}

/// The sweeps and the dense phase each decide whether threads pay, and these sizes give every pair of answers.
#[test]
fn a_sparse_matrix_that_fills_in_has_one_echelon_form_on_any_number_of_threads() {
    let p = (1 << 31) - 1;
    let kernel = WordKernel::<Bits31>::new(Modulus::new(p), InstructionSet::chosen().unwrap());
    let mut rng = SmallRng::seed_from_u64(1);
    for (rank, free, len) in [(40, 100, 20), (300, 1500, 30), (100, 300, 200), (300, 1500, 100)] {
        let segments: Vec<Vec<u32>> = (0..rank)
            .map(|_| {
                let mut columns = rand::seq::index::sample(&mut rng, free, len).into_vec();
                columns.sort_unstable();
                columns.into_iter().map(|column| column as u32).collect()
            })
            .collect();
        let tails: Vec<Box<[i32]>> = (0..rank).map(|_| (0..len).map(|_| rng.random_range(1..1000)).collect()).collect();
        let row = |index| Row { lead: Row::NO_LEAD, map: index, tail: Tail { index, start: 0, len: len as u32 } };
        let rows = (0..rank).chain(0..rank).map(row).collect();
        let map_starts = (0..rank).map(|map| (map, 0)).collect();
        let matrix = Matrix { free, rows, segments, map_starts, ..Matrix::default() };
        let source = MatrixView::new(&matrix, &tails);
        let on = |threads, error_bits| {
            parallel::with_threads(NonZeroUsize::new(threads), || {
                let context = Context::default();
                let options = EchelonOptions { error_bits, ..EchelonOptions::default() };
                let mut elimination = ForwardElimination::new(kernel, &source, options, &context);
                elimination.add_span(0..matrix.rows.len()).unwrap();
                elimination.into_reduced().unwrap().rows()
            })
        };
        let expected = on(1, None);
        assert_eq!(expected.len(), rank as usize);
        for threads in [2, 3, 6] {
            assert!(
                on(threads, None) == expected && on(threads, Some(40)) == expected,
                "{rank} rows, {threads} threads"
            );
        }
    }
}
