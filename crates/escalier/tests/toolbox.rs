//! The identities that define each operation, on seeded random input.

mod common;

use common::{Case, cases};
use escalier::{Algorithm, Expression, Field, Ideal, Options, Parametrization, Polynomial, Ring};
use rand::RngExt;

fn by_reference(ideal: &Ideal) -> Ideal {
    ideal.with_options(Options::new().algorithm(Algorithm::Buchberger))
}

/// Polynomials, or else vectors of length 2.
fn list(case: &mut Case, count: usize, are_vectors: bool) -> Ideal {
    if !are_vectors {
        return case.ideal(count, 3, 2);
    }
    let vectors: Vec<_> = (0..count).map(|_| format!("[{},{}]", case.text(2, 2), case.text(2, 1))).collect();
    case.parse(&format!("[{}]", vectors.join(",")))
}

fn dot(multipliers: &[Polynomial], generators: &Ideal) -> Polynomial {
    let products = multipliers.iter().zip(generators.generators()).map(|(q, g)| q * g);
    products.reduce(|sum, product| sum + product).unwrap().expand().unwrap()
}

fn products(a: &Ideal, b: &Ideal) -> Ideal {
    a.ring().ideal_of(a.generators().flat_map(|f| b.generators().map(move |g| (&f * g).expand().unwrap()))).unwrap()
}

#[test]
fn a_polynomial_is_the_sum_of_its_quotients_times_the_divisors_and_its_remainder() {
    cases(60, |case| {
        let (divisors, f) = (case.ideal(3, 3, 2), case.ideal(1, 8, 5));
        let parts = divisors.divide(&f).unwrap().generators().next().unwrap().components();
        assert_eq!((dot(&parts, &divisors) + &parts[3]).expand().ok(), f.generators().next());
        assert_eq!(divisors.divide(&parts[3]).unwrap().to_string(), format!("[0,0,0,{}]", parts[3]));
    });
}

#[test]
fn normal_forms_and_membership_agree_with_the_reference() {
    cases(90, |case| {
        let are_vectors = case.rng.random();
        let ideal = list(case, 2, are_vectors);
        let targets =
            [products(&list(case, 2, are_vectors), &case.ideal(2, 3, 2)), products(&ideal, &case.ideal(1, 2, 2))];
        let targets = case.ring.ideal_of(targets).unwrap();
        let forms = ideal.normal_forms(&targets).unwrap();
        assert!(forms.generators().eq(by_reference(&ideal).normal_forms(&targets).unwrap().generators()));
        assert!(forms.generators().map(|form| form.is_zero()).eq(ideal.contains_each(&targets).unwrap()));
        assert!(forms.generators().skip(4).all(|form| form.is_zero()));
    });
}

#[test]
fn a_high_power_is_reduced_by_squaring() {
    cases(30, |case| {
        // Here x has the order 3, y the order 2, and z is x + y.
        let ideal = case.parse("x^3 - 1, y^2 - 1, z - x - y");
        let [high, low] =
            ["2x^2000000000*y^20000*z - z + y^30001, x^600000 - 1", "2x^2*z - z + y, 0"].map(|text| case.parse(text));
        assert_eq!(ideal.normal_forms(&high).unwrap().to_string(), ideal.normal_forms(&low).unwrap().to_string());
        assert_eq!(ideal.contains_each(&high).unwrap(), [false, true]);
    });
}

#[test]
fn cofactors_multiply_out() {
    cases(120, |case| {
        let (count, are_vectors) = (case.rng.random_range(1..=4), case.rng.random_bool(0.3));
        let (ideal, others) = (list(case, count, are_vectors), list(case, 2, are_vectors));
        let targets = case.ring.ideal_of([&*ideal.groebner_basis().unwrap(), &others]).unwrap();
        let (cofactors, are_members) = (ideal.cofactors(&targets).unwrap(), ideal.contains_each(&targets).unwrap());
        for ((vector, target), is_member) in cofactors.iter().zip(targets.generators()).zip(are_members) {
            assert_eq!(vector.map(|vector| dot(&vector.components(), &ideal)), is_member.then_some(target));
        }
    });
}

