//! The boundary between the public types and the algorithms.

mod proof;
mod rational;
#[cfg(test)]
mod tests;

use escalier_algebra::{Strategy, System};
use escalier_f4::{InstructionSet, Options};
use escalier_lift::Primes;
use escalier_watch::{Stop, Watch};

/// How a basis is computed.
pub(crate) struct Settings {
    pub strategy: Option<Strategy>,
    pub proof: bool,
    pub max_degree: Option<u64>,
    pub leading: bool,
    pub seed: u64,
}

/// The reduced monic basis, ascending by leading monomial. With `leading`, its leading monomials alone.
pub(crate) fn groebner_basis(system: &System, settings: &Settings, watch: &Watch) -> Result<System, Stop> {
    let Settings { strategy, proof, max_degree, leading, seed } = *settings;
    let instructions = InstructionSet::chosen().unwrap_or_default();
    let options = Options { strategy, proof, max_degree, leading, seed, instructions };
    if system.characteristic != 0 {
        return escalier_f4::groebner_basis(system, &options, watch);
    }
    let primes = &mut Primes::new(seed);
    if !proof {
        return rational::probable_basis(system, &options, primes, watch);
    }
    proof::proved_basis(system, &options, primes, watch)
        .map(|basis| if leading { basis.leading_terms() } else { basis })
}

/// The names of the kernels in use, or the message for a bad `ESCALIER_SIMD`.
pub(crate) fn kernels() -> Result<String, String> {
    InstructionSet::chosen().map(|set| set.name().into()).map_err(String::from)
}
