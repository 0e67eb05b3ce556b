//! The echelon form of a matrix's rows, modulo its reducers.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Mutex;

use escalier_watch::{Stop, Watch, parallel};
use rand::prelude::*;

use crate::accumulator::Accumulator;
use crate::dense::{Panels, Seen, lock};
use crate::kernel::{Arithmetic, Kernel};
use crate::schedule::{Schedule, Window};
use crate::sweep::{Source, Sweep};

/// What is known of a matrix, and what may be left to chance.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tactics {
    /// A row may be missed with a probability below 2 to the minus this. Without it, none may.
    pub error_bits: Option<u32>,
    /// The seed of the random combinations.
    pub seed: u64,
    /// How many rows at the start are independent, where few others are expected to be.
    pub useful: Option<usize>,
    /// A proved bound on the rank.
    pub most_rank: Option<usize>,
}

impl Tactics {
    /// How many of a window's combinations must add nothing, if there may be combinations.
    ///
    /// While `d` dimensions are missing, one adds nothing with probability `p^-d`. Summing over the `d` at which `s`
    /// of them do so gives less than `4 p^-s`, and there are no more windows than rows.
    pub(crate) fn redundant_draws(self, p: u64, rows: usize) -> Option<usize> {
        self.error_bits.map(|bits| ((f64::from(bits + 2) + (rows as f64).log2()) / (p as f64).log2()).ceil() as usize)
    }
}

/// An echelon form that is not yet reduced.
pub(crate) struct Forward<A: Arithmetic> {
    pub panels: Panels<A>,
    pub accumulators: Vec<Accumulator<A>>,
    /// The rows that gave a pivot as they are, and not in a combination.
    pub independent: Vec<usize>,
}

/// With no `redundant_draws`, rows are only reduced as they are.
pub(crate) fn forward<A: Arithmetic>(
    kernel: Kernel<A>,
    source: &Source<A::Residue>,
    tactics: Tactics,
    redundant_draws: Option<usize>,
    watch: &Watch,
) -> Result<Forward<A>, Stop> {
    let rows = source.matrix.rows.len();
    let schedule = Schedule::new(rows, A::LANES, if redundant_draws.is_some() { tactics.useful } else { Some(rows) });
    let elimination = Elimination {
        source,
        watch,
        redundant_draws: redundant_draws.unwrap_or(usize::MAX),
        most_rank: tactics.most_rank.unwrap_or(rows).min(source.matrix.free),
        schedule: Mutex::new(schedule),
        panels: Panels::new(),
    };
    let threads = parallel::threads(source.steps()).min(rows.div_ceil(A::LANES));
    let workers = parallel::map(source.steps(), 0..threads, |index| {
        let rng = SmallRng::seed_from_u64(tactics.seed.wrapping_add(index as u64));
        let mut worker = Worker { sweep: Sweep::new(kernel, source), seen: Seen::new(), independent: Vec::new(), rng };
        elimination.work(&mut worker).map(|()| (worker.sweep.accumulator, worker.independent))
    });
    let (accumulators, independent): (_, Vec<_>) = workers.into_iter().collect::<Result<_, _>>()?;
    let mut independent = independent.concat();
    independent.sort_unstable();
    Ok(Forward { panels: elimination.panels, accumulators, independent })
}

/// What the threads share.
struct Elimination<'a, A: Arithmetic> {
    source: &'a Source<'a, A::Residue>,
    watch: &'a Watch,
    redundant_draws: usize,
    most_rank: usize,
    schedule: Mutex<Schedule>,
    panels: Panels<A>,
}

/// What each thread has to itself.
struct Worker<'a, A: Arithmetic> {
    sweep: Sweep<'a, A>,
    seen: Seen<A>,
    independent: Vec<usize>,
    rng: SmallRng,
}

impl<A: Arithmetic> Elimination<'_, A> {
    fn is_complete(&self) -> bool {
        self.panels.rank() >= self.most_rank
    }

    fn work(&self, worker: &mut Worker<A>) -> Result<(), Stop> {
        while !self.is_complete()
            && let Some(window) = { lock(&self.schedule).next_window() }
        {
            let (rows, rank) = match window {
                Window::Rows(range) => (range.len(), self.reduce_rows(worker, range)?),
                Window::Combinations { ranges, is_last } => {
                    (ranges.iter().map(Range::len).sum(), self.reduce_combinations(worker, ranges, is_last)?)
                }
            };
            lock(&self.schedule).record(rows, rank);
        }
        Ok(())
    }

    fn reduce_rows(&self, worker: &mut Worker<A>, range: Range<usize>) -> Result<usize, Stop> {
        let before = worker.independent.len();
        for (rows, first) in self.source.matrix.rows[range.clone()].chunks(A::LANES).zip(range.step_by(A::LANES)) {
            self.watch.check()?;
            worker.sweep.load_rows(rows);
            worker.sweep.run(u64::MAX);
            let pivots = self.panels.absorb(&mut worker.sweep.accumulator, &mut worker.seen);
            worker.independent.extend(pivots.iter().map(|pivot| first + pivot.lane));
        }
        Ok(worker.independent.len() - before)
    }

    fn reduce_combinations(
        &self,
        worker: &mut Worker<A>,
        ranges: Vec<Range<usize>>,
        is_last: bool,
    ) -> Result<usize, Stop> {
        let kernel = worker.sweep.accumulator.kernel;
        let mut rows: Vec<_> =
            ranges.iter().flat_map(|range| &self.source.matrix.rows[range.clone()]).copied().collect();
        rows.sort_unstable_by_key(|row| (row.map, Reverse(row.tail.len)));
        let (mut rank, mut redundant) = (0, 0);
        while redundant < self.redundant_draws && rank < rows.len() && !self.is_complete() {
            if redundant > 0 && !is_last {
                lock(&self.schedule).doubt(ranges);
                break;
            }
            self.watch.check()?;
            worker.sweep.subtract_rows(&rows, || kernel.random(&mut worker.rng));
            worker.sweep.run(u64::MAX);
            let found = self.panels.absorb(&mut worker.sweep.accumulator, &mut worker.seen).len();
            rank += found;
            redundant += A::LANES - found;
        }
        Ok(rank)
    }
}
