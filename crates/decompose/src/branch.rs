//! A branch of the search for minimal primes, and how it is split.

use escalier_algebra::System;
use escalier_engine::Engine;
use escalier_polynomial::{Polynomial, PolynomialRing};
use escalier_runtime::Stop;
use escalier_toolbox::saturation;

use crate::extension::Extension;
use crate::ideals::{quotient, slot_of, variable};
use crate::monomials::Case;
use crate::zero_divisors::{ZeroDivisors, is_zero_divisor, saturated_by_variable};
use crate::{points, primality};

/// With finitely many solutions, only elements of at most so many terms are factored. A long one hardly ever splits.
const MOST_TERMS_FOR_POINTS: usize = 8;

/// Once an element has split, a better one is sought only among those of at most so many terms.
const FEW_TERMS: usize = 4;

/// An ideal, of whose minimal primes those are wanted that contain none of some polynomials.
pub(crate) struct Branch {
    pub basis: System,
    pub dimension: usize,
    /// Those polynomials, which are monic and irreducible.
    nonzero: Vec<Polynomial>,
    /// Whether it is known that no variable is a zero divisor, but for those in the ideal.
    is_saturated: bool,
}

/// What becomes of a branch. Each prime that is wanted of it is among the primes, or is wanted of one of the branches.
pub(crate) enum Step {
    /// Primes of the same dimension.
    Primes(Vec<System>),
    /// Larger ideals.
    Branches(Vec<Branch>),
}

impl Branch {
    /// The branch of a basis, unless it is plain that none of its primes is wanted.
    pub fn new(engine: &Engine, basis: System, nonzero: Vec<Polynomial>) -> Result<Option<Self>, Stop> {
        let (variables, others): (Vec<_>, Vec<_>) = nonzero.iter().partition(|f| f.len() == 1);
        let mut monomials = basis.polynomials.iter().filter(|f| f.terms.len() == 1).flat_map(|f| basis.support(f));
        let is_unit =
            |m: &[u32]| (0..m.len()).all(|slot| m[slot] == 0 || variables.iter().any(|x| x.monomials[0][slot] > 0));
        if monomials.any(is_unit)
            || !others.is_empty() && engine.contains(&basis, &PolynomialRing::of(&basis).pack(others))?.contains(&true)
        {
            return Ok(None);
        }
        drop(monomials);
        Ok(Some(Self {
            dimension: basis.leading_ideal().free_variables(&engine.context)?.len(),
            basis,
            nonzero,
            is_saturated: false,
        }))
    }

    /// The branches in which some more polynomials vanish.
    fn with(&self, engine: &Engine, polynomials: &[Polynomial]) -> Result<Vec<Self>, Stop> {
        let ring = PolynomialRing::of(&self.basis);
        let variables = || (0..ring.monoid.variables()).map(|slot| variable(&ring, slot));
        let whole = Case::new(
            [&ring.unpack(&self.basis), polynomials].concat(),
            variables().map(|x| self.nonzero.contains(&x)).collect(),
        );
        let branch = |case: Case| {
            let nonzero = variables().zip(case.is_nonzero).filter(|own| own.1).map(|own| own.0);
            let nonzero = nonzero.chain(self.nonzero.iter().filter(|f| f.len() > 1).cloned()).collect();
            Self::new(engine, engine.basis(&ring.pack(&case.generators))?, nonzero)
        };
        whole.split(&ring, &engine.context)?.into_iter().filter_map(|case| branch(case).transpose()).collect()
    }

    pub fn step(mut self, engine: &Engine) -> Result<Step, Stop> {
        if let Some(branches) = self.by_factors(engine)? {
            return Ok(Step::Branches(branches));
        }
        // The variable that leads a linear element is in no other. So at most one other element, which is irreducible
        // if it has been factored, makes a prime.
        let nonlinear = self.basis.leading_monomials().filter(|lead| self.basis.monoid.degree(lead) > 1).count();
        if nonlinear <= usize::from(self.dimension > 0) {
            return Ok(Step::Primes(vec![self.basis]));
        }
        if self.dimension == 0 {
            if let Some(primes) = points::primes(engine, &self.basis)? {
                return Ok(Step::Primes(primes));
            }
        } else if !self.is_saturated
            && let Some(branches) = self.by_variables(engine)?
        {
            return Ok(Step::Branches(branches));
        }
        let extension = Extension::new(engine, &self.basis)?;
        for factor in extension.leading_factors.iter().filter(|f| slot_of(f).is_none()) {
            if is_zero_divisor(engine, &self.basis, factor)? {
                return self.by_zero_divisor(engine, factor).map(Step::Branches);
            }
        }
        let Some(parts) = primality::parts(engine, &self.basis, extension)? else {
            return Ok(Step::Primes(vec![self.basis]));
        };
        let branch = |part| Self::new(engine, part, self.nonzero.clone()).transpose();
        parts.into_iter().filter_map(branch).collect::<Result<_, _>>().map(Step::Branches)
    }

