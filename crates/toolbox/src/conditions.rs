//! The values of the parameters at which a generic basis may fail.
//!
//! Let `G = M F`, where `F` are the generators and `G` is their reduced basis. Take values at which no denominator of
//! `F`, `G` or `M` vanishes. Division by the monic `G` brings no new denominator, so there the S-polynomials and `F` still
//! reduce to zero. And `G` still lies in the ideal, by `M`. So it is the reduced basis there too.

use std::collections::BTreeSet;

use escalier_algebra::{Arithmetic, ModuleOrder, Monoid, SymbolicField, System};
use escalier_engine::Engine;
use escalier_polynomial::PolynomialRing;
use escalier_runtime::Stop;

use crate::cofactors;

/// Monic irreducible polynomials in the parameters, under grevlex and ascending. Where none of them vanishes, `basis`
/// specializes to the reduced basis of the specialized `system`.
pub fn conditions(engine: &Engine, field: SymbolicField, system: &System, basis: &System) -> Result<System, Stop> {
    let definition = field.definition();
    let monoid = Monoid::grevlex(definition.names.len());
    let ring = PolynomialRing::new(definition.base.clone(), monoid);
    let mut systems = vec![system, basis];
    let multipliers;
    if !basis.polynomials.is_empty() {
        let module = system.monoid.scalars().module(system.polynomials.len(), ModuleOrder::Top);
        multipliers = cofactors(engine, system, basis, &module)?.vectors;
        systems.push(&multipliers);
    }
    let ratios = systems.iter().flat_map(|own| &own.polynomials).flat_map(|f| f.coefficients.ratios());
    let denominators: BTreeSet<_> = ratios.map(|ratio| &*ratio.denominator).filter(|f| !f.is_constant()).collect();
    let mut factors = Vec::new();
    for denominator in denominators {
        for (factor, _) in ring.factors(&denominator.filter_map(|c| ring.field.image(c)), &engine.context)? {
            if !factors.contains(&factor) {
                factors.push(factor);
            }
        }
    }
    factors.sort_by(|f, g| ring.monoid.compare(&f.monomials[0], &g.monomials[0]).then(f.len().cmp(&g.len())));
    Ok(ring.pack(&factors))
}
