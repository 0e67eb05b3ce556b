//! The dense phase of the elimination: an echelon form, stored as a list of panels.
//!
//! Each panel is zero in the pivot columns of all earlier panels. Rows come in batches. Threads first reduce their own
//! rows by the panels that were there before the batch. The remainders then join one by one, each after it has been
//! reduced by those before it, and there the threads share the columns.

use std::sync::{Arc, OnceLock};

use escalier_runtime::{Context, Stop, parallel};

use crate::accumulator::Accumulator;
use crate::kernel::Kernel;
use crate::panel::{Panel, Pivot};
use crate::reduced::Reduced;
use crate::residue::Residue;
use crate::row::SparseRow;

/// Each monic row of an echelon form, as its leading column and its tail, with the leads ascending.
pub(crate) type Echelon<R> = Vec<(u32, SparseRow<R>)>;

/// Panels, each reduced by those before it.
pub(crate) struct Panels<K: Kernel> {
    pub kernel: K,
    columns: usize,
    panels: Vec<Arc<Panel<K>>>,
    /// For each panel, its entries and those of the panels before it.
    entries_up_to: Vec<usize>,
    /// The column of each pivot, and the index of its panel. In a sparse matrix this list lets a reduction skip most
    /// panels without reading them.
    pivots: Vec<(u32, u32)>,
    /// The product of all entries that a row was divided by. In a replay, it is zero modulo each prime at which a pivot
    /// vanished.
    pub divisor: K::Residue,
    /// One for each thread, made when it is first needed.
    accumulators: Vec<Option<Accumulator<K>>>,
}

impl<K: Kernel> Panels<K> {
    pub fn new(kernel: K, columns: usize) -> Self {
        let divisor = K::Residue::ONE;
        Self {
            kernel,
            columns,
            panels: Vec::new(),
            entries_up_to: Vec::new(),
            pivots: Vec::new(),
            divisor,
            accumulators: Vec::new(),
        }
    }

    /// The panels so far, for a thread to read while others are added.
    pub fn snapshot(&self) -> Self {
        Self {
            panels: self.panels.clone(),
            entries_up_to: self.entries_up_to.clone(),
            pivots: self.pivots.clone(),
            accumulators: Vec::new(),
            ..*self
        }
    }

    pub fn count(&self) -> usize {
        self.panels.len()
    }

    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// The entries of all the panels.
    pub fn entries(&self) -> usize {
        self.entries_before(self.panels.len())
    }

    fn entries_before(&self, panel: usize) -> usize {
        panel.checked_sub(1).map_or(0, |last| self.entries_up_to[last])
    }

    /// The rows before back substitution, those of the last panel first.
    pub fn rows(&self) -> Vec<(u32, SparseRow<K::Residue>)> {
        parallel::map(self.cost(0), self.panels.iter().rev(), |panel| panel.rows()).into_iter().flatten().collect()
    }

    /// About how many nanoseconds it takes to reduce rows by the panels from index `first` on.
    fn cost(&self, first: usize) -> usize {
        (self.entries() - self.entries_before(first)) * size_of::<K::Sum>().div_ceil(64)
    }

