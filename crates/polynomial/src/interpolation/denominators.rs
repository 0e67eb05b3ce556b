//! Finds the denominators of some rational functions, as products of a few coprime *factors*.
//!
//! On a line each function is a fraction in one variable, which Euclid's algorithm finds from its values. A factor is the
//! product of the irreducible polynomials that have the same multiplicities in all denominators. So it is known again on
//! each line by those multiplicities, and a few *representatives* among the functions are enough to tell them apart.
//!
//! A line gives a factor only up to a constant. Lines through one random point fix that constant, and give the form of top
//! degree. With that form known, lines through the origin give the other homogeneous parts, and keep them sparse.

use std::collections::BTreeMap;

use ahash::AHashMap;
use escalier_algebra::{Finite, Monoid, Monomials};
use escalier_runtime::{Stop, parallel};

use super::rational::RationalInterpolation;
use super::{
    Attempt, Cost, Evaluator, Failure, Interpolation, Progression, homogenized, random_units, require, spare_values,
};
use crate::terms::{sorted, total_degree};
use crate::{Dense, Nodes, PolynomialOver, PolynomialRing, Univariate};

/// A line is sampled at other nodes so many times, if it has an unlucky point.
const MOST_TRIES: usize = 6;

/// The numerator and the denominator of a coefficient may have at most this degree together.
const MOST_DEGREE: usize = 250_000;

/// What a random line shows of some rational functions. It is the same modulo all but a few primes.
#[derive(Clone)]
pub(super) struct Pattern {
    /// The distinct denominators, each as the multiplicity of every factor.
    pub denominators: Vec<Vec<u32>>,
    /// For each function, the degree of its numerator, and the index of its denominator.
    pub functions: Vec<(usize, usize)>,
    pub factor_degrees: Vec<usize>,
    representatives: Vec<usize>,
}

impl Pattern {
    /// The multiplicities of a factor in the denominators of the representatives.
    fn key(&self, factor: usize) -> Vec<u32> {
        self.representatives.iter().map(|&function| self.denominators[self.functions[function].1][factor]).collect()
    }

    /// How many points of a line determine each representative.
    fn points_of_line(&self) -> usize {
        let degree = |&function: &usize| {
            let (numerator, denominator) = self.functions[function];
            numerator
                + self.denominators[denominator]
                    .iter()
                    .zip(&self.factor_degrees)
                    .map(|(&e, d)| e as usize * d)
                    .sum::<usize>()
        };
        1 + self.representatives.iter().map(degree).max().unwrap_or(0)
    }
}

/// Coprime squarefree polynomials in one variable, each with its multiplicity in some others.
struct CoprimeBase<F: Finite> {
    ring: Univariate<F>,
    count: usize,
    parts: Vec<(Vec<u32>, Dense<F>)>,
}

impl<F: Finite> CoprimeBase<F> {
    fn new(field: F) -> Self {
        Self { ring: Univariate(field), count: 0, parts: Vec::new() }
    }

    /// Takes in a monic polynomial, and returns whether that needed more parts.
    fn add(&mut self, f: &[F::Element]) -> bool {
        let (ring, before) = (self.ring, self.parts.len());
        let mut done = Vec::new();
        for (multiplicity, mut rest) in ring.squarefree_parts(f) {
            for (key, part) in self.parts.iter_mut().filter(|own| own.1.len() > 1) {
                let common = ring.gcd(part.clone(), rest.clone());
                if common.len() > 1 {
                    (*part, rest) = (ring.div_rem(std::mem::take(part), &common).0, ring.div_rem(rest, &common).0);
                    done.push(([&key[..], &[multiplicity as u32]].concat(), common));
                }
            }
            done.push(([vec![0; self.count], vec![multiplicity as u32]].concat(), rest));
        }
        self.parts.iter_mut().for_each(|own| own.0.push(0));
        self.parts.extend(done);
        self.parts.retain(|own| own.1.len() > 1);
        self.count += 1;
        self.parts.len() > before
    }

