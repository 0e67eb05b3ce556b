//! Proves that polynomials over Q reduce to zero, by reducing them modulo enough primes.
//!
//! The *height* of a remainder is the size of its coefficients once denominators are cleared. It can be bounded in
//! advance, and a remainder that is zero modulo primes whose product passes that bound is zero over Q.

use borsh::BorshSerialize;
use escalier_algebra::{Field, IndexedPolynomial, Natural, System};
use escalier_f4::{Tested, Trace};
use escalier_linalg::{FACTORS, Height};
use escalier_runtime::Stop;
use escalier_runtime::checkpoint::Kind;
use escalier_runtime::checkpoint::records::Operation;
use malachite_base::num::arithmetic::traits::{DivExact, DivisibleBy, Lcm};
use malachite_base::num::logic::traits::SignificantBits;

use crate::Engine;
use crate::replay::images_of;

impl Engine {
    /// Whether `others` are shown to reduce to zero by `set`. With `pairs_up_to`, the S-polynomials of `set` up to that
    /// degree must reduce to zero too.
    ///
    /// Each remainder has its own bound ([`Trace::heights`]), and is left out once the primes pass it. With a
    /// checkpoint none is left out.
    ///
    /// A prime that a checkpoint saved still counts if the resumed run chooses other reducers, because `set` is a
    /// Gröbner basis modulo that prime.
    pub fn all_vanish(&self, set: &System, others: &System, pairs_up_to: Option<u64>) -> Result<bool, Stop> {
        self.rows_vanish(set, others, pairs_up_to.map_or(Tested::Others, Tested::Pairs))
    }

    /// Like [`all_vanish`](Self::all_vanish), for any choice of rows. [`Tested::Useful`] allows no checkpoint, since its rows
    /// may differ from run to run.
    pub(crate) fn rows_vanish(&self, set: &System, others: &System, tested: Tested) -> Result<bool, Stop> {
        debug_assert!(tested != Tested::Useful || self.context.checkpoint().is_none());
        let pairs_up_to = if let Tested::Pairs(degree) = tested { Some(degree) } else { None };
        if let Field::Symbolic(_) = set.field {
            return self.vanish_over_symbolic(set, others, pairs_up_to);
        }
        let instructions = self.options.instructions;
        let [set_image, images] = self.images([set, others])?;
        let checkpoint = self.start_problem(Operation::Reduction(pairs_up_to), &[set, others]);
        let mut primes = checkpoint.primes()?.unwrap_or_default();
        self.sources.borrow_mut().primes.resume(&primes);
        let Some(trace) =
            Trace::of_reduction(&set_image, &images, tested, self.store(&set_image.field), &checkpoint, &self.context)?
        else {
            return Ok(false);
        };
        let (heights, factor_bits) = heights(set.polynomials.iter().chain(&others.polynomials).collect());
        let bounds = trace.heights(&heights, &factor_bits);
        let needed = bounds.iter().max().map_or(0, |bits| bits + 1);
        while let bits = primes.iter().map(|p| u64::from(p.ilog2())).sum::<u64>()
            && bits < needed
        {
            let is_open = |row: usize| bits <= bounds[row] || checkpoint.is_enabled();
            let fields =
                [(); Trace::PRIMES].map(|()| self.sources.borrow_mut().primes.draw(Trace::prime_bits(instructions)));
            let input = images_of(&[set, others], &fields);
            let agreeing = trace.replay(&input, &is_open, instructions, &self.context.limits_only())?.primes;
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

/// The heights of the tail of each polynomial once it is monic, and the bits of the factors that they refer to.
fn heights(polynomials: Vec<&IndexedPolynomial>) -> (Vec<Vec<Height>>, Vec<u64>) {
    let over_lead = |polynomial: &&IndexedPolynomial| {
        let fractions = polynomial.coefficients.fractions();
        let lead = polynomial.terms.first().map_or(1u32.into(), |_| Natural::from_limbs_asc(fractions.parts(0).1));
        fractions.denominators().map(|d| Natural::from_limbs_asc(d) * &lead).collect()
    };
    let denominators: Vec<Vec<_>> = polynomials.iter().map(over_lead).collect();
    let multiples = growing_multiples(denominators.iter().flatten().collect());
    let of_tail = |(polynomial, over_lead): (&&IndexedPolynomial, &Vec<Natural>)| {
        let fractions = polynomial.coefficients.fractions();
        let factors: Vec<_> = over_lead.iter().map(|d| multiples.partition_point(|m| !m.divisible_by(d))).collect();
        // A coefficient is within a factor of 2 of 2 to this power.
        let size = |index| {
            let (_, numerator, denominator) = fractions.parts(index);
            let bits = |limbs: &[u64]| 64 * limbs.len() as i64 - i64::from(limbs[limbs.len() - 1].leading_zeros());
            bits(numerator) - bits(fractions.denominator(denominator))
        };
        let height = |index| Height {
            factors: factors[fractions.parts(index).2] as u8,
            bits: (size(index) - size(0) + 2).max(0) as u64,
        };
        (1..polynomial.terms.len()).map(height).collect()
    };
    let factor_bits = multiples.windows(2).map(|pair| (&pair[1]).div_exact(&pair[0]).significant_bits()).collect();
    (polynomials.iter().zip(&denominators).map(of_tail).collect(), factor_bits)
}

/// The number 1 and at most [`FACTORS`] more, each a multiple of the one before. The last is a multiple of all the
/// `numbers`, and the early ones serve the short among them.
fn growing_multiples(mut numbers: Vec<&Natural>) -> Vec<Natural> {
    numbers.sort_unstable();
    numbers.dedup();
    let mut chain = vec![Natural::from(1u32)];
    for n in numbers {
        let last = &chain[chain.len() - 1];
        chain.extend((!last.divisible_by(n)).then(|| last.lcm(n)));
    }
    let whole = chain[chain.len() - 1].clone();
    let step = whole.significant_bits().div_ceil(FACTORS as u64 - 1);
    let is_last_of_step = |pair: &&[Natural]| pair[1].significant_bits() / step > pair[0].significant_bits() / step;
    let steps = chain.windows(2).filter(is_last_of_step).map(|pair| pair[0].clone());
    let mut multiples: Vec<_> = [1u32.into()].into_iter().chain(steps).take(FACTORS).collect();
    multiples.push(whole);
    multiples
}
