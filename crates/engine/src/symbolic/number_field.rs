//! Lifts a result over a number field from its images modulo primes.
//!
//! Modulo a prime, the field's polynomial has irreducible factors, and each gives a finite field. By Chinese remaindering, the
//! results over those are the result modulo the prime. With the generator as one more variable, that is a *flat* system, which
//! is lifted to Q as any other.
//!
//! Where every factor is linear, each root takes a lane of a replay. Only such primes are used, unless they are rare.

use escalier_algebra::{
    Arithmetic, Coefficients, Finite, Images, IndexedPolynomial, Polynomial, PrimeField, Rational, System,
};
use escalier_f4::Trace;
use escalier_lift::{LearnedRun, Problem, Replay};
use escalier_polynomial::Univariate;
use escalier_runtime::{Context, Stop};

use super::coordinates::{self, at_root, flat_monomials, flat_terms, modulus_image, unflattened};
use super::definition;
use super::learned::{Learned, Words};
use crate::replay::with_coefficients;
use crate::{Engine, Options, Plan};

/// Primes at which the polynomial has all its roots count as rare, unless two are among so many.
const PRIMES_SAMPLED: usize = 1000;

impl Engine {
    /// Computes the result of a plan on a system over a number field, or takes it from the checkpoint.
    pub(crate) fn lift_from_roots(&self, system: &System, plan: &dyn Plan) -> Result<System, Stop> {
        let problem =
            || Ok(Box::new(AlgebraicProblem::new(system, plan, &self.options, &self.context)?) as Box<dyn Problem>);
        Ok(unflattened(&self.lift_from_primes(system, plan, &problem)?, system))
    }
}

/// A plan, and the system over a number field that it is for.
pub(crate) struct AlgebraicProblem<'a> {
    system: &'a System,
    plan: &'a dyn Plan,
    options: &'a Options,
    modulus: &'a Polynomial<Rational>,
    degree: usize,
    /// How many roots the polynomial must have modulo a prime.
    fewest_roots: usize,
}

/// The finite fields that a number field has over one prime.
struct Splitting {
    prime: PrimeField,
    modulus: Vec<u64>,
    /// The irreducible factors of the polynomial, by ascending degree.
    factors: Vec<Vec<u64>>,
}

impl Splitting {
    fn first_root(&self) -> u64 {
        self.prime.neg(&self.factors[0][0])
    }

    /// For each polynomial, the coordinates of its coefficients end to end, from its images. The words of an element of an
    /// odd extension are its coordinates.
    fn coordinates(&self, images: &[Words]) -> Words {
        let (field, ring, degree) = (self.prime, Univariate(self.prime), self.modulus.len() - 1);
        let mut columns = Vec::new();
        for factor in &self.factors {
            let others = ring.div_rem(self.modulus.clone(), factor).0;
            let unit = ring.mul(
                &others,
                &ring.inverse(ring.rem(others.clone(), factor), factor).expect("the factors are coprime"),
            );
            let times_generator = |power: &Vec<u64>| Some(ring.rem([&[0], &power[..]].concat(), &self.modulus));
            columns.extend(std::iter::successors(Some(unit), times_generator).take(factor.len() - 1));
        }
        let rows: Vec<Vec<_>> =
            (0..degree).map(|power| columns.iter().map(|own| own.get(power).copied().unwrap_or(0)).collect()).collect();
        let polynomial = |index: usize| {
            let terms = images[0][index].len() / (self.factors[0].len() - 1);
            if self.factors.len() == degree {
                let mut coordinates = vec![0; terms * degree];
                for (offset, row) in rows.iter().rev().enumerate() {
                    let mut sums = vec![0; terms];
                    images.iter().zip(row).for_each(|(image, c)| field.add_multiple(&mut sums, &image[index], c));
                    coordinates.iter_mut().skip(offset).step_by(degree).zip(sums).for_each(|(own, sum)| *own = sum);
                }
                return coordinates;
            }
            let (mut coordinates, mut residues) = (Vec::with_capacity(terms * degree), Vec::new());
            for term in 0..terms {
                residues.clear();
                for (image, width) in images.iter().zip(self.factors.iter().map(|factor| factor.len() - 1)) {
                    residues.extend_from_slice(&image[index][term * width..][..width]);
                }
                coordinates.extend(rows.iter().rev().map(|row| field.dot(row, &residues)));
            }
            coordinates
        };
        (0..images[0].len()).map(polynomial).collect()
    }
}

impl<'a> AlgebraicProblem<'a> {
    pub fn new(system: &'a System, plan: &'a dyn Plan, options: &'a Options, context: &Context) -> Result<Self, Stop> {
        let field = definition(system);
        let (modulus, degree) = field.modulus.as_ref().zip(field.degree()).expect("the field is a number field");
        let mut problem = Self { system, plan, options, modulus, degree, fewest_roots: degree };
        let sample = (1 << 16..).filter_map(PrimeField::new).take(PRIMES_SAMPLED);
        if sample.take_while(|_| context.check().is_ok()).filter(|&prime| problem.suits(prime)).nth(1).is_none() {
            problem.fewest_roots = 1;
        }
        context.check().map(|()| problem)
    }

    fn splitting(&self, prime: PrimeField, context: &Context) -> Result<Option<Splitting>, Stop> {
        let Some(modulus) = modulus_image(self.modulus, prime) else { return Ok(None) };
        let mut factors = Univariate(prime).irreducible_factors(&modulus, context)?;
        factors.sort_by_key(Vec::len);
        Ok((factors[0].len() == 2).then_some(Splitting { prime, modulus, factors }))
    }

