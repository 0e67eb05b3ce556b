//! Proves that polynomials over Q reduce to zero, by reducing them modulo enough primes.
//!
//! The *height* of a remainder is the size of its coefficients once denominators are cleared. It can be bounded in
//! advance, and a remainder that is zero modulo primes whose product passes that bound is zero over Q.

use borsh::BorshSerialize;
use escalier_algebra::{IndexedPolynomial, Natural, System};
use escalier_f4::Trace;
use escalier_runtime::Stop;
use escalier_runtime::checkpoint::Kind;
use escalier_runtime::checkpoint::records::Operation;
use malachite_base::num::arithmetic::traits::{DivisibleBy, Lcm};
use malachite_base::num::logic::traits::SignificantBits;

use crate::Engine;
use crate::replay::images_of;

impl Engine {
    /// Whether `others` are shown to reduce to zero by `set`. With `pairs_up_to`, the S-polynomials of `set` up to that
    /// degree must reduce to zero too.
    ///
    /// To bound the height, imagine passes that each reduce every term once. The longest chain of reducers in the
    /// matrix, [`Trace::depth`], bounds their number. Each pass adds at most [`growth`] bits to the denominator and to
    /// the sum of the absolute values of the coefficients.
    ///
    /// A prime that a checkpoint saved still counts if the resumed run chooses other reducers, because `set` is a
    /// Gröbner basis modulo that prime.
    pub fn all_vanish(&self, set: &System, others: &System, pairs_up_to: Option<u64>) -> Result<bool, Stop> {
        let instructions = self.options.instructions;
        let [set_image, images] = self.images([set, others])?;
        let checkpoint = self.start_problem(Operation::Reduction(pairs_up_to), &[set, others]);
        let mut primes = checkpoint.primes()?.unwrap_or_default();
        self.sources.borrow_mut().primes.resume(&primes);
        let Some(trace) = Trace::of_reduction(
            &set_image,
            &images,
            pairs_up_to,
            self.store(&set_image.field),
            &checkpoint,
            &self.context,
        )?
        else {
            return Ok(false);
        };
        let rows = others.polynomials.iter().map(|polynomial| growth([polynomial])).max().unwrap_or(0);
        let needed = (u64::from(trace.depth()) + 1) * growth(&set.polynomials) + rows + 1;
        while primes.iter().map(|p| u64::from(p.ilog2())).sum::<u64>() < needed {
            let fields =
                [(); Trace::PRIMES].map(|()| self.sources.borrow_mut().primes.draw(Trace::prime_bits(instructions)));
            let input = images_of(&[set, others], &fields);
            let agreeing = trace.replay(&input, &|_| true, instructions, &self.context.limits_only())?.primes;
            if agreeing.is_empty() {
                return Ok(false);
            }
            primes.extend(agreeing);
            if checkpoint.is_enabled() {
                let label = format!("{} primes of a proof, which needs {needed} bits", primes.len());
                let copy = primes.clone();
                checkpoint.hold(Kind::Primes, label, 0, move |out| copy.serialize(out));
            }
        }
        Ok(true)
    }
}

/// A bound on the bits of `d s`. With the polynomials made monic, `d` is the common denominator of all of them, and `s`
/// is the largest sum of the absolute values of the coefficients of one.
fn growth<'a>(polynomials: impl IntoIterator<Item = &'a IndexedPolynomial>) -> u64 {
    let mut common = Natural::from(1u32);
    let mut magnitude = 0;
    for polynomial in polynomials.into_iter().filter(|polynomial| !polynomial.terms.is_empty()) {
        let fractions = polynomial.coefficients.fractions();
        let (_, lead, lead_denominator) = fractions.parts(0);
        let lead = Natural::from_limbs_asc(lead);
        let denominators = fractions.denominators();
        for denominator in denominators.iter().map(|d| d * &lead) {
            if !(&common).divisible_by(&denominator) {
                common = common.lcm(denominator);
            }
        }
        let bits = |index| {
            let (_, numerator, denominator) = fractions.parts(index);
            let above = 64 * numerator.len() as u64 - u64::from(numerator[numerator.len() - 1].leading_zeros());
            (above + denominators[lead_denominator].significant_bits() + 1)
                .saturating_sub(denominators[denominator].significant_bits())
        };
        let largest = (0..polynomial.terms.len()).map(bits).max().unwrap_or(0);
        magnitude = magnitude.max(largest + polynomial.terms.len().significant_bits());
    }
    common.significant_bits() + magnitude
}
