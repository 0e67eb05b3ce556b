//! Proves that a lifted basis is the basis of the input, over Q.
//!
//! Let G be a Gröbner basis by which the input F reduces to zero, so that `<F>` lies in `<G>`. The ideal of the forms
//! of top degree of F is no smaller in any degree over Q than modulo a prime. If modulo a prime it already has the
//! leading monomials of G, then so has `<F>`, and the two ideals are equal (Arnold's argument). That always settles
//! homogeneous input, and other input goes through its homogenization where it does not.

use escalier_algebra::{Entry, Natural, System};
use escalier_f4::Trace;
use escalier_watch::{Phase, Stop};
use malachite_base::num::arithmetic::traits::{DivisibleBy, Lcm};
use malachite_base::num::logic::traits::SignificantBits;

use crate::Engine;
use crate::replay::images_of;

impl Engine {
    /// The reduced basis over Q. A candidate that cannot be proved is lifted again from other primes.
    pub(crate) fn proved_basis(&self, system: &System) -> Result<System, Stop> {
        let is_direct = system.space.is_graded() || system.is_homogeneous();
        let graded = (!is_direct).then(|| self.proved_basis(&system.reordered(&system.space.graded()))).transpose()?;
        loop {
            let basis = self.probable_basis(system, &[], false)?;
            let proof = |prover: &Self| match &graded {
                Some(graded) => prover.proves_change(graded, &basis),
                None => prover.proves(system, &basis),
            };
            if self.verify(proof)? {
                return Ok(basis);
            }
        }
    }

    /// Runs a proof as one phase, with no reports of its own.
    pub fn verify<T>(&self, proof: impl FnOnce(&Self) -> T) -> T {
        let prover = Self { is_reference: self.is_reference, ..Self::new(self.options.clone(), &self.watch.muted()) };
        prover.primes.swap(&self.primes);
        let result = self.watch.time(Phase::Verification, || proof(&prover));
        prover.primes.swap(&self.primes);
        result
    }

    /// Whether `basis` is shown to be a minimal Gröbner basis of the ideal that has the Gröbner basis `known`.
    ///
    /// Two ideals with equally many standard monomials are equal, if one lies in the other.
    pub(crate) fn proves_change(&self, known: &System, basis: &System) -> Result<bool, Stop> {
        let count = |basis: &System| {
            Some(basis.leading_ideal())
                .filter(|leads| leads.is_cofinite())?
                .standard_monomials(1 << 20)
                .map(|all| all.len())
        };
        let generators = known.reordered(&basis.space);
        match count(known) {
            None => self.proves(&generators, basis),
            expected => Ok(count(basis) == expected && self.all_vanish(basis, &generators, Some(u64::MAX))?),
        }
    }

    /// Whether `basis` is shown to be a minimal Gröbner basis of the ideal of `system`.
    pub(crate) fn proves(&self, system: &System, basis: &System) -> Result<bool, Stop> {
        let is_homogeneous = system.is_homogeneous();
        if (is_homogeneous || system.space.is_graded()) && self.top_forms_have_leads(system, basis)? {
            let degree = self.options.max_degree.unwrap_or(u64::MAX);
            return Ok((!is_homogeneous || basis.is_homogeneous()) && self.all_vanish(basis, system, Some(degree))?);
        }
        if is_homogeneous {
            return Ok(false);
        }
        let homogenized = system.homogenized()?;
        let above = self.probable_basis(&homogenized, &[], false)?;
        if !self.proves(&homogenized, &above)? {
            return Ok(false);
        }
        let proved = above.dehomogenized(&system.space).minimal();
        Ok(proved.leading_monomials().eq(basis.leading_monomials()) && self.all_vanish(&proved, basis, None)?)
    }

    fn top_forms_have_leads(&self, system: &System, basis: &System) -> Result<bool, Stop> {
        debug_assert!(self.options.proof);
        let [image] = self.images([&system.top_forms()]);
        Ok(self.leads(&image)?.leading_monomials().eq(basis.leading_monomials()))
    }

    /// Whether `others`, and the S-polynomials up to a degree, are shown to reduce to zero by `set`.
    ///
    /// Reduce every term at once, as many times as the matrix is deep. Each step multiplies the denominator and the
    /// sum of the magnitudes by at most [`growth`]. So the remainders are zero if they are modulo enough primes.
    pub(crate) fn all_vanish(&self, set: &System, others: &System, pairs_up_to: Option<u64>) -> Result<bool, Stop> {
        let ([set_image, images], instructions) = (self.images([set, others]), self.options.instructions);
        let (true, trace) = Trace::of_reduction(&set_image, &images, pairs_up_to, instructions, &self.watch)? else {
            return Ok(false);
        };
        let rows = others.entries.iter().map(|entry| growth([entry])).max().unwrap_or(0);
        let mut missing = (u64::from(trace.depth()) + 1) * growth(&set.entries) + rows + 1;
        while missing > 0 {
            let fields = [(); Trace::PRIMES].map(|()| self.primes.borrow_mut().draw(Trace::prime_bits(instructions)));
            let agreeing = trace.replay(&images_of(&[set, others], &fields), &|_| true, &self.watch)?.primes;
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
