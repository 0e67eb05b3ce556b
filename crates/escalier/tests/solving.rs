//! Change of order, staircases, solutions and fans, on seeded random input.

mod common;

use std::collections::BTreeSet;

use common::{Case, cases};
use escalier::{Algorithm, Basis, ErrorKind, Family, Field, Ideal, Options, Order, Ring, Solution, Solutions};
use rand::RngExt;

fn under(order: &Order, ideal: &Ideal) -> Ideal {
    ideal.ring().clone().with_order(order.clone()).unwrap().ideal(&ideal.to_string()).unwrap()
}

fn by_reference(ideal: &Ideal) -> Basis {
    ideal.with_options(Options::new().algorithm(Algorithm::Buchberger)).groebner_basis().unwrap()
}

fn finite<T>(solutions: escalier::Result<Solutions<T>>) -> T {
    let Solutions::Finite(found) = solutions.unwrap() else { panic!("not finitely many solutions") };
    found
}

fn rational(variables: &str, text: &str) -> Ideal {
    Ring::new(variables.chars(), Field::Rationals).unwrap().ideal(text).unwrap()
}

/// Three generators whose leads are powers of the variables, so the solutions are finitely many. Some are multiple.
fn zero_dimensional(case: &mut Case) -> Ideal {
    let generators = ["x", "y", "z"].map(|name| match case.rng.random_range(0..3) {
        0 => format!("({name}+{})^2", case.text(1, 0)),
        1 => format!("{name}^2+{}", case.text(2, 1)),
        _ => format!("{name}^3+{}", case.text(2, 2)),
    });
    case.parse(&generators.join(","))
}

#[test]
fn fglm_the_walk_and_the_reference_agree() {
    cases(150, |case| {
        let count = case.rng.random_range(1..=3);
        let basis = case.ideal(count, 3, 2).groebner_basis().unwrap();
        let is_finite = basis.staircase().unwrap().dimension().unwrap_or(0) == 0;
        for order in ["lex", "grevlex", "elim:2", "matrix:0,0,1;1,1,-7;-1,0,2"].map(|name| name.parse().unwrap()) {
            let expected = by_reference(&under(&order, &basis));
            assert_eq!(basis.walk(order.clone()).unwrap(), expected);
            assert_eq!(basis.fglm(order).ok(), is_finite.then_some(expected));
        }
    });
}

#[test]
fn a_long_walk_ends_where_the_engine_does() {
    for (family, n, field) in
        [(Family::Cyclic, 5, Field::Rationals), (Family::Random { count: 3, degree: 2, seed: 1 }, 5, Field::Prime(101))]
    {
        let ideal = family.ideal(&Ring::numbered(n, field).unwrap()).unwrap();
        assert!(ideal.groebner_basis().unwrap().walk(Order::Lex) == under(&Order::Lex, &ideal).groebner_basis());
    }
}

#[test]
fn the_invariants_count_monomials_and_do_not_depend_on_the_order() {
    cases(90, |case| {
        let count = case.rng.random_range(1..=3);
        let ideal = case.ideal(count, 3, 2);
        let (own, graded) = (ideal.staircase().unwrap(), under(&Order::Grevlex, &ideal).staircase().unwrap());
        assert_eq!((own.dimension(), own.degree()), (graded.dimension(), graded.degree()));
        let corners: Vec<_> = own.corners().generators().filter_map(|m| m.leading_term()).collect();
        let is_standard =
            |m: &[u32; 3]| !corners.iter().any(|corner| corner.exponents().iter().zip(m).all(|(a, b)| a <= b));
        let high = (0..=40).flat_map(|x| (0..=40 - x).map(move |y| [x, y, 40 - x - y])).filter(is_standard).count();
        assert_eq!(own.hilbert_polynomial().evaluate([40]), Ok((high as i64).into()));

        let free = own.free_variables();
        assert_eq!(free.len(), own.dimension().unwrap_or(0));
        let bound = case.ring.variables().iter().filter(|name| !free.contains(name));
        assert!(free.is_empty() || ideal.eliminate(bound).unwrap().is_empty());
    });
}

