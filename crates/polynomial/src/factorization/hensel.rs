//! Sparse Hensel lifting over a large finite field (Chen and Monagan, "The complexity and parallel implementation of two
//! sparse multivariate Hensel lifting algorithms for polynomial factorization", 2020).
//!
//! The factors are known where all variables but the main one have the values of an *anchor*, and one variable after
//! another is set free. At each point of the earlier ones that is a lift in two variables, which also finds the leading
//! coefficients. The results are interpolated on the monomials that the factors had before.

use escalier_algebra::{Finite, Monoid, Monomials, Polynomial};
use escalier_runtime::parallel;

use super::bivariate::{Lifting, Rows};
use super::gcd_images::supports_by_power;
use super::{AttemptState, under_lex};
use crate::interpolation::{Attempt, Cost, Evaluator, Failure, Interpolation, Progression, random_units, require};
use crate::terms::{of_dense, rewritten};
use crate::{Dense, PolynomialOver, PolynomialRing, Univariate};

/// A polynomial with a value in the place of its last variable.
fn with_last_value<F: Finite>(field: F, f: &PolynomialOver<F>, value: &F::Element) -> PolynomialOver<F> {
    let mut evaluator = Evaluator::new(field, f, f.width() - 1);
    let coefficients = evaluator.values(&Progression::single(field, vec![value.clone()])).remove(0);
    Polynomial { monomials: evaluator.kept, coefficients }.filter_map(|c| Some(c.clone()).filter(|c| !field.is_zero(c)))
}

/// The irreducible factors of `f` whose values at the anchor are products of these factors in the main variable.
pub(super) fn lifted<F: Finite>(
    field: F,
    f: &PolynomialOver<F>,
    anchor: &[F::Element],
    factors: Vec<Dense<F>>,
    state: &mut AttemptState,
) -> Attempt<Vec<PolynomialOver<F>>> {
    let mut images = Vec::<PolynomialOver<F>>::new();
    for value in anchor.iter().skip(1).rev() {
        images.push(with_last_value(field, images.last().unwrap_or(f), value));
    }
    let mut factors: Vec<_> = factors.into_iter().map(|own| of_dense(own, |c| field.is_zero(c))).collect();
    for (image, value) in images.iter().rev().chain([f]).zip(anchor) {
        factors = with_last_variable(field, image, value, factors, state)?;
        if factors.len() == 1 {
            return Ok(vec![f.clone()]);
        }
    }
    Ok(factors)
}

/// At one point, the coefficients of the polynomial, and its factors in the main variable.
type Image<F> = (Dense<F>, Vec<Dense<F>>);

/// The images in two variables of a polynomial, and those in one of its factors.
struct Images<F: Finite> {
    field: F,
    whole: Evaluator<F>,
    factors: Vec<Evaluator<F>>,
    /// The degrees in the main variable and in the last.
    degrees: [usize; 2],
}

impl<F: Finite> Images<F> {
    fn along(&mut self, progression: &Progression<F>) -> Attempt<Vec<Image<F>>> {
        let mut images: Vec<_> =
            self.whole.values(progression).into_iter().map(|values| (values, Vec::new())).collect();
        for factor in &mut self.factors {
            for (values, image) in factor.values(progression).into_iter().zip(&mut images) {
                require(!self.field.is_zero(&values[0]))?;
                image.1.push(factor.univariate(values));
            }
        }
        Ok(images)
    }

    fn rows(&self, values: Dense<F>) -> Rows<F> {
        let mut rows = vec![vec![self.field.zero(); self.degrees[0] + 1]; self.degrees[1] + 1];
        self.whole.kept.iter().zip(values).for_each(|(m, c)| rows[m[1] as usize][m[0] as usize] = c);
        rows
    }
}

