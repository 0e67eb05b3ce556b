//! The one object through which a computation is stopped, followed and timed.

mod limits;
pub mod memory;
pub mod parallel;
mod progress;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use escalier_journal::Journal;

use crate::limits::Limits;
use crate::memory::Bytes;
pub use crate::progress::{MatrixSize, Phase, Progress};

/// Why a computation ended without its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Stop {
    /// [`Watch::cancel`] was called.
    #[error("the computation was cancelled")]
    Cancelled,
    /// The deadline has passed.
    #[error("the time limit was reached")]
    Time,
    /// The process holds more than this many bytes, or was about to.
    #[error("the memory limit of {} was reached", Bytes(*.0))]
    Memory(u64),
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

impl Stop {
    /// Whether a later run could get further, so that the state is worth saving.
    pub fn is_pause(self) -> bool {
        matches!(self, Self::Cancelled | Self::Time | Self::Memory(_))
    }
}

/// Who hears of a computation, and its clocks.
struct Audience {
    observer: Box<dyn Fn(&Progress) + Send + Sync>,
    nanoseconds: [AtomicU64; Phase::ALL.len()],
    percent: AtomicU8,
}

/// A handle on a running computation. Its clones share the cancellation and the clocks.
#[derive(Clone, Default)]
pub struct Watch {
    cancelled: Arc<AtomicBool>,
    limits: Option<Arc<Limits>>,
    journal: Option<Arc<Journal>>,
    audience: Option<Arc<Audience>>,
}

impl Watch {
    /// A watch that times the phases and calls `observer` with each report.
    pub fn observed(observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        let audience = Audience { observer: Box::new(observer), nanoseconds: Default::default(), percent: 100.into() };
        Self { audience: Some(Arc::new(audience)), ..Self::default() }
    }

    /// The same, with a deadline and a bound on the resident bytes of the process.
    pub fn limited(self, deadline: Option<Instant>, memory: Option<u64>) -> Self {
        let limits = (deadline.is_some() || memory.is_some()).then(|| Arc::new(Limits::new(deadline, memory)));
        Self { limits, ..self }
    }

    /// The same, with a place for checkpoints.
    pub fn journaled(self, journal: Option<Arc<Journal>>) -> Self {
        Self { journal, ..self }
    }

    /// A watch for an inner computation: it stops and saves with this one, but reports and times nothing.
    pub fn quiet(&self) -> Self {
        Self { audience: None, ..self.clone() }
    }

    /// A watch for one of many inner computations: it only stops with this one.
    pub fn muted(&self) -> Self {
        self.quiet().journaled(None)
    }

    /// The place for checkpoints.
    pub fn journal(&self) -> Option<&Journal> {
        self.journal.as_deref()
    }

    /// Asks the computation to stop.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Fails if the computation should stop. It reads the clock, so call it for each block of some microseconds.
    pub fn check(&self) -> Result<(), Stop> {
        self.reserve(0)
    }

    /// The same, and it also fails if so many more bytes would pass the memory limit.
    pub fn reserve(&self, bytes: usize) -> Result<(), Stop> {
        if self.cancelled.load(Ordering::Relaxed) {
            return Err(Stop::Cancelled);
        }
        self.limits.as_ref().map_or(Ok(()), |limits| limits.check(bytes as u64))
    }

    /// Whether so many more bytes would leave half of the memory limit free.
    pub fn has_plenty(&self, bytes: usize) -> bool {
        let limit = self.limits.as_ref().and_then(|limits| limits.memory);
        limit.is_none_or(|limit| memory::resident().saturating_add(bytes as u64) < limit / 2)
    }

    /// Goes on after [`Stop::Memory`], now that the caller has freed what it can and taken this measure.
    pub fn economize(&self, measure: String) {
        self.journal.as_ref().inspect(|journal| journal.flush());
        self.limits.as_ref().inspect(|limits| limits.relent());
        self.report(&Progress::Economy { measure });
    }

    /// Reports a matrix of F4 that is ready to be reduced.
    pub fn report_matrix(&self, degree: u64, pairs_left: usize, MatrixSize { rows, columns, terms }: MatrixSize) {
        self.audience.as_ref().inspect(|audience| audience.percent.store(0, Ordering::Relaxed));
        self.report(&Progress::Matrix { degree, pairs_left, rows, columns, terms });
    }

    /// Reports the rows of that matrix that are done, if their share has grown by a percent.
    pub fn report_rows(&self, done: usize, total: usize) {
        let Some(audience) = &self.audience else { return };
        let percent = (100 * done / total.max(1)) as u8;
        if audience.percent.fetch_max(percent, Ordering::Relaxed) < percent {
            self.report(&Progress::Rows { percent });
        }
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
        // Until the next matrix is reported, rows belong to none.
        self.audience.as_ref().inspect(|audience| audience.percent.store(100, Ordering::Relaxed));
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
        if let Some(audience) = &self.audience {
            (audience.observer)(progress);
        }
    }

    /// Runs `work`, and adds its wall time to a phase.
    pub fn time<T>(&self, phase: Phase, work: impl FnOnce() -> T) -> T {
        let Some(audience) = &self.audience else { return work() };
        let start = Instant::now();
        let result = work();
        audience.nanoseconds[phase as usize].fetch_add(start.elapsed().as_nanos() as u64, Ordering::Relaxed);
        result
    }

    /// The phases that have run, with their times.
    pub fn times(&self) -> Vec<(Phase, Duration)> {
        let clocks = self.audience.iter().flat_map(|audience| &audience.nanoseconds);
        let times = Phase::ALL.into_iter().zip(clocks.map(|clock| Duration::from_nanos(clock.load(Ordering::Relaxed))));
        times.filter(|(_, time)| !time.is_zero()).collect()
    }
}
