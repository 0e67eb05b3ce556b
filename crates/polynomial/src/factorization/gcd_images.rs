//! Interpolates a gcd over a large finite field from its images in the main variable.

use escalier_algebra::{Finite, Monomials, Polynomial};

use super::AttemptState;
use crate::interpolation::{Attempt, Cost, Evaluator, Interpolation, Progression, random_units, require};
use crate::terms::{coefficients, highest_degree};
use crate::{Dense, PolynomialOver, Univariate};

/// The monomials in the other variables that go with each power of the main one, from the constant up.
pub(super) fn supports_by_power<C: Clone>(f: &Polynomial<C>) -> Vec<Monomials> {
    let mut supports = vec![Monomials::new(f.width() - 1); f.monomials[0][0] as usize + 1];
    f.monomials.iter().for_each(|m| supports[m[0] as usize].push(m[1..].iter().copied()));
    supports
}

/// See [`Domain::scaled_gcd`](super::Domain::scaled_gcd). With `like`, the result has no other terms than those supports.
pub(super) fn scaled_gcd<F: Finite>(
    field: F,
    pair: [&PolynomialOver<F>; 2],
    scale: &PolynomialOver<F>,
    like: Option<&[Monomials]>,
    state: &mut AttemptState,
) -> Attempt<PolynomialOver<F>> {
    let (ring, context, variables) = (Univariate(field), state.context, scale.width() - 1);
    let degrees = pair.map(|f| f.monomials[0][0] as usize);
    context.reserve(4 * (degrees[0] + degrees[1]) * size_of::<F::Element>())?;
    let mut evaluators = [pair[0], pair[1], scale].map(|f| Evaluator::new(field, f, 1));
    let mut images = |progression: &Progression<F>| {
        context.check()?;
        let [f, g, scales] = evaluators.each_mut().map(|own| own.values(progression));
        let image = |((f, g), scale): ((Dense<F>, Dense<F>), Dense<F>)| {
            context.check()?;
            require(!field.is_zero(&f[0]) && !field.is_zero(&g[0]))?;
            Ok(ring.scale(&ring.gcd(evaluators[0].univariate(f), evaluators[1].univariate(g)), &scale[0]))
        };
        let steps = progression.count * degrees[0] * (500 + degrees[1]);
        escalier_runtime::parallel::map(steps, f.into_iter().zip(g).zip(scales), image)
            .into_iter()
            .collect::<Attempt<Vec<_>>>()
    };
    let first = images(&Progression::single(field, random_units(field, variables, &mut state.rng)))?.remove(0);
    if first.len() == 1 {
        return Ok(Polynomial::constant(scale.width(), field.one()));
    }
    let length = first.len();
    require(like.is_none_or(|like| like.len() == length))?;
    let black_box = &mut |progressions: &[Progression<F>]| {
        if variables == 0 {
            return Ok(vec![first.clone()]);
        }
        let rows = progressions.iter().map(&mut images).collect::<Attempt<Vec<_>>>()?.concat();
        require(rows.iter().all(|row| row.len() == length)).map(|()| rows)
    };
    let in_one_variable = (degrees[0].max(degrees[1]) * (300 + degrees[0].min(degrees[1]))) as f64;
    let terms = (pair[0].len() + pair[1].len()) as f64;
    let line = pair[0].monomials.highest_exponents().get(1).map_or(1.0, |&e| f64::from(e) + 1.0);
    let cost = Cost { on_axis: in_one_variable + 2.0 * terms / line, anywhere: in_one_variable + terms / 2.0 };
    let mut interpolation = Interpolation { field, variables, black_box, cost, rng: &mut state.rng, context };
    let found = match like {
        Some(like) => interpolation.polynomials_on(&like.iter().collect::<Vec<_>>())?,
        // The multiple is the gcd times a divisor of the leading coefficient of either cofactor.
        None => {
            let in_others =
                |f: &PolynomialOver<F>| coefficients(f).map(|own| highest_degree(&own.monomials)).max().unwrap_or(0);
            interpolation.polynomials(in_others(pair[0]).min(in_others(pair[1])))?
        }
    };
    require(!found[length - 1].is_empty())?;
    let mut multiple = Polynomial::zero(scale.width());
    for (power, coefficient) in found.into_iter().enumerate().rev() {
        coefficient
            .monomials
            .iter()
            .for_each(|m| multiple.monomials.push([power as u32].into_iter().chain(m.iter().copied())));
        multiple.coefficients.extend(coefficient.coefficients);
    }
    Ok(multiple)
}