    /// The coordinates of the `wanted` polynomials of the result modulo each prime, where all its images agree with the first.
    fn coordinates(
        &self,
        learned: &Learned,
        primes: &[PrimeField],
        wanted: &[bool],
        context: &Context,
    ) -> Result<Vec<(u64, Words)>, Stop> {
        let (mut splittings, mut images) = (Vec::new(), Vec::new());
        for &prime in primes {
            if let Some(splitting) = self.splitting(prime, context)?
                && let Some(own) = coordinates::images(self.system, prime, &splitting.factors)
            {
                splittings.push(splitting);
                images.extend(own);
            }
        }
        let mut results = learned.results(&images, wanted, context)?.into_iter();
        let combined = |splitting: Splitting| {
            let own: Vec<_> = results.by_ref().take(splitting.factors.len()).collect();
            Some((splitting.prime.p(), splitting.coordinates(&own.into_iter().collect::<Option<Vec<_>>>()?)))
        };
        Ok(splittings.into_iter().filter_map(combined).collect())
    }

    /// The image of the input at the first root, unless a term vanishes.
    fn input_at(&self, splitting: &Splitting) -> Option<System> {
        at_root(self.system, splitting.prime, splitting.first_root())
            .filter(|image| image.terms() == self.system.terms())
    }
}

impl Problem for AlgebraicProblem<'_> {
    fn suits(&self, prime: PrimeField) -> bool {
        let roots = |image: Vec<u64>| Univariate(prime).linear_part(&image, &Context::default()).ok();
        modulus_image(self.modulus, prime).and_then(roots).is_some_and(|linear| linear.len() > self.fewest_roots)
    }

    fn learn(&self, prime: PrimeField, without_trace: bool, context: &Context) -> Result<Option<LearnedRun<'_>>, Stop> {
        let Some(image) = self.splitting(prime, context)?.and_then(|own| self.input_at(&own)) else {
            return Ok(None);
        };
        let learned = Learned::new((self.system, self.plan, self.options), image, !without_trace, context)?;
        let shape = &learned.result;
        let all = vec![true; shape.polynomials.len()];
        let Some((_, coordinates)) = self.coordinates(&learned, &[prime], &all, &context.limits_only())?.pop() else {
            return Ok(None);
        };
        let terms = |f| IndexedPolynomial {
            terms: flat_terms(f, self.degree).collect(),
            coefficients: Coefficients::Residues(Vec::new()),
        };
        let flat = System {
            field: prime.field(),
            monoid: shape.monoid.with_least_variable(),
            monomials: flat_monomials(shape, self.degree),
            polynomials: shape.polynomials.iter().map(terms).collect(),
        };
        let result = with_coefficients(&flat, prime.field(), coordinates.iter().cloned());
        let is_term = coordinates.iter().map(|own| own.iter().map(|&c| c != 0).collect()).collect();
        Ok(Some(LearnedRun { result, replay: Box::new(AlgebraicReplay { problem: self, learned, is_term }) }))
    }

    fn takes_known(&self) -> bool {
        false
    }

    fn learn_with(&self, _: System, _: PrimeField, _: &Context) -> Result<Option<LearnedRun<'_>>, Stop> {
        Ok(None)
    }

    fn is_unique(&self) -> bool {
        true
    }

    fn confirms(
        &self,
        lifted: &System,
        prime: PrimeField,
        needs_second_run: bool,
        context: &Context,
    ) -> Result<Option<bool>, Stop> {
        let Some(splitting) = self.splitting(prime, context)? else { return Ok(None) };
        let result = at_root(&unflattened(lifted, self.system), prime, splitting.first_root());
        let Some((result, input)) = result.zip(self.input_at(&splitting)) else { return Ok(None) };
        Engine::new(self.options.at_prime(prime.p()), context)
            .confirms(self.plan, &result, &input, needs_second_run)
            .map(Some)
    }
}

struct AlgebraicReplay<'a> {
    problem: &'a AlgebraicProblem<'a>,
    learned: Learned<'a>,
    /// For each polynomial, which of its coordinates are terms of the flat result.
    is_term: Vec<Vec<bool>>,
}

impl Replay for AlgebraicReplay<'_> {
    fn batch(&self) -> (usize, u32) {
        (self.learned.steps.lanes(), Trace::prime_bits(self.problem.options.instructions))
    }

    fn bytes(&self) -> usize {
        self.learned.steps.bytes + 64 * self.problem.degree * self.learned.result.terms()
    }

    fn cost(&self) -> u64 {
        4 * self.learned.cost() * self.problem.degree as u64
    }

    fn images(&self, primes: &[PrimeField], wanted: &[bool], context: &Context) -> Result<Images, Stop> {
        let terms = |(coordinates, is_term): (Vec<u64>, &Vec<bool>)| {
            let all = || coordinates.iter().zip(is_term);
            all()
                .all(|(&c, &is_term)| is_term || c == 0)
                .then(|| all().filter(|own| *own.1).map(|own| *own.0).collect())
        };
        let is_term = || self.is_term.iter().zip(wanted).filter(|own| *own.1).map(|own| own.0);
        let flat = |(p, coordinates): (u64, Words)| {
            Some((p, coordinates.into_iter().zip(is_term()).map(terms).collect::<Option<_>>()?))
        };
        Ok(Images::joined(
            self.problem.coordinates(&self.learned, primes, wanted, context)?.into_iter().filter_map(flat),
        ))
    }
}
