//! Skips the rows that would vanish, in a matrix whose rows are reduced one by one.
//!
//! Take random [`Forms`] that vanish on the span found so far. Their values on a row are its *fingerprint*. Rows with
//! independent fingerprints are independent, and the converse very probably holds as long as a few lanes are spare. So
//! one pass over the reducers shows which of the next rows give pivots, and only those are reduced.

use std::ops::Range;

use escalier_runtime::{Context, Shortcut, Stop};
use rand::prelude::*;

use crate::echelon::{EchelonOptions, ForwardElimination};
use crate::forms::{Forms, GroupedRows};
use crate::kernel::{Kernel, SingleKernel};
use crate::panel::Panel;
use crate::residue::{Element, Residue};
use crate::sweeps::most_at_once;
use crate::tuning::{cached_columns, fingerprint_cost, reducer_terms, single_window};
use crate::view::MatrixView;

/// Adds the span of some rows to an elimination. Each window of rows goes by fingerprints if the rows before it
/// suggest that this pays.
pub(crate) fn add_rows<K: Kernel<Residue: Element>>(
    elimination: &mut ForwardElimination<SingleKernel<K::Residue>>,
    kernel: K,
    source: &MatrixView<K::Residue>,
    mut rows: Range<usize>,
    options: EchelonOptions,
    context: &Context,
) -> Result<(), Stop> {
    let matrix = source.matrix;
    // With `s` lanes beyond the pivots before it, an independent row is missed with probability `p^-s`.
    let most_pivots = match options.redundant_draws(K::Residue::size(&kernel.modulus()), matrix.rows.len()) {
        Some(spare) if 2 * spare <= K::LANES && rows.len() > 2 * K::LANES => K::LANES + 1 - spare,
        _ => return elimination.add_rows(rows),
    };
    let threads = most_at_once(source);
    let term_cost = fingerprint_cost() * (1 + matrix.columns() / cached_columns()) as f64;
    let mut rng = SmallRng::seed_from_u64(options.seed);
    let mut forms = None;
    let mut width = K::LANES;
    let mut row_cost = 0;
    // The reducers that the windows so far can reach, and their terms.
    let mut reach = 0;
    let mut reach_cost = 0;
    while !rows.is_empty() && !elimination.is_complete() {
        let mut window = rows.start..rows.end.min(rows.start + width);
        let new_reach = matrix.rows[window.clone()].iter().map(|row| matrix.reach(row)).fold(reach, usize::max);
        let reached = &matrix.reducers[std::mem::replace(&mut reach, new_reach)..new_reach];
        reach_cost += reached.iter().map(|row| u64::from(row.tail.len) + reducer_terms()).sum::<u64>();
        let pass_cost = reach_cost + (2 * elimination.panels.entries() + K::LANES * matrix.free) as u64;
        let saving = row_cost * window.len().saturating_sub(most_pivots) as u64 / threads as u64;

        let listed: Vec<_> = if saving as f64 > term_cost * pass_cost as f64 {
            context.progress.shortcut(Shortcut::Fingerprints);
            context.reserve(if forms.is_none() { Forms::<K>::bytes(source) } else { 0 })?;
            let forms = forms.get_or_insert_with(|| Forms::new(kernel, source));
            forms.draw(rng.next_u64(), usize::MAX);
            forms.vanish_on(&elimination.panels.rows());
            forms.extend_in_order(0..reach, context)?;
            let mut independent = independent(kernel, forms.on_rows(&GroupedRows::new(&matrix.rows[window.clone()])));
            independent.truncate(most_pivots);
            if let Some(last) = independent.get(most_pivots - 1) {
                window.end = window.start + last + 1;
            }
            independent.into_iter().map(|index| window.start + index).collect()
        } else {
            if threads > 1 {
                window.end = rows.end.min(window.start + width.max(threads * single_window()));
            }
            window.clone().collect()
        };

        let rank = elimination.panels.rank();
        let cost = elimination.add_groups(&mut listed.iter().map(|&row| row..row + 1))?;
        let pivots = elimination.panels.rank() - rank;
        row_cost = cost.checked_div(listed.len() as u64).unwrap_or(row_cost);
        width = (3 * window.len() * most_pivots / (2 * pivots + 1)).clamp(K::LANES, 4 * width);
        rows.start = window.end;
    }
    Ok(())
}

