//! Proves that a lifted basis is the basis of the input, over Q.
//!
//! Let G be a Gröbner basis by which the input F reduces to zero, so that `<F>` lies in `<G>`. The ideal of the forms
//! of top degree of F is no smaller in any degree over Q than modulo a prime. If modulo a prime it already has the
//! leading monomials of G, then so has `<F>`, and the two ideals are equal (Arnold's argument). That always settles
//! homogeneous input, and other input goes through its homogenization where it does not.

use escalier_algebra::{Entry, Natural, System};
use escalier_f4::{Options, Trace};
use escalier_lift::Primes;
use escalier_watch::{Phase, Stop, Watch};
use malachite_base::num::arithmetic::traits::{DivisibleBy, Lcm};
use malachite_base::num::logic::traits::SignificantBits;

use super::rational::probable_basis;

const PRIME_BITS: u32 = 62;

/// The reduced basis over Q. A candidate that cannot be proved is lifted again from other primes.
pub(super) fn proved_basis(
    system: &System,
    options: &Options,
    primes: &mut Primes,
    watch: &Watch,
) -> Result<System, Stop> {
    let options = &Options { leading: false, ..options.clone() };
    loop {
        let basis = probable_basis(system, options, primes, watch)?;
        if watch
            .time(Phase::Verification, || Prover { options, primes, watch: &watch.muted() }.proves(system, &basis))?
        {
            return Ok(basis);
        }
    }
}

pub(super) struct Prover<'a> {
    pub options: &'a Options,
    pub primes: &'a mut Primes,
    pub watch: &'a Watch,
}

impl Prover<'_> {
    /// Whether `basis` is shown to be a minimal Gröbner basis of the ideal of `system`.
    pub fn proves(&mut self, system: &System, basis: &System) -> Result<bool, Stop> {
        let is_homogeneous = system.is_homogeneous();
        if (is_homogeneous || system.space.is_graded()) && self.top_forms_have_leads(system, basis)? {
            let degree = self.options.max_degree.unwrap_or(u64::MAX);
            return Ok((!is_homogeneous || basis.is_homogeneous()) && self.all_vanish(basis, system, Some(degree))?);
        }
        if is_homogeneous {
            return Ok(false);
        }
        let homogenized = system.homogenized().map_err(|_| Stop::Exponent)?;
        let above = probable_basis(&homogenized, self.options, self.primes, self.watch)?;
        if !self.proves(&homogenized, &above)? {
            return Ok(false);
        }
        let proved = above.dehomogenized(&system.space).minimal();
        Ok(proved.leading_monomials().eq(basis.leading_monomials()) && self.all_vanish(&proved, basis, None)?)
    }

    fn top_forms_have_leads(&mut self, system: &System, basis: &System) -> Result<bool, Stop> {
        let top = system.top_forms();
        let image = std::iter::repeat_with(|| top.modulo(&self.primes.draw(PRIME_BITS))).flatten().next();
        let options = Options { proof: true, leading: true, ..self.options.clone() };
        let leads = escalier_f4::groebner_basis(&image.expect("the primes never end"), &options, self.watch)?;
        Ok(leads.leading_monomials().eq(basis.leading_monomials()))
    }

    /// Whether `others`, and the S-polynomials up to a degree, are shown to reduce to zero by `set`.
    ///
    /// Reduce every term at once, as many times as the matrix is deep. Each step multiplies the denominator and the
    /// sum of the magnitudes by at most [`growth`]. So the remainders are zero if they are modulo enough primes.
    fn all_vanish(&mut self, set: &System, others: &System, pairs_up_to: Option<u64>) -> Result<bool, Stop> {
        let trace = loop {
            let field = self.primes.draw(PRIME_BITS);
            match Trace::of_reduction(set, others, pairs_up_to, &field, self.options.instructions, self.watch)? {
                Some((true, trace)) => break trace,
                Some((false, _)) => return Ok(false),
                None => {}
            }
        };
        let rows = others.entries.iter().map(|entry| growth([entry])).max().unwrap_or(0);
        let mut missing = (u64::from(trace.depth()) + 1) * growth(&set.entries) + rows + 1;
        while missing > 0 {
            let fields: Vec<_> = (0..Trace::PRIMES).map(|_| self.primes.draw(trace.prime_bits())).collect();
            let (agreeing, _) = trace.replay(&fields, &|_| true, self.watch)?;
            if agreeing.is_empty() {
                return Ok(false);
            }
            missing = missing.saturating_sub(agreeing.iter().map(|p| u64::from(p.ilog2())).sum());
        }
        Ok(true)
    }
}

/// At least the bits of the sum of the magnitudes of any of these, made monic, times their common denominator.
fn growth<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> u64 {
    let (mut common, mut magnitude) = (Natural::from(1u32), 0);
    for entry in entries.into_iter().filter(|entry| !entry.terms.is_empty()) {
        let fractions = entry.coefficients.fractions();
        let (_, lead, lead_denominator) = fractions.parts(0);
        let (lead, denominators) = (Natural::from_limbs_asc(lead), fractions.denominators());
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
        let largest = (0..entry.terms.len()).map(bits).max().unwrap_or(0);
        magnitude = magnitude.max(largest + entry.terms.len().significant_bits());
    }
    common.significant_bits() + magnitude
}
