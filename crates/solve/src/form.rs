//! Finds a linear form that takes a different value at each solution. Forms with small coefficients are tried first,
//! because they give a representation with shorter coefficients, whose lift needs fewer primes.

use escalier_algebra::{Arithmetic, Comparison, Monoid, System, SystemBuilder, variable_monomial};
use escalier_engine::Engine;
use escalier_fglm::{Krylov, Quotient, StandardMonomials};
use escalier_runtime::Stop;
use rand::prelude::*;

use crate::image::radical;

/// How many random forms are tried on the ideal itself. If none spans the quotient, the ideal may not be radical.
const TRIES_ON_IDEAL: usize = 8;
/// How many random forms are then tried on its radical.
const TRIES_ON_RADICAL: usize = 100;

pub(crate) struct Form {
    pub coefficients: Vec<i64>,
    /// Whether its powers span the quotient, so that the radical is not needed.
    pub is_cyclic: bool,
}

/// Adds a last variable `t` and the equation `t = form` to a system. The result is under grevlex.
pub(crate) fn extended(system: &System, form: &[i64]) -> System {
    let n = form.len();
    let grading = [system.monoid.grading(), &[1]].concat();
    let monoid = Monoid::from_comparisons(Comparison::reverse_lexicographic(grading.clone()), grading);

    let field = &system.field;
    let mut builder = SystemBuilder::new(field.clone(), monoid.clone());
    builder.push(form.iter().chain([&-1]).enumerate().map(|(slot, &c)| {
        let variable: Vec<_> = variable_monomial(n + 1, slot);
        (variable, field.of_integer(c))
    }));

    system.mapped(&monoid, |m| Some([m, &[0]].concat())).followed_by(&builder.finish())
}

/// The forms to try: each variable, from the last to the first, and then pseudorandom forms with growing coefficients.
/// They are the same in every run.
fn candidates(n: usize, p: u64) -> impl Iterator<Item = Vec<i64>> {
    let mut rng = rand::rngs::Xoshiro256PlusPlus::seed_from_u64(0);
    let random = (0..).map(move |count: u32| {
        let bound = ((n as i64 + 1) << (count / 2).min(40)).min((p / 2) as i64);
        (0..n).map(|_| rng.random_range(-bound..=bound) % p.min(1 << 62) as i64).collect()
    });
    (0..n).rev().map(move |slot| (0..n).map(|i| i64::from(i == slot)).collect()).chain(random)
}

/// A separating form for a system over F_p, if one is found. `basis` is its reduced basis in a graded order.
pub(crate) fn separating_form(engine: &Engine, system: &System, basis: &System) -> Result<Option<Form>, Stop> {
    let n = system.monoid.variables();
    let p = system.field.as_prime().p();
    let quiet = engine.without_reports();
    let spans = |basis: &System, variable: usize, is_sure: bool| {
        let Some(standard) = StandardMonomials::new(basis) else { return Ok::<_, Stop>(false) };
        let quotient = Quotient::new(basis, &standard, &quiet);
        Ok(match is_sure {
            true => quotient.minimal_polynomial(variable)?.len() > quotient.dimension(),
            false => Krylov::new(&quotient, variable, &[])?.is_some(),
        })
    };
    let search = |system: &System, basis: &System, tries: usize, is_cyclic: bool| {
        for (index, coefficients) in candidates(n, p).take(n + tries).enumerate() {
            // The last variable needs no basis of its own. With another, that basis saves many normal forms.
            let found = match index {
                0 => spans(basis, n - 1, !is_cyclic)?,
                _ => spans(&quiet.basis(&extended(system, &coefficients))?, n, !is_cyclic)?,
            };
            if found {
                return Ok::<_, Stop>(Some(Form { coefficients, is_cyclic }));
            }
        }
        Ok(None)
    };
    if let Some(form) = search(system, basis, TRIES_ON_IDEAL, true)? {
        return Ok(Some(form));
    }
    let Some(standard) = StandardMonomials::new(basis) else { return Ok(None) };
    let radical = radical(&Quotient::new(basis, &standard, &quiet))?;
    search(&radical, &radical, TRIES_ON_RADICAL, false)
}
