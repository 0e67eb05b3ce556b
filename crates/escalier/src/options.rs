//! The choices that a computation leaves open.

use std::fmt;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::Instant;

use escalier_engine::{Engine, InstructionSet};
use escalier_lift::cluster::Coordinator;
use escalier_runtime::{Context, Stop, parallel};

use crate::{Checkpoint, Error, Monitor, Result, Strategy};

/// A way to compute a basis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Faugère's F4, and over Q a lift from prime fields.
    #[default]
    F4,
    /// Buchberger's algorithm as in the textbook. It is slow, and is there to check F4 against.
    Buchberger,
}

/// How the operations of an [`Ideal`](crate::Ideal) are computed. Where the result is unique, no option but
/// [`max_degree`](Self::max_degree) changes it.
///
/// ```
/// use escalier::{Field, Options, Ring};
///
/// let ideal = Ring::new(["x", "y"], Field::Prime(101))?.ideal("x^2 + y^2, x*y")?;
/// let basis = ideal.with_options(Options::new().proof(true).threads(1)).groebner_basis()?;
/// assert!(basis.is_proved());
/// assert_eq!(basis.len(), 3);
/// assert_eq!(ideal.with_options(Options::new().max_degree(2)).groebner_basis()?.len(), 2);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Options {
    pub(crate) algorithm: Algorithm,
    pub(crate) strategy: Option<Strategy>,
    pub(crate) proof: bool,
    pub(crate) max_degree: Option<u64>,
    pub(crate) threads: Option<NonZeroUsize>,
    pub(crate) seed: Option<u64>,
    pub(crate) context: Context,
    pub(crate) deadline: Option<Instant>,
    pub(crate) max_memory: Option<u64>,
    pub(crate) checkpoint: Option<Checkpoint>,
    pub(crate) coordinator: Option<Arc<Coordinator>>,
}

impl Options {
    /// The defaults: F4 on all cores, with a fresh seed, no proof and no limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the algorithm.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Chooses which pairs come first. By default that depends on the order.
    pub fn strategy(self, strategy: impl Into<Option<Strategy>>) -> Self {
        Self { strategy: strategy.into(), ..self }
    }

    /// Proves each result, which takes longer. Otherwise a result is right with high probability.
    pub fn proof(self, proof: bool) -> Self {
        Self { proof, ..self }
    }

    /// Stops at the elements of this degree. The generators must be homogeneous, for the weights of a weighted order.
    ///
    /// It holds for bases, normal forms and membership. Other operations ignore it.
    pub fn max_degree(self, degree: impl Into<Option<u64>>) -> Self {
        Self { max_degree: degree.into(), ..self }
    }

    /// Uses this many threads. With 0, the default, there is one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: NonZeroUsize::new(threads), ..self }
    }

    /// Fixes the random choices, so that a run can be repeated. The primes depend on the input as well.
    pub fn seed(self, seed: impl Into<Option<u64>>) -> Self {
        Self { seed: seed.into(), ..self }
    }

    /// Reports to a monitor, which can also cancel the computation.
    pub fn monitor(self, monitor: &Monitor) -> Self {
        Self { context: monitor.0.clone(), ..self }
    }

    /// Fails with [`ErrorKind::Timeout`](crate::ErrorKind::Timeout) soon after this moment.
    pub fn deadline(self, deadline: impl Into<Option<Instant>>) -> Self {
        Self { deadline: deadline.into(), ..self }
    }

    /// Bounds the resident bytes of the whole process. At the bound a computation takes fewer pairs or primes at a
    /// time, and where that is not enough it fails with [`ErrorKind::Memory`](crate::ErrorKind::Memory).
    pub fn max_memory(self, bytes: impl Into<Option<u64>>) -> Self {
        Self { max_memory: bytes.into(), ..self }
    }

    /// Saves the state from time to time, at a limit and on cancellation, and resumes from what was saved.
    pub fn checkpoint(self, checkpoint: &Checkpoint) -> Self {
        Self { checkpoint: Some(checkpoint.clone()), ..self }
    }

    /// Runs a computation under these options, with no bound on the degree.
    pub(crate) fn run<T>(&self, work: impl FnOnce(&mut Engine) -> std::result::Result<T, Stop>) -> Result<T> {
        let instructions = InstructionSet::chosen().map_err(Error::input)?;
        let checkpoint = self.checkpoint.as_ref().map(|checkpoint| &checkpoint.0);
        let seed = self
            .seed
            .or(checkpoint.map(|checkpoint| checkpoint.seed()))
            .unwrap_or_else(escalier_runtime::checkpoint::fresh_seed);
        let options = escalier_engine::Options {
            is_walking: false,
            is_reference: self.algorithm == Algorithm::Buchberger,
            strategy: self.strategy,
            proof: self.proof,
            max_degree: None,
            seed,
            instructions,
        };
        let context =
            self.context.clone().with_limits(self.deadline, self.max_memory).with_checkpoint(checkpoint.cloned());
        let mut engine = Engine::new(options, &context);
        engine.coordinator = self.coordinator.clone();
        let result = context.check().and_then(|()| parallel::with_threads(self.threads, || work(&mut engine)));
        result.inspect_err(|_| checkpoint.into_iter().for_each(|checkpoint| checkpoint.flush())).map_err(Error::stopped)
    }

    /// Whether results under these options are proved, rather than right with high probability.
    pub(crate) fn give_proved_results(&self) -> bool {
        self.proof || self.algorithm == Algorithm::Buchberger
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("algorithm", &self.algorithm)
            .field("strategy", &self.strategy)
            .field("proof", &self.proof)
            .field("max_degree", &self.max_degree)
            .field("threads", &self.threads)
            .field("seed", &self.seed)
            .field("deadline", &self.deadline)
            .field("max_memory", &self.max_memory)
            .field("checkpoint", &self.checkpoint)
            .finish_non_exhaustive()
    }
}
