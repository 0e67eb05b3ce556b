//! An irredundant primary decomposition, level by level (Kawazoe and Noro, "Algorithms for computing a primary ideal
//! decomposition without producing intermediate redundant components", 2011).
//!
//! Let `C` be the intersection of the components so far. A minimal prime `P` of `I : C` is associated to `I`, and `C` agrees
//! with `I` at every smaller prime. So a component for `P` is any `P`-primary `Q` over `I` for which `I : (C ∩ Q)` does not lie
//! in `P`. The `P`-primary part of `I` with high enough powers of the generators of `P` is one.

use escalier_algebra::System;
use escalier_engine::Engine;
use escalier_polynomial::PolynomialRing;
use escalier_runtime::Stop;

use crate::extension::{Extension, which_are_free};
use crate::ideals::{images_unless_exact, intersection, multiples, on_threads, outside, quotient};
use crate::minimal_primes;

/// Each associated prime, with its primary component. A prime comes after all that it contains.
pub fn primary_decomposition(engine: &Engine, basis: &System) -> Result<Vec<[System; 2]>, Stop> {
    let engine = &engine.limits_only();
    let mut primes = minimal_primes(engine, basis)?;
    if primes.is_empty() || intersection(engine, primes.clone())? == *basis {
        return Ok(primes.into_iter().map(|prime| [prime.clone(), prime]).collect());
    }
    let (mut components, mut so_far) = (Vec::new(), None);
    loop {
        let primaries = on_threads(engine, &primes, |engine, prime| component(engine, basis, so_far.as_ref(), prime))?;
        let all = intersection(engine, primaries.iter().cloned().chain(so_far).collect())?;
        components.extend(primes.into_iter().zip(primaries).map(<[_; 2]>::from));
        if all == *basis {
            return Ok(components);
        }
        primes = minimal_primes(engine, &quotient(engine, basis, &all)?)?;
        so_far = Some(all);
    }
}

fn component(engine: &Engine, basis: &System, so_far: Option<&System>, prime: &System) -> Result<System, Stop> {
    let ring = PolynomialRing::of(basis);
    let is_free = which_are_free(engine, prime)?;
    let (mut powers, mut primary) = (outside(engine, prime, basis)?, prime.clone());
    loop {
        if agrees_at(engine, prime, basis, [so_far.unwrap_or(&primary), &primary])? {
            return Ok(primary);
        }
        let squares = ring.unpack(&powers).iter().map(|f| ring.mul(f, f)).collect::<Result<Vec<_>, _>>()?;
        powers = engine.normal_forms(basis, &ring.pack(&squares))?;
        let sum = engine.basis(&basis.followed_by(&powers))?;
        primary = Extension::with_free(engine, &sum, is_free.clone())?.contraction(engine, sum)?;
    }
}

/// Whether something outside a prime multiplies the intersection of two ideals into the ideal of a basis.
fn agrees_at(engine: &Engine, prime: &System, basis: &System, [a, b]: [&System; 2]) -> Result<bool, Stop> {
    let [prime, basis, a, b] = images_unless_exact(engine, [prime, basis, a, b])?;
    let mut rest = outside(engine, &if a == b { a } else { escalier_toolbox::intersection(engine, &a, &b)? }, &basis)?;
    while !rest.polynomials.is_empty() {
        let units = outside(engine, &quotient(engine, &basis, &rest.select([0]))?, &prime)?;
        if units.polynomials.is_empty() {
            return Ok(false);
        }
        let is_done = engine.contains(&basis, &multiples(&rest, &PolynomialRing::of(&units).unpack_one(&units, 0))?)?;
        rest = rest.select((0..is_done.len()).filter(|&index| !is_done[index]));
    }
    Ok(true)
}
