//! The echelon form of a matrix's rows, modulo its reducers.
//!
//! The rows go in batches: [`Sweeps`] reduce them by the reducers, and their remainders join the [`Panels`]. In F4 most
//! rows reduce to zero. To save that work, a window of the [`Schedule`] may be replaced by random linear combinations
//! of its rows: once enough of them add no pivot, the whole window very probably lies in the span already found.

use std::ops::Range;

use escalier_runtime::{Context, Stop};
use rand::prelude::*;

use crate::accumulator::Accumulator;
use crate::dense::Panels;
use crate::kernel::Kernel;
use crate::overlap::{self, Overlap};
use crate::panel::Pivot;
use crate::reduced::Reduced;
use crate::residue::Element;
use crate::schedule::Schedule;
use crate::sweeps::{Load, Sweeps, most_at_once};
use crate::tuning::{single_window, sweeps_per_thread};
use crate::view::MatrixView;

/// To start and to end the reduction of a row takes as long as to read so many terms.
const ROW_TERMS: u64 = 100;

/// What the caller knows about the rank of a matrix, and what probability of error it accepts.
#[derive(Clone, Copy, Debug, Default)]
pub struct EchelonOptions {
    /// The probability of missing an independent row must be below `2^-error_bits`. With `None` the result is certain.
    pub error_bits: Option<u32>,
    /// The seed of the random combinations.
    pub seed: u64,
    /// A prediction that the first so many rows are independent, and that few of the others add a pivot. It affects
    /// only speed.
    pub useful: Option<usize>,
    /// A prediction that some of the other rows do add a pivot. It affects only speed.
    pub expects_other_pivots: bool,
    /// A proved upper bound on the rank. The elimination stops when it is reached.
    pub most_rank: Option<usize>,
}

impl EchelonOptions {
    /// How many random combinations of a window's rows must add no pivot before the window counts as done. It is `None`
    /// if no error is accepted.
    ///
    /// While `d` dimensions of the window's span are missing, a combination adds nothing with probability at most
    /// `p^-d`, where `p` is the size of the field or a lower bound on it.
    /// Summed over `d`, the probability that `s` combinations do so too early is below `4 p^-s`, and there are no more
    /// windows than rows. This spends half of the accepted error, and leaves the other half to `certificate`.
    pub fn redundant_draws(self, p: u64, rows: usize) -> Option<usize> {
        self.error_bits.map(|bits| ((f64::from(bits + 3) + (rows as f64).log2()) / (p as f64).log2()).ceil() as usize)
    }
}

/// An echelon form that is not yet reduced.
pub(crate) struct ForwardElimination<'a, K: Kernel> {
    source: &'a MatrixView<'a, K::Residue>,
    options: EchelonOptions,
    context: &'a Context,
    sweeps: Sweeps<'a, K>,
    pub panels: Panels<K>,
    /// The indices of the rows that gave a pivot. Pivots that came from random combinations have no row to list.
    independent: Vec<usize>,
}

impl<'a, K: Kernel> ForwardElimination<'a, K> {
    pub fn new(
        kernel: K,
        source: &'a MatrixView<'a, K::Residue>,
        options: EchelonOptions,
        context: &'a Context,
    ) -> Self {
        let panels = Panels::new(kernel, source.matrix.free);
        Self { source, options, context, sweeps: Sweeps::new(kernel, source), panels, independent: Vec::new() }
    }

    fn most_rank(&self) -> usize {
        self.options.most_rank.unwrap_or(usize::MAX).min(self.source.matrix.free)
    }

    pub fn is_complete(&self) -> bool {
        self.missing_rank() == 0
    }

    /// How far the rank is below its bound.
    pub fn missing_rank(&self) -> usize {
        self.most_rank().saturating_sub(self.panels.rank())
    }

    /// Reduces each of these rows, and adds its remainder to the echelon form.
    pub fn add_rows(&mut self, rows: Range<usize>) -> Result<(), Stop> {
        if overlap::suits::<K>(self.source)
            && rows.len().min(self.missing_rank()) > 4 * K::LANES * most_at_once(self.source)
        {
            return self.add_overlapped(
                &mut Schedule::exact(&self.source.matrix.rows, rows, K::LANES),
                &mut SmallRng::seed_from_u64(0),
            );
        }
        let end = rows.end;
        self.add_groups(&mut rows.step_by(K::LANES).map(|first| first..end.min(first + K::LANES))).map(drop)
    }

    /// Reduces groups of rows, with one sweep for each group. Returns what they cost, in terms.
    pub fn add_groups(&mut self, groups: &mut dyn Iterator<Item = Range<usize>>) -> Result<u64, Stop> {
        let all = &self.source.matrix.rows;
        let at_once = most_at_once(self.source);
        let mut cost = 0;
        let mut batch = Vec::new();
        while !self.is_complete() {
            let each = match K::LANES {
                _ if at_once == 1 => 1,
                1 => single_window(),
                _ => self.missing_rank().div_ceil(K::LANES * at_once).min(sweeps_per_thread()),
            };
            batch.clear();
            batch.extend(groups.take(each * at_once).map(|rows| (Some(rows.start), Load::Each(&all[rows]))));
            let Some(&(Some(last), _)) = batch.last() else { break };
            self.add_batch(&batch, &mut |_, _, terms| cost += terms + ROW_TERMS)?;
            self.context.progress.rows(all.len().min(last + K::LANES), all.len());
        }
        Ok(cost)
    }

