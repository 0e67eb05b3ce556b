//! Small questions about ideals that are given by their bases.

use escalier_algebra::{Arithmetic, Integer, System, variable_monomial};
use escalier_engine::{Engine, is_lifted};
use escalier_polynomial::{Polynomial, PolynomialRing};
use escalier_runtime::{Context, Stop, parallel};

/// The dimension and the degree of an ideal that is not the whole ring.
pub fn dimension_and_degree(basis: &System, context: &Context) -> Result<(usize, Integer), Stop> {
    let numerator = basis.leading_ideal().numerator(context)?;
    let codimension = numerator.codimension().expect("the ideal is proper");
    Ok((basis.monoid.variables() - codimension, numerator.at_one(codimension)))
}

/// Whether some polynomials lie in the ideal of a basis.
pub fn is_subset(engine: &Engine, polynomials: &System, basis: &System) -> Result<bool, Stop> {
    let is_lead = |m: &[u32]| basis.leading_monomials().any(|lead| basis.monoid.divides(lead, m));
    Ok(polynomials.leading_monomials().all(is_lead) && !engine.contains(basis, polynomials)?.contains(&false))
}

/// Those of some polynomials that do not lie in the ideal of a basis.
pub(crate) fn outside(engine: &Engine, polynomials: &System, basis: &System) -> Result<System, Stop> {
    let is_member = engine.contains(basis, polynomials)?;
    Ok(polynomials.select((0..is_member.len()).filter(|&index| !is_member[index])))
}

/// Systems on which to answer a question of yes or no: their images modulo a large prime, unless a proof is wanted.
pub(crate) fn images_unless_exact<const N: usize>(engine: &Engine, systems: [&System; N]) -> Result<[System; N], Stop> {
    if is_lifted(&systems[0].field) && !engine.options.is_exact() {
        engine.images(systems)
    } else {
        Ok(systems.map(System::clone))
    }
}

pub(crate) fn variable(ring: &PolynomialRing, slot: usize) -> Polynomial {
    ring.term(&variable_monomial(ring.monoid.variables(), slot), ring.field.one())
}

/// The slot of the variable that an irreducible polynomial is, if it is one.
pub(crate) fn slot_of(f: &Polynomial) -> Option<usize> {
    (f.len() == 1).then(|| f.monomials[0].iter().position(|&e| e > 0))?
}

/// Applies a computation to each item. Each has an engine of its own, and threads take them in turn.
pub(crate) fn on_threads<T: Send, U: Send>(
    Engine { options, context, .. }: &Engine,
    items: impl IntoIterator<Item = T>,
    work: impl Fn(&Engine, T) -> Result<U, Stop> + Sync,
) -> Result<Vec<U>, Stop> {
    let context = &context.limits_only();
    let workers = &mut vec![(); parallel::threads(usize::MAX)];
    parallel::map_in(usize::MAX, workers, items, |(), item| work(&Engine::new(options.clone(), context), item))
        .into_iter()
        .collect()
}

/// The intersection of one or more ideals, by halves.
pub(crate) fn intersection(engine: &Engine, mut ideals: Vec<System>) -> Result<System, Stop> {
    while ideals.len() > 1 {
        ideals = on_threads(engine, ideals.chunks(2), |engine, pair| match pair {
            [a, b] => escalier_toolbox::intersection(engine, a, b),
            _ => Ok(pair[0].clone()),
        })?;
    }
    Ok(ideals.remove(0))
}

/// The quotient of a basis by some polynomials. The quotient by one of them often serves for many others.
pub(crate) fn quotient(engine: &Engine, basis: &System, divisors: &System) -> Result<System, Stop> {
    let ring = PolynomialRing::of(basis);
    let mut all = ring.pack_one(ring.constant(ring.field.one()));
    for divisor in ring.unpack(divisors) {
        if !is_subset(engine, &multiples(&all, &divisor)?, basis)? {
            let own = escalier_toolbox::quotient(engine, basis, &ring.pack_one(divisor))?;
            all = if all.has_unit() { own } else { escalier_toolbox::intersection(engine, &all, &own)? };
        }
    }
    Ok(all)
}

/// Each of some polynomials times another.
pub(crate) fn multiples(polynomials: &System, factor: &Polynomial) -> Result<System, Stop> {
    let ring = PolynomialRing::of(polynomials);
    Ok(ring.pack(&ring.unpack(polynomials).iter().map(|f| ring.mul(f, factor)).collect::<Result<Vec<_>, _>>()?))
}
