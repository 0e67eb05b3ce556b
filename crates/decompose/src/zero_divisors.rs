//! Tests whether a polynomial is a zero divisor modulo an ideal, and saturates by variables. Neither eliminates.
//!
//! Both work on the homogenized basis. Under grevlex with `x` last, `x` divides a homogeneous polynomial if it divides its
//! lead. So dividing each element of such a basis by its power of `x` gives the saturation (Bayer).

use escalier_algebra::{Comparison, Monoid, System};
use escalier_engine::Engine;
use escalier_polynomial::{Polynomial, PolynomialRing};
use escalier_runtime::Stop;

use crate::ideals::images_unless_exact;

/// The homogenized basis, under grevlex with one variable last.
fn with_last(basis: &System, slot: usize) -> Result<System, Stop> {
    let homogeneous = if basis.is_homogeneous() { basis } else { &basis.homogenized()? };
    let n = homogeneous.monoid.variables();
    let slots = [slot].into_iter().chain((0..n).rev().filter(|&own| own != slot));
    let comparisons = [Comparison::Weight(vec![1; n])].into_iter().chain(slots.map(Comparison::Reversed));
    Ok(homogeneous.reordered(&Monoid::from_comparisons(comparisons.collect(), vec![1; n])))
}

pub(crate) fn saturated_by_variable(engine: &Engine, basis: &System, slot: usize) -> Result<System, Stop> {
    let homogeneous = engine.basis(&with_last(basis, slot)?)?;
    let (ring, n) = (PolynomialRing::of(basis), basis.monoid.variables());
    let divided = |f: Polynomial| {
        let power = f.monomials[0][slot];
        let monomial =
            |m: &[u32]| (0..n).map(|own| if own == slot { m[own] - power } else { m[own] }).collect::<Vec<_>>();
        ring.sum(f.monomials.iter().map(monomial).zip(f.coefficients))
    };
    engine.basis(
        &ring.pack(&PolynomialRing::of(&homogeneous).unpack(&homogeneous).into_iter().map(divided).collect::<Vec<_>>()),
    )
}

/// Tests the variables of one ideal. A variable that is in no lead of some basis is no zero divisor.
pub(crate) struct ZeroDivisors {
    basis: System,
    /// For each variable, whether it is known to be none.
    is_regular: Vec<bool>,
}

impl ZeroDivisors {
    pub fn new(engine: &Engine, basis: &System) -> Result<Self, Stop> {
        let [image] = images_unless_exact(engine, [basis])?;
        let mut tests = Self { basis: image, is_regular: vec![false; basis.monoid.variables()] };
        tests.learn_from(basis);
        Ok(tests)
    }

    /// The tests for the saturation by a variable, which has no new zero divisor.
    pub fn after_saturation(self, engine: &Engine, basis: &System, slot: usize) -> Result<Self, Stop> {
        let mut tests = Self::new(engine, basis)?;
        tests.is_regular.iter_mut().zip(self.is_regular).for_each(|(own, before)| *own |= before);
        tests.is_regular[slot] = true;
        Ok(tests)
    }

    fn learn_from(&mut self, leads: &System) {
        for (slot, is_regular) in self.is_regular.iter_mut().enumerate() {
            *is_regular |= leads.leading_monomials().all(|lead| lead[slot] == 0);
        }
    }

    /// Whether a variable lies in the ideal.
    pub fn is_member(&self, slot: usize) -> bool {
        let mut monomials =
            self.basis.polynomials.iter().filter(|f| f.terms.len() == 1).flat_map(|f| self.basis.support(f));
        monomials.any(|m| m[slot] == 1 && self.basis.monoid.degree(m) == 1)
    }

    pub fn is_zero_divisor(&mut self, engine: &Engine, slot: usize) -> Result<bool, Stop> {
        if !self.is_regular[slot] {
            self.learn_from(&engine.leads(&with_last(&self.basis, slot)?)?);
        }
        Ok(!self.is_regular[slot])
    }
}

/// A form of degree `d` is no zero divisor exactly if adding it multiplies the Hilbert series by `1 - t^d`.
pub(crate) fn is_zero_divisor(engine: &Engine, basis: &System, f: &Polynomial) -> Result<bool, Stop> {
    let [both] = images_unless_exact(engine, [&basis.followed_by(&PolynomialRing::of(basis).pack([f]))])?;
    let mut expected = basis.leading_ideal().numerator(&engine.context)?;
    expected.add(&expected.clone(), basis.monoid.degree(&f.monomials[0]), true);
    Ok(engine.leads(&both.homogenized()?)?.leading_ideal().numerator(&engine.context)?.0 != expected.0)
}
