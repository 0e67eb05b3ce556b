//! Orders that are not graded, on systems too large for F4 to run in them directly.

use std::sync::{Arc, Mutex};

use escalier::Family;
use escalier_algebra::{Monoid, PrimeField, System};
use escalier_engine::{Engine, InstructionSet, Options, Request, Start};
use escalier_fglm::{Krylov, Quotient, Shape, StandardMonomials};
use escalier_runtime::{Context, Progress};

use crate::{engine, family, misled, proof, system};

pub fn under(order: &str, system: &System) -> System {
    system.reordered(&Monoid::new(system.monoid.variables(), &order.parse().unwrap()).unwrap())
}

/// The basis, which must come by a route with this word in its name.
fn by_route(word: &str, input: &System, options: Options) -> System {
    let names = Arc::new(Mutex::new(String::new()));
    let seen = names.clone();
    let context = Context::observed(move |progress| {
        if let Progress::Route { name, .. } = progress {
            seen.lock().unwrap().push_str(name);
        }
    });
    let basis = Engine::new(options, &context).basis(input).unwrap();
    assert!(names.lock().unwrap().contains(word), "{names:?}");
    basis
}

/// The basis from the homogenized generators, with no shortcut.
fn without_shortcuts(input: &System) -> System {
    engine(&proof()).f4(input, &Request { start: Start::Homogenized(None), ..Request::default() }).unwrap()
}

#[test]
fn fglm_agrees_with_f4_on_every_kernel() {
    for (index, p) in [3, 251, 32003, (1 << 31) - 1, (1 << 50) - 27, u64::MAX - 58].into_iter().enumerate() {
        let instructions = InstructionSet::available().into_iter().cycle().nth(index + 2).unwrap();
        let random = family(Family::Random { count: 6, degree: 2, seed: p }, 6, p);
        for input in
            [under("lex", &random), under("elim:4", &random), under("lex", &family(Family::Cyclic, 6, p.max(251)))]
        {
            assert!(
                by_route("FGLM", &input, Options { instructions, ..Options::default() }) == without_shortcuts(&input),
                "p = {p}"
            );
        }
    }
}

/// The general algorithm would hide a failure of the sparse method, so this calls that directly.
#[test]
fn two_forms_in_a_pass_give_the_minimal_polynomial_and_the_variables() {
    for (p, instructions) in
        [32003, (1 << 31) - 1, (1 << 50) - 27].into_iter().zip(InstructionSet::available().into_iter().rev().cycle())
    {
        let engine = engine(&Options { instructions, ..Options::default() });
        let basis = engine.basis(&family(Family::Random { count: 8, degree: 2, seed: p }, 8, p)).unwrap();
        let standard = StandardMonomials::new(&basis).unwrap();
        let quotient = Quotient::new(&basis, &standard, &engine);
        let shape = Shape::expected(&quotient, &under("lex", &basis).monoid, &[]).unwrap();
        let krylov = Krylov::new(&quotient, shape.last, &shape.others).unwrap().unwrap();
        assert_eq!(krylov.minimal_polynomial(), quotient.minimal_polynomial(shape.last).unwrap());
        let remainders = engine.normal_forms(&basis, &under("grevlex", &shape.basis(&krylov).unwrap())).unwrap();
        assert_eq!((remainders.polynomials.len(), remainders.terms()), (8, 0), "p = {p}");
    }
}

#[test]
fn infinitely_many_solutions_take_the_hilbert_series_and_the_walk_agrees() {
    let quadrics = |count, n, p| family(Family::Random { count, degree: 2, seed: 4 }, n, p);
    for p in [7, 32003] {
        let curve = under("lex", &quadrics(3, 4, p));
        for input in
            [&curve, &under("elim:3", &quadrics(5, 6, p)), &under("lex", &quadrics(6, 6, p).homogenized().unwrap())]
        {
            assert!(by_route("Hilbert", input, Options::default()) == without_shortcuts(input), "p = {p}");
        }
        let engine = engine(&Options::default());
        assert!(
            engine.walk(&engine.basis(&quadrics(3, 4, p)).unwrap(), &curve.monoid).unwrap()
                == without_shortcuts(&curve),
            "p = {p}"
        );
    }
}

#[test]
fn a_change_of_order_is_lifted_and_proved() {
    let text = "28y^2-3x*z-6x^2*z-x*y, -29+10x^2*y-19y*z, -13x*y*z+28z+8x*z+24x^2";
    let curve = "x^3+y^2*z-2x*z+1, x^2*y+3y*z^2-x+z+y^4";
    for (route, text) in [("FGLM", text), ("Hilbert", curve)] {
        let input = system("xyz", 0, "lex", text);
        let lifted = by_route(route, &input, Options::default());
        let field = PrimeField::of_prime(32003);
        assert!(lifted.modulo(&field) == Some(without_shortcuts(&input.modulo(&field).unwrap())));
        assert!(engine(&proof()).basis(&input).unwrap() == lifted);
        // Small primes lose terms, or the shape.
        assert!(misled(&Options::default(), &[1_000_003, 11, 17, 23, 31]).basis(&input).unwrap() == lifted);
    }
}

#[test]
fn a_lift_in_shape_position_replays_only_the_border() {
    let input = under("lex", &family(Family::Random { count: 2, degree: 9, seed: 1 }, 2, 0));
    let context = Context::observed(|_| {});
    let lifted = Engine::new(Options::default(), &context).basis(&input).unwrap();
    assert!(context.progress.has_taken(escalier_runtime::Shortcut::Border));
    let plain = engine(&Options::default());
    let graded = plain.basis(&under("grevlex", &input)).unwrap();
    assert!(plain.fglm(&graded, &input.monoid).unwrap() == Some(lifted));
}

#[test]
fn a_change_of_order_is_not_proved_for_another_ideal() {
    let known = engine(&proof()).basis(&system("xy", 0, "grevlex", "x^2 - y, y^2 - 2")).unwrap();
    for (claim, is_right) in [("y^2 - 2, x^2 - y", true), ("y^2 - 3, x^2 - y", false), ("1", false)] {
        assert_eq!(engine(&proof()).proves_change(&known, &system("xy", 0, "lex", claim)), Ok(is_right));
    }
}

#[test]
fn past_the_trials_the_dimension_picks_the_route_to_lex() {
    let curve = under("lex", &family(Family::Random { count: 2, degree: 4, seed: 4 }, 3, 32003));
    assert!(by_route("walk", &curve, Options::default()) == without_shortcuts(&curve));
}