/// The indices of the fingerprints that are independent of those with smaller indices, ascending.
fn independent<K: Kernel>(kernel: K, mut fingerprints: Vec<(usize, K::Lanes)>) -> Vec<usize> {
    fingerprints.sort_unstable_by_key(|fingerprint| fingerprint.0);
    // Each is a column of a panel, whose elimination starts from the largest column.
    let (columns, values) = fingerprints.into_iter().map(|(index, lanes)| (!(index as u32), lanes)).unzip();
    let echelon = kernel.echelon(Panel { pivots: Vec::new(), columns, values }, &mut { K::Residue::ONE });
    echelon.pivots.iter().map(|pivot| !pivot.column as usize).collect()
}

#[cfg(test)]
mod tests {
    use escalier_algebra::Modulus;
    use escalier_simd::InstructionSet;

    use super::*;
    use crate::kernel::{BitKernel, Bits8, Bits16, Bits31, Bits64, WordKernel};
    use crate::matrix::{Matrix, Row, Tail};
    use crate::residue::Scalar;

    /// Each row has a lead and two terms in lower columns. The rows to reduce are mostly copies of earlier ones or of
    /// reducers, so that few of them give a pivot.
    fn matrix<R: Scalar>(p: u64) -> (Matrix, Vec<Box<[R]>>) {
        let mut rng = SmallRng::seed_from_u64(p);
        let mut matrix = Matrix { free: 300, segments: vec![Vec::new()], ..Matrix::default() };
        let mut tails = Vec::new();
        for index in 0..1200 {
            let lead = 300 + if index < 1000 { index } else { rng.random_range(0..1000) };
            matrix.map_starts.push((0, 2 * index));
            matrix.segments[0].extend([rng.random_range(0..150), rng.random_range(150..lead)]);
            tails.push([(); 2].map(|()| R::encode(rng.random_range(1..p), p)).into());
            let row = Row { lead, map: index, tail: Tail { index, start: 0, len: 2 } };
            if index < 1000 {
                matrix.reducers.push(row);
                continue;
            }
            matrix.rows.push(row);
            for _ in 0..rng.random_range(0..200) {
                let earlier = if rng.random() { &matrix.rows } else { &matrix.reducers };
                let copy = *earlier.choose(&mut rng).unwrap();
                matrix.rows.push(copy);
            }
        }
        (matrix, tails)
    }

    fn check<K: Kernel<Residue: Scalar>>(p: u64) {
        let set = InstructionSet::chosen().unwrap();
        let (matrix, tails) = matrix::<K::Residue>(p);
        let source = MatrixView::new(&matrix, &tails);
        let [exact, random] = [None, Some(40)].map(|error_bits| {
            let context = Context::observed(|_| {});
            let options = EchelonOptions { error_bits, ..EchelonOptions::default() };
            let mut elimination =
                ForwardElimination::new(Kernel::new(Modulus::new(p), set), &source, options, &context);
            let rows = 0..matrix.rows.len();
            add_rows(&mut elimination, K::new(Modulus::new(p), set), &source, rows, options, &context).unwrap();
            assert_eq!(context.progress.has_taken(Shortcut::Fingerprints), error_bits.is_some(), "p = {p}");
            (elimination.independent(), elimination.into_reduced().unwrap().rows())
        });
        assert!(exact.0.len() > 150 && exact == random, "p = {p}");
    }

    #[test]
    fn fingerprints_find_the_same_rows_as_their_reduction() {
        check::<BitKernel>(2);
        check::<WordKernel<Bits8>>(7);
        check::<WordKernel<Bits16>>(32003);
        check::<WordKernel<Bits31>>((1 << 31) - 1);
        check::<WordKernel<Bits64>>(u64::MAX - 58);
    }
}
