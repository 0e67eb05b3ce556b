//! Repeats the recorded steps of a plan modulo other primes.
//!
//! Several primes are replayed together, and the index of a prime among them is its *lane*. A prime is dropped if a
//! step gives other leading monomials than were recorded, or a term that was not.

use std::borrow::Cow;
use std::sync::Arc;

use escalier_algebra::{Field, Images, IndexedPolynomial, PrimeField, System};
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

/// The steps that a plan took at one prime.
pub(crate) struct Steps<'a> {
    steps: Vec<RecordedStep>,
    options: &'a Options,
    /// About how many bytes a replay needs.
    pub bytes: usize,
    /// About how many multiply-adds it takes for one prime.
    pub cost: u64,
}

impl<'a> Steps<'a> {
    pub fn new(steps: Vec<RecordedStep>, options: &'a Options) -> Self {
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
        Self { cost: steps.iter().map(cost).sum(), bytes: steps.iter().map(bytes).max().unwrap_or(0), steps, options }
    }

    /// How many lanes a replay has.
    pub fn lanes(&self) -> usize {
        if self.steps.iter().any(|step| matches!(step, RecordedStep::Traced(_))) { Trace::PRIMES } else { 1 }
    }

    /// The `wanted` polynomials of the result, in the lanes that follow the steps. Two lanes may have one prime.
    pub fn replay(&self, mut images: Images, wanted: &[bool], context: &Context) -> Result<Images, Stop> {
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
                        let residues = (0..from.polynomials.len()).map(|index| images.at(index, lane).collect());
                        let result = function(
                            &with_coefficients(from, Field::of_prime(p), residues),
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

/// The steps that a plan took on an image of a system over Q.
pub(crate) struct Recording<'a> {
    pub input: Cow<'a, System>,
    pub steps: Steps<'a>,
}

impl Replay for Recording<'_> {
    fn batch(&self) -> (usize, u32) {
        (self.steps.lanes(), Trace::prime_bits(self.steps.options.instructions))
    }

    fn bytes(&self) -> usize {
        self.steps.bytes
    }

    fn cost(&self) -> u64 {
        10 * self.input.bytes() as u64 + self.steps.cost
    }

    fn images(&self, fields: &[PrimeField], wanted: &[bool], context: &Context) -> Result<Images, Stop> {
        self.steps.replay(images_of(&[&self.input], fields), wanted, context)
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

/// The system over a finite field that has the monomials of `shape`, and these words as the coefficients of each
/// polynomial. Some of them may be zero.
pub(crate) fn with_coefficients(shape: &System, field: Field, words: impl Iterator<Item = Vec<u64>>) -> System {
    let width = field.width();
    let polynomial = |(polynomial, words): (&IndexedPolynomial, Vec<u64>)| {
        if !words.contains(&0) {
            return IndexedPolynomial { terms: polynomial.terms.clone(), coefficients: field.coefficients(words) };
        }
        let nonzero =
            || polynomial.terms.iter().zip(words.chunks(width)).filter(|term| term.1.iter().any(|&word| word != 0));
        let coefficients = field.coefficients(nonzero().flat_map(|term| term.1).copied().collect());
        IndexedPolynomial { terms: nonzero().map(|term| *term.0).collect(), coefficients }
    };
    let polynomials = shape.polynomials.iter().zip(words).map(polynomial).collect();
    System { field, monoid: shape.monoid.clone(), monomials: shape.monomials.clone(), polynomials }
}

/// For each term of `expected`, the words of its coefficient in `system`, which may be zero. Returns `None` if `system`
/// has other leading monomials, or a term that `expected` lacks.
pub(crate) fn aligned_coefficients(system: &System, expected: &System) -> Option<Vec<Vec<u64>>> {
    if system.polynomials.len() != expected.polynomials.len()
        || !system.leading_monomials().eq(expected.leading_monomials())
    {
        return None;
    }
    let width = system.field.width();
    let has_same_monomials = system.monomials == expected.monomials;
    let align = |(polynomial, shape): (&IndexedPolynomial, &IndexedPolynomial)| {
        if has_same_monomials && polynomial.terms == shape.terms {
            return Some(polynomial.coefficients.words().to_vec());
        }
        let mut terms = system.support(polynomial).zip(polynomial.coefficients.words().chunks(width)).peekable();
        let mut words = vec![0; shape.terms.len() * width];
        for (m, words) in expected.support(shape).zip(words.chunks_mut(width)) {
            terms.next_if(|term| term.0 == m).inspect(|term| words.copy_from_slice(term.1));
        }
        terms.next().is_none().then_some(words)
    };
    system.polynomials.iter().zip(&expected.polynomials).map(align).collect()
}
