//! Systems whose structure or known basis is put to use, against the ways that ignore it.

use escalier::{Algorithm, Field, Ideal, Options, Ring, Solution, Solutions};

fn rational(variables: &str, text: &str) -> Ideal {
    Ring::new(variables.chars(), Field::Rationals).unwrap().ideal(text).unwrap()
}

fn finite(solutions: escalier::Result<Solutions>) -> Vec<Solution> {
    let Solutions::Finite(found) = solutions.unwrap() else { panic!("not finitely many solutions") };
    found
}

/// The real and imaginary parts of the coordinates.
fn parts(solution: &Solution) -> Vec<f64> {
    solution.values().iter().flat_map(|x| [x.re(), x.im()]).map(|x| x.to_decimal(20).parse().unwrap()).collect()
}

fn is_same(a: &Solution, b: &Solution) -> bool {
    (a.multiplicity(), a.is_real()) == (b.multiplicity(), b.is_real())
        && a.values().iter().map(|x| x.exact()).eq(b.values().iter().map(|x| x.exact()))
        && parts(a).iter().zip(parts(b)).all(|(x, y)| (x - y).abs() <= 1e-14 * x.abs().max(1.0))
}

#[test]
fn blocks_and_grids_have_the_solutions_of_a_separating_form() {
    for (variables, text) in [
        ("xyz", "x^2 - 2, y^3 - 1, z"),
        ("xy", "x^3 + 2x, y^2 - 2"),
        ("wxyz", "w^2 - y, y^2 - w, (x - 1)^2 (x^2 + 1), z^2 - x"),
        ("xyz", "x^2 - 1, (x + y)^2 - 2x y - 3, z^2 + y^2 + 1"),
        ("wxyz", "w + x + y + z, w^2 + x^2 + y^2 + z^2 - 3, w^3 + x^3 + y^3 + z^3 - 1, w x y z - 2"),
        ("xyz", "x^2 + x y + y^2, y^2 + y z + z^2, x^3 - 1"),
        // These have multiple solutions, of one multiplicity and of several.
        ("xyz", "(x^2 - 2)^2 + y^2 - 3, y^2 - 3, z^2 + y^2 - 4"),
        ("xyz", "x^3 - x^2 + y^3 - y^2, y^3 - y^2, z^3 - 2z + x^3 - x^2"),
        // The grid has points that are nearer to solutions than the first precision tells.
        ("xyz", "(x - 1)(10^40 x - 10^40 - 1), (y - 1)(10^40 y - 10^40 - 1), (x - 1)(y - 1) + z^2 - 2, z^2 - 2"),
    ] {
        let ideal = rational(variables, text);
        let expected = finite(ideal.with_options(Options::new().algorithm(Algorithm::Buchberger)).solutions(50));
        for proof in [false, true] {
            let ideal = ideal.with_options(Options::new().proof(proof));
            let found = finite(ideal.solutions(50));
            assert_eq!(found.len(), expected.len(), "{text}");
            assert!(found.iter().zip(&expected).all(|(a, b)| is_same(a, b)), "{text}");
            let real: Vec<_> = found.into_iter().filter(Solution::is_real).collect();
            assert_eq!(finite(ideal.real_solutions(50)), real, "{text}");
        }
    }
}

#[test]
fn power_sums_give_each_permutation_once() {
    let sum = |e| format!("v^{e} + w^{e} + x^{e} + y^{e} + z^{e} = 1 + 2^{e} + 3^{e} + 4^{e} + 5^{e}");
    let found = finite(rational("vwxyz", &[1, 2, 3, 4, 5].map(sum).join(",")).solutions(3));
    assert!(found.len() == 120 && found.windows(2).all(|pair| parts(&pair[0]) < parts(&pair[1])));
    for solution in found {
        let mut values: Vec<_> = solution.values().iter().map(|x| x.exact().unwrap().to_string()).collect();
        values.sort();
        assert_eq!(values, ["1", "2", "3", "4", "5"]);
    }
}

#[test]
fn a_polynomial_in_a_power_has_the_roots_of_its_translate() {
    for text in [
        "t^6 - 2",
        "t^6 + 2",
        "t^5 + 3",
        "3t^5 - 7",
        "t^8 - 3t^4 + 1",
        "t^9 + t^3 + 1",
        "(t^4 + 4)(t^4 - 16)(t^12 - t^4 + 5)",
        "t^6 + 10^30 t^3 + 1",
    ] {
        let found = finite(rational("t", text).solutions(30));
        // The last variable is the form, and its polynomial is in no power.
        let expected = finite(rational("tu", &format!("{text}, u - t - 1")).solutions(30));
        assert_eq!(found.len(), expected.len(), "{text}");
        for (a, b) in found.iter().zip(&expected) {
            assert_eq!(a.is_real(), b.is_real(), "{text}");
            assert!(parts(a).iter().zip(parts(b)).all(|(x, y)| (x - y).abs() <= 1e-15 * x.abs().max(1e-4)), "{text}");
        }
    }
}

#[test]
fn a_basis_at_hand_changes_no_answer() {
    let answers = |ideal: &Ideal| {
        let targets = ideal.ring().ideal("x - y, x + 1").unwrap();
        (
            ideal.radical_contains_each(&targets).unwrap(),
            ideal.inverses(&targets).unwrap().iter().collect::<Vec<_>>(),
            ideal.eliminate(["x"]).unwrap(),
            ideal.check(&targets).unwrap().verdict(),
            ideal.check(&rational("xyz", &ideal.to_string()).groebner_basis().unwrap()).unwrap().verdict(),
        )
    };
    let [fresh, known] = [(); 2].map(|()| rational("xyz", "(x - y)^2, y z - 2, x^2 + z^2 - 5x"));
    known.groebner_basis().unwrap();
    let expected = answers(&fresh);
    assert_eq!((&expected.0[..], expected.1[1].is_some()), (&[true, false][..], true));
    assert_eq!(answers(&known), expected);
}
