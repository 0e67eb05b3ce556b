//! Computations on systems over Q, recorded at one prime to be replayed at others.

use std::borrow::Cow;

use escalier_algebra::{Field, PrimeField, System};
use escalier_linalg::{Inputs, InstructionSet, PRIMES, Recorder, Replayed, Residues, Tactics};
use escalier_watch::{Stop, Watch, parallel};

use crate::Options;
use crate::basis::{by_ascending_lead, row};
use crate::completion::complete;
use crate::route::by_best_route;
use crate::vanishing::all_vanish;

/// The matrices of a computation, with no monomial and no row that vanishes.
pub struct Trace<'a> {
    recorded: escalier_linalg::Trace,
    inputs: Vec<Cow<'a, System>>,
    /// The residues that go before each remainder.
    prefix: &'static [u64],
}

/// The image of a system, unless a term has none or vanishes.
fn faithful_image(system: &System, field: &PrimeField) -> Option<System> {
    system
        .modulo(field)
        .filter(|image| image.entries.iter().zip(&system.entries).all(|(a, b)| a.terms.len() == b.terms.len()))
}

impl<'a> Trace<'a> {
    /// How many primes a replay takes at once.
    pub const PRIMES: usize = PRIMES;

    /// The reduced basis modulo a prime and its trace, unless the prime divides part of a coefficient.
    pub fn of_basis(
        system: &'a System,
        field: &PrimeField,
        options: &Options,
        watch: &Watch,
    ) -> Result<Option<(System, Self)>, Stop> {
        assert!(!options.leading, "leading monomials have no coefficients to replay");
        by_best_route(system, |system, route| {
            let Some(image) = faithful_image(&system, field) else { return Ok(None) };
            let mut recorder = Recorder::new(field.characteristic(), options.instructions);
            let basis = complete(&image, route, &mut recorder, options, watch)?;
            Ok(Some((basis, Self { recorded: recorder.trace, inputs: vec![system], prefix: &[1; PRIMES] })))
        })
    }

    /// The trace of reducing `others` by `set`, and the S-polynomials of `set` up to a degree, unless the prime
    /// divides part of a coefficient. With it comes whether all of them vanish modulo that prime.
    pub fn of_reduction(
        set: &'a System,
        others: &'a System,
        pairs_up_to: Option<u64>,
        field: &PrimeField,
        instructions: InstructionSet,
        watch: &Watch,
    ) -> Result<Option<(bool, Self)>, Stop> {
        let Some((set_image, others_image)) = faithful_image(set, field).zip(faithful_image(others, field)) else {
            return Ok(None);
        };
        let mut recorder = Recorder::new(field.characteristic(), instructions);
        let vanish = all_vanish(&set_image, &others_image, pairs_up_to, &mut recorder, Tactics::default(), watch)?;
        Ok(Some((
            vanish,
            Self { recorded: recorder.trace, inputs: vec![Cow::Borrowed(set), Cow::Borrowed(others)], prefix: &[] },
        )))
    }

    /// The size of the primes that a replay takes.
    pub fn prime_bits(&self) -> u32 {
        self.recorded.prime_bits()
    }

    /// About how many bytes a replay needs.
    pub fn bytes(&self) -> usize {
        self.recorded.bytes()
    }

    /// The most reducers that a row of the last matrix can meet one after another.
    pub fn depth(&self) -> u32 {
        self.recorded.depth()
    }

    /// Repeats the computation at up to [`PRIMES`](Self::PRIMES) primes. Returns those that took its course, and for
    /// each result that is `wanted`, the residues of its first term at each of them, then of its second, and so on.
    pub fn replay(
        &self,
        fields: &[PrimeField],
        wanted: &dyn Fn(usize) -> bool,
        watch: &Watch,
    ) -> Result<(Vec<u64>, Vec<Vec<u64>>), Stop> {
        let mut fields = fields.to_vec();
        fields.retain(|field| field.characteristic() > 2 && field.characteristic() >> self.prime_bits() == 0);
        while !fields.is_empty() {
            // Lanes that have no prime of their own repeat the last.
            let lanes = std::array::from_fn(|i| fields[i.min(fields.len() - 1)]);
            let primes = lanes.map(|field| field.characteristic());
            let replayed = match self.inputs(&lanes) {
                Ok(inputs) => self.recorded.replay(primes, inputs, wanted, self.prefix, watch)?,
                Err(lane) => Replayed::Unlucky(std::array::from_fn(|i| i == lane)),
            };
            match replayed {
                Replayed::Remainders(mut rows) => {
                    if fields.len() < PRIMES {
                        rows.iter_mut().for_each(|row| {
                            *row = row.chunks(PRIMES).flat_map(|term| &term[..fields.len()]).copied().collect()
                        });
                    }
                    return Ok((primes[..fields.len()].to_vec(), rows));
                }
                Replayed::Unlucky(unlucky) => {
                    fields.retain(|field| !(0..PRIMES).any(|i| unlucky[i] && lanes[i] == *field))
                }
                Replayed::Different => break,
            }
        }
        Ok(Default::default())
    }

    /// The monic inputs at each prime, or a lane where a denominator or a leading coefficient vanishes.
    fn inputs(&self, fields: &[PrimeField; PRIMES]) -> Result<Inputs, usize> {
        let rows = |system: &Cow<System>| {
            let steps = system.entries.iter().map(|entry| 200 * entry.terms.len()).sum();
            let rows = parallel::map(steps, by_ascending_lead(system), |index| {
                let entry = &system.entries[index];
                let mut values = vec![Residues::default(); entry.terms.len() - 1];
                for (lane, field) in fields.iter().enumerate() {
                    let images =
                        entry.coefficients.fractions().images(field).filter(|images| images[0] != 0).ok_or(lane)?;
                    let modulus = field.modulus();
                    let inverse = modulus.inv(images[0]);
                    values.iter_mut().zip(&images[1..]).for_each(|(value, &c)| value[lane] = modulus.mul(c, inverse));
                }
                Ok(row(system, index, values))
            });
            rows.into_iter().collect()
        };
        self.inputs.iter().map(rows).collect()
    }
}
