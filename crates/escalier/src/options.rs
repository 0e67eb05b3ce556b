//! The choices that a computation leaves open.

use std::fmt;
use std::num::NonZeroUsize;

use escalier_engine::{Engine, InstructionSet};
use escalier_watch::{Stop, Watch, parallel};

use crate::{Error, Monitor, Result, Strategy};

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

/// How the operations of an [`Ideal`](crate::Ideal) are computed. Only [`max_degree`](Self::max_degree) changes a unique result.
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
    pub(crate) watch: Watch,
}

impl Options {
    /// The defaults: F4 on all cores, with a fresh seed and no proof.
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

    /// Leaves no step to chance, which takes longer.
    pub fn proof(self, proof: bool) -> Self {
        Self { proof, ..self }
    }

    /// Stops at the elements of this degree. The generators must be homogeneous, for the weights of a weighted order.
    ///
    /// It holds for bases, normal forms and membership. Other operations ignore it.
    pub fn max_degree(self, degree: impl Into<Option<u64>>) -> Self {
        Self { max_degree: degree.into(), ..self }
    }

    /// Uses this many threads. With 0, the default, it uses rayon's current pool, which has one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: NonZeroUsize::new(threads), ..self }
    }

    /// Fixes the random choices, so that a run can be repeated.
    pub fn seed(self, seed: impl Into<Option<u64>>) -> Self {
        Self { seed: seed.into(), ..self }
    }

    /// Reports to a monitor, which can also cancel the computation.
    pub fn monitor(self, monitor: &Monitor) -> Self {
        Self { watch: monitor.0.clone(), ..self }
    }

    /// Runs a computation under these options, with no bound on the degree.
    pub(crate) fn run<T>(&self, work: impl FnOnce(&mut Engine) -> std::result::Result<T, Stop>) -> Result<T> {
        let instructions = InstructionSet::chosen().map_err(Error::input)?;
        let (strategy, proof, seed) = (self.strategy, self.proof, self.seed.unwrap_or_else(rand::random));
        let options = escalier_engine::Options { strategy, proof, seed, instructions, ..Default::default() };
        let mut engine = Engine::new(options, &self.watch);
        engine.is_reference = self.algorithm == Algorithm::Buchberger;
        parallel::with_threads(self.threads, || work(&mut engine)).map_err(Error::stopped)
    }

    /// Whether their results leave nothing to chance.
    pub(crate) fn are_sure(&self) -> bool {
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
            .finish_non_exhaustive()
    }
}
