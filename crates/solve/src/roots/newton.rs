//! Refinement of an isolated root by Newton's method, with a proved error at each step.

use escalier_polynomial::integer::derivative;
use escalier_runtime::{Context, Stop};
use malachite_base::num::basic::traits::One;
use malachite_nz::integer::Integer;

use crate::roots::ball::Ball;
use crate::roots::evaluation::{GUARD, Powers, log_largest_term, log_modulus};

/// From this accuracy on, each step gains a bit in spite of its rounding.
pub const MIN_BITS: i64 = 3;

/// A polynomial with its derivative.
pub struct Equation {
    pub f: Vec<Integer>,
    pub derivative: Vec<Integer>,
}

impl Equation {
    /// The equation `f = 0`.
    pub fn new(f: Vec<Integer>) -> Self {
        Self { derivative: derivative(&f), f }
    }
}

/// An isolated root, which lies within `2^(reach - bits)` of `centre`. The invariant is `bits >= MIN_BITS`.
///
/// Newton's step takes an error `e` to at most `e^2 / 2^reach`, so it doubles `bits`. This holds at every point that is
/// as near to the root as the first centre was, and that lies in `interval` if there is one.
#[derive(Clone)]
pub struct Root {
    pub centre: Ball,
    pub reach: i64,
    pub bits: i64,
    /// About the logarithm of the derivative at the root.
    pub log_slope: i64,
    /// A real root lies between `index 2^scale` and `(index + 1) 2^scale`.
    pub interval: Option<(Integer, i64)>,
}

impl Root {
    /// The opposite of a real root, as a root of `f(-x)`.
    pub fn negated(self) -> Self {
        let interval = self.interval.map(|(index, scale)| (-index - Integer::ONE, scale));
        Self { centre: Ball::default().sub(self.centre), interval, ..self }
    }

    /// A ball around the root, of radius at most `2^log_radius`.
    pub fn enclose(&mut self, equation: &Equation, log_radius: i64, context: &Context) -> Result<Ball, Stop> {
        let mut slack = 8;
        while self.reach - self.bits > log_radius {
            // The goals are found by halving the final one, so that the last and costliest step is no more precise than
            // it must be.
            let mut goal = self.reach - log_radius;
            while goal > 2 * self.bits - 2 {
                goal = (goal + 3) / 2;
            }
            if !self.step(equation, goal, slack, context)? {
                slack = 2 * slack + GUARD;
            }
        }
        Ok(self.centre.clone().widened(self.reach - self.bits))
    }

    /// Takes one step of Newton's method, to `goal <= 2 bits - 2` bits. Returns `false`, and changes nothing, if
    /// `slack` extra bits of working precision were too few.
    fn step(&mut self, equation: &Equation, goal: i64, slack: i64, context: &Context) -> Result<bool, Stop> {
        // The method and the quotient each add at most 2^quarter, and the rounding less than twice that.
        let quarter = self.reach - goal - 2;
        let unit = quarter + self.log_slope - slack;
        let precision = log_largest_term(&equation.f, log_modulus(&self.centre)) - unit;
        let powers = Powers::new(&self.centre, 2 * equation.f.len(), precision, context)?;
        let value = powers.evaluate(&equation.f, unit, context)?;
        let slope = powers.evaluate(&equation.derivative, unit - (self.reach - self.bits), context)?;
        let Some(step) = value.div(&slope, quarter - 4).filter(|step| step.log_radius() <= quarter) else {
            return Ok(false);
        };
        let mut next = self.centre.clone().sub(step).at(quarter).centre();
        if let Some((index, scale)) = &self.interval {
            // Clamping to the interval is exact, as `2^quarter` is finer than its ends, and only moves towards the
            // root.
            let shift = scale - quarter;
            next.re = next.re.clamp(index << shift, (index + Integer::ONE) << shift);
        }
        self.centre = next;
        self.bits = goal;
        Ok(true)
    }
}
