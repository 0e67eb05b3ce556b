//! A reduced echelon form, on its way from panels to the tails of blocks.
//!
//! Dense rows go there directly. Only the others are first listed without their zeros.

use std::sync::Arc;

use escalier_runtime::parallel;

use crate::blocks::{self, Block, Coefficients, WithTails};
use crate::dense::Echelon;
use crate::kernel::Kernel;
use crate::matrix::Tail;
use crate::panel::{Panel, Pivot};
use crate::residue::Residue;
use crate::tuning::dense_share;

/// So many columns of a panel stay in the first-level cache while all its rows are read.
const STRIP: usize = 128;

/// So many entries of a row are looked at, to tell whether it is dense.
const SAMPLE: usize = 32;

/// Panels, each of which is zero in the pivot columns of all the others.
pub(crate) struct Reduced<K: Kernel>(pub Vec<Arc<Panel<K>>>);

impl<K: Kernel> Reduced<K> {
    /// About how many nanoseconds it takes to read the rows.
    fn cost(&self) -> usize {
        let entries: usize = self.0.iter().map(|panel| panel.pivots.len() * panel.columns.len()).sum();
        entries * size_of::<K::Residue>().div_ceil(4)
    }

    pub fn rows(self) -> Echelon<K::Residue> {
        let mut rows: Vec<_> = parallel::map(self.cost(), self.0, |panel| panel.rows()).into_iter().flatten().collect();
        rows.sort_unstable_by_key(|row| row.0);
        rows
    }

    /// Like [`blocks::with_tails`].
    pub fn into_blocks(self, p: u64, first: usize) -> WithTails<K::Residue> {
        let Some(blocks) = self.dense_blocks(p, first) else { return blocks::with_tails(self.rows(), p, first) };
        let tails = self.tails(&blocks).expect("rows fit their own blocks");
        (blocks, tails)
    }

    /// If nearly all rows are dense, one block for those, and one for each of the others.
    fn dense_blocks(&self, p: u64, first: usize) -> Option<Vec<Block>> {
        let mut pivots = Vec::new();
        for panel in self.0.iter().filter(|panel| K::LANES > 1 && !panel.pivots.is_empty()) {
            pivots.extend(panel.pivots.iter().map(|&pivot| (pivot, &**panel)));
        }
        pivots.sort_unstable_by_key(|(pivot, _)| pivot.column);
        let mut occurs = vec![false; pivots.last().filter(|_| pivots.len() >= SAMPLE)?.0.column as usize];
        self.0.iter().flat_map(|panel| &panel.columns).for_each(|&column| occurs[column as usize] = true);
        let columns: Vec<_> = (0..occurs.len() as u32).filter(|&column| occurs[column as usize]).collect();

        let (mut dense, mut sparse) = (Vec::new(), Vec::new());
        let (mut stored, mut nonzeros) = (0.0, 0.0);
        for (&(pivot, panel), index) in pivots.iter().zip(first as u32..) {
            let len = columns.partition_point(|&column| column < pivot.column);
            let estimate = estimated_terms(panel, pivot);
            if len >= SAMPLE && 8 * estimate >= len {
                dense.push((pivot.column, Tail { index, start: 0, len: len as u32 }));
                (stored, nonzeros) = (stored + len as f64, nonzeros + estimate as f64);
            } else {
                sparse.push((pivot, panel, index));
            }
        }
        // Even in a dense row about one coefficient in `p` is zero by chance.
        if 8 * sparse.len() > dense.len() || nonzeros < dense_share() * stored * (p - 1) as f64 / p as f64 {
            return None;
        }
        let alone = |(pivot, panel, index): (Pivot, &Panel<K>, u32)| {
            let columns: Vec<_> = panel.row(pivot.lane).columns.into_iter().rev().collect();
            Block { rows: vec![(pivot.column, Tail { index, start: 0, len: columns.len() as u32 })], columns }
        };
        let columns = columns[..dense.last()?.1.len as usize].to_vec();
        Some(sparse.into_iter().map(alone).chain([Block { columns, rows: dense }]).collect())
    }

    /// Like [`blocks::tails`].
    pub fn tails(self, blocks: &[Block]) -> Option<Coefficients<K::Residue>> {
        let places = blocks::places(blocks);
        if places.len() != self.0.iter().map(|panel| panel.pivots.len()).sum::<usize>() {
            return None;
        }
        let mut tails = vec![Box::default(); places.len()];
        for own in parallel::map(self.cost(), self.0, |panel| tails_of_panel(&panel, &places)) {
            own?.into_iter().for_each(|(index, tail)| tails[index] = tail.into());
        }
        Some(tails)
    }
}

