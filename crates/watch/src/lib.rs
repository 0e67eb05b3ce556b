//! The one object through which a computation is stopped, followed and timed.

pub mod parallel;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// Why a computation ended without its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Stop {
    /// [`Watch::cancel`] was called.
    #[error("the computation was cancelled")]
    Cancelled,
    /// A monomial outgrew the widest packing.
    #[error("an exponent passed the limit of {}", i32::MAX)]
    Exponent,
    /// A matrix outgrew its 32-bit indices.
    #[error("a matrix passed the limit of {} columns", i32::MAX)]
    MatrixSize,
    /// Something else passed a limit. The text names it, and what to do.
    #[error("{0}")]
    Limit(&'static str),
}

/// Something that a computation reports as it goes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Progress {
    /// One matrix of F4 has been reduced.
    #[non_exhaustive]
    Round {
        /// The degree of its pairs.
        degree: u64,
        /// The pairs and generators that it took.
        pairs: usize,
        /// The pairs and generators that are left.
        pairs_left: usize,
        /// Its rows, with the reducers.
        rows: usize,
        /// Its columns.
        columns: usize,
        /// Its entries.
        terms: u64,
        /// The basis elements that it gave.
        new_elements: usize,
        /// The time that it took.
        time: Duration,
    },
    /// The engine has chosen its way to a basis in a costly order.
    #[non_exhaustive]
    Route {
        /// The way, in a few words.
        name: &'static str,
    },
    /// More primes have gone into a lift to Q.
    #[non_exhaustive]
    Lift {
        /// The primes so far.
        primes: usize,
        /// The polynomials that are lifted.
        lifted: usize,
        /// The polynomials in all.
        total: usize,
    },
}

/// The size of a matrix of F4, for [`Watch::report_round`].
#[derive(Clone, Copy, Debug, Default)]
pub struct MatrixSize {
    /// Its rows, with the reducers.
    pub rows: usize,
    /// Its columns.
    pub columns: usize,
    /// Its entries.
    pub terms: u64,
}

/// A part of the work whose time is counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Forming, pruning and choosing pairs.
    Pairs,
    /// Symbolic preprocessing.
    Preprocessing,
    /// Row reduction.
    Elimination,
    /// The final interreduction.
    Interreduction,
    /// Changing the order, by FGLM or the walk.
    Conversion,
    /// Repeating a recorded run at more primes.
    Replay,
    /// Chinese remaindering and rational reconstruction.
    Reconstruction,
    /// Checking or proving a result over Q.
    Verification,
    /// Isolating and refining roots.
    Roots,
}

impl Phase {
    const ALL: [Self; 9] = [
        Self::Pairs,
        Self::Preprocessing,
        Self::Elimination,
        Self::Interreduction,
        Self::Conversion,
        Self::Replay,
        Self::Reconstruction,
        Self::Verification,
        Self::Roots,
    ];
}

impl std::fmt::Display for Phase {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

type Observer = dyn Fn(&Progress) + Send + Sync;

/// A handle on a running computation. Its clones share the cancellation and the clocks.
#[derive(Clone, Default)]
pub struct Watch {
    cancelled: Arc<AtomicBool>,
    nanoseconds: Option<Arc<[AtomicU64; Phase::ALL.len()]>>,
    observer: Option<Arc<Observer>>,
}

impl Watch {
    /// A watch that times the phases and calls `observer` with each report.
    pub fn observed(observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { cancelled: Arc::default(), nanoseconds: Some(Arc::default()), observer: Some(Arc::new(observer)) }
    }

    /// A watch for an inner computation: it stops with this one, but reports and times nothing.
    pub fn muted(&self) -> Self {
        Self { cancelled: self.cancelled.clone(), nanoseconds: None, observer: None }
    }

    /// Asks the computation to stop.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Fails if the computation should stop. Cheap enough to call for each block of work.
    pub fn check(&self) -> Result<(), Stop> {
        if self.cancelled.load(Ordering::Relaxed) { Err(Stop::Cancelled) } else { Ok(()) }
    }

    /// Reports a round of F4 that began at `start` and took `pairs.0` pairs, leaving `pairs.1`.
    pub fn report_round(
        &self,
        degree: u64,
        pairs: (usize, usize),
        size: MatrixSize,
        new_elements: usize,
        start: Instant,
    ) {
        let (MatrixSize { rows, columns, terms }, (pairs, pairs_left)) = (size, pairs);
        let time = start.elapsed();
        self.report(&Progress::Round { degree, pairs, pairs_left, rows, columns, terms, new_elements, time });
    }

    /// Reports the way to a basis.
    pub fn report_route(&self, name: &'static str) {
        self.report(&Progress::Route { name });
    }

    /// Reports the state of a lift.
    pub fn report_lift(&self, primes: usize, lifted: usize, total: usize) {
        self.report(&Progress::Lift { primes, lifted, total });
    }

    fn report(&self, progress: &Progress) {
        if let Some(observer) = &self.observer {
            observer(progress);
        }
    }

    /// Runs `work`, and adds its wall time to a phase.
    pub fn time<T>(&self, phase: Phase, work: impl FnOnce() -> T) -> T {
        let Some(nanoseconds) = &self.nanoseconds else { return work() };
        let start = Instant::now();
        let result = work();
        nanoseconds[phase as usize].fetch_add(start.elapsed().as_nanos() as u64, Ordering::Relaxed);
        result
    }

    /// The phases that have run, with their times.
    pub fn times(&self) -> Vec<(Phase, Duration)> {
        let clocks = self.nanoseconds.iter().flat_map(|clocks| clocks.iter());
        let times = Phase::ALL.into_iter().zip(clocks.map(|clock| Duration::from_nanos(clock.load(Ordering::Relaxed))));
        times.filter(|(_, time)| !time.is_zero()).collect()
    }
}