#[test]
fn an_inverse_is_in_normal_form_and_exists_where_one_is_a_member() {
    cases(60, |case| {
        let (ideal, f) = (case.ideal(3, 3, 2), case.ideal(1, 3, 2).generators().next().unwrap());
        let inverse = ideal.inverses(&f).unwrap().iter().next().unwrap();
        let both = case.ring.ideal_of([&ideal, f.as_ref()]).unwrap();
        assert_eq!(inverse.is_some(), both.contains(&case.parse("1")).unwrap());
        if let Some(inverse) = inverse {
            assert!(ideal.contains(&(&inverse * f - 1).expand().unwrap()).unwrap());
            assert_eq!(ideal.normal_forms(&inverse).unwrap().generators().next(), Some(inverse));
        }
    });
}

#[test]
fn the_radical_has_roots_of_members_and_nothing_that_misses_a_solution() {
    cases(30, |case| {
        let (f, g) = (case.text(3, 2), case.text(2, 1));
        let ideal = case.parse(&format!("(x*({f}))^3, (y*({g}) + z)^2"));
        let targets = case.parse(&format!("x*({f}) - y*({g}) - z, x + 1"));
        assert_eq!(ideal.radical_contains_each(&targets).unwrap(), [true, false]);
    });
}

#[test]
fn each_syzygy_vanishes_and_the_koszul_relations_are_members() {
    cases(90, |case| {
        let are_vectors = case.rng.random_bool(0.3);
        let ideal = list(case, 3, are_vectors);
        let syzygies = ideal.syzygies().unwrap();
        assert!(syzygies.generators().all(|vector| dot(&vector.components(), &ideal).is_zero()));
        assert_eq!(syzygies, by_reference(&ideal).syzygies().unwrap());
        assert_eq!(syzygies, by_reference(&syzygies).groebner_basis().unwrap());
        if let (false, [f, g, h]) = (are_vectors, &ideal.generators().collect::<Vec<_>>()[..]) {
            assert!(
                syzygies.contains(&case.parse(&format!("[{g},-({f}),0], [{h},0,-({f})], [0,{h},-({g})]"))).unwrap()
            );
        }
    });
}

#[test]
fn an_intersection_has_the_product_and_is_what_elimination_gives() {
    cases(60, |case| {
        let (a, b) = (case.ideal(2, 2, 2), case.ideal(2, 2, 2));
        let both = a.intersect(&b).unwrap();
        assert!(both.contains(&products(&a, &b)).unwrap() && a.contains(&both).unwrap() && b.contains(&both).unwrap());
        let parts = a.generators().map(|f| format!("t*({f})")).chain(b.generators().map(|g| format!("(1-t)*({g})")));
        let ring = Ring::new(["x", "t", "y", "z"], case.ring.field()).unwrap();
        let eliminated = ring.ideal(&parts.collect::<Vec<_>>().join(",")).unwrap().eliminate(["t"]).unwrap();
        assert_eq!(case.parse(&eliminated.to_string()).groebner_basis().unwrap(), both);
    });
}

#[test]
fn saturation_is_idempotent_and_is_where_the_quotients_stop() {
    cases(60, |case| {
        let (count, are_vectors) = (case.rng.random_range(1..=2), case.rng.random_bool(0.3));
        let b = case.ideal(count, 2, 1);
        let a = products(&products(&list(case, 2, are_vectors), &b), &b);
        let (saturated, mut quotient) = (a.saturate(&b).unwrap(), a.quotient(&b).unwrap());
        assert!(a.contains(&products(&quotient, &b)).unwrap());
        assert_eq!(saturated.saturate(&b).unwrap(), saturated);
        while let Some(next) = quotient.quotient(&b).ok().filter(|next| *next != quotient) {
            quotient = next;
        }
        assert_eq!(quotient, saturated);
    });
}