/// The terms in the tail of a row, from a sample.
fn estimated_terms<K: Kernel>(panel: &Panel<K>, pivot: Pivot) -> usize {
    let values = panel.slice(0..pivot.column).values;
    let entries = (0..SAMPLE).filter_map(|i| values.get(i * values.len() / SAMPLE));
    entries.filter(|lanes| !K::entry(lanes, pivot.lane).is_zero()).count() * values.len() / SAMPLE
}

/// The index among the places and the tail of each row of a panel.
fn tails_of_panel<K: Kernel>(panel: &Panel<K>, places: &[(u32, &[u32])]) -> Option<Vec<(usize, Vec<K::Residue>)>> {
    let mut tails = Vec::with_capacity(panel.pivots.len());
    let mut unfilled = Vec::new();
    let ascending: Vec<_> = panel.columns.iter().rev().copied().collect();
    for pivot in &panel.pivots {
        let index = places.binary_search_by_key(&pivot.column, |place| place.0).ok()?;
        let columns = places[index].1;
        if ascending[..ascending.partition_point(|&column| column < pivot.column)] == *columns {
            unfilled.push((index, Vec::with_capacity(columns.len()), pivot.lane));
        } else {
            tails.push((index, panel.row(pivot.lane).spread(columns)?));
        }
    }
    for strip in panel.values.rchunks(STRIP) {
        for (index, tail, lane) in &mut unfilled {
            let count = strip.len().min(places[*index].1.len() - tail.len());
            tail.extend(strip[strip.len() - count..].iter().rev().map(|lanes| K::entry(lanes, *lane)));
        }
    }
    tails.extend(unfilled.into_iter().map(|(index, tail, _)| (index, tail)));
    Some(tails)
}

#[cfg(test)]
mod tests {
    use escalier_algebra::Modulus;
    use escalier_runtime::Context;
    use escalier_simd::InstructionSet;
    use rand::prelude::*;

    use super::*;
    use crate::echelon::{EchelonOptions, ForwardElimination};
    use crate::kernel::{BitKernel, Bits8, Bits31, WordKernel};
    use crate::matrix::{Matrix, Row};
    use crate::residue::Scalar;
    use crate::row::SparseRow;
    use crate::view::MatrixView;

    /// The rows are dense but for the first three, and every seventh column is empty.
    fn check<K: Kernel<Residue: Scalar>>(p: u64) {
        let mut rng = SmallRng::seed_from_u64(p);
        let lengths = (0..100).map(|index| if index < 3 { index + 2 } else { 500 });
        let random = |len| (0..len).map(|_| K::Residue::encode(rng.random_range(0..p), p)).collect();
        let tails: Vec<Box<[_]>> = lengths.clone().map(random).collect();
        let row = |(len, index)| Row { lead: Row::NO_LEAD, map: 0, tail: Tail { index, start: 0, len } };
        let matrix = Matrix {
            free: 600,
            rows: lengths.zip(0..).map(row).collect(),
            segments: vec![(0..600).filter(|column| column % 7 != 0).collect()],
            map_starts: vec![(0, 0)],
            ..Matrix::default()
        };
        let (source, context) = (MatrixView::new(&matrix, &tails), Context::default());
        let reduced = || {
            let kernel = K::new(Modulus::new(p), InstructionSet::chosen().unwrap());
            let mut elimination = ForwardElimination::new(kernel, &source, EchelonOptions::default(), &context);
            elimination.add_rows(0..matrix.rows.len()).unwrap();
            elimination.into_reduced().unwrap()
        };
        assert!(reduced().dense_blocks(p, 0).is_some_and(|blocks| blocks.len() > 1), "p = {p}");
        let (blocks, tails) = reduced().into_blocks(p, 0);
        let stored = blocks::places(&blocks).into_iter().zip(&tails).map(|((lead, columns), tail)| {
            (lead, SparseRow::from_terms(columns.iter().copied().zip(tail.iter().copied()).rev()))
        });
        assert!(stored.eq(reduced().rows()), "p = {p}");
        assert!(reduced().tails(&blocks[1..]).is_none());
    }

    #[test]
    fn dense_rows_reach_their_block_unchanged() {
        check::<BitKernel>(2);
        check::<WordKernel<Bits8>>(7);
        check::<WordKernel<Bits31>>((1 << 31) - 1);
    }
}
