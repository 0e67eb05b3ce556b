//! The roots of a polynomial in `t^k`, as `k`-th roots of those of a shorter one. Symmetric systems often give one.

use std::f64::consts::PI;

use escalier_runtime::{Context, Stop};
use malachite_base::num::arithmetic::traits::Gcd;
use malachite_nz::integer::Integer;
use malachite_q::Rational;

use crate::roots::ball::Ball;
use crate::roots::evaluation::GUARD;
use crate::roots::newton::{Equation, Root};
use crate::roots::wide::Wide;

/// A first guess has so many correct bits. That is far more than it takes to tell the `k`-th roots apart.
const GUESS_BITS: i64 = 34;

/// The largest `k` for which `f` is a polynomial in `t^k`.
pub fn stride(f: &[Integer]) -> usize {
    (0..f.len()).filter(|&i| f[i] != 0).fold(0, Gcd::gcd).max(1)
}

/// A root of the shorter polynomial. It is not zero.
#[derive(Clone)]
pub enum Power<'a> {
    Exact(&'a Rational),
    Isolated(Root, &'a Equation),
}

impl Power<'_> {
    /// A ball around it with so many correct bits.
    fn enclose(&mut self, bits: i64, context: &Context) -> Result<Ball, Stop> {
        match self {
            Self::Exact(x) => {
                let [above, below] = [x.numerator_ref(), x.denominator_ref()].map(|n| Ball::real(n.into(), 0));
                let unit = above.log_upper() - below.log_upper() - bits - GUARD;
                let size = above.div(&below, unit).expect("a denominator is not zero");
                Ok(if **x < 0 { Ball::default().sub(size) } else { size })
            }
            Self::Isolated(root, equation) => loop {
                let log_radius = root.centre.log_upper() - bits - 8;
                let ball = root.enclose(equation, log_radius, context)?;
                if ball.log_lower().is_some_and(|lower| lower - ball.log_radius() >= bits) {
                    return Ok(ball);
                }
                root.enclose(equation, ball.log_radius() - bits, context)?;
            },
        }
    }
}

/// One `k`-th root of a [`Power`].
pub struct Radical<'a> {
    power: Power<'a>,
    k: usize,
    /// The root is within a relative `2^-GUESS_BITS` of this.
    pub guess: Ball,
    pub is_real: bool,
}

/// The real `k`-th roots, and unless `only_real` one of each conjugate pair that this power and its conjugate give.
pub fn of<'a>(mut power: Power<'a>, k: usize, only_real: bool, context: &Context) -> Result<Vec<Radical<'a>>, Stop> {
    let rounded = Wide::of(&power.enclose(60, context)?);
    let is_real = !matches!(&power, Power::Isolated(root, _) if root.interval.is_none());
    // The angle of a root is that of the power plus some whole turns, over `k`. For a real power it is counted exactly,
    // in half turns.
    let (first, offset) = if is_real { (usize::from(rounded.angle().abs() > 1.0), 0.0) } else { (0, rounded.angle()) };
    let halves = (first..if is_real { k + 1 } else { 2 * k }).step_by(2);
    let radical = |halves: usize| {
        let is_real = is_real && halves.is_multiple_of(k);
        let guess = rounded.root_at(k, (offset + PI * halves as f64) / k as f64).point().unwrap_or_default();
        let guess = if is_real { Ball::real(guess.re, guess.exponent) } else { guess };
        (is_real || !only_real).then(|| Radical { power: power.clone(), k, guess, is_real })
    };
    Ok(halves.filter_map(radical).collect())
}

impl Radical<'_> {
    /// A ball around the root, of radius at most `2^log_radius`, by Newton's method from the guess.
    pub fn enclose(&mut self, log_radius: i64, context: &Context) -> Result<Ball, Stop> {
        let size = self.guess.log_upper();
        let log_k = i64::from(self.k.ilog2()) + 1;
        let log_radius = log_radius.min(size - GUESS_BITS);
        let most_bits = size - log_radius + 2 * log_k + GUARD;
        let power = self.power.enclose(most_bits, context)?;
        let mut t = self.guess.clone();
        for doublings in 1..64 {
            context.check()?;
            let bits = most_bits.min(64 << doublings.min(40));
            let lower_power = raised(&t, self.k - 1, bits);
            let value = lower_power.mul(&t).sub(power.clone());
            let Some(step) = value.div(&lower_power.mul(&Ball::real(self.k.into(), 0)), size - bits) else { break };
            // Some root lies within `k` steps of any point. So near the guess, it is the one that is meant.
            let is_near = t.clone().sub(self.guess.clone()).log_upper() <= size - GUESS_BITS;
            if step.log_upper() + log_k <= log_radius && is_near {
                return Ok(t.widened(log_radius));
            }
            t = t.sub(step).at(size - bits).centre();
        }
        Err(Stop::GaveUp("Newton's method did not converge to a root of a number"))
    }
}

/// A power of a ball, to about so many bits.
fn raised(x: &Ball, exponent: usize, bits: i64) -> Ball {
    (0..exponent.ilog2()).rev().fold(x.clone(), |power, bit| {
        let square = power.mul(&power);
        let next = if exponent >> bit & 1 == 1 { square.mul(x) } else { square };
        let unit = next.log_upper() - bits - GUARD;
        next.rounded(unit)
    })
}