#[test]
fn modules_intersect_and_divide() {
    let ring = Ring::new(["x", "y"], Field::Rationals).unwrap();
    let [a, b] = ["[x, 0], [0, y^2]", "[[y, y]]"].map(|text| ring.ideal(text).unwrap());
    assert_eq!(a.intersect(&b).unwrap().to_string(), "[x*y^2,x*y^2]");
    assert_eq!(a.quotient(&b).unwrap().to_string(), "x*y");
    assert_eq!(a.eliminate(["x"]).unwrap().to_string(), "[0,y^2]");
}

#[test]
fn the_gcd_times_the_lcm_is_the_product() {
    cases(90, |case| {
        let common = case.ideal(1, 3, 2);
        let pair = products(&case.ideal(2, 3, 2), &common);
        let (gcd, lcm) = (pair.gcd().unwrap(), pair.lcm().unwrap());
        let product = pair.generators().map(Expression::from).reduce(|f, g| f * g).unwrap().expand().unwrap();
        assert_eq!(products(gcd.as_ref(), lcm.as_ref()).groebner_basis(), product.as_ref().groebner_basis());
        assert!(common.contains(&gcd).unwrap() && gcd.as_ref().contains(&pair).unwrap());
    });
}

/// By expansion along the first row.
fn determinant(rows: &[Vec<String>]) -> String {
    let Some((first, rest)) = rows.split_first() else { return "1".into() };
    let minor = |j: usize| rest.iter().map(|row| [&row[..j], &row[j + 1..]].concat()).collect::<Vec<_>>();
    let terms = first.iter().enumerate().filter(|(_, entry)| *entry != "0");
    terms
        .fold("0".into(), |sum, (j, entry)| format!("{sum}{}({entry})*({})", ["+", "-"][j % 2], determinant(&minor(j))))
}

#[test]
fn the_resultant_is_the_sylvester_determinant_and_lies_in_the_elimination_ideal() {
    cases(120, |case| {
        let degrees = [(); 2].map(|()| case.rng.random_range(0..=3));
        let mut coefficient = |i: usize| match (i, case.rng.random_range(0..3)) {
            (0, _) => format!("y^2+{}", case.text(2, 1).replace('x', "y")),
            (_, 0) => "0".into(),
            _ => case.text(2, 1).replace('x', "z"),
        };
        let pair = degrees.map(|degree| (0..=degree).map(&mut coefficient).collect::<Vec<_>>());
        let zeros = |count| vec![String::from("0"); count];
        let shifts = |f: &[String], count| (0..count).map(|i| [&zeros(i), f, &zeros(count - 1 - i)].concat()).collect();
        let rows: [Vec<_>; 2] = [shifts(&pair[0], degrees[1]), shifts(&pair[1], degrees[0])];
        let ideal = case
            .parse(&pair.map(|f| f.iter().fold("0".into(), |high: String, c| format!("({high})*x+({c})"))).join(","));
        let resultant = ideal.resultant("x").unwrap();
        assert_eq!(resultant, case.ring.parse(&determinant(&rows.concat())).unwrap());
        let rest = ideal.eliminate(["x"]).unwrap();
        assert!(degrees == [0, 0] || rest.contains(&rest.ring().parse(&resultant.to_string()).unwrap()).unwrap());
    });
}

#[test]
fn elimination_gives_the_part_of_a_lex_basis() {
    cases(60, |case| {
        let ideal = case.ideal(3, 3, 2);
        let lex = Ring::new(["y", "x", "z"], case.ring.field()).unwrap().with_order(escalier::Order::Lex).unwrap();
        let basis = by_reference(&lex.ideal(&ideal.to_string()).unwrap()).groebner_basis().unwrap();
        let part: Vec<_> =
            basis.generators().map(|f| f.to_string()).filter(|f| !f.contains('y')).chain(["0".into()]).collect();
        let rest = ideal.eliminate(["y"]).unwrap();
        assert_eq!(rest, rest.ring().ideal(&part.join(",")).unwrap().groebner_basis().unwrap());
    });
}