/// The factors of `f`, from those that it has where its last variable has a value.
fn with_last_variable<F: Finite>(
    field: F,
    f: &PolynomialOver<F>,
    value: &F::Element,
    mut factors: Vec<PolynomialOver<F>>,
    AttemptState { rng, context, .. }: &mut AttemptState,
) -> Attempt<Vec<PolynomialOver<F>>> {
    let (width, context) = (f.width(), *context);
    let highest = f.monomials.highest_exponents();
    let degrees = [highest[0] as usize, highest[width - 1] as usize];
    context.reserve(8 * (degrees[0] + 1).saturating_mul(degrees[1] + 1).min(1 << 50) * size_of::<F::Element>())?;
    let last_second = rewritten(f.clone(), width, |old, new| {
        new.copy_from_slice(old);
        new[1..].rotate_right(1);
    });
    let evaluators = |factors: &[PolynomialOver<F>]| factors.iter().map(|own| Evaluator::new(field, own, 1)).collect();
    let mut images =
        Images { field, whole: Evaluator::new(field, &last_second, 2), factors: evaluators(&factors), degrees };
    let lifting = Lifting::new(field, degrees[0], value.clone(), rng, context).ok_or(Failure::Unlucky)?;
    let (values, known) = images.along(&Progression::single(field, random_units(field, width - 2, rng)))?.remove(0);
    let (groups, first): (Vec<_>, Vec<_>) =
        lifting.combined_factors(images.rows(values), &known, rng)?.into_iter().unzip();
    if groups.len() == 1 {
        return Ok(vec![f.clone()]);
    } else if groups.len() < factors.len() {
        let ring = PolynomialRing::new(field, Monoid::lex(width - 1));
        let product = |group: &Vec<usize>| {
            group.iter().try_fold(ring.constant(field.one()), |all, &own| ring.mul(&all, &factors[own]))
        };
        factors = groups.iter().map(product).collect::<Result<_, _>>().map_err(escalier_runtime::Stop::from)?;
        images.factors = evaluators(&factors);
    }
    // An output is the coefficient in one factor of a power of the main variable times one of the last.
    let supports: Vec<_> = factors.iter().map(supports_by_power).collect();
    let powers = |factor: usize| {
        (0..supports[factor].len()).filter(|&power| !supports[factor][power].is_empty()).collect::<Vec<_>>()
    };
    let of_factor = |factor: usize| {
        let count = first[factor].len();
        powers(factor).into_iter().flat_map(move |power| (0..count).map(move |last| (factor, power, last)))
    };
    let outputs: Vec<_> = (0..factors.len()).flat_map(of_factor).collect();
    let row = |lifted: &[Rows<F>]| {
        let value = |&(factor, power, last): &(usize, usize, usize)| {
            lifted[factor].get(last).map_or(field.zero(), |row| row[power].clone())
        };
        outputs.iter().map(value).collect::<Vec<_>>()
    };
    let lift_cost = degrees[0] * (degrees[1] + 1) * (60 * factors.len() + 2 * degrees[0] + degrees[1]);
    let black_box = &mut |progressions: &[Progression<F>]| {
        if width == 2 {
            return Ok(vec![row(&first)]);
        }
        let mut rows = Vec::new();
        for progression in progressions {
            let along = images.along(progression)?;
            let lift =
                |(values, known): (_, Vec<_>)| lifting.factors(images.rows(values), &known).map(|lifted| row(&lifted));
            rows.extend(parallel::map(lift_cost * along.len(), along, lift));
        }
        rows.into_iter().collect()
    };
    let (lift_cost, terms) = (lift_cost as f64, f.len() as f64);
    let cost = Cost { on_axis: lift_cost + 2.0 * terms / f64::from(highest[1] + 1), anywhere: lift_cost + terms / 2.0 };
    let own_supports: Vec<&Monomials> = outputs.iter().map(|&(factor, power, _)| &supports[factor][power]).collect();
    let found =
        Interpolation { field, variables: width - 2, black_box, cost, rng, context }.polynomials_on(&own_supports)?;
    let mut lifted = vec![Polynomial::zero(width); factors.len()];
    for (&(factor, power, last), coefficient) in outputs.iter().zip(found) {
        let monomial = |m: &[u32]| [&[power as u32], m, &[last as u32]].concat();
        coefficient.terms().for_each(|(m, c)| lifted[factor].push(&monomial(m), c.clone()));
    }
    require(lifted.iter().all(|own| !own.is_empty()))?;
    Ok(lifted.into_iter().map(under_lex).collect())
}

/// The image of `f` in its main variable, if that keeps the degree and is squarefree.
pub(super) fn image_at<F: Finite>(field: F, f: &PolynomialOver<F>, anchor: &[F::Element]) -> Attempt<Dense<F>> {
    let ring = Univariate(field);
    let mut evaluator = Evaluator::new(field, f, 1);
    let values = evaluator.values(&Progression::single(field, anchor.into())).remove(0);
    require(!field.is_zero(&values[0]))?;
    let image = evaluator.univariate(values);
    require(ring.gcd(image.clone(), ring.derivative(&image)).len() == 1).map(|()| image)
}