#[test]
fn a_huge_staircase_is_counted_and_not_listed() {
    let staircase = rational("xyz", "x^1000000, y^1000000, z^100000000").staircase().unwrap();
    assert_eq!(staircase.degree().to_string(), "100000000000000000000");
    assert!(staircase.standard_monomials(1 << 40).is_none() && staircase.svg().is_err());
    assert_eq!(rational("xyz", "x^1000, y^1000, z^1000").solutions(5).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn the_multiplicities_add_up_to_the_degree() {
    cases(60, |case| {
        let ideal = zero_dimensional(case);
        let degree = ideal.staircase().unwrap().degree().to_f64() as usize;
        let solutions = finite(ideal.solutions(12));
        if case.ring.field() == Field::Rationals {
            assert_eq!(solutions.iter().map(Solution::multiplicity).sum::<usize>(), degree);
            let real: Vec<_> = solutions.iter().filter(|solution| solution.is_real()).collect();
            assert_eq!(finite(ideal.real_solutions(12)).len(), real.len());
            for solution in real {
                let value =
                    |f: escalier::Polynomial| f.evaluate(solution.values().iter().map(|x| x.re().clone())).unwrap();
                assert!(ideal.generators().all(|f| value(f).to_f64().abs() < 1e-6));
            }
        }
        if case.ring.field().characteristic().wrapping_sub(1) > 100 {
            let factors = finite(ideal.representation()).factors().to_vec();
            assert_eq!(factors.iter().map(|(count, f)| count * f.degree().unwrap() as usize).sum::<usize>(), degree);
        }
    });
}

#[test]
fn planted_roots_are_found_with_their_multiplicities() {
    cases(60, |case| {
        let p = case.ring.field().characteristic() as i128;
        let points: BTreeSet<[i128; 3]> = (0..3).map(|_| [(); 3].map(|()| case.rng.random_range(0..2))).collect();
        let (mut ideal, mut expected) = (case.parse("1"), Vec::new());
        for [x, y, z] in points {
            // A point, a double one along a curve, or one with all its first derivatives.
            let [a, b, c] = [("x", x), ("y", y), ("z", z)].map(|(name, value)| format!("(3{name}-{value})"));
            let (text, multiplicity) = match case.rng.random_range(0..3) {
                0 => (format!("{a}, {b}, {c}"), 1),
                1 => (format!("{a}^2, {b}-{a}, {c}"), 2),
                _ => (format!("{a}^2, {a}*{b}, {b}^2, {c}"), 3),
            };
            ideal = ideal.intersect(&case.parse(&text)).unwrap().as_ref().clone();
            let third = (1..3).map(|k| k * p + 1).find(|n| n % 3 == 0).map_or("1/3".into(), |n| (n / 3).to_string());
            expected.push((
                [x, y, z].map(|value| if value == 0 { "0".into() } else { third.clone() }).to_vec(),
                multiplicity,
            ));
        }
        let exact = |solution: &Solution| solution.values().iter().map(|x| x.exact().unwrap().to_string()).collect();
        let found: Vec<(Vec<_>, _)> = finite(ideal.solutions(3)).iter().map(|s| (exact(s), s.multiplicity())).collect();
        assert_eq!(found, expected);
    });
}

#[test]
fn a_small_field_has_its_points_and_perhaps_no_representation() {
    let ring = Ring::new(["x", "y"], Field::Prime(2)).unwrap();
    let ideal = ring.ideal("x^2 + x, (y^2 + y)(y^2 + y + 1)").unwrap();
    assert_eq!(finite(ideal.solutions(0)).len(), 4);
    assert!(ideal.representation().unwrap_err().to_string().contains("separates"));
    assert!(ideal.real_solutions(5).unwrap_err().to_string().contains("F_2"));
    assert_eq!(ring.ideal("x^2 + x + 1, y").unwrap().solutions(0), Ok(Solutions::Finite(Vec::new())));
    assert_eq!(ring.ideal("x, x + 1").unwrap().solutions(0), Ok(Solutions::None));
}

#[test]
fn infinitely_many_solutions_come_with_free_variables() {
    let Ok(Solutions::Infinite { free_variables, .. }) = rational("xyz", "x*z, y*z").solutions(5) else { panic!() };
    assert_eq!(free_variables, ["x", "y"]);
}

fn marked(basis: &Basis, ring: &Ring) -> BTreeSet<(String, String)> {
    let plain = |f: &escalier::Polynomial| ring.parse(&f.to_string()).unwrap().to_string();
    basis.generators().map(|f| (plain(&f.leading_monomial().unwrap()), plain(&f))).collect()
}

#[test]
fn the_basis_for_a_random_weight_is_that_of_its_cone() {
    cases(45, |case| {
        let count = case.rng.random_range(1..=3);
        let ideal = case.ideal(count, 3, 2);
        let fan = ideal.fan(1000).unwrap();
        for _ in 0..5 {
            let weight = [(); 3].map(|()| case.rng.random_range(1..1_000_000));
            let order = Order::Weighted(weight.into());
            let is_inside = |wall: &Vec<i64>| wall.iter().zip(weight).map(|(a, w)| a * i64::from(w)).sum::<i64>() > 0;
            let cones: Vec<_> = fan.cones().iter().filter(|cone| cone.walls().iter().all(is_inside)).collect();
            let expected = by_reference(&under(&order, &ideal));
            assert_eq!(
                cones.iter().map(|cone| marked(cone.basis(), &case.ring)).collect::<Vec<_>>(),
                [marked(&expected, &case.ring)]
            );
            assert_eq!(under(&order, &fan.universal_basis()).assume_basis().unwrap(), expected);
        }
    });
}

#[test]
#[ignore = "needs gfan"]
fn the_fan_agrees_with_gfan() {
    let ring = Ring::new(["a", "b", "c", "d"], Field::Rationals).unwrap();
    for text in
        ["a^2-b,a^3-c,d", "a*c-b^2,a*d-b*c,b*d-c^2", "a^2*b-c+1,b^2-d-3*a,c*d-2*a", "a^3+b^2+c^2-1,a^2+b^2+c-1,a*b-d"]
    {
        let input = format!("Q[a,b,c,d]{{{text}}}");
        let output = assert_cmd::Command::new("gfan").arg("_bases").write_stdin(input).unwrap();
        // It prints the ring and a list of lists, with each leading term first.
        let printed = String::from_utf8(output.stdout).unwrap();
        let lists = printed.split('{').skip(2).map(|list| list.split_once('}').unwrap().0.split(','));
        let plain = |text: &str| ring.parse(text).unwrap().to_string();
        let element = |f: &str| (plain(f.trim().split(['+', '-']).next().unwrap()), plain(f));
        let theirs: BTreeSet<BTreeSet<_>> = lists.map(|list| list.map(element).collect()).collect();
        let fan = ring.ideal(text).unwrap().fan(10_000).unwrap();
        assert_eq!(fan.cones().len(), theirs.len());
        assert_eq!(fan.cones().iter().map(|cone| marked(cone.basis(), &ring)).collect::<BTreeSet<_>>(), theirs);
    }
}
