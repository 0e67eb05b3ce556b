//! Reduces each row of a matrix by the reducers, but not by the other rows.

use escalier_runtime::{Context, Stop, parallel};

use crate::accumulator::Accumulator;
use crate::kernel::Kernel;
use crate::matrix::Row;
use crate::panel::{Panel, Pivot};
use crate::row::SparseRow;
use crate::sweep::Sweep;
use crate::sweeps::{Load, Sweeps};
use crate::view::MatrixView;

/// Reduces the rows with these indices, and returns `finish(index, remainder)` for each, in order of index.
pub(crate) fn remainders<K: Kernel, T: Send>(
    kernel: K,
    source: &MatrixView<K::Residue>,
    indices: impl Iterator<Item = usize>,
    finish: impl Fn(usize, SparseRow<K::Residue>) -> T + Sync,
    context: &Context,
) -> Result<Vec<T>, Stop> {
    let matrix = source.matrix;
    let is_reduced = |row: &Row| {
        row.lead == Row::NO_LEAD
            && matrix.tail_columns(row).iter().fold(0, |top, &c| top.max(c + 1)) <= matrix.free as u32
    };
    let mut reduced = Vec::new();
    let mut others = Vec::new();
    for (index, is_reduced) in
        parallel::map(source.terms as usize / 4, indices, |index| (index, is_reduced(&matrix.rows[index])))
    {
        if is_reduced { reduced.push(index) } else { others.push(index) }
    }
    let copied = reduced.iter().map(|&index| matrix.rows[index].tail.len as usize).sum::<usize>();
    context.reserve(copied * (4 + size_of::<K::Residue>().max(8)))?;
    let mut results = parallel::map(4 * copied, reduced, |index| {
        let row = &matrix.rows[index];
        let terms = matrix.tail_columns(row).iter().copied().zip(source.coefficients(row).iter().copied());
        (index, finish(index, SparseRow::from_terms(terms.rev())))
    });
    let rows: Vec<_> = others.iter().map(|&index| matrix.rows[index]).collect();
    let loads: Vec<_> = rows.chunks(K::LANES).map(Load::Each).collect();
    let unload = |load: usize, accumulator: &mut Accumulator<K>| {
        accumulator.report(context);
        let panel = accumulator.unload();
        let indices = others[load * K::LANES..].iter().take(K::LANES).enumerate();
        parallel::map(K::LANES * panel.columns.len(), indices, |(lane, &index)| (index, finish(index, panel.row(lane))))
    };
    let groups = match reduced_reducers(kernel, source, &rows, context)? {
        None => Sweeps::new(kernel, source).map(&loads, unload, context)?,
        Some(panels) => {
            let cost = rows.len() * panels.len() * matrix.free;
            context.reserve(parallel::threads(cost) * Sweep::<K>::bytes(source))?;
            let reduce = |sweep: &mut Sweep<K>, (load, rows): (usize, &[Row])| {
                context.check()?;
                sweep.load_rows(rows);
                panels.iter().for_each(|panel| sweep.accumulator.reduce_by(panel));
                Ok(unload(load, &mut sweep.accumulator))
            };
            let groups =
                parallel::map_with(cost, rows.chunks(K::LANES).enumerate(), || Sweep::new(kernel, source), reduce);
            groups.into_iter().collect::<Result<_, Stop>>()?
        }
    };
    results.extend(groups.into_iter().flatten());
    results.sort_unstable_by_key(|result| result.0);
    Ok(results.into_iter().map(|result| result.1).collect())
}

/// The reducers whose leads occur in `rows`, with their tails in normal form. To subtract these from a row gives its
/// remainder with no sweep. Returns `None` unless they are so much fewer than the rows that this saves time.
fn reduced_reducers<K: Kernel>(
    kernel: K,
    source: &MatrixView<K::Residue>,
    rows: &[Row],
    context: &Context,
) -> Result<Option<Vec<Panel<K>>>, Stop> {
    let matrix = source.matrix;
    let terms: u64 = matrix.reducers.iter().map(|row| u64::from(row.tail.len)).sum();
    if K::LANES == 1 || terms < 4 * (rows.len() * matrix.free) as u64 {
        return Ok(None);
    }
    let mut occurs = vec![false; matrix.columns()];
    for row in rows {
        let lead = Some(&row.lead).filter(|&&lead| lead != Row::NO_LEAD);
        matrix.tail_columns(row).iter().chain(lead).for_each(|&column| occurs[column as usize] = true);
    }
    let reducers: Vec<_> = matrix.reducers.iter().filter(|row| occurs[row.lead as usize]).collect();
    if 2 * reducers.len() > rows.len() {
        return Ok(None);
    }
    let tails: Vec<_> = reducers.iter().map(|&&row| Row { lead: Row::NO_LEAD, ..row }).collect();
    let loads: Vec<_> = tails.chunks(K::LANES).map(Load::Each).collect();
    let with_leads = |load: usize, accumulator: &mut Accumulator<K>| {
        accumulator.report(context);
        let rows = reducers[load * K::LANES..].iter().take(K::LANES);
        let pivots = rows.enumerate().map(|(lane, row)| Pivot { column: row.lead, lane }).collect();
        Panel { pivots, ..accumulator.unload() }
    };
    Sweeps::new(kernel, source).map(&loads, with_leads, context).map(Some)
}
