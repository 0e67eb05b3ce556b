//! A proved bound on the new elements of a degree, for as long as the generators behave like a regular sequence.
//!
//! Homogenize generators of degrees `d_i` in `n` variables. The Hilbert series of their quotient is at least
//! `∏(1 - t^d_i) / (1 - t)^(n+1)` at the first degree where the two differ (Fröberg). Until an element falls in degree,
//! the staircase counts at least that quotient. So while its layers have matched `∏(1 - t^d_i) / (1 - t)^n`, the next
//! can lose at most its excess, and once it has, every other pair of that degree reduces to zero.

use escalier_algebra::System;

use crate::monomial::Monomial;
use crate::preprocessing::Context;
use crate::widening::Halt;

/// Beyond this degree the series is not worth expanding.
const HIGHEST_DEGREE: usize = 1 << 10;

/// The degrees of the generators, if the bound applies to them.
pub(crate) fn generator_degrees(system: &System) -> Option<Vec<u64>> {
    let space = &system.space;
    let applies = space.rank().is_none()
        && space.grading().iter().all(|&weight| weight == 1)
        && (space.is_graded() || system.is_homogeneous());
    applies.then(|| system.leading_monomials().map(|m| space.degree(m)).collect())
}

/// The standard monomials of one degree. All the layers below have matched the series.
pub(crate) struct Staircase<M> {
    /// Each monomial with its last variable, from which on it is extended.
    layer: Vec<(M, usize)>,
    degree: usize,
    /// Whether a layer has not matched.
    is_irregular: bool,
}

impl<M: Monomial> Staircase<M> {
    pub fn new(one: M) -> Self {
        Self { layer: vec![(one, 0)], degree: 0, is_irregular: false }
    }

    /// The most new elements that `degree` can have, where the lower ones are complete and nothing has fallen.
    /// Gives up if that takes more than `budget` monomials.
    pub fn excess(
        &mut self,
        context: &Context<M>,
        generators: &[u64],
        degree: u64,
        budget: u64,
    ) -> Result<Option<usize>, Halt> {
        let (packing, n) = (context.packing, context.packing.space.variables());
        if self.is_irregular || degree > HIGHEST_DEGREE as u64 {
            return Ok(None);
        }
        let Some(series) = series(generators, n, degree as usize) else { return Ok(None) };
        if series[self.degree..].iter().fold(0u64, |sum, c| sum.saturating_add(c.unsigned_abs())) > budget {
            return Ok(None);
        }
        let variable = |i| packing.pack(&(0..n).map(|j| u32::from(i == j)).collect::<Vec<_>>());
        let variables = (0..n).map(variable).collect::<Option<Vec<_>>>().ok_or(Halt::Overflow)?;
        loop {
            self.layer.retain(|(m, _)| context.divisors.find(m, |_| true).is_none());
            let excess = self.layer.len() as i64 - series[self.degree];
            if self.degree as u64 == degree {
                return Ok(usize::try_from(excess).ok());
            }
            if excess != 0 {
                (self.is_irregular, self.layer) = (true, Vec::new());
                return Ok(None);
            }
            let extensions = self.layer.iter().flat_map(|(m, last)| (*last..n).map(|i| (m.times(&variables[i]), i)));
            self.layer = extensions.collect();
            self.degree += 1;
            if self.layer.iter().any(|(m, _)| packing.has_overflowed(m)) {
                return Err(Halt::Overflow);
            }
        }
    }
}

/// `∏(1 - t^d) / (1 - t)^n` up to `t^degree`, unless a coefficient is too large.
fn series(generators: &[u64], n: usize, degree: usize) -> Option<Vec<i64>> {
    let mut series = vec![0i64; degree + 1];
    series[0] = 1;
    for &d in generators.iter().filter(|&&d| d <= degree as u64) {
        for i in (d as usize..=degree).rev() {
            series[i] = series[i].checked_sub(series[i - d as usize])?;
        }
    }
    for i in (0..n).flat_map(|_| 1..=degree) {
        series[i] = series[i].checked_add(series[i - 1])?;
    }
    Some(series)
}
