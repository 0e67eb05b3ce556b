//! Finds which factors modulo a prime power make up the factors over the integers (van Hoeij, "Factoring polynomials and the
//! knapsack problem", 2002; Hart, van Hoeij and Novocin, "Practical polynomial factoring in polynomial time", 2011).
//!
//! For a true factor `g`, the polynomial `f g' / g` has small coefficients, and is the sum of those of its modular factors.
//! So the vector of zeros and ones that picks them stays short, when it is extended by the leading digits of such a
//! coefficient over the modulus. Lattice reduction then rules out the other directions, a few digits at a time.

use escalier_algebra::Integer;
use escalier_runtime::{Context, Stop};
use malachite_base::num::basic::traits::One;
use malachite_base::num::logic::traits::SignificantBits;

use super::hensel::Modulo;
use super::lll;
use crate::factorization::equal_columns;

/// So many bits of a coefficient enter the lattice at a time.
const BITS_PER_STEP: u64 = 16;

/// A bound on the bits of the coefficient of `x^power` in `f g' / g`, for every factor `g` of `f`.
///
/// That is a sum over the roots `r` of `g` of the same coefficient in `f / (x - r)`. This is the sum of `f[k] r^(k-power-1)`
/// over `k > power`, and also minus that over the other `k`. Whatever a radius, one of the two is bounded by its terms there.
pub(super) fn coefficient_bits(f: &[Integer], power: usize) -> u64 {
    let terms: Vec<_> = f
        .iter()
        .enumerate()
        .filter(|own| *own.1 != 0)
        .map(|(k, c)| (c.significant_bits() as f64, k as f64 - power as f64 - 1.0))
        .collect();
    let largest = |log_radius: f64| terms.iter().map(|(bits, slope)| bits + slope * log_radius).fold(0.0, f64::max);
    let (mut low, mut high) = (-largest(0.0), largest(0.0));
    while high - low > 1.0 / f.len() as f64 {
        let third = (high - low) / 3.0;
        if largest(low + third) < largest(high - third) { high -= third } else { low += third }
    }
    largest(low) as u64 + 2 * f.len().significant_bits() + 1
}

/// A lattice that has the vector of every true factor.
pub(super) struct Knapsack {
    /// The number of modular factors. A vector starts with an entry for each, times `scale`.
    count: usize,
    scale: f64,
    vectors: Vec<Vec<f64>>,
}

impl Knapsack {
    pub fn new(count: usize) -> Self {
        let scale = (count.isqrt() + 1) as f64;
        Self {
            count,
            scale,
            vectors: (0..count).map(|i| (0..count).map(|j| if i == j { scale } else { 0.0 }).collect()).collect(),
        }
    }

    /// The sets of modular factors that no vector tells apart, if they are no more than the vectors. Each true factor is
    /// made of whole sets.
    pub fn groups(&self) -> Option<Vec<Vec<usize>>> {
        let groups = equal_columns(self.count, |i| self.vectors.iter().map(|vector| vector[i] as i64).collect());
        (groups.len() <= self.vectors.len()).then_some(groups)
    }

    /// Takes in one coefficient of each modular factor, whose sum over a true factor has at most so many bits. Returns
    /// whether that has ruled out a direction.
    pub fn add(
        &mut self,
        coefficients: &[&Integer],
        bits: u64,
        modulo: Modulo,
        context: &Context,
    ) -> Result<bool, Stop> {
        let sum = |vector: &Vec<f64>| {
            let terms = vector.iter().zip(coefficients).filter(|own| *own.0 != 0.0);
            modulo.centred(terms.map(|(entry, &c)| Integer::from((entry / self.scale) as i64) * c).sum())
        };
        let spare = modulo.0.significant_bits().saturating_sub(bits + 1);
        let telling = 2 * self.count.significant_bits() + 4;
        if spare < telling || self.vectors.iter().all(|vector| sum(vector).significant_bits() < bits + telling) {
            return Ok(false);
        }
        let before = self.vectors.len();
        let column = self.vectors[0].len();
        self.vectors.iter_mut().for_each(|vector| vector.push(0.0));
        self.vectors.insert(0, (0..=column).map(|i| f64::from(u8::from(i == column))).collect());
        // A true vector has at most 1 from its coefficient in a new entry, and a half from the rounding of each term.
        let count = self.count as f64;
        let bound = count * self.scale * self.scale + (column + 1 - self.count) as f64 * (count / 2.0 + 2.0).powi(2);
        let fractions: Vec<_> = coefficients.iter().map(|&c| (c << (spare + 1)) / modulo.0).collect();
        let rounded = |fraction: &Integer, places: u64| ((fraction >> (spare - places)) + Integer::ONE) >> 1u32;
        let mut places = 0;
        while places < spare && self.vectors.len() > 1 {
            let step = BITS_PER_STEP.min(spare - places);
            let digit =
                |fraction| i64::try_from(&(rounded(fraction, places + step) - (rounded(fraction, places) << step)));
            let digits: Vec<_> = fractions.iter().map(|own| digit(own).expect("it is one digit") as f64).collect();
            places += step;
            for vector in &mut self.vectors {
                let more: f64 = vector.iter().zip(&digits).map(|(entry, digit)| entry / self.scale * digit).sum();
                vector[column] = vector[column] * (1 << step) as f64 + more;
            }
            if self.vectors.iter().any(|vector| vector[column].powi(2) > bound) {
                lll::reduce(&mut self.vectors, context)?;
                lll::drop_long_vectors(&mut self.vectors, bound);
            }
        }
        Ok(self.vectors.len() < before)
    }
}