    /// Splits by the factors of an element. In the branch of each, those before it do not vanish.
    fn by_factors(&mut self, engine: &Engine) -> Result<Option<Vec<Self>>, Stop> {
        let ring = PolynomialRing::of(&self.basis);
        let mut forced = Vec::new();
        let mut best = Vec::<Polynomial>::new();
        let size = |factors: &[Polynomial]| (factors.iter().map(Polynomial::len).sum::<usize>(), factors.len());
        let mut elements: Vec<_> = self.basis.polynomials.iter().enumerate().collect();
        let has_content = |f| (0..ring.monoid.variables()).any(|slot| self.basis.support(f).all(|m| m[slot] > 0));
        elements.sort_by_cached_key(|(_, f)| (!has_content(f), f.terms.len()));
        for (index, f) in elements {
            if ring.monoid.degree(&self.basis.monomials[f.terms[0] as usize]) == 1
                || self.dimension == 0 && f.terms.len() > MOST_TERMS_FOR_POINTS
            {
                continue;
            } else if (!forced.is_empty() || !best.is_empty()) && f.terms.len() > FEW_TERMS {
                break;
            }
            let factors = ring.factors(&ring.unpack_one(&self.basis, index), &engine.context)?;
            if let [(_, 1)] = factors[..] {
                continue;
            }
            let mut factors: Vec<_> =
                factors.into_iter().map(|own| own.0).filter(|f| !self.nonzero.contains(f)).collect();
            match factors.len() {
                0 => return Ok(Some(Vec::new())),
                1 => forced.append(&mut factors),
                _ if best.is_empty() || size(&factors) < size(&best) => best = factors,
                _ => {}
            }
        }
        if !forced.is_empty() {
            return self.with(engine, &forced).map(Some);
        } else if best.is_empty() {
            return Ok(None);
        }
        best.sort_by_key(|f| (ring.monoid.degree(&f.monomials[0]), f.len()));
        let mut branches = Vec::new();
        for factor in best {
            branches.extend(self.with(engine, std::slice::from_ref(&factor))?);
            self.nonzero.push(factor);
        }
        Ok(Some(branches))
    }

    /// Saturates by each variable that is a zero divisor, and makes a branch in which it vanishes. No prime of an ideal
    /// contains a variable that is no zero divisor.
    fn by_variables(&mut self, engine: &Engine) -> Result<Option<Vec<Self>>, Stop> {
        let ring = PolynomialRing::of(&self.basis);
        let mut variables: Vec<_> = (0..ring.monoid.variables()).map(|slot| (slot, variable(&ring, slot))).collect();
        variables.sort_by_key(|own| !self.nonzero.contains(&own.1));
        let (mut branches, mut has_changed) = (Vec::new(), false);
        let mut tests = ZeroDivisors::new(engine, &self.basis)?;
        for (slot, x) in variables {
            if tests.is_member(slot) {
                continue;
            }
            if tests.is_zero_divisor(engine, slot)? {
                if !self.nonzero.contains(&x) {
                    branches.extend(self.with(engine, std::slice::from_ref(&x))?);
                }
                self.basis = saturated_by_variable(engine, &self.basis, slot)?;
                if self.basis.has_unit() {
                    return Ok(Some(branches));
                }
                (tests, has_changed) = (tests.after_saturation(engine, &self.basis, slot)?, true);
            }
            if !self.nonzero.contains(&x) {
                self.nonzero.push(x);
            }
        }
        if has_changed {
            let rest = Self::new(engine, self.basis.clone(), self.nonzero.clone())?;
            branches.extend(rest.map(|rest| Self { is_saturated: true, ..rest }));
        }
        Ok(has_changed.then_some(branches))
    }

    /// Splits into the saturation by a zero divisor, and the quotient by that. Neither has a new associated prime.
    fn by_zero_divisor(&self, engine: &Engine, factor: &Polynomial) -> Result<Vec<Self>, Stop> {
        let divisor = PolynomialRing::of(&self.basis).pack([factor]);
        let saturated = saturation(engine, &self.basis, &divisor)?;
        let mut branches = Vec::new();
        if !self.nonzero.contains(factor) {
            let rest = quotient(engine, &self.basis, &saturated)?;
            branches.extend(Self::new(engine, engine.basis(&rest.followed_by(&divisor))?, self.nonzero.clone())?);
        }
        let nonzero = [&self.nonzero, std::slice::from_ref(factor)].concat();
        branches.extend(Self::new(engine, saturated, nonzero)?.map(|own| Self { is_saturated: true, ..own }));
        Ok(branches)
    }
}
