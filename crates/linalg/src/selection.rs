//! Finds the rows that are independent of the earlier ones modulo the reducers, without reducing any row.
//!
//! The values of random [`Forms`] on all the rows are random combinations of the columns of the matrix of remainders.
//! About as many such vectors as the rank span the column space, and their pivots are the independent rows. The number
//! of passes over the matrix thus grows with the rank, and not with the number of rows.
//!
//! The new leads are mostly the largest free columns. So the forms start on those alone, which leaves out the lower
//! part of every row, and take in more columns as they find pivots.

use escalier_runtime::{Context, Stop, parallel};
use rand::prelude::*;

use crate::accumulator::Accumulator;
use crate::dense::Panels;
use crate::forms::{Forms, GroupedRows};
use crate::kernel::Kernel;
use crate::panel::Slice;
use crate::sweeps::most_at_once;
use crate::view::MatrixView;

/// The indices of the independent rows. The search stops when it has `most_rank` of them, or when `redundant_draws`
/// forms have added nothing. In the second case it may have missed a row.
pub(crate) fn independent_rows<K: Kernel>(
    kernel: K,
    source: &MatrixView<K::Residue>,
    most_rank: Option<usize>,
    redundant_draws: usize,
    seed: u64,
    context: &Context,
) -> Result<Vec<usize>, Stop> {
    let matrix = source.matrix;
    let count = matrix.rows.len();
    let bound = most_rank.unwrap_or(count).min(matrix.free).min(count);
    let rows = GroupedRows::new(&matrix.rows);
    let mut rng = SmallRng::seed_from_u64(seed);
    let mut panels = Panels::new(kernel, count);
    let mut workers = Vec::new();
    let mut found = Vec::new();
    let mut redundant = 0;
    let mut width = 0;
    let mut columns_per_pivot = if bound > 2 * K::LANES { 1 } else { matrix.free };
    if Forms::<K>::uses_stages(source) {
        source.stages();
    }
    while found.len() < bound && redundant < redundant_draws {
        // Without a bound, passes that run at once may be wasted, so their number grows with the rank.
        let wanted = if most_rank.is_some() { bound - found.len() } else { (bound - found.len()).min(found.len() / 2) };
        let passes = wanted.div_ceil(K::LANES).clamp(1, most_at_once(source));
        context.reserve(passes.saturating_sub(workers.len()) * Forms::<K>::bytes(source))?;
        workers.resize_with(workers.len().max(passes), || None);
        let known = panels.known_to(passes);
        let expected = found.len() + passes * K::LANES;
        width = (columns_per_pivot * expected + K::LANES / 4).clamp(width, matrix.free);
        let seeds = (0..passes).map(|_| rng.next_u64());
        let remainders = parallel::map_in(source.steps(), &mut workers, seeds, |worker, seed| {
            let (forms, accumulator) =
                worker.get_or_insert_with(|| (Forms::new(kernel, source), Accumulator::new(kernel, count, count)));
            forms.draw(seed, width);
            forms.extend(context)?;
            // The elimination prefers large columns as pivots, and we prefer early rows, so the order is reversed.
            let values = forms.on_rows(&rows).into_iter();
            let (columns, values): (Vec<_>, Vec<_>) =
                values.map(|(row, lanes)| ((count - 1 - row) as u32, lanes)).unzip();
            accumulator.load(Slice { columns: &columns, values: &values });
            accumulator.products += source.terms * K::LANES as u64;
            Ok::<_, Stop>(panels.remainder(accumulator, known, context))
        });
        panels.absorb(remainders.into_iter().collect::<Result<_, _>>()?, known, context, &mut |_, pivots| {
            found.extend(pivots.iter().map(|pivot| count - 1 - pivot.column as usize));
            redundant += if width == matrix.free { K::LANES - pivots.len() } else { 0 };
        })?;
        if found.len() + K::LANES / 4 < expected {
            columns_per_pivot = if columns_per_pivot == 1 { 3 } else { matrix.free };
        }
    }
    found.sort_unstable();
    Ok(found)
}