    /// The parts by their multiplicities. On some lines an irreducible polynomial becomes a `p`-th power, so parts whose
    /// multiplicities differ by such a power are joined.
    fn factors(self) -> BTreeMap<Vec<u32>, Dense<F>> {
        let (ring, p) = (self.ring, u32::try_from(&self.ring.0.characteristic()).unwrap_or(u32::MAX));
        let mut factors = BTreeMap::new();
        for (mut key, mut part) in self.parts {
            while key.iter().all(|e| e % p == 0) {
                key.iter_mut().for_each(|e| *e /= p);
                part = (0..p).fold(ring.one(), |power, _| ring.mul(&power, &part));
            }
            factors.entry(key).and_modify(|own: &mut Dense<F>| *own = ring.mul(own, &part)).or_insert(part);
        }
        factors
    }
}

/// The point `origin + z * direction`.
pub(super) fn point_on_line<F: Finite>(
    field: F,
    origin: &[F::Element],
    direction: &[F::Element],
    z: &F::Element,
) -> Dense<F> {
    origin.iter().zip(direction).map(|(x, step)| field.add(x, &field.mul(step, z))).collect()
}

impl<F: Finite> RationalInterpolation<'_, F> {
    /// The degree of the numerator of each function on a random line, and its monic denominator there.
    fn fractions_on_a_line(&mut self) -> Attempt<Vec<(usize, Dense<F>)>> {
        let (field, ring, context, spare) =
            (self.field, Univariate(self.field), self.context, spare_values(self.field));
        let [origin, direction] = [(); 2].map(|()| random_units(field, self.variables, &mut self.rng));
        let base = ring
            .element_of_order((field.capped_size() / 4).min(1000) as usize, &mut self.rng)
            .ok_or(Failure::Unlucky)?;
        let (mut values, mut fractions) = (Vec::<Dense<F>>::new(), Vec::new());
        while values.is_empty() || fractions.contains(&None) {
            if values.len() > MOST_DEGREE {
                return Err(
                    Stop::Limit("the degree of a coefficient in the parameters passes the limit of 250000").into()
                );
            }
            let nodes =
                Nodes::new(ring, &base, values.len() + 8.max(values.len() / 3 / 4 * 4)).ok_or(Failure::Unlucky)?;
            let points: Vec<_> =
                nodes.points[values.len()..].iter().map(|z| point_on_line(field, &origin, &direction, z)).collect();
            values.extend((self.sampler)(&points)?.into_iter().collect::<Option<Vec<_>>>().ok_or(Failure::Unlucky)?);
            fractions.resize(values[0].len(), None);
            let fraction = |function: usize| {
                let residue = nodes.interpolate(values.iter().map(|row| &row[function]));
                let found = ring.fraction(residue, &nodes.vanishing, |before, own| before > own + spare, context)?;
                Ok::<_, Stop>(
                    found.map(|[numerator, denominator]| (numerator.len().saturating_sub(1), ring.monic(&denominator))),
                )
            };
            let open: Vec<_> = (0..fractions.len()).filter(|&function| fractions[function].is_none()).collect();
            // Once one function needs more points, the others may as well wait for them.
            for group in open.chunks(16) {
                let found = parallel::map(group.len() * values.len() * (500 + values.len()), group, |&function| {
                    fraction(function)
                });
                for (&function, own) in group.iter().zip(found) {
                    fractions[function] = own?;
                }
                if group.iter().any(|&function| fractions[function].is_none()) {
                    break;
                }
            }
        }
        Ok(fractions.into_iter().flatten().collect())
    }

    pub(super) fn pattern(&mut self) -> Attempt<Pattern> {
        let fractions = self.fractions_on_a_line()?;
        let mut cheapest_first: Vec<_> = (0..fractions.len()).collect();
        cheapest_first.sort_by_key(|&function| fractions[function].0 + fractions[function].1.len());
        let mut base = CoprimeBase::new(self.field);
        let (mut numbers, mut representatives) = (BTreeMap::new(), Vec::new());
        // In a small characteristic, which parts are joined depends on every denominator.
        let may_join = self.field.characteristic() < fractions.iter().map(|own| own.1.len()).max().unwrap_or(0);
        for function in cheapest_first {
            let denominator = &fractions[function].1;
            if !numbers.contains_key(denominator) {
                self.context.check()?;
                numbers.insert(denominator, numbers.len());
                if base.add(denominator) || may_join {
                    representatives.push(function);
                }
            }
        }
        let factors = base.factors();
        Ok(Pattern {
            denominators: (0..numbers.len()).map(|number| factors.keys().map(|key| key[number]).collect()).collect(),
            functions: fractions.iter().map(|(degree, denominator)| (*degree, numbers[denominator])).collect(),
            factor_degrees: factors.values().map(|factor| factor.len() - 1).collect(),
            representatives,
        })
    }

    /// Each factor on each line from one point, monic and of its whole degree. A line through the origin hides powers of
    /// its variable, which are put back.
    fn factors_on_lines(
        &mut self,
        pattern: &Pattern,
        nodes: &Nodes<F>,
        origin: &[F::Element],
        directions: &[Dense<F>],
    ) -> Attempt<Vec<Vec<Dense<F>>>> {
        let (field, ring, context) = (self.field, Univariate(self.field), self.context);
        let keys: AHashMap<_, _> =
            (0..pattern.factor_degrees.len()).map(|factor| (pattern.key(factor), factor)).collect();
        let mut found = vec![None; directions.len()];
        for _ in 0..MOST_TRIES {
            let open: Vec<_> = (0..found.len()).filter(|&line| found[line].is_none()).collect();
            let scale = random_units(field, 1, &mut self.rng).remove(0);
            let scaled = ring.scale(&nodes.points, &scale);
            let on_line = |values: &[Option<Dense<F>>]| {
                require(!values.contains(&None))?;
                let mut base = CoprimeBase::new(field);
                for &function in &pattern.representatives {
                    let residue = nodes.interpolate(values.iter().flatten().map(|row| &row[function]));
                    let is_found = |_, own| own <= pattern.functions[function].0 + 1;
                    let [_, denominator] =
                        ring.fraction(residue, &nodes.vanishing, is_found, context)?.ok_or(Failure::Unlucky)?;
                    let powers = ring.powers(&field.inv(&scale), denominator.len());
                    let unscaled = denominator.iter().zip(&powers).map(|(c, power)| field.mul(c, power));
                    base.add(&ring.monic(&unscaled.skip_while(|c| field.is_zero(c)).collect::<Vec<_>>()));
                }
                let mut factors = vec![ring.one(); keys.len()];
                for (key, factor) in base.factors() {
                    factors[*keys.get(&key).ok_or(Failure::Unlucky)?] = factor;
                }
                let whole = |(factor, &degree): (Dense<F>, &usize)| {
                    Ok([vec![field.zero(); (degree + 1).checked_sub(factor.len()).ok_or(Failure::Unlucky)?], factor]
                        .concat())
                };
                factors.into_iter().zip(&pattern.factor_degrees).map(whole).collect::<Attempt<Vec<_>>>()
            };
            for lines in open.chunks(1 + 4096 / scaled.len()) {
                let points = lines
                    .iter()
                    .flat_map(|&line| scaled.iter().map(move |z| point_on_line(field, origin, &directions[line], z)));
                let values = (self.sampler)(&points.collect::<Vec<_>>())?;
                let steps = 1000 * values.len() * pattern.representatives.len();
                for (&line, own) in lines.iter().zip(parallel::map(steps, values.chunks(scaled.len()), on_line)) {
                    found[line] = super::if_lucky(own)?;
                }
            }
        }
        found.into_iter().collect::<Option<_>>().ok_or(Failure::Unlucky)
    }

    /// The factors, monic under lex. With `like`, they have no other terms than those.
    pub(super) fn factors(&mut self, pattern: &Pattern, like: Option<&[Monomials]>) -> Attempt<Vec<PolynomialOver<F>>> {
        let (field, ring, n) = (self.field, Univariate(self.field), self.variables);
        let degrees = &pattern.factor_degrees;
        if degrees.is_empty() {
            return Ok(Vec::new());
        }
        let count = pattern.points_of_line();
        let base = ring.element_of_order(count, &mut self.rng).ok_or(Failure::Unlucky)?;
        let nodes = Nodes::new(ring, &base, count).ok_or(Failure::Unlucky)?;
        let tops: Vec<_> = degrees.iter().copied().enumerate().collect();
        let origin = random_units(field, n, &mut self.rng);
        let mut forms = self.homogeneous_parts(pattern, &tops, like, &mut |own, progression| {
            let lines = if n == 1 {
                vec![vec![ring.one(); degrees.len()]]
            } else {
                own.factors_on_lines(pattern, &nodes, &origin, &directions(field, progression))?
            };
            let values =
                |factors: &Vec<Dense<F>>| ring.inverses(&factors.iter().map(|f| f[0].clone()).collect::<Vec<_>>());
            lines.iter().map(values).collect::<Option<_>>().ok_or(Failure::Unlucky)
        })?;
        require(forms.iter().all(|form| !form.is_empty()))?;
        let under_lex = PolynomialRing::new(field, Monoid::lex(n));
        forms = forms.iter().map(|form| under_lex.monic(form)).collect();
        let mut evaluators: Vec<_> = forms.iter().map(|form| Evaluator::new(field, form, 0)).collect();
        let has =
            |factor: usize, degree| like.is_none_or(|like| like[factor].iter().any(|m| total_degree(m) == degree));
        let lower: Vec<_> = tops
            .iter()
            .flat_map(|&(factor, top)| (0..top).map(move |degree| (factor, degree)))
            .filter(|own| has(own.0, own.1))
            .collect();
        let parts = self.homogeneous_parts(pattern, &lower, like, &mut |own, progressions| {
            let directions = directions(field, progressions);
            let lines = own.factors_on_lines(pattern, &nodes, &vec![field.zero(); n], &directions)?;
            let values = |(factors, direction): (Vec<Dense<F>>, Dense<F>)| {
                let point = Progression::single(field, direction);
                let tops: Vec<_> = evaluators.iter_mut().map(|form| form.values(&point).remove(0).remove(0)).collect();
                lower.iter().map(|&(factor, degree)| field.mul(&factors[factor][degree], &tops[factor])).collect()
            };
            Ok(lines.into_iter().zip(directions).map(values).collect())
        })?;
        for (&(factor, _), part) in lower.iter().zip(parts) {
            part.terms().for_each(|(m, c)| forms[factor].push(m, c.clone()));
        }
        Ok(forms.into_iter().map(|factor| under_lex.monic(&sorted(factor, &under_lex.monoid))).collect())
    }

    /// Interpolates homogeneous parts, each given by its factor and its degree, from their values where the last
    /// variable is 1.
    fn homogeneous_parts(
        &mut self,
        pattern: &Pattern,
        parts: &[(usize, usize)],
        like: Option<&[Monomials]>,
        values: &mut impl FnMut(&mut Self, &[Progression<F>]) -> Attempt<Vec<Dense<F>>>,
    ) -> Attempt<Vec<PolynomialOver<F>>> {
        let Some(most_degree) = parts.iter().map(|part| part.1).max() else { return Ok(Vec::new()) };
        let (field, context, variables) = (self.field, self.context, self.variables - 1);
        let cost = (self.cost + 1000.0) * pattern.points_of_line() as f64;
        let rng = &mut rand::SeedableRng::from_rng(&mut self.rng);
        let black_box = &mut |progressions: &[Progression<F>]| values(self, progressions);
        let mut interpolation =
            Interpolation { field, variables, black_box, cost: Cost { on_axis: cost, anywhere: cost }, rng, context };
        let found = match like {
            None => interpolation.polynomials(most_degree)?,
            Some(like) => {
                let support = |&(factor, degree): &(usize, usize)| {
                    let mut support = Monomials::new(variables);
                    like[factor]
                        .iter()
                        .filter(|m| total_degree(m) == degree)
                        .for_each(|m| support.push(m[..variables].iter().copied()));
                    support
                };
                interpolation
                    .polynomials_on(&parts.iter().map(support).collect::<Vec<_>>().iter().collect::<Vec<_>>())?
            }
        };
        found.into_iter().zip(parts).map(|(f, part)| homogenized(f, part.1)).collect()
    }
}

/// The points of some progressions, each with a last coordinate 1.
fn directions<F: Finite>(field: F, progressions: &[Progression<F>]) -> Vec<Dense<F>> {
    progressions.iter().flat_map(|own| own.points(field)).map(|point| [point, vec![field.one()]].concat()).collect()
}
