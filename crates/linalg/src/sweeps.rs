//! Gives sweeps to the threads: one to each, or to teams of them if there are few sweeps or many threads.

use std::cmp::Reverse;

use escalier_runtime::{Context, Stop, parallel, pipeline};
use rand::prelude::*;

use crate::accumulator::Accumulator;
use crate::kernel::Kernel;
use crate::matrix::Row;
use crate::panel::Panel;
use crate::sweep::Sweep;
use crate::team;
use crate::view::MatrixView;

/// With more threads than this, large sweeps go to this many teams. That keeps the tasks short, and wastes fewer
/// sweeps where it is not known how many are needed.
const MOST_TEAMS: usize = 8;

/// A thread adds so many rows to a combination at a time.
const ROWS_PER_TASK: usize = 64;

/// The rows with which a sweep starts.
#[derive(Clone, Copy)]
pub(crate) enum Load<'r> {
    /// One in each lane.
    Each(&'r [Row]),
    /// Random combinations of rows that are [in order](sort_for_combining), with a seed.
    Combinations(&'r [Row], u64),
}

/// Sorts rows so that those of one map are subtracted together.
pub(crate) fn sort_for_combining(rows: &mut [Row]) {
    rows.sort_unstable_by_key(|row| (row.map, Reverse(row.tail.len)));
}

/// How many passes over a matrix may be under way at once.
pub(crate) fn most_at_once<R>(source: &MatrixView<R>) -> usize {
    parallel::threads(source.steps()).min(if source.suits_a_team() { MOST_TEAMS } else { usize::MAX })
}

pub(crate) struct Sweeps<'a, K: Kernel> {
    kernel: K,
    source: &'a MatrixView<'a, K::Residue>,
    /// One for each thread. They take much memory, so each is made only when it is first needed.
    sweeps: Vec<Option<Sweep<'a, K>>>,
}

impl<'a, K: Kernel> Sweeps<'a, K> {
    pub fn new(kernel: K, source: &'a MatrixView<'a, K::Residue>) -> Self {
        Self { kernel, source, sweeps: Vec::new() }
    }

    /// Reduces each load by the reducers, and returns what `unload` makes of its index and its remainder. `unload`
    /// must leave the accumulator empty.
    pub fn map<T: Send>(
        &mut self,
        loads: &[Load],
        unload: impl Fn(usize, &mut Accumulator<K>) -> T + Sync,
        context: &Context,
    ) -> Result<Vec<T>, Stop> {
        let Self { kernel, source, .. } = *self;
        let threads = parallel::threads(source.steps());
        let mut results = Vec::with_capacity(loads.len());
        while results.len() < loads.len() {
            let left = loads.len() - results.len();
            let teams = most_at_once(source).min(left);
            let size = if source.suits_a_team() { threads / teams } else { 1 };
            // A few loads that are left over would leave threads idle, so they go to larger teams afterwards.
            let count = if source.suits_a_team() && left < 4 * teams { left - left % teams } else { left };
            self.make_room(teams * size, context)?;
            if size > 1 {
                source.stages();
            }
            let mut members: Vec<_> = self.sweeps.chunks_mut(size).take(teams).collect();
            let indices = results.len()..results.len() + count;
            for result in parallel::map_in(source.steps(), &mut members, indices, |team, index| {
                Self::reduce(kernel, source, team, loads[index], teams, context)
                    .map(|accumulator| unload(index, accumulator))
            }) {
                results.push(result?);
            }
        }
        Ok(results)
    }

    /// Reduces rows by the reducers on the calling thread. The caller must leave the accumulator empty.
    pub fn alone(&mut self, rows: &[Row], context: &Context) -> Result<&mut Accumulator<K>, Stop> {
        self.make_room(1, context)?;
        Self::reduce(self.kernel, self.source, &mut self.sweeps[..1], Load::Each(rows), 1, context)
    }

    /// Runs a pipeline with a sweep for each thread. `unload` must leave the accumulator empty.
    pub fn pipeline<S: pipeline::Source>(
        &mut self,
        tasks: &mut S,
        load: impl Fn(&S::Task) -> Load + Sync,
        unload: impl Fn(S::Task, &mut Accumulator<K>) -> S::Outcome + Sync,
        context: &Context,
    ) -> Result<(), Stop> {
        let Self { kernel, source, .. } = *self;
        let threads = most_at_once(source);
        let depth = threads + 1;
        self.make_room(threads, context)?;
        pipeline::run(tasks, &mut self.sweeps[..threads], depth, |sweep, task| {
            let accumulator = Self::reduce(kernel, source, std::slice::from_mut(sweep), load(&task), depth, context)?;
            Ok(unload(task, accumulator))
        })
    }

    fn make_room(&mut self, sweeps: usize, context: &Context) -> Result<(), Stop> {
        if sweeps > self.sweeps.len() {
            context.reserve((sweeps - self.sweeps.len()) * Sweep::<K>::bytes(self.source))?;
            self.sweeps.resize_with(sweeps, || None);
        }
        Ok(())
    }

    fn reduce<'t>(
        kernel: K,
        source: &'a MatrixView<'a, K::Residue>,
        team: &'t mut [Option<Sweep<'a, K>>],
        load: Load,
        teams: usize,
        context: &Context,
    ) -> Result<&'t mut Accumulator<K>, Stop> {
        // This is for the remainders of all the sweeps that are under way. That of a single row is mostly short.
        context.reserve(if K::LANES > 1 { teams * Panel::<K>::bytes(source.matrix.free) } else { 0 })?;
        if let ([_], Load::Each(rows)) = (&*team, load) {
            let sweep = team[0].get_or_insert_with(|| Sweep::new(kernel, source));
            sweep.load_rows(rows);
            sweep.finish(context)?;
            return Ok(&mut sweep.accumulator);
        }
        let cost = Sweep::<K>::bytes(source) * team.iter().filter(|sweep| sweep.is_none()).count() / 8;
        let mut team = parallel::map(cost, team, |sweep| sweep.get_or_insert_with(|| Sweep::new(kernel, source)));
        match load {
            Load::Each(rows) => team[0].load_rows(rows),
            Load::Combinations(rows, seed) => {
                let mut rng = SmallRng::seed_from_u64(seed);
                let tasks = rows.chunks(ROWS_PER_TASK).map(|rows| (rows, rng.next_u64()));
                parallel::map_in(rows.len() * source.mean_row() as usize, &mut team, tasks, |sweep, (rows, seed)| {
                    let mut rng = SmallRng::seed_from_u64(seed);
                    sweep.subtract_rows(rows, |_| kernel.random(&mut rng));
                });
            }
        }
        if team.len() == 1 {
            team[0].finish(context)?;
        } else {
            team::finish(&mut team, source, context)?;
        }
        Ok(&mut team.swap_remove(0).accumulator)
    }
}
