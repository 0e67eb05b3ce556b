//! Verdicts on seeded random claims.

mod common;

use common::cases;
use escalier::{Algorithm, Field, Hint, Ideal, Options, Order, Polynomial, Ring, Verdict, Witness};
use rand::RngExt;

fn by_reference(ideal: &Ideal) -> Ideal {
    ideal.with_options(Options::new().algorithm(Algorithm::Buchberger))
}

fn by_definition(ideal: &Ideal, claim: &Ideal) -> Verdict {
    let (ring, basis) = (ideal.ring(), by_reference(ideal).groebner_basis().unwrap());
    let monic = |f: Polynomial| f.as_ref().groebner_basis().unwrap().to_string();
    let leads = |list: &Ideal| ring.ideal_of(list.generators().filter_map(|f| f.leading_monomial())).unwrap();
    let (mut own, mut reduced) = [claim, &basis].map(|list| list.generators().map(monic).collect::<Vec<_>>()).into();
    own.sort();
    reduced.sort();
    match by_reference(claim).groebner_basis().unwrap().to_string() == basis.to_string() {
        false => Verdict::WrongIdeal,
        true if own == reduced || basis.is_empty() => Verdict::ReducedBasis,
        true if leads(claim).contains(&leads(&basis)).unwrap() => Verdict::Basis,
        true => Verdict::NotBasis,
    }
}

#[test]
fn each_verdict_follows_the_definition_and_its_witness_holds() {
    let seen = std::cell::RefCell::new(std::collections::HashSet::new());
    cases(240, |case| {
        let vectors =
            (0..3).map(|_| format!("[{},{}]", case.text(2, 2), case.text(2, 1))).collect::<Vec<_>>().join(",");
        let ideal = if case.rng.random_bool(0.25) { case.parse(&vectors) } else { case.ideal(2, 3, 2) };
        let mut claim: Vec<_> =
            ideal.groebner_basis().unwrap().generators().rev().map(|f| (f * -3).expand().unwrap()).collect();
        let x = case.ring.variable("x").unwrap();
        match (case.rng.random_range(0..6), claim.first().cloned()) {
            (0, Some(f)) => claim.push((f * x).expand().unwrap()),
            (1, Some(f)) => claim[0] = (&f + &claim[claim.len() - 1] * 2).expand().unwrap(),
            (2, Some(f)) => claim[0] = (&f + f.leading_monomial().unwrap()).expand().unwrap(),
            (3, Some(_)) => drop(claim.remove(0)),
            (4, _) => claim = ideal.generators().collect(),
            _ => {}
        }
        let list = case.ring.ideal_of(&claim).unwrap();
        let check = ideal.check(&list).unwrap();
        assert_eq!(check.verdict(), by_definition(&ideal, &list));
        seen.borrow_mut().insert(check.verdict());
        match check.witness() {
            Some(&Witness::NotInIdeal(i)) => assert!(!by_reference(&ideal).contains(&claim[i]).unwrap()),
            Some(&Witness::NotGenerated(i)) => {
                assert!(!by_reference(&list).contains(&ideal.generator(i).unwrap()).unwrap())
            }
            Some(Witness::Pair(.., lead)) => {
                assert!(ideal.leading_ideal().unwrap().contains(lead).unwrap());
                assert!(
                    claim.iter().filter_map(Polynomial::leading_monomial).all(|m| !m.as_ref().contains(lead).unwrap())
                );
            }
            _ => {}
        }
    });
    assert_eq!(seen.into_inner().len(), 4);
}

#[test]
fn a_basis_for_another_order_or_other_names_gets_a_hint() {
    let ring = Ring::new(["x", "y", "z"], Field::Rationals).unwrap();
    let backwards = Ring::new(["z", "y", "x"], Field::Rationals).unwrap();
    for text in ["x^2*y - z + 1, y^2 + x*z - 2, z^2 - x*y + y", "x^2*y - z^3 + x, y^3 + x^3*z - 2x*z^2 + y"] {
        let ideal = ring.ideal(text).unwrap();
        for other in [ring.clone().with_order(Order::Lex).unwrap(), backwards.clone().with_order(Order::Lex).unwrap()] {
            let claim = ring.ideal(&other.ideal(text).unwrap().groebner_basis().unwrap().to_string()).unwrap();
            assert_eq!(ideal.check(&claim).unwrap().hint(), Some(&Hint::Ring(other)));
        }
        let swapped = ideal.groebner_basis().unwrap().to_string().replace('x', "_").replace('z', "x").replace('_', "z");
        assert_eq!(ideal.check(&ring.ideal(&swapped).unwrap()).unwrap().hint(), Some(&Hint::SwappedNames));
        assert_eq!(ideal.check(&ring.ideal("x, y").unwrap()).unwrap().hint(), None);
    }
}
