//! Finds the points of a grid at which a lex basis vanishes.
//!
//! The coordinates are fixed from the last to the first. The elements in the variables so far cut out the projection of
//! the solutions, and their standard monomials count its points. Ball arithmetic rules out other points, and never one
//! of those. So when no more are left than were counted, these are the right ones. Otherwise the precision is raised.

use escalier_algebra::{Integer, Rational, System};
use escalier_fglm::StandardMonomials;
use escalier_runtime::{Context, Stop, parallel};
use malachite_base::num::arithmetic::traits::{Floor, Pow};

use super::ball::Ball;
use super::image::nearest;
use super::{Coordinate, Map, Point, points};
use crate::Solution;
use crate::integers::cleared;

/// For each variable, a squarefree polynomial whose roots are its values.
pub(crate) struct Grid(pub Vec<Vec<Integer>>);

/// Some multiplicities, each with the reduced lex basis of the solutions that have it. The bases are radical.
pub(crate) type Layers = Vec<(usize, System)>;

/// How a search for the points of a basis ended.
enum Matched {
    /// For each point, the index of its value of each variable, from the last variable to the first.
    Points(Vec<Vec<usize>>),
    TooMany,
    TooFew,
}

impl Grid {
    /// The solutions, or `None` if the bases have some outside the grid.
    pub fn solutions(&self, layers: &Layers, digits: u32, context: &Context) -> Result<Option<Vec<Solution>>, Stop> {
        let power = Integer::from(10).pow(digits.into());
        let mut bits = 96;
        'precision: loop {
            // Three more digits leave room for a second rounding.
            let values = self.values((digits + 3).max(bits as u32 / 3 + 1), context)?;
            let balls: Vec<Vec<_>> = values.iter().map(|all| all.iter().map(|x| ball(x, bits)).collect()).collect();
            let rounded = |Point { coordinates, .. }: &Point| {
                let [re, im] = [&coordinates[0].re, &coordinates[0].im].map(|part| nearest(part, &power));
                let exact = coordinates[0].exact.clone();
                Coordinate { re: exact.as_ref().map_or(re, |exact| nearest(exact, &power)), im, exact }
            };
            let rounded: Vec<Vec<_>> = values.iter().map(|all| all.iter().map(rounded).collect()).collect();
            let mut solutions = Vec::new();
            for &(multiplicity, ref basis) in layers {
                match matched(basis, &balls, bits, context)? {
                    Matched::Points(found) => solutions.extend(found.iter().map(|indices| Solution {
                        multiplicity,
                        is_real: indices.iter().rev().zip(&values).all(|(&index, all)| all[index].is_real),
                        coordinates: indices.iter().rev().zip(&rounded).map(|(&at, all)| all[at].clone()).collect(),
                    })),
                    Matched::TooFew => return Ok(None),
                    Matched::TooMany => {
                        bits *= 2;
                        continue 'precision;
                    }
                }
            }
            return Ok(Some(solutions));
        }
    }

    fn values(&self, digits: u32, context: &Context) -> Result<Vec<Vec<Point>>, Stop> {
        let identity =
            Map { denominator: vec![1.into()], numerators: vec![vec![0.into(), 1.into()]], scales: vec![1u32.into()] };
        let mut values: Vec<Vec<_>> = Vec::new();
        for f in &self.0 {
            let known = self.0.iter().zip(&values).find(|earlier| earlier.0 == f).map(|earlier| earlier.1.clone());
            values.push(known.map_or_else(|| points(f, &identity, false, digits, context), Ok)?);
        }
        Ok(values)
    }
}

/// A ball around a value that is known to within `2^-bits`.
fn ball(value: &Point, bits: i64) -> Ball {
    let scaled = |part: &Rational| (part << bits).floor();
    let Coordinate { re, im, .. } = &value.coordinates[0];
    Ball { re: scaled(re), im: scaled(im), radius: 3u32.into(), exponent: -bits }
}

/// A polynomial with integer coefficients, as its terms in descending lex order.
type Terms<'a> = [(&'a [u32], Ball)];

fn matched(basis: &System, values: &[Vec<Ball>], bits: i64, context: &Context) -> Result<Matched, Stop> {
    let n = values.len();
    let standard = StandardMonomials::of(basis)?;
    let first_variable = |m: &[u32]| m.iter().position(|&e| e > 0).unwrap_or(n);
    let mut points = vec![Vec::new()];
    for slot in (0..n).rev() {
        let own = basis.polynomials.iter().zip(basis.leading_monomials()).filter(|f| first_variable(f.1) == slot);
        let terms = |(f, _)| basis.support(f).zip(cleared(f).0.into_iter().map(|c| Ball::real(c, 0))).collect();
        let equations: Vec<Vec<_>> = own.map(terms).collect();
        let cost = 300 * points.len() * (values[slot].len() + equations.iter().map(Vec::len).sum::<usize>());
        let extended = parallel::map(cost, &points, |indices: &Vec<usize>| {
            context.check()?;
            let point: Vec<_> = indices.iter().zip(values.iter().rev()).map(|(&at, all)| &all[at]).rev().collect();
            let mut open: Vec<_> = (0..values[slot].len()).collect();
            for terms in &equations {
                let coefficients = coefficients(terms, slot, &point, bits);
                open.retain(|&at| horner(&coefficients, &values[slot][at], bits).log_lower().is_none());
            }
            Ok::<_, Stop>(open.into_iter().map(|at| [&indices[..], &[at]].concat()).collect::<Vec<_>>())
        });
        points = extended.into_iter().collect::<Result<Vec<_>, _>>()?.concat();
        match points.len().cmp(&standard.iter().filter(|m| first_variable(m) >= slot).count()) {
            std::cmp::Ordering::Less => return Ok(Matched::TooFew),
            std::cmp::Ordering::Equal => {}
            std::cmp::Ordering::Greater => return Ok(Matched::TooMany),
        }
    }
    Ok(Matched::Points(points))
}

/// The exponents of the variable `slot`, descending, each with its coefficient. `point` has the values of the later
/// variables.
fn coefficients(terms: &Terms, slot: usize, point: &[&Ball], bits: i64) -> Vec<(u32, Ball)> {
    let value = |terms: &Terms| match point {
        [] => terms[0].1.clone(),
        [x, rest @ ..] => horner(&coefficients(terms, slot + 1, rest, bits), x, bits),
    };
    terms.chunk_by(|a, b| a.0[slot] == b.0[slot]).map(|same| (same[0].0[slot], value(same))).collect()
}

fn horner(coefficients: &[(u32, Ball)], x: &Ball, bits: i64) -> Ball {
    let times_power = |sum: Ball, exponent| (0..exponent).fold(sum, |sum, _| sum.mul(x).rounded(-bits));
    let (last, sum) = coefficients[1..]
        .iter()
        .fold(coefficients[0].clone(), |(above, sum), (e, c)| (*e, times_power(sum, above - e).add(c.clone())));
    times_power(sum, last)
}
