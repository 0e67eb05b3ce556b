//! Adds windows to an echelon form on a few threads that do not wait for each other.
//!
//! Each thread sweeps a window and reduces it by the panels that there were when the window was handed out. One thread
//! at a time reduces such a remainder by the few later panels and adds it, while the others go on sweeping.

use escalier_runtime::{Context, Stop, parallel, pipeline};
use rand::prelude::*;

use crate::accumulator::Accumulator;
use crate::dense::Panels;
use crate::kernel::Kernel;
use crate::panel::Panel;
use crate::schedule::{Schedule, Window};
use crate::sweeps::Sweeps;
use crate::view::MatrixView;

/// With more threads the serial part would limit the speed, so they work in batches and share it.
const MOST_THREADS: usize = 4;

pub(crate) fn suits<K: Kernel>(source: &MatrixView<K::Residue>) -> bool {
    K::LANES > 1 && (2..=MOST_THREADS).contains(&parallel::threads(source.steps()))
}

/// The serial part of the work.
pub(crate) struct Overlap<'a, 's, K: Kernel> {
    pub schedule: &'a mut Schedule<'s>,
    pub rng: &'a mut SmallRng,
    pub panels: &'a mut Panels<K>,
    /// The indices of the rows that gave a pivot.
    pub independent: &'a mut Vec<usize>,
    pub most_rank: usize,
    pub source: &'a MatrixView<'a, K::Residue>,
    pub context: &'a Context,
}

pub(crate) struct Task<K: Kernel> {
    window: Window,
    seed: u64,
    known: Panels<K>,
}

impl<K: Kernel> Overlap<'_, '_, K> {
    /// Adds narrow windows as long as the schedule has any.
    pub fn run(mut self, sweeps: &mut Sweeps<K>) -> Result<(), Stop> {
        let context = self.context;
        let unload = |task: Task<K>, accumulator: &mut Accumulator<K>| {
            let terms = accumulator.products / K::LANES as u64;
            let remainder = task.known.remainder(accumulator, task.known.count(), context);
            (task, terms, remainder)
        };
        sweeps.pipeline(&mut self, |task| task.window.load(task.seed, context), unload, context)
    }
}

impl<K: Kernel> pipeline::Source for Overlap<'_, '_, K> {
    type Task = Task<K>;
    /// The task, the terms that its sweep read, and its remainder.
    type Outcome = (Task<K>, u64, Panel<K>);

    fn next(&mut self) -> Option<Task<K>> {
        let window = (self.panels.rank() < self.most_rank).then(|| self.schedule.lend())??;
        Some(Task { window, seed: self.rng.next_u64(), known: self.panels.snapshot() })
    }

    fn take(&mut self, (Task { window, known, .. }, terms, remainder): Self::Outcome) -> Result<(), Stop> {
        let mut rank = 0;
        self.panels.absorb(vec![remainder], known.count(), self.context, &mut |_, pivots| {
            self.independent.extend(pivots.iter().filter_map(|pivot| Some(window.first? + pivot.lane)));
            rank = pivots.len();
        })?;
        self.schedule.take_back(window, rank, self.source.share_of_sweep(terms, known.entries()));
        self.context.progress.rows(self.schedule.rest.start, self.source.matrix.rows.len());
        Ok(())
    }
}
