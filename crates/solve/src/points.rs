//! The solutions of a system over Q, each block by the method that suits it.

use escalier_algebra::System;
use escalier_engine::Engine;
use escalier_fglm::{Quotient, StandardMonomials};
use escalier_runtime::{Phase, Stop};

use crate::roots::{Coordinate, Map, Point, points};
use crate::{Integral, blocks, form, grid, represent_from};

/// A solution, with certified digits.
#[derive(Clone, Debug)]
pub struct Solution {
    /// Its multiplicity.
    pub multiplicity: usize,
    /// Whether all its coordinates are real.
    pub is_real: bool,
    /// One for each variable.
    pub coordinates: Vec<Coordinate>,
}

/// All the solutions or the real ones, given how many there are with their multiplicities. Returns `None` if a prime
/// was unlucky. They are sorted by their coordinates, the real ones first.
///
/// A coordinate has its exact value if the whole solution is rational, or if the variable is zero in all solutions.
pub fn solutions(
    engine: &Engine,
    system: &System,
    degree: usize,
    only_real: bool,
    digits: u32,
) -> Result<Option<Vec<Solution>>, Stop> {
    let all = (0..system.monoid.variables()).collect();
    let split = if engine.options.is_reference { vec![(all, system.clone())] } else { blocks::split(system) };
    let mut solved = Vec::new();
    let mut counted = 1usize;
    let mut zeros = vec![false; system.monoid.variables()];
    for (slots, block) in &split {
        let proved = match split.len() {
            1 => Some(degree),
            _ => engine.options.is_exact().then(|| crate::degree(&engine.leads(block)?)).transpose()?,
        };
        let Some(found) = of_block(engine, block, proved, only_real, digits)? else { return Ok(None) };
        counted = counted.saturating_mul(found.degree);
        slots.iter().zip(found.zeros).for_each(|(&slot, is_zero)| zeros[slot] = is_zero);
        solved.push((slots.clone(), found.solutions));
    }
    if counted != degree {
        return Ok(None);
    }
    let mut solutions = if solved.len() == 1 { solved.remove(0).1 } else { blocks::combined(&solved) };
    solutions.retain(|solution| solution.is_real || !only_real);
    for Solution { coordinates, .. } in &mut solutions {
        if coordinates.iter().any(|x| x.exact.is_none()) {
            coordinates.iter_mut().zip(&zeros).filter(|x| !x.1).for_each(|(x, _)| x.exact = None);
        }
    }
    solutions.sort_by(|a, b| {
        let [a_parts, b_parts] = [a, b].map(|s| s.coordinates.iter().flat_map(|x| [&x.re, &x.im]));
        b.is_real.cmp(&a.is_real).then_with(|| a_parts.cmp(b_parts))
    });
    Ok(Some(solutions))
}

/// What is found for one block.
struct Block {
    /// The number of solutions, with their multiplicities.
    degree: usize,
    /// At least those that are wanted.
    solutions: Vec<Solution>,
    /// For each variable, whether it is zero in all solutions.
    zeros: Vec<bool>,
}

fn of_block(
    engine: &Engine,
    system: &System,
    degree: Option<usize>,
    only_real: bool,
    digits: u32,
) -> Result<Option<Block>, Stop> {
    let image = engine.quick_image(system)?;
    let basis = form::first_basis(engine, &image)?;
    let Some(standard) = StandardMonomials::new(&basis) else { return Ok(None) };
    let degree = degree.unwrap_or(standard.count());
    if !engine.options.is_reference && grid::suits(&Quotient::new(&basis, &standard, engine))? {
        let is_zero = |solutions: &[Solution], slot: usize| {
            solutions.iter().all(|s| s.coordinates[slot].exact.as_ref().is_some_and(|x| *x == 0))
        };
        return Ok(grid::solutions(engine, system, degree, digits)?.map(|solutions| Block {
            degree,
            zeros: (0..system.monoid.variables()).map(|slot| is_zero(&solutions, slot)).collect(),
            solutions,
        }));
    }
    let Some(found) = represent_from(engine, system, (&image, &basis), degree)? else { return Ok(None) };
    let Integral { factors, denominator, numerators, scales, .. } = found.integral();
    let map = Map { denominator, numerators, scales };
    let mut solutions = Vec::new();
    for (factor, &multiplicity) in factors.iter().zip(&found.multiplicities) {
        let roots =
            engine.context.timers.time(Phase::Roots, || points(factor, &map, only_real, digits, &engine.context))?;
        solutions.extend(roots.into_iter().map(|Point { is_real, coordinates }| Solution {
            multiplicity,
            is_real,
            coordinates,
        }));
    }
    Ok(Some(Block { degree, solutions, zeros: map.numerators.iter().map(Vec::is_empty).collect() }))
}
