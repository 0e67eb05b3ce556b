//! The settings of the engine.

use escalier_algebra::Strategy;
use escalier_simd::InstructionSet;

/// How results are computed.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Whether to use the *reference*: Buchberger's algorithm in the exact arithmetic of the field, in place of F4 and
    /// of lifting. It is slow, and serves to check them.
    pub is_reference: bool,
    /// The degree by which pairs are selected. By default it is normal for a graded order, and sugar for any other.
    pub strategy: Option<Strategy>,
    /// Whether results must be proved, rather than right with high probability.
    pub proof: bool,
    /// For homogeneous input, the degree to stop after.
    pub max_degree: Option<u64>,
    /// The seed of the random choices.
    pub seed: u64,
    /// The SIMD instruction set that the arithmetic kernels use.
    pub instructions: InstructionSet,
    /// Whether this is a part of a Gröbner walk, which must not start another.
    pub is_walking: bool,
}

impl Options {
    /// Whether results must leave nothing to chance, as under a proof and under the reference.
    pub fn is_exact(&self) -> bool {
        self.proof || self.is_reference
    }

    /// The settings for one of the primes of a lift. Each has random choices of its own, and needs no proof.
    pub(crate) fn at_prime(&self, p: u64) -> Self {
        Self { seed: self.seed ^ p, proof: false, ..self.clone() }
    }

    /// The options to pass to F4.
    pub(crate) fn for_f4(&self) -> escalier_f4::Options {
        debug_assert!(!self.is_reference, "the reference must not rest on F4");
        escalier_f4::Options {
            strategy: self.strategy,
            proof: self.proof,
            max_degree: self.max_degree,
            seed: self.seed,
        }
    }
}