    /// Adds the span of these rows. Where few rows give a pivot, it reduces random combinations of a window instead,
    /// if the options accept an error.
    pub fn add_span(&mut self, rows: Range<usize>) -> Result<(), Stop>
    where
        K::Residue: Element,
    {
        let all = &self.source.matrix.rows;
        let Some(redundant_draws) =
            self.options.redundant_draws(K::Residue::size(&self.panels.kernel.modulus()), all.len())
        else {
            return self.add_rows(rows);
        };
        let at_once = most_at_once(self.source);
        let mut rng = SmallRng::seed_from_u64(self.options.seed);
        let mut schedule = Schedule::new(all, rows, K::LANES, redundant_draws, self.options.useful.is_some());
        loop {
            schedule.advance(at_once);
            if schedule.open.is_empty() || self.is_complete() {
                return Ok(());
            }
            if overlap::suits::<K>(self.source) && schedule.open.len() > 1 && !schedule.is_in_last_window() {
                self.add_overlapped(&mut schedule, &mut rng)?;
                continue;
            }
            // Spare threads take further combinations of a window, as far as its rank so far promises pivots.
            let copies = |rank: usize| (at_once / schedule.open.len()).min(rank / K::LANES / 2).max(1);
            let windows = schedule.open.iter().enumerate();
            let owners: Vec<_> =
                windows.flat_map(|(index, window)| std::iter::repeat_n(index, copies(window.rank))).collect();
            let windows = owners.iter().map(|&owner| &schedule.open[owner]);
            let batch: Vec<_> =
                windows.map(|window| (window.first, window.load(rng.next_u64(), self.context))).collect();
            let entries = self.panels.entries();
            let mut outcomes = Vec::new();
            self.add_batch(&batch, &mut |index, rank, terms| outcomes.push((owners[index], rank, terms)))?;
            for (owner, rank, terms) in outcomes {
                schedule.record(owner, rank, self.source.share_of_sweep(terms, entries));
            }
            self.context.progress.rows(schedule.rest.start, all.len());
        }
    }

    fn add_overlapped(&mut self, schedule: &mut Schedule, rng: &mut SmallRng) -> Result<(), Stop> {
        let most_rank = self.most_rank();
        let Self { context, sweeps, panels, independent, source, .. } = self;
        Overlap { schedule, rng, panels, independent, most_rank, source, context }.run(sweeps)
    }

    /// Sweeps some loads, and adds their remainders. Each comes with the index of its first row, unless it is random
    /// combinations. `record` gets the index of each load, how many pivots it gave, and how many terms its sweep read.
    fn add_batch(
        &mut self,
        batch: &[(Option<usize>, Load)],
        record: &mut dyn FnMut(usize, usize, u64),
    ) -> Result<(), Stop> {
        let Self { context, sweeps, panels, independent, source, .. } = self;
        // A small matrix has many batches of one row, for which lists would cost more than the arithmetic.
        let is_alone = most_at_once(source) == 1 && matches!(batch, [(_, Load::Each(_))]);
        let known = if is_alone { panels.count() } else { panels.known_to(batch.len().min(most_at_once(source))) };
        let unload = |_, accumulator: &mut Accumulator<K>| {
            (accumulator.products / K::LANES as u64, panels.remainder(accumulator, known, context))
        };
        let mut record = |index: usize, pivots: &[Pivot], terms| {
            independent.extend(pivots.iter().filter_map(|pivot| Some(batch[index].0? + pivot.lane)));
            record(index, pivots.len(), terms);
        };
        if is_alone && let Load::Each(rows) = batch[0].1 {
            let (terms, remainder) = unload(0, sweeps.alone(rows, context)?);
            record(0, panels.push(remainder, context)?, terms);
            return Ok(());
        }
        let loads: Vec<_> = batch.iter().map(|load| load.1).collect();
        let (terms, remainders): (Vec<_>, _) = sweeps.map(&loads, unload, context)?.into_iter().unzip();
        panels.absorb(remainders, known, context, &mut |index, pivots| record(index, pivots, terms[index]))
    }

    /// The indices of the rows that gave a pivot, ascending. Pivots that came from random combinations have none.
    pub fn independent(&mut self) -> Vec<usize> {
        self.independent.sort_unstable();
        std::mem::take(&mut self.independent)
    }

    /// Reduces every row of the matrix, and returns the indices of those that gave a pivot.
    pub fn independent_of_all(mut self) -> Result<Vec<usize>, Stop> {
        self.add_rows(0..self.source.matrix.rows.len()).map(|()| self.independent())
    }

    pub fn into_reduced(self) -> Result<Reduced<K>, Stop> {
        drop(self.sweeps);
        self.panels.into_reduced(self.context)
    }
}