#[test]
fn any_rational_expression_parametrizes() {
    for (text, expected) in [
        ("y = 1/t^2; x = t^-1", "x^2-y"),
        ("x = 1/(1 + 1/t), y = t/t^-1 / t", "x*y+x-y"),
        ("x = t/(t+1)^-1 \n y = 2", "y-2"),
        ("t,x,y\n0\ny = t^2,\nx = (t+1)⁻¹*(t+1)*t", "x^2-y"),
        ("x = s/t, y = t/s", "x*y-1"),
        ("x = 1/2", "x-1/2"),
        ("x = s, y = t", "0"),
    ] {
        assert_eq!(
            Parametrization::parse(text, Field::Rationals).unwrap().implicitize().unwrap().to_string(),
            expected
        );
    }
    for (text, cause) in [
        ("x = t, x = 1", "twice"),
        ("x = t, y = x", "as a parameter"),
        ("x = t, t^2", "does not start"),
        ("2x = t", "does not start"),
        ("t^2", "no line defines"),
        ("x = 1/(t-t)", "by zero"),
        ("x = 1/(t/t - 1)", "denominator is zero"),
    ] {
        let error = Parametrization::parse(text, Field::Rationals).and_then(|map| map.implicitize()).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn the_zero_ideal_and_the_whole_ring_work_everywhere() {
    cases(10, |case| {
        let (zero, one, x) = (case.parse("0").groebner_basis().unwrap(), case.parse("x, x + 1"), case.parse("x"));
        for zero in [&*zero, &case.parse("0, 0")] {
            let results =
                [zero.intersect(&x), x.intersect(zero), zero.quotient(&x), zero.saturate(&x), zero.eliminate(["x"])];
            assert!(results.iter().all(|basis| basis.as_ref().unwrap().is_empty()));
            let results =
                [x.quotient(zero), x.saturate(zero), zero.quotient(zero), one.quotient(&x), one.eliminate(["y"])];
            assert!(results.iter().all(|basis| basis.as_ref().unwrap().to_string() == "1"));
            assert_eq!(zero.normal_forms(&x).unwrap().to_string(), "x");
            assert_eq!(zero.radical_contains_each(&case.parse("x, 0")).unwrap(), [false, true]);
            assert_eq!(zero.cofactors(&case.parse("x, 0")).unwrap().missing().collect::<Vec<_>>(), [0]);
            assert_eq!(zero.inverses(&case.parse("x, 1")).unwrap().found().to_string(), "1");
            assert_eq!(zero.syzygies().unwrap().len(), zero.len().max(1));
            assert_eq!(zero.contains_each(&case.parse("[x, 0], [0, 0]")).unwrap(), [false, true]);
            assert!(zero.gcd().unwrap().is_zero());
        }
        assert_eq!(one.intersect(&x), x.groebner_basis());
        assert_eq!((x.quotient(&one), x.saturate(&one)), (x.groebner_basis(), x.groebner_basis()));
        assert_eq!(one.inverses(&case.parse("x, 0")).unwrap().found().to_string(), "0,\n0");
        assert!(case.parse("x, 0").lcm().unwrap().is_zero() && case.parse("x, 0").resultant("x").unwrap().is_zero());
    });
}

#[test]
fn an_assumed_basis_is_only_reduced_and_a_proof_checks_it() {
    cases(30, |case| {
        let basis = case.ideal(3, 3, 2).groebner_basis().unwrap();
        let padded = case.parse(&format!("{}, {basis}", products(&basis, &case.parse("3 - x, 3"))));
        assert_eq!((padded.assume_basis().unwrap(), basis.assume_basis().unwrap()), (basis.clone(), basis));
    });
    let ideal = Ring::new(["x", "y"], Field::Rationals).unwrap().ideal("x^2 + y, x*y").unwrap();
    assert_eq!(ideal.assume_basis().unwrap().len(), 2);
    assert!(ideal.with_options(Options::new().proof(true)).assume_basis().is_err());
}
