//! What a computation must offer to be lifted.

use escalier_algebra::{Field, PrimeField, System};
use escalier_watch::{Stop, Watch};

/// A computation over Q whose result modulo all but finitely many primes is the image of its result.
pub trait Problem: Sync {
    /// The result modulo a prime, from nothing but the input. `None` if the prime does not suit the input.
    fn solve(&self, field: PrimeField, watch: &Watch) -> Result<Option<System>, Stop>;

    /// The same, with a faster way to repeat it at other primes, if there is one. It may be less sure than
    /// [`solve`](Self::solve).
    fn learn(&self, field: PrimeField, watch: &Watch) -> Result<Option<Lesson<'_>>, Stop> {
        Ok(self.solve(field, watch)?.map(|result| Lesson { result, replay: None }))
    }

    /// Whether a lifted result is right modulo a prime that had no part in it. `None` if the prime does not suit.
    fn confirms(&self, lifted: &System, field: PrimeField, watch: &Watch) -> Result<Option<bool>, Stop> {
        Ok(self.solve(field, watch)?.map(|image| lifted.modulo(&field) == Some(image)))
    }
}

/// What one prime has taught.
pub struct Lesson<'a> {
    /// The result at that prime. The lift expects its terms at the others.
    pub result: System,
    /// How to get them. Without it, each prime is solved anew.
    pub replay: Option<Box<dyn Replay + 'a>>,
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

/// A result modulo some primes.
#[derive(Clone, Debug, Default)]
pub struct Images {
    /// The primes.
    pub primes: Vec<u64>,
    /// For each wanted polynomial, the residues of its first term at each prime, then of its second, and so on.
    pub residues: Vec<Vec<u64>>,
}

/// Replays by solving again. A prime agrees if it has the same leading monomials, and no new term.
pub(crate) struct Repeat<'a, P: ?Sized> {
    pub problem: &'a P,
    pub expected: &'a System,
}

impl<P: Problem + ?Sized> Replay for Repeat<'_, P> {
    fn batch(&self) -> (usize, u32) {
        (1, 31)
    }

    fn bytes(&self) -> usize {
        self.expected.entries.iter().map(|entry| 100 * entry.terms.len()).sum()
    }

    fn images(&self, fields: &[PrimeField], wanted: &[bool], watch: &Watch) -> Result<Images, Stop> {
        let Some(image) = self.problem.solve(fields[0], watch)? else { return Ok(Images::default()) };
        let agrees = image.entries.len() == self.expected.entries.len()
            && image.leading_monomials().eq(self.expected.leading_monomials());
        let aligned = self.expected.entries.iter().zip(&image.entries).zip(wanted).filter(|(_, wanted)| **wanted).map(
            |((expected, entry), _)| {
                let mut terms = image.support(entry).zip(entry.coefficients.residues()).peekable();
                let residue = |m| terms.next_if(|term| term.0 == m).map_or(0, |term| *term.1);
                let residues: Vec<_> = self.expected.support(expected).map(residue).collect();
                terms.next().is_none().then_some(residues)
            },
        );
        let residues = if agrees { aligned.collect() } else { None };
        Ok(residues.map(|residues| Images { primes: vec![fields[0].characteristic()], residues }).unwrap_or_default())
    }
}
