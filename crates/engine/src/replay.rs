//! Repeats the recorded steps of a plan modulo other primes.
//!
//! Several primes are replayed together, and the index of a prime among them is its *lane*. A prime is dropped if a
//! step gives other leading monomials than were recorded, or a term that was not.

use std::borrow::Cow;
use std::sync::Arc;

use escalier_algebra::{Coefficients, Field, Images, IndexedPolynomial, PrimeField, System};
use escalier_f4::Trace;
use escalier_lift::Replay;
use escalier_runtime::{Context, Stop, parallel};

use crate::{Engine, Options};

type Function = dyn Fn(&System, &Engine) -> Result<System, Stop> + Sync;

/// A step of a plan, in the form in which it is repeated.
#[expect(clippy::large_enum_variant, reason = "a run has only a few")]
pub(crate) enum RecordedStep {
    /// A run of F4, whose row operations are repeated from its trace.
    Traced(Arc<Trace>),
    /// Any other step, which is repeated by calling `function`. `from` and `to` are the monomials of its recorded input
    /// and output, without coefficients.
    Called { function: Box<Function>, from: System, to: System },
}

/// The steps that a plan took on an image of `input`.
pub(crate) struct Recording<'a> {
    input: Cow<'a, System>,
    steps: Vec<RecordedStep>,
    options: &'a Options,
    bytes: usize,
    cost: u64,
}

impl<'a> Recording<'a> {
    pub fn new(input: Cow<'a, System>, steps: Vec<RecordedStep>, options: &'a Options) -> Self {
        let bytes = |step: &RecordedStep| match step {
            RecordedStep::Traced(trace) => trace.bytes(),
            RecordedStep::Called { from, to, .. } => 100 * (from.terms() + to.terms()),
        };
        let cost = |step: &RecordedStep| match step {
            RecordedStep::Traced(trace) => trace.cost(),
            // A change of order applies its input to about as many vectors as a polynomial of the result has terms.
            RecordedStep::Called { from, to, .. } => {
                (from.terms() * (200 + to.terms() / to.polynomials.len().max(1))) as u64
            }
        };
        let cost = 10 * input.bytes() as u64 + steps.iter().map(cost).sum::<u64>();
        Self { input, cost, bytes: steps.iter().map(bytes).max().unwrap_or(0), steps, options }
    }
}

impl Replay for Recording<'_> {
    fn batch(&self) -> (usize, u32) {
        let has_trace = self.steps.iter().any(|step| matches!(step, RecordedStep::Traced(_)));
        (if has_trace { Trace::PRIMES } else { 1 }, Trace::prime_bits(self.options.instructions))
    }

    fn bytes(&self) -> usize {
        self.bytes
    }

    fn cost(&self) -> u64 {
        self.cost
    }

    fn images(&self, fields: &[PrimeField], wanted: &[bool], context: &Context) -> Result<Images, Stop> {
        let mut images = images_of(&[&self.input], fields);
        let set = self.options.instructions;
        for (index, step) in self.steps.iter().enumerate() {
            let is_last = index + 1 == self.steps.len();
            match step {
                RecordedStep::Traced(trace) if is_last => {
                    return trace.replay(&images, &|polynomial| wanted[polynomial], set, context);
                }
                RecordedStep::Traced(trace) => images = trace.replay(&images, &|_| true, set, context)?,
                RecordedStep::Called { function, from, to } => {
                    let mut results = Vec::new();
                    for (lane, &p) in images.primes.iter().enumerate() {
                        let result = function(
                            &system_in_lane(from, &images, lane),
                            &Engine::new(self.options.at_prime(p), context),
                        )?;
                        results.extend(aligned_coefficients(&result, to).map(|residues| (p, residues)));
                    }
                    images = Images::joined(results);
                }
            }
        }
        let mut wanted = wanted.iter();
        images.residues.retain(|_| wanted.next() == Some(&true));
        Ok(images)
    }
}

/// Reduces the polynomials of some systems over Q modulo each of the primes that divides no denominator.
pub(crate) fn images_of(systems: &[&System], fields: &[PrimeField]) -> Images {
    let cost = systems.iter().map(|system| 50 * system.terms()).sum();
    let polynomials: Vec<_> = systems.iter().flat_map(|system| &system.polynomials).collect();
    Images::joined(fields.iter().filter_map(|field| {
        let images = parallel::map(cost, &polynomials, |polynomial| polynomial.coefficients.fractions().images(field));
        Some((field.p(), images.into_iter().collect::<Option<_>>()?))
    }))
}

/// The system with the monomials of `shape`, and the coefficients that `images` has for the prime in `lane`.
fn system_in_lane(shape: &System, images: &Images, lane: usize) -> System {
    let polynomial = |(index, polynomial): (usize, &IndexedPolynomial)| {
        let (terms, residues) =
            polynomial.terms.iter().copied().zip(images.at(index, lane)).filter(|term| term.1 != 0).unzip();
        IndexedPolynomial { terms, coefficients: Coefficients::Residues(residues) }
    };
    let polynomials = shape.polynomials.iter().enumerate().map(polynomial).collect();
    System {
        field: Field::of_prime(images.primes[lane]),
        monoid: shape.monoid.clone(),
        monomials: shape.monomials.clone(),
        polynomials,
    }
}

/// For each term of `expected`, its coefficient in `system`, which may be zero. Returns `None` if `system` has other
/// leading monomials, or a term that `expected` lacks.
fn aligned_coefficients(system: &System, expected: &System) -> Option<Vec<Vec<u64>>> {
    if system.polynomials.len() != expected.polynomials.len()
        || !system.leading_monomials().eq(expected.leading_monomials())
    {
        return None;
    }
    let align = |(polynomial, shape): (&IndexedPolynomial, &IndexedPolynomial)| {
        let mut terms = system.support(polynomial).zip(polynomial.coefficients.residues()).peekable();
        let residue = |m| terms.next_if(|term| term.0 == m).map_or(0, |term| *term.1);
        let residues: Vec<_> = expected.support(shape).map(residue).collect();
        terms.next().is_none().then_some(residues)
    };
    system.polynomials.iter().zip(&expected.polynomials).map(align).collect()
}
