//! A basis over Q, as a problem for the lift.

use escalier_algebra::{Field, PrimeField, System};
use escalier_f4::{Options, Trace};
use escalier_lift::{Images, Lesson, Primes, Problem, Replay, lift};
use escalier_watch::{Stop, Watch};

/// The reduced basis over Q. It is checked at one random prime, and not proved.
pub(super) fn probable_basis(
    system: &System,
    options: &Options,
    primes: &mut Primes,
    watch: &Watch,
) -> Result<System, Stop> {
    let basis = Basis { system, options: Options { proof: false, ..options.clone() } };
    if options.leading { lift(&Leads(basis), primes, watch) } else { lift(&basis, primes, watch) }
}

struct Basis<'a> {
    system: &'a System,
    options: Options,
}

impl Basis<'_> {
    /// Each prime gets random combinations of its own.
    fn options_at(&self, field: &PrimeField) -> Options {
        Options { seed: self.options.seed ^ field.characteristic(), ..self.options.clone() }
    }
}

impl Problem for Basis<'_> {
    fn solve(&self, field: PrimeField, watch: &Watch) -> Result<Option<System>, Stop> {
        let solve = |image| escalier_f4::groebner_basis(&image, &self.options_at(&field), watch);
        self.system.modulo(&field).map(solve).transpose()
    }

    /// A trace is a computation over Q as well, and its replays agree on its leads, so those are leads of the ideal.
    /// What is left to show is that they are all: that the result is a Gröbner basis, and the input lies in its ideal.
    fn confirms(&self, lifted: &System, field: PrimeField, watch: &Watch) -> Result<Option<bool>, Stop> {
        let Some((basis, input)) = lifted.modulo(&field).zip(self.system.modulo(&field)) else { return Ok(None) };
        escalier_f4::is_basis_over(&basis, &input, &self.options_at(&field), watch).map(Some)
    }

    fn learn(&self, field: PrimeField, watch: &Watch) -> Result<Option<Lesson<'_>>, Stop> {
        let learnt = Trace::of_basis(self.system, &field, &self.options_at(&field), watch)?;
        Ok(learnt.map(|(result, trace)| Lesson { result, replay: Some(Box::new(Traced(trace))) }))
    }
}

/// Leading monomials have no coefficients to replay, so each prime is solved anew.
struct Leads<'a>(Basis<'a>);

impl Problem for Leads<'_> {
    fn solve(&self, field: PrimeField, watch: &Watch) -> Result<Option<System>, Stop> {
        self.0.solve(field, watch)
    }
}

struct Traced<'a>(Trace<'a>);

impl Replay for Traced<'_> {
    fn batch(&self) -> (usize, u32) {
        (Trace::PRIMES, self.0.prime_bits())
    }

    fn bytes(&self) -> usize {
        self.0.bytes()
    }

    fn images(&self, fields: &[PrimeField], wanted: &[bool], watch: &Watch) -> Result<Images, Stop> {
        self.0.replay(fields, &|index| wanted[index], watch).map(|(primes, residues)| Images { primes, residues })
    }
}
