//! The components of finitely many points, where the powers of one element span the quotient.
//!
//! Each irreducible factor of its minimal polynomial then gives a prime. Over Q that polynomial is factored over Q, and the
//! bases of all the primes are found modulo each prime number and lifted together.

use escalier_algebra::{Finite, Monoid, Polynomial, System, with_finite};
use escalier_engine::{Engine, Options, Plan, Run, is_lifted};
use escalier_fglm::{Quotient, StandardMonomials};
use escalier_polynomial::{Dense, PolynomialRing, Univariate};
use escalier_runtime::Stop;
use escalier_runtime::checkpoint::records::Operation;
use rand::prelude::*;

use crate::adjoined::{Adjoined, random_form};
use crate::ideals::variable;

/// An element whose powers likely span the quotient, and whether its minimal polynomial is likely squarefree. The last
/// variable is tried, and one random form.
pub(crate) fn generator(engine: &Engine, basis: &System) -> Result<Option<(Adjoined, bool)>, Stop> {
    let (ring, n) = (PolynomialRing::of(basis), basis.monoid.variables());
    let form = random_form(&ring, &(0..n).collect::<Vec<_>>(), 0, &mut SmallRng::seed_from_u64(engine.options.seed));
    let image =
        |system: &System| if is_lifted(&system.field) { engine.quick_image(system) } else { Ok(system.clone()) };
    let examine = |basis: &System| {
        let Some(standard) = StandardMonomials::new(basis) else { return Ok::<_, Stop>(None) };
        with_finite!(&basis.field, |field| {
            let (line, quotient) = (Univariate(field), Quotient::over(field, basis, &standard, engine));
            let minimal = quotient.minimal_polynomial(quotient.variables() - 1)?;
            Ok((minimal.len() > standard.count()).then(|| line.gcd(line.derivative(&minimal), minimal).len() == 1))
        })
    };
    if let Some(is_squarefree) = examine(&image(basis)?)? {
        return Ok(Some((Adjoined::new(basis, &variable(&ring, n - 1)), is_squarefree)));
    }
    let adjoined = Adjoined::new(basis, &form);
    Ok(examine(&engine.basis(&image(&adjoined.generators)?)?)?.map(|is_squarefree| (adjoined, is_squarefree)))
}

/// The primes of an ideal with finitely many solutions, unless no [`generator`] is found.
pub(crate) fn primes(engine: &Engine, basis: &System) -> Result<Option<Vec<System>>, Stop> {
    let Some((adjoined, _)) = generator(engine, basis)? else { return Ok(None) };
    let minimal = adjoined.minimal_polynomial(engine, &vec![false; basis.monoid.variables()])?;
    if adjoined.degree(&minimal) != StandardMonomials::of(basis)?.count() {
        return Ok(None);
    }
    let ring = adjoined.ring();
    let factors = ring.factors(&minimal, &engine.context)?;
    if let [(_, 1)] = factors[..] {
        return Ok(Some(vec![basis.clone()]));
    }
    let factors: Vec<_> = factors.into_iter().map(|own| own.0).collect();
    if engine.must_prove(basis) || engine.options.is_reference {
        return adjoined.sums(engine, &factors).map(Some);
    }
    let all = engine.compute(&adjoined.generators.followed_by(&ring.pack(&factors)), &SplittingPlan(factors.len()))?;
    let indices: Vec<_> = (0..all.polynomials.len()).collect();
    let bases = indices.split(|&index| all.polynomials[index].terms.is_empty()).filter(|own| !own.is_empty());
    Ok(Some(bases.map(|own| all.select(own.iter().copied())).collect::<Vec<_>>())
        .filter(|primes| primes.len() == factors.len()))
}

/// The plan whose input ends in so many factors. Its result has the basis for each of them, followed by a zero.
struct SplittingPlan(usize);

impl Plan for SplittingPlan {
    fn operation(&self, _: &Options) -> Operation {
        Operation::Splitting(self.0 as u64)
    }

    fn run(&self, run: &mut Run) -> Result<(), Stop> {
        let count = self.0;
        run.map(move |system, engine| with_finite!(&system.field, |field| split(field, engine, system, count)))
    }
}

/// Under lex each variable is a polynomial in the last. Modulo a factor that gives a small basis, which FGLM converts.
fn split<F: Finite>(field: F, engine: &Engine, system: &System, count: usize) -> Result<System, Stop> {
    let (n, first) = (system.monoid.variables() - 1, system.polynomials.len() - count);
    let (ring, line) = (PolynomialRing::new(field, Monoid::lex(n + 1)), Univariate(field));
    let basis = engine.basis(&system.select(0..first))?;
    let mut parts = vec![System::empty(&system.field, &Monoid::grevlex(n))];
    let Some(standard) = StandardMonomials::new(&basis) else { return Ok(parts.remove(0)) };
    let shape = ring.unpack(&Quotient::over(field, &basis, &standard, engine).basis_in(&ring.monoid, &[])?);
    if shape[1..].iter().any(|f| ring.monoid.degree(&f.monomials[0]) > 1) {
        return Ok(parts.remove(0));
    }
    let dense = |f: &Polynomial<F::Element>, skipped: usize| {
        let mut dense = vec![field.zero(); f.get(skipped).map_or(0, |(m, _)| m[n] as usize + 1)];
        f.terms().skip(skipped).for_each(|(m, c)| dense[m[n] as usize] = c.clone());
        dense
    };
    let sparse = |f: Dense<F>| ring.sum(f.into_iter().zip(0..).map(|(c, e)| ([vec![0; n], vec![e]].concat(), c)));
    let tails: Vec<_> = shape[1..].iter().map(|f| (ring.term(&f.monomials[0], field.one()), dense(f, 1))).collect();
    let target = Monoid::grevlex(n).eliminating(&(0..=n).map(|slot| slot == n).collect::<Vec<_>>(), vec![1; n + 1]);
    let zero = PolynomialRing::new(field, Monoid::grevlex(n)).pack_one(Polynomial::zero(n));
    for factor in ring.unpack(&system.select(first..first + count).reordered(&ring.monoid)) {
        let modulus = dense(&factor, 0);
        let coordinates = tails.iter().map(|(lead, tail)| ring.add(lead, &sparse(line.rem(tail.clone(), &modulus))));
        let own = ring.pack(&[factor].into_iter().chain(coordinates).collect::<Vec<_>>());
        let prime = Quotient::over(field, &own, &StandardMonomials::of(&own)?, engine).basis_in(&target, &[n])?;
        parts.extend([prime.mapped(&zero.monoid, |m| Some(m[..n].into())), zero.clone()]);
    }
    Ok(System::joined(&parts.iter().collect::<Vec<_>>(), &zero.monoid))
}
