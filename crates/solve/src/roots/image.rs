//! Computes the coordinates of a solution from a root `t` and a [`Map`], rounded to decimals.

use escalier_polynomial::integer;
use escalier_runtime::{Context, Stop};
use malachite_base::num::arithmetic::traits::Pow;
use malachite_base::num::basic::traits::Zero;
use malachite_base::num::conversion::traits::RoundingFrom;
use malachite_base::rounding_modes::RoundingMode;
use malachite_nz::integer::Integer;
use malachite_q::Rational;

use crate::roots::ball::{Ball, log};
use crate::roots::evaluation::{GUARD, Powers, log_largest_term, log_modulus};
use crate::roots::newton::{Equation, Root};
use crate::roots::radicals::Radical;
use crate::roots::{Coordinate, Map, Point};

/// The multiple of `1 / power` that is nearest to `x`.
pub fn nearest(x: &Rational, power: &Integer) -> Rational {
    let (multiple, _) = Integer::rounding_from(x * Rational::from(power), RoundingMode::Nearest);
    Rational::from_integers(multiple, power.clone())
}

/// The image of a rational root.
pub fn of_rational(t: &Rational, map: &Map, digits: u32, context: &Context) -> Result<Point, Stop> {
    let power = Integer::from(10).pow(digits.into());
    let denominator = integer::value(&map.denominator, t, context)?;
    let coordinates = map.numerators.iter().zip(&map.scales).map(|(numerator, scale)| {
        let x = integer::value(numerator, t, context)? / (&denominator * Rational::from(scale));
        Ok::<_, Stop>(Coordinate { re: nearest(&x, &power), im: Rational::ZERO, exact: Some(x) })
    });
    Ok(Point { is_real: true, coordinates: coordinates.collect::<Result<_, _>>()? })
}

/// The image of a root that is not rational.
pub fn of_root(mut root: Root, equation: &Equation, map: &Map, digits: u32, context: &Context) -> Result<Point, Stop> {
    let log_t = log_modulus(&root.centre);
    // The first guess at the precision assumes that the denominator loses as many bits to cancellation as the derivative.
    let cancellation = (log_largest_term(&equation.derivative, log_t) - root.log_slope).max(0);
    let is_real = root.interval.is_some();
    let enclose = &mut |log_radius| root.enclose(equation, log_radius, context);
    Ok(Point { is_real, coordinates: coordinates(enclose, log_t, cancellation, map, digits, context)? })
}

/// The image of a root that is given as a radical.
pub fn of_radical(mut root: Radical, map: &Map, digits: u32, context: &Context) -> Result<Point, Stop> {
    let (is_real, log_t) = (root.is_real, log_modulus(&root.guess));
    let enclose = &mut |log_radius| root.enclose(log_radius, context);
    Ok(Point { is_real, coordinates: coordinates(enclose, log_t, 0, map, digits, context)? })
}

/// `enclose` gives a ball around the root, for the logarithm of its radius.
fn coordinates(
    enclose: &mut dyn FnMut(i64) -> Result<Ball, Stop>,
    log_t: f64,
    cancellation: i64,
    map: &Map,
    digits: u32,
    context: &Context,
) -> Result<Vec<Coordinate>, Stop> {
    let power = Integer::from(10).pow(digits.into());
    // The error may be a quarter of the last decimal place. Rounding both parts adds at most 0.71 of that place.
    let tolerance = -log(&power) - 2;
    let scales: Vec<_> = map.scales.iter().map(|scale| Ball::real(scale.into(), 0)).collect();
    let log_denominator = log_largest_term(&map.denominator, log_t);
    let numerators = || map.numerators.iter().zip(&scales);
    let largest = numerators().map(|(f, s)| log_largest_term(f, log_t) - log(&s.re)).fold(log_denominator, i64::max);
    let terms = map.denominator.len() + map.numerators.iter().map(Vec::len).sum::<usize>();
    let mut unit = log_denominator - cancellation + tolerance - GUARD;
    loop {
        let precision = largest - unit;
        let t = enclose(log_t as i64 - precision - GUARD)?;
        let powers = Powers::new(&t, terms, precision, context)?;
        let denominator = powers.evaluate(&map.denominator, unit, context)?;
        let mut values = Vec::new();
        for (numerator, scale) in numerators() {
            let value = powers.evaluate(numerator, unit + log(&scale.re), context)?;
            values.push(value.div(&denominator.mul(scale), tolerance - 8));
        }
        let Some(values) = values.into_iter().collect::<Option<Vec<_>>>() else {
            unit -= precision;
            continue;
        };
        if let Some(excess) = values.iter().map(|x| x.log_radius() - tolerance).max().filter(|&excess| excess > 0) {
            unit -= excess + GUARD;
            continue;
        }
        let coordinates = values.into_iter().zip(&map.numerators).map(|(x, numerator)| {
            let [re, im] = [x.re, x.im].map(|part| nearest(&(Rational::from(part) << x.exponent), &power));
            Coordinate { re, im, exact: numerator.is_empty().then_some(Rational::ZERO) }
        });
        return Ok(coordinates.collect());
    }
}
