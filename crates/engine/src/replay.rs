//! The steps of a run, repeated at other primes.

use std::sync::Arc;

use escalier_algebra::{Coefficients, Entry, Field, PrimeField, System};
use escalier_f4::{Options, Trace};
use escalier_lift::Replay;
use escalier_modular::Images;
use escalier_watch::{Stop, Watch, parallel};

use crate::run::options_at;

type Function = dyn Fn(&System, &Options, &Watch) -> Result<System, Stop> + Sync;

#[expect(clippy::large_enum_variant, reason = "a run has only a few")]
pub(crate) enum Step {
    Traced(Arc<Trace>),
    /// A function, with the terms that it took and gave.
    Called {
        function: Box<Function>,
        from: System,
        to: System,
    },
}

pub(crate) struct Recording<'a> {
    input: &'a System,
    steps: Vec<Step>,
    options: &'a Options,
    bytes: usize,
}

impl<'a> Recording<'a> {
    pub fn new(input: &'a System, steps: Vec<Step>, options: &'a Options) -> Self {
        let bytes = |step: &Step| match step {
            Step::Traced(trace) => trace.bytes(),
            Step::Called { from, to, .. } => 100 * (from.terms() + to.terms()),
        };
        Self { input, bytes: steps.iter().map(bytes).max().unwrap_or(0), steps, options }
    }
}

impl Replay for Recording<'_> {
    fn batch(&self) -> (usize, u32) {
        let has_trace = self.steps.iter().any(|step| matches!(step, Step::Traced(_)));
        (if has_trace { Trace::PRIMES } else { 1 }, Trace::prime_bits(self.options.instructions))
    }

    fn bytes(&self) -> usize {
        self.bytes
    }

    fn images(&self, fields: &[PrimeField], wanted: &[bool], watch: &Watch) -> Result<Images, Stop> {
        let (mut images, set) = (images_of(&[self.input], fields), self.options.instructions);
        for (index, step) in self.steps.iter().enumerate() {
            let is_last = index + 1 == self.steps.len();
            match step {
                Step::Traced(trace) if is_last => return trace.replay(&images, &|entry| wanted[entry], set, watch),
                Step::Traced(trace) => images = trace.replay(&images, &|_| true, set, watch)?,
                Step::Called { function, from, to } => {
                    let mut results = Vec::new();
                    for (lane, &p) in images.primes.iter().enumerate() {
                        let result = function(&filled(from, &images, lane), &options_at(self.options, p), watch)?;
                        results.extend(aligned(&result, to).map(|residues| (p, residues)));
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

/// The polynomials of some systems over Q, at those primes that divide no denominator.
pub(crate) fn images_of(systems: &[&System], fields: &[PrimeField]) -> Images {
    let steps = systems.iter().map(|system| 50 * system.terms()).sum();
    let entries: Vec<_> = systems.iter().flat_map(|system| &system.entries).collect();
    Images::joined(fields.iter().filter_map(|field| {
        let images = parallel::map(steps, &entries, |entry| entry.coefficients.fractions().images(field));
        Some((field.characteristic(), images.into_iter().collect::<Option<_>>()?))
    }))
}

/// Some terms with their coefficients at one prime.
fn filled(shape: &System, images: &Images, lane: usize) -> System {
    let entry = |(index, entry): (usize, &Entry)| {
        let (terms, residues) =
            entry.terms.iter().copied().zip(images.at(index, lane)).filter(|term| term.1 != 0).unzip();
        Entry { terms, coefficients: Coefficients::Residues(residues) }
    };
    let entries = shape.entries.iter().enumerate().map(entry).collect();
    System {
        characteristic: images.primes[lane],
        space: shape.space.clone(),
        monomials: shape.monomials.clone(),
        entries,
    }
}

/// The coefficient of each expected term, unless a system has other leading monomials or a new term.
fn aligned(system: &System, expected: &System) -> Option<Vec<Vec<u64>>> {
    if system.entries.len() != expected.entries.len() || !system.leading_monomials().eq(expected.leading_monomials()) {
        return None;
    }
    let align = |(entry, shape): (&Entry, &Entry)| {
        let mut terms = system.support(entry).zip(entry.coefficients.residues()).peekable();
        let residue = |m| terms.next_if(|term| term.0 == m).map_or(0, |term| *term.1);
        let residues: Vec<_> = expected.support(shape).map(residue).collect();
        terms.next().is_none().then_some(residues)
    };
    system.entries.iter().zip(&expected.entries).map(align).collect()
}
