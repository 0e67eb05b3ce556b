//! Solves a system whose variables each take few values, however many solutions it has.
//!
//! A separating form would have one value for each solution, and so a huge minimal polynomial. Here each variable has
//! its own small one. Their roots make a *grid*, and a lex basis tells which of its points are solutions
//! (`roots/matching.rs`). There is one basis for each multiplicity, and each is radical.
//!
//! The engine lifts only systems, so these are packed as one, with a new first variable. Its exponent is 0 in the
//! polynomials of the grid, and otherwise the multiplicity.

use escalier_algebra::{Monoid, System, SystemBuilder};
use escalier_engine::{Engine, Options, Part, Plan, Run, decode, encode, retried};
use escalier_fglm::{Quotient, StandardMonomials};
use escalier_polynomial::PolynomialRing;
use escalier_runtime::checkpoint::records::Operation;
use escalier_runtime::{Phase, Stop};
use rand::prelude::*;

use crate::Solution;
use crate::form::extended;
use crate::image::{Values, values_of_variables};
use crate::integers::dense_in;
use crate::roots::matching::{Grid, Layers};

/// Whether the grid is likely to be quicker than a separating form. The coefficients of a lex basis grow with the
/// square of the number of values, and those of a representation with the number of solutions.
pub(crate) fn suits(quotient: &Quotient) -> Result<bool, Stop> {
    let most = quotient.dimension().isqrt().min(quotient.dimension() - 1);
    for variable in (0..quotient.variables()).rev() {
        if !quotient.has_minimal_polynomial_up_to(variable, most)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The plan that replaces a system by its packed grid and bases.
pub struct GridPlan;

impl GridPlan {
    const NAME: &str = "grid";

    /// The [`Decoder`](escalier_engine::Decoder) of this plan.
    pub fn decode(bytes: &[u8]) -> Option<Box<dyn Plan>> {
        decode(Self::NAME, bytes).map(|()| Box::new(Self) as _)
    }
}

impl Plan for GridPlan {
    fn operation(&self, _: &Options) -> Operation {
        Operation::Grid
    }

    fn encoded(&self) -> Option<Vec<u8>> {
        encode(Self::NAME, ())
    }

    fn run(&self, run: &mut Run) -> Result<(), Stop> {
        run.complete(Part::default())?;
        run.map_and_save(Operation::Grid, |basis, engine| {
            engine.context.timers.time(Phase::Conversion, || packed(basis, &engine.limits_only()))
        })
    }
}

/// The packed result for a basis modulo a prime. It is empty unless there are finitely many solutions.
fn packed(basis: &System, engine: &Engine) -> Result<System, Stop> {
    let n = basis.monoid.variables();
    let mut builder = SystemBuilder::new(basis.field.as_prime(), Monoid::lex(n + 1));
    let Some(standard) = StandardMonomials::new(basis) else { return Ok(builder.finish()) };
    let quotient = Quotient::new(basis, &standard, engine);
    let Values { all, repeated } = values_of_variables(&quotient)?;
    for (variable, values) in all.iter().enumerate() {
        let power = |e| (0..=n).map(|slot| if slot == variable + 1 { e } else { 0 }).collect::<Vec<_>>();
        builder.push((0..).map(power).zip(values.iter().copied()));
    }
    let layers = match repeated.is_empty() {
        true => vec![(1, quotient.basis_in(&Monoid::lex(n), &[])?)],
        false => by_multiplicity(basis, &quotient.basis_with(&repeated)?, engine)?,
    };
    Ok(layers.iter().fold(builder.finish(), |packed, (multiplicity, layer)| {
        packed.followed_by(&layer.mapped(&Monoid::lex(n + 1), |m| Some([&[*multiplicity as u32], &m[..n]].concat())))
    }))
}

/// For each multiplicity, the lex basis of the solutions that have it. A separating form finds them, and leaves no
/// trace in the result. The bases have it as a last variable, which does not occur.
fn by_multiplicity(basis: &System, radical: &System, engine: &Engine) -> Result<Vec<(usize, System)>, Stop> {
    let n = basis.monoid.variables();
    let distinct = StandardMonomials::of(radical)?.count();
    let mut rng = SmallRng::seed_from_u64(engine.options.seed);
    let most = basis.field.as_prime().p() as i64;
    let (form, parts) = retried("no random form separated the solutions", || {
        let form: Vec<_> = (0..n).map(|_| rng.random_range(0..most)).collect();
        let basis = engine.basis(&extended(basis, &form))?;
        let standard = StandardMonomials::of(&basis)?;
        let quotient = Quotient::new(&basis, &standard, engine);
        let parts = quotient.polynomials().squarefree_parts(&quotient.characteristic_polynomial(n)?);
        Ok((parts.iter().map(|part| part.1.len() - 1).sum::<usize>() == distinct).then_some((form, parts)))
    })?;
    let radical = engine.basis(&extended(radical, &form))?;
    let standard = StandardMonomials::of(&radical)?;
    let quotient = Quotient::new(&radical, &standard, engine);
    let layer = |(multiplicity, part)| {
        let basis = quotient.basis_with(&[(n, part)])?;
        Ok((
            multiplicity,
            quotient.beside(&basis, &StandardMonomials::of(&basis)?).basis_in(&Monoid::lex(n + 1), &[n])?,
        ))
    };
    parts.into_iter().map(layer).collect()
}

/// The solutions of a system that has `degree` of them, with their multiplicities. Returns `None` if a prime was
/// unlucky.
pub(crate) fn solutions(
    engine: &Engine,
    system: &System,
    degree: usize,
    digits: u32,
) -> Result<Option<Vec<Solution>>, Stop> {
    let n = system.monoid.variables();
    let packed = engine.compute(system, &GridPlan)?;
    let labels: Vec<_> = packed.leading_monomials().map(|lead| lead[0] as usize).collect();
    let unpacked = packed.mapped(&Monoid::lex(n), |m| Some(m[1..].to_vec()));
    let mut rest = 0..labels.len();
    let mut groups = labels.chunk_by(usize::eq).map(|same| (same[0], unpacked.select(rest.by_ref().take(same.len()))));
    let Some((_, values)) = groups.next() else { return Ok(None) };
    let layers: Layers = groups.collect();
    let mut counted = 0;
    for (multiplicity, basis) in &layers {
        counted += multiplicity * StandardMonomials::of(basis)?.count();
    }
    let proof = |engine: &Engine| proves(engine, system, &packed, &values, &layers);
    if counted != degree || engine.options.is_exact() && !engine.verify(proof)? {
        return Ok(None);
    }
    let grid = Grid((0..n).map(|slot| dense_in(&values, &values.polynomials[slot], slot).0).collect());
    engine.context.timers.time(Phase::Roots, || grid.solutions(&layers, digits, &engine.context))
}

/// Whether a result is shown to be right, given that its multiplicities add up to the proved number of solutions.
///
/// The points of each basis are solutions if the system vanishes by it. If all are simple, their number shows that there
/// is no other. Otherwise a power of each polynomial of the grid is shown to lie in the ideal, so all solutions are on the
/// grid. Their multiplicities can then be read modulo one prime at which its points stay distinct.
fn proves(engine: &Engine, system: &System, packed: &System, values: &System, layers: &Layers) -> Result<bool, Stop> {
    let members = system.reordered(&values.monoid).followed_by(values);
    for (_, basis) in layers {
        if !engine.all_vanish(basis, &members, Some(u64::MAX))? {
            return Ok(false);
        }
    }
    let Some(most @ 2..) = layers.iter().map(|layer| layer.0).max() else { return Ok(true) };
    let basis = engine.basis(system)?;
    let ring = PolynomialRing::of(values);
    let power = |f| ring.pow(f, most as u32, &engine.context);
    let powers = ring.pack(&ring.unpack(values).iter().map(power).collect::<Result<Vec<_>, _>>()?);
    let [image, expected] = engine.images([&basis, packed])?;
    Ok(!engine.contains(&basis, &powers.reordered(&basis.monoid))?.contains(&false)
        && engine.compute(&image, &GridPlan)? == expected)
}
