//! The public types, as a user of the library meets them.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use escalier::{Algorithm, ErrorKind, Family, Field, ModuleOrder, Monitor, Options, Order, Reader, Ring};

fn plane() -> Ring {
    Ring::new(["x", "y"], Field::Rationals).unwrap()
}

#[test]
fn a_bad_ring_is_refused() {
    for (names, field) in [
        (&[][..], Field::Rationals),
        (&["x", "x"], Field::Rationals),
        (&["2x"], Field::Rationals),
        (&["x"], Field::Prime(0)),
        (&["x"], Field::Prime(9)),
    ] {
        assert_eq!(Ring::new(names.iter().copied(), field).unwrap_err().kind(), ErrorKind::Input);
    }
    assert!(plane().with_order(Order::Weighted(vec![1])).is_err());
    assert!(Reader::new().field(Field::Prime(9)).read("a", &b"x"[..]).is_err());
    assert_eq!(Ring::numbered(usize::MAX, Field::Rationals).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn membership_is_answered_only_where_the_basis_can_tell() {
    let ring = plane();
    let basis =
        ring.ideal("x^2 + y^2, x*y").unwrap().with_options(Options::new().max_degree(2)).groebner_basis().unwrap();
    let contains = |ring: &Ring, text| basis.contains(&ring.parse(text).unwrap());
    assert_eq!(contains(&ring, "(x + y)^2"), Ok(true));
    assert_eq!(contains(&ring, "x^2"), Ok(false));
    assert!(contains(&ring, "y^3").is_err());
    assert!(contains(&ring, "[x*y]").is_err());
    assert!(contains(&Ring::new(["y", "x"], Field::Rationals).unwrap(), "x*y").is_err());
}

#[test]
fn the_zero_ideal_has_an_empty_basis() {
    let basis = plane().ideal("0, x - x").unwrap().groebner_basis().unwrap();
    assert!(basis.is_empty());
    assert_eq!(basis.to_string(), "0");
    assert_eq!(basis.contains(&plane().parse("0").unwrap()), Ok(true));
}

#[test]
fn the_reference_orders_vectors_either_way() {
    let options = Options::new().algorithm(Algorithm::Buchberger);
    for (order, leading) in [(ModuleOrder::Top, "[0,x]"), (ModuleOrder::Pot, "[1,0]")] {
        let module = plane().with_module_order(order).ideal("[[1, x]]").unwrap();
        let basis = module.with_options(options.clone()).leading_ideal().unwrap();
        assert_eq!((basis.to_string().as_str(), basis.is_proved()), (leading, true));
    }
}

#[test]
fn families_follow_their_definitions() {
    let ring = Ring::new(["x", "y", "z"], Field::Rationals).unwrap();
    for (family, generators) in [
        (Family::Katsura, "x + 2y + 2z = 1, x^2 + 2y^2 + 2z^2 = x, 2x y + 2y z = y"),
        (Family::Eco, "(x + x y) z = 1, y z = 2, x + y = -1"),
        (Family::Noon, "10(x(y^2+z^2) - 1.1x + 1), 10(y(x^2+z^2) - 1.1y + 1), 10(z(x^2+y^2) - 1.1z + 1)"),
        (Family::Reimer, "2(x^2-y^2+z^2) = 1, 2(x^3-y^3+z^3) = 1, 2(x^4-y^4+z^4) = 1"),
    ] {
        assert!(family.ideal(&ring).unwrap().generators().eq(ring.ideal(generators).unwrap().generators()));
        assert_eq!(family.ideal(&Ring::numbered(1, Field::Prime(2)).unwrap()).unwrap().generators().len(), 1);
    }
}

#[test]
fn a_random_system_is_dense_and_depends_on_its_seed() {
    let ring = Ring::numbered(3, Field::Prime(u64::MAX - 58)).unwrap();
    let cubics = |seed| Family::Random { count: 2, degree: 3, seed }.ideal(&ring).unwrap().to_string();
    assert_eq!(cubics(1).split(['+', ',']).count(), 2 * 20);
    assert_eq!(cubics(1), cubics(1));
    assert_ne!(cubics(1), cubics(2));
    assert_eq!(
        Family::Random { count: 1, degree: u32::MAX, seed: 0 }.ideal(&ring).unwrap_err().kind(),
        ErrorKind::Limit
    );
}

#[test]
fn a_basis_is_computed_once_unless_more_is_asked() {
    let reports = Arc::new(AtomicUsize::new(0));
    let counter = reports.clone();
    let options = Options::new().monitor(&Monitor::new(move |_| _ = counter.fetch_add(1, Ordering::Relaxed)));
    let ideal =
        Family::Cyclic.ideal(&Ring::numbered(4, Field::Prime(101)).unwrap()).unwrap().with_options(options.clone());
    let basis = ideal.groebner_basis().unwrap();
    assert!(reports.swap(0, Ordering::Relaxed) > 0);
    assert!(ideal.clone().contains(&basis).unwrap() && basis.contains(&ideal).unwrap());
    assert_eq!(ideal.normal_forms(&ideal).unwrap().to_string(), "0,\n0,\n0,\n0");
    assert_eq!((ideal.leading_ideal().unwrap().len(), reports.load(Ordering::Relaxed)), (basis.len(), 0));
    assert!(ideal.with_options(options.proof(true)).groebner_basis().unwrap().is_proved());
    assert!(reports.load(Ordering::Relaxed) > 0);
}

#[test]
fn operators_give_an_error_where_they_have_no_answer() {
    let (ring, lex) = (plane(), plane().with_order(Order::Lex).unwrap());
    let [x, v, w] = ["x", "[x, 1]", "[x, 1, y]"].map(|text| ring.parse(text).unwrap());
    assert_eq!((&x * &v - &v / 2).expand(), ring.parse("[x^2 - x/2, x - 1/2]"));
    assert_eq!(ring.vector(w.components()), Ok(w.clone()));
    let seven = Ring::new(["x"], Field::Prime(7)).unwrap().variable("x").unwrap();
    assert_eq!((-&seven + 9).expand().unwrap().evaluate([3]), Ok(6.into()));
    for bad in [&x + lex.parse("x").unwrap(), &v + &w, &v + &x, &v * &v, &x / &x, 1 / &x, &x / 0, v.pow(2), seven / 7] {
        assert_eq!(bad.expand().unwrap_err().kind(), ErrorKind::Input);
    }
    assert_eq!(x.pow(u32::MAX).expand().unwrap_err().kind(), ErrorKind::Limit);
    assert!(x.evaluate([1]).is_err() && ring.variable("x+y").is_err() && "1/0".parse::<escalier::Number>().is_err());
}

#[test]
fn limits_are_error_values_in_every_kind_of_operation() {
    let ideal = Family::Cyclic.ideal(&Ring::numbered(12, Field::Prime(32003)).unwrap()).unwrap();
    let operations: [fn(&escalier::Ideal) -> Option<escalier::Error>; 4] = [
        |ideal| ideal.groebner_basis().err(),
        |ideal| ideal.staircase().err(),
        |ideal| ideal.solutions(1).err(),
        |ideal| ideal.generator(0).unwrap().pow(10_000).expand().err(),
    ];
    for operation in operations {
        let soon = std::time::Instant::now() + std::time::Duration::from_millis(20);
        let kind = |options| operation(&ideal.with_options(options)).unwrap().kind();
        assert_eq!(kind(Options::new().deadline(soon)), ErrorKind::Timeout);
        assert_eq!(kind(Options::new().max_memory(1 << 20)), ErrorKind::Memory);
    }
}
