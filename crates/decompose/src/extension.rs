//! An ideal over the field of rational functions in as many free variables as its dimension.
//!
//! A basis in an order that compares the other variables first is a basis over that field. The polynomials in the extended
//! ideal, its *contraction*, are the saturation by the leading coefficients (Gianni, Trager and Zacharias, "Gröbner bases
//! and primary decomposition of polynomial ideals", 1988).

use escalier_algebra::{Comparison, Monoid, MonomialIdeal, System, variable_monomial};
use escalier_engine::Engine;
use escalier_polynomial::{Polynomial, PolynomialRing};
use escalier_runtime::Stop;
use escalier_toolbox::saturation;

use crate::ideals::slot_of;
use crate::zero_divisors::{is_zero_divisor, saturated_by_variable};

pub(crate) struct Extension {
    pub is_free: Vec<bool>,
    /// A minimal basis over the rational functions, as polynomials under grevlex.
    pub basis: System,
    /// The number of solutions there, with their multiplicities.
    pub degree: usize,
    /// The irreducible factors of the leading coefficients.
    pub leading_factors: Vec<Polynomial>,
}

/// Grevlex on the variables that are not in the last block, and then on those that are.
pub(crate) fn in_blocks(is_last: &[bool]) -> Monoid {
    let block = |last| Comparison::reverse_lexicographic(is_last.iter().map(|&own| u64::from(own == last)).collect());
    Monoid::from_comparisons([block(false), block(true)].concat(), vec![1; is_last.len()])
}

/// For each variable, whether it is in a largest set that has no relation modulo a basis.
pub(crate) fn which_are_free(engine: &Engine, basis: &System) -> Result<Vec<bool>, Stop> {
    let free = basis.leading_ideal().free_variables(&engine.context)?;
    Ok((0..basis.monoid.variables()).map(|slot| free.contains(&slot)).collect())
}

impl Extension {
    pub fn new(engine: &Engine, basis: &System) -> Result<Self, Stop> {
        Self::with_free(engine, basis, which_are_free(engine, basis)?)
    }

    pub fn with_free(engine: &Engine, basis: &System, is_free: Vec<bool>) -> Result<Self, Stop> {
        let (ring, n) = (PolynomialRing::of(basis), is_free.len());
        let mut blocked = basis.reordered(&in_blocks(&is_free));
        // With the same leads in another order, it is a basis there too.
        if !blocked.leading_monomials().eq(basis.leading_monomials()) {
            blocked = engine.basis(&blocked)?;
        }
        let part = |m: &[u32], free: bool| {
            m.iter().zip(&is_free).map(|(&e, &own)| if own == free { e } else { 0 }).collect::<Vec<_>>()
        };
        let mut elements = Vec::new();
        for (index, f) in blocked.polynomials.iter().enumerate() {
            let mut parts = blocked.support(f).map(|m| part(m, false)).peekable();
            let lead = parts.peek().expect("no element is zero").clone();
            let terms = parts.take_while(|own| *own == lead).count();
            elements.push((ring.monoid.degree(&lead), terms, index, lead));
        }
        elements.sort_unstable();
        let (mut leads, mut kept, mut leading_factors) = (Vec::<Vec<u32>>::new(), Vec::new(), Vec::new());
        for (_, terms, index, lead) in elements {
            if leads.iter().any(|own| ring.monoid.divides(own, &lead)) {
                continue;
            }
            let f = PolynomialRing::of(&blocked).unpack_one(&blocked, index);
            let coefficient = ring.sum(f.terms().take(terms).map(|(m, c)| (part(m, true), c.clone())));
            for (factor, _) in ring.factors(&coefficient, &engine.context)? {
                if !leading_factors.contains(&factor) {
                    leading_factors.push(factor);
                }
            }
            leads.push(lead);
            kept.push(index);
        }
        leading_factors.sort_by_key(|f: &Polynomial| (ring.monoid.degree(&f.monomials[0]), f.len()));
        leads.extend((0..n).filter(|&slot| is_free[slot]).map(|slot| variable_monomial(n, slot)));
        let count = MonomialIdeal::new(&ring.monoid, leads).numerator(&engine.context)?.at_one(n);
        let degree =
            usize::try_from(&count).map_err(|_| Stop::Limit("the degree of a component passes the limit of 2^64"))?;
        Ok(Self { basis: blocked.select(kept).reordered(&ring.monoid), is_free, degree, leading_factors })
    }

    /// The intersection of the primary components of `basis` in which the free variables have no relation.
    pub fn contraction(&self, engine: &Engine, mut basis: System) -> Result<System, Stop> {
        for factor in &self.leading_factors {
            if is_zero_divisor(engine, &basis, factor)? {
                basis = match slot_of(factor) {
                    Some(slot) => saturated_by_variable(engine, &basis, slot)?,
                    None => saturation(engine, &basis, &PolynomialRing::of(&basis).pack([factor]))?,
                };
            }
        }
        Ok(basis)
    }
}