    /// Reduces the accumulator by the panels from index `first` on. `form` gives the version of each panel to use.
    fn reduce<'p>(&self, accumulator: &mut Accumulator<K>, mut first: usize, form: impl Fn(usize) -> &'p Panel<K>) {
        let start = if first == 0 { 0 } else { self.pivots.partition_point(|pivot| (pivot.1 as usize) < first) };
        for &(column, panel) in &self.pivots[start..] {
            if accumulator.marked.contains(column) && panel as usize >= first {
                accumulator.reduce_by(form(panel as usize));
                first = panel as usize + 1;
            }
        }
    }

    /// How many panels each of so many threads should reduce its own rows by. It is all of them, unless that leaves
    /// threads idle which could share the columns.
    pub fn known_to(&self, threads: usize) -> usize {
        if self.is_split_by_columns(0) && threads < parallel::threads(usize::MAX) { 0 } else { self.panels.len() }
    }

    /// Moves the rows of an accumulator out, reduced by the `known` panels, which are all or none.
    pub fn remainder(&self, accumulator: &mut Accumulator<K>, known: usize, context: &Context) -> Panel<K> {
        if known > 0 && !accumulator.is_empty() {
            self.reduce(accumulator, 0, |index| &self.panels[index]);
        }
        accumulator.report(context);
        accumulator.unload()
    }

    /// Whether threads share a reduction by the panels from index `first` on.
    fn is_split_by_columns(&self, first: usize) -> bool {
        K::LANES > 1 && parallel::threads(self.cost(first)) > 1
    }

    /// Adds groups of rows that are reduced by the first `known` panels. `record` gets the index of each group, and the
    /// pivots of its rows that were independent.
    pub fn absorb(
        &mut self,
        mut batch: Vec<Panel<K>>,
        mut known: usize,
        context: &Context,
        record: &mut dyn FnMut(usize, &[Pivot]),
    ) -> Result<(), Stop> {
        if known < self.panels.len() {
            batch = self.reduced(batch, known, context)?;
            known = self.panels.len();
        }
        for (index, mut rows) in batch.into_iter().enumerate() {
            if !rows.columns.is_empty() && known < self.panels.len() {
                rows = self.reduced(vec![rows], known, context)?.remove(0);
            }
            record(index, self.push(rows, context)?);
        }
        Ok(())
    }

    /// Reduces groups of rows by the panels from index `first` on.
    fn reduced(&mut self, mut batch: Vec<Panel<K>>, first: usize, context: &Context) -> Result<Vec<Panel<K>>, Stop> {
        self.accumulators.resize_with(parallel::threads(usize::MAX), || None);
        let is_split = self.is_split_by_columns(first);
        let users = if is_split { self.accumulators.len() } else { 1 };
        let missing = self.accumulators[..users].iter().filter(|accumulator| accumulator.is_none()).count();
        // When threads share the columns, the input, the parts and the result exist at once, and each may be dense.
        let copies = if is_split { 3 * batch.len() } else { usize::from(K::LANES > 1) };
        context.reserve(missing * self.columns * size_of::<K::Sum>() + copies * Panel::<K>::bytes(self.columns))?;
        let mut accumulators = std::mem::take(&mut self.accumulators);
        if is_split {
            batch = self.reduced_by_columns(&batch, first, &mut accumulators, context);
        } else {
            let accumulator = self.get_or_make(&mut accumulators[0]);
            for rows in &mut batch {
                accumulator.load(rows.whole());
                self.reduce(accumulator, first, |index| &self.panels[index]);
                accumulator.report(context);
                *rows = accumulator.unload();
            }
        }
        self.accumulators = accumulators;
        Ok(batch)
    }

    /// Adds rows that are reduced by all the panels, and returns the pivots of those that were independent.
    pub fn push(&mut self, rows: Panel<K>, context: &Context) -> Result<&[Pivot], Stop> {
        if rows.columns.is_empty() {
            return Ok(&[]);
        }
        debug_assert!(
            self.pivots.iter().rev().take(100).all(|pivot| rows.slice(pivot.0..pivot.0 + 1).columns.is_empty())
        );
        context.reserve(2 * Panel::<K>::bytes(rows.columns.len()))?;
        let panel = self.kernel.echelon(rows, &mut self.divisor);
        self.pivots.extend(panel.pivots.iter().map(|pivot| (pivot.column, self.panels.len() as u32)));
        self.entries_up_to.push(self.entries() + panel.pivots.len() * panel.columns.len());
        self.panels.push(panel.into());
        Ok(&self.panels[self.panels.len() - 1].pivots)
    }

    fn get_or_make<'a>(&self, accumulator: &'a mut Option<Accumulator<K>>) -> &'a mut Accumulator<K> {
        accumulator.get_or_insert_with(|| Accumulator::new(self.kernel, self.columns, self.columns))
    }

    /// The columns down to the last pivot give the multipliers, and each group of rows finds those on one thread. The
    /// threads then share the other columns.
    fn reduced_by_columns(
        &self,
        batch: &[Panel<K>],
        first: usize,
        accumulators: &mut [Option<Accumulator<K>>],
        context: &Context,
    ) -> Vec<Panel<K>> {
        let panels = &self.panels[first..];
        let cost = self.cost(first) * batch.len();
        let cut = panels.iter().flat_map(|panel| &panel.pivots).map(|pivot| pivot.column).min().unwrap_or(0);
        let tops = parallel::map_in(cost, accumulators, batch, |accumulator, rows| {
            let accumulator = self.get_or_make(accumulator);
            accumulator.load(rows.slice(cut..u32::MAX));
            let take = |panel: &Arc<Panel<K>>| {
                let multiples = accumulator.take_multiples(panel);
                accumulator.subtract(panel.slice(cut..u32::MAX), &multiples);
                multiples
            };
            let multiples: Vec<_> = panels.iter().map(take).collect();
            accumulator.report(context);
            (accumulator.unload(), multiples)
        });
        let (mut reduced, multiples): (Vec<_>, Vec<_>) = tops.into_iter().unzip();

        let width = (cut as usize * batch.len() / (4 * accumulators.len())).max(4 * K::LANES);
        let ranges = (0..cut).step_by(width).rev().map(|start| start..cut.min(start + width as u32));
        let tasks: Vec<_> =
            ranges.flat_map(|range| (0..batch.len()).map(move |index| (index, range.clone()))).collect();
        let parts = parallel::map_in(cost, accumulators, tasks, |accumulator, (index, range)| {
            let accumulator = self.get_or_make(accumulator);
            accumulator.load(batch[index].slice(range.clone()));
            for (panel, by) in panels.iter().zip(&multiples[index]) {
                accumulator.subtract(panel.slice(range.clone()), by);
            }
            accumulator.report(context);
            (index, accumulator.unload())
        });
        parts.iter().for_each(|(index, part)| reduced[*index].append(part.whole()));
        reduced
    }

    /// Back substitution: reduces each panel by the later ones. Where a later panel is already reduced, that version is
    /// used, since it has no pivot columns left to clear.
    pub fn into_reduced(mut self, context: &Context) -> Result<Reduced<K>, Stop> {
        if self.panels.len() <= 1 {
            return Ok(Reduced(self.panels));
        }
        let mut accumulators = std::mem::take(&mut self.accumulators);
        let panels = &self.panels;
        let finished: Vec<OnceLock<Panel<K>>> = panels.iter().map(|_| OnceLock::new()).collect();
        let mut is_pivot = vec![false; self.columns];
        self.pivots.iter().for_each(|pivot| is_pivot[pivot.0 as usize] = true);
        let cost = self.cost(0) * panels.len().min(8);
        accumulators.resize_with(parallel::threads(cost), || None);
        context.reserve(accumulators.len().min(panels.len()) * self.columns * size_of::<K::Sum>())?;
        let best = |index: usize| finished[index].get().unwrap_or(&panels[index]);
        let outcomes = parallel::map_in(cost, &mut accumulators, (0..panels.len()).rev(), |accumulator, index| {
            context.check()?;
            let panel = &panels[index];
            if panel.columns.iter().any(|&column| is_pivot[column as usize]) {
                let accumulator = self.get_or_make(accumulator);
                accumulator.load(panel.whole());
                self.reduce(accumulator, index + 1, best);
                accumulator.report(context);
                finished[index].get_or_init(|| Panel { pivots: panel.pivots.clone(), ..accumulator.unload() });
            }
            Ok(())
        });
        outcomes.into_iter().collect::<Result<(), Stop>>()?;
        let best = |(panel, finished): (_, OnceLock<_>)| finished.into_inner().map_or(panel, Arc::new);
        Ok(Reduced(self.panels.into_iter().zip(finished).map(best).collect()))
    }
}
