//! Certified numerical solutions from a rational univariate representation over Q.
//!
//! The rational roots are found p-adically and divided out. The other real roots are isolated by bisection, and the
//! complex ones by Aberth's iteration. Newton's method then refines each root until ball arithmetic proves the digits
//! of the coordinates. Floating point is used only to guess: every result rests on exact or ball arithmetic.
//!
//! In this module and those below it, every logarithm is to base 2.

mod aberth;
mod ball;
mod complex;
mod dot;
mod evaluation;
mod expansion;
mod image;
pub(crate) mod matching;
mod newton;
mod radicals;
mod rational;
mod real;
mod wide;

use escalier_runtime::{Context, Stop, parallel};
use malachite_nz::integer::Integer;
use malachite_nz::natural::Natural;
use malachite_q::Rational;

use crate::roots::newton::Equation;
use crate::roots::radicals::Power;

/// The rational map from a root `t` to a solution. Coordinate `k` is `numerators[k](t) / (scales[k] * denominator(t))`.
///
/// Each polynomial lists its coefficients from the constant term up, and the last one is not zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Map {
    /// The denominator that the coordinates share.
    pub denominator: Vec<Integer>,
    /// The numerator of each coordinate.
    pub numerators: Vec<Vec<Integer>>,
    /// The positive divisor of each coordinate.
    pub scales: Vec<Natural>,
}

/// A solution: the image of one root under a [`Map`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Point {
    /// Whether the root is real.
    pub is_real: bool,
    /// One for each numerator of the map.
    pub coordinates: Vec<Coordinate>,
}

/// A complex number, rounded to decimals.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Coordinate {
    /// The real part, a multiple of a power of 1/10.
    pub re: Rational,
    /// The imaginary part, a multiple of a power of 1/10.
    pub im: Rational,
    /// The value itself, if the root is rational or the numerator is the zero polynomial.
    pub exact: Option<Rational>,
}

/// The images of the roots of `polynomial`: all complex ones, or only the real ones.
///
/// `polynomial` must be squarefree and share no root with the denominator. Each coordinate is proved to be within
/// `10^-digits` of the truth. Each point that is not real stands next to its conjugate.
pub fn points(
    polynomial: &[Integer],
    map: &Map,
    only_real: bool,
    digits: u32,
    context: &Context,
) -> Result<Vec<Point>, Stop> {
    let (rationals, rest) = rational::split(polynomial, context)?;
    let k = radicals::stride(&rest);
    let (powers, rest) = match k {
        1 => (Vec::new(), rest),
        _ => rational::split(&rest.into_iter().step_by(k).collect::<Vec<_>>(), context)?,
    };
    let equation = Equation::new(rest);
    let mut roots = real::isolate(&equation.f, context)?;
    if !only_real {
        roots.extend(complex::isolate(&equation, roots.len(), context)?);
    }
    let cost = (map.numerators.len() + 20) * polynomial.len().pow(2) * (100 + digits as usize);
    let exact = parallel::map(cost, &rationals, |t| image::of_rational(t, map, digits, context));
    let rounded = if k == 1 {
        parallel::map(cost, roots, |root| image::of_root(root, &equation, map, digits, context))
    } else {
        let mut all = Vec::new();
        for power in
            powers.iter().map(Power::Exact).chain(roots.into_iter().map(|root| Power::Isolated(root, &equation)))
        {
            all.extend(radicals::of(power, k, only_real, context)?);
        }
        parallel::map(cost, all, |root| image::of_radical(root, map, digits, context))
    };
    let mut points = Vec::new();
    for point in exact.into_iter().chain(rounded) {
        let point = point?;
        if !point.is_real {
            let conjugate = |x: &Coordinate| Coordinate { im: -&x.im, ..x.clone() };
            points.push(Point { is_real: false, coordinates: point.coordinates.iter().map(conjugate).collect() });
        }
        points.push(point);
    }
    Ok(points)
}
