//! What a computation must offer to be lifted.

use escalier_algebra::{PrimeField, System};
use escalier_modular::Images;
use escalier_watch::{Stop, Watch};

/// A computation over Q whose result modulo all but finitely many primes is the image of its result.
pub trait Problem: Sync {
    /// The result modulo a prime, with a way to repeat it at others. `None` if the prime does not suit the input.
    fn learn(&self, field: PrimeField, watch: &Watch) -> Result<Option<Lesson<'_>>, Stop>;

    /// Whether a lifted result is right modulo a prime that had no part in it. `None` if the prime does not suit.
    fn confirms(&self, lifted: &System, field: PrimeField, watch: &Watch) -> Result<Option<bool>, Stop>;
}

/// What one prime has taught.
pub struct Lesson<'a> {
    /// The result at that prime. The lift expects its terms at the others.
    pub result: System,
    /// How to get them.
    pub replay: Box<dyn Replay + 'a>,
}

/// A recorded computation.
pub trait Replay: Sync {
    /// How many primes go in one batch, and of how many bits, at most 52.
    fn batch(&self) -> (usize, u32);

    /// About how many bytes a batch needs while it runs.
    fn bytes(&self) -> usize;

    /// The images of the `wanted` polynomials, at those primes that take the recorded course.
    fn images(&self, fields: &[PrimeField], wanted: &[bool], watch: &Watch) -> Result<Images, Stop>;
}
