//! Tests of the fast methods against the plain ones.

use escalier_algebra::{Field, GaloisField, Modulus, with_finite};
use rand::prelude::*;

use super::*;

fn fields() -> Vec<Field> {
    let extension = |p, degree| {
        let base = PrimeField::of_prime(p);
        GaloisField::extension(base, "a", conway_polynomial(base, degree))
    };
    let long = GaloisField::long_prime(&(u128::MAX >> 1).into()).unwrap();
    let primes = [2, 3, 32003, u64::MAX - 58].map(Field::of_prime);
    primes.into_iter().chain([long, extension(2, 2), extension(2, 9), extension(3, 4)].map(Field::Galois)).collect()
}

/// A polynomial of this length, with many coefficients of 0 and of -1.
fn random<F: Finite>(rng: &mut SmallRng, field: F, len: usize) -> Dense<F> {
    let minus_one = field.neg(&field.one());
    let coefficient = |_| [field.zero(), minus_one.clone(), field.random(rng)][rng.random_range(0..3)].clone();
    (1..len).map(coefficient).chain([minus_one.clone()]).collect()
}

#[test]
fn fast_products_values_and_divisions_agree_with_plain_ones() {
    let rng = &mut SmallRng::seed_from_u64(1);
    for field in fields() {
        with_finite!(&field, |own| for lengths in [[1, 1], [9, 1], [9, 9], [30, 4], [30, 27], [401, 200]] {
            let ring = Univariate(own);
            let [f, g] = lengths.map(|len| random(rng, own, len));
            assert_eq!(ring.integer_mul(&f, &g), ring.trimmed(ring.0.part_of_product(&f, &g, 0..f.len() + g.len())));
            let x = own.random(rng);
            assert_eq!(ring.trimmed(vec![ring.value(&f, &x)]), ring.rem(f.clone(), &ring.x_plus(own.neg(&x))));
            assert_eq!(ring.divisor(&g).mul(&g[1..], &f[..g.len()]), ring.rem(ring.mul(&g[1..], &f[..g.len()]), &g));
            assert_eq!(ring.newton_division(f.clone(), &g), ring.long_division(f, &g), "{lengths:?} over {field}");
        });
    }
}

#[test]
fn a_numerator_times_a_factor_needs_no_division() {
    let rng = &mut SmallRng::seed_from_u64(4);
    for field in fields() {
        with_finite!(&field, |own| for [degree, len] in [[1, 1], [9, 2], [40, 40], [300, 299]] {
            let ring = Univariate(own);
            let [denominator, terms, factor] = [degree + 1, degree + 5, len].map(|len| random(rng, own, len));
            let expected = ring.rem(ring.mul(&ring.numerator(&denominator, &terms), &factor), &denominator);
            assert_eq!(ring.numerator_times(&denominator, &terms, &factor), expected, "{degree} over {field}");
        });
    }
}

#[test]
fn the_half_gcd_takes_the_steps_of_euclid() {
    let rng = &mut SmallRng::seed_from_u64(2);
    for field in fields() {
        with_finite!(&field, |own| for _ in 0..20 {
            let ring = Univariate(own);
            let [common, f, g] = [20, 90, 90].map(|most| rng.random_range(1..most)).map(|len| random(rng, own, len));
            let [fast, plain] = [4, usize::MAX].map(|fast| {
                let mut cofactors = [[Vec::new(), ring.one()]];
                (ring.last_remainder([&f, &g].map(|h| ring.mul(h, &common)), &mut cofactors, fast), cofactors)
            });
            assert_eq!(fast, plain);
            assert!(ring.rem(fast.0, &common).is_empty());
            if let Some(inverse) = ring.inverse(f.clone(), &g) {
                assert_eq!(ring.rem(ring.mul(&inverse, &f), &g), ring.rem(ring.one(), &g));
            }
        });
    }
}

#[test]
fn planted_roots_come_back_with_their_multiplicities() {
    let rng = &mut SmallRng::seed_from_u64(3);
    let context = &Context::default();
    for field in fields() {
        with_finite!(&field, |own| {
            let ring = Univariate(own);
            let cubics = std::iter::repeat_with(|| ring.monic(&random(rng, own, 4)));
            let cubic = { cubics }.find(|f| ring.least_factor(f, context).unwrap().is_none()).unwrap();
            let mut roots: Vec<_> = (0..6).map(|_| own.random(rng)).collect();
            roots.sort_unstable();
            roots.dedup();
            let planted: Vec<_> = [3, 4, 6, 6, 6, 6].into_iter().zip(roots).collect();
            let factors = planted.iter().flat_map(|(count, root)| vec![ring.x_plus(own.neg(root)); *count]);
            let parts = ring.squarefree_parts(&factors.fold(cubic.clone(), |f, factor| ring.mul(&f, &factor)));
            assert_eq!(parts[0], (1, cubic));
            let roots = |(count, part): (usize, Vec<_>)| {
                ring.roots(&part, context).unwrap().into_iter().map(move |root| (count, root))
            };
            assert!(parts.into_iter().flat_map(roots).eq(planted), "{field}");
        });
    }
}

#[test]
fn there_are_as_many_irreducible_polynomials_as_gauss_counted() {
    for (p, degree, count) in [(2u64, 8, 30), (3, 4, 18), (5, 3, 40)] {
        let ring = Univariate(PrimeField::of_prime(p));
        let is_irreducible = |&number: &u64| {
            let f: Vec<_> = (0..degree).map(|i| number / p.pow(i) % p).chain([1]).collect();
            let factor = ring.least_factor(&f, &Context::default()).unwrap();
            factor.inspect(|g| assert!(g.len() < f.len() && ring.rem(f.clone(), g).is_empty())).is_none()
        };
        assert_eq!((0..p.pow(degree)).filter(is_irreducible).count(), count);
    }
}

#[test]
fn conway_polynomials_are_those_of_the_tables() {
    let known: [(u64, &[u64]); 4] =
        [(7, &[4, 1]), (7, &[3, 6, 1]), (2, &[1, 1, 0, 1, 1, 0, 1]), (3, &[2, 2, 1, 0, 2, 0, 1])];
    for (p, expected) in known {
        assert_eq!(conway_polynomial(PrimeField::of_prime(p), expected.len() - 1), expected);
    }
}

#[test]
fn the_recurrence_of_the_lucas_numbers_is_found() {
    let mut recurrence = Recurrence::new(PrimeField::of_prime(101), 1);
    [2, 1, 3, 4, 7, 11].into_iter().for_each(|term| recurrence.push([term]));
    assert_eq!((recurrence.polynomial(), recurrence.spare_terms()), (&[100, 100, 1][..], Some(2)));
}

#[test]
fn a_recurrence_that_is_said_to_be_the_only_one_is_the_true_one() {
    let mut rng = SmallRng::seed_from_u64(2);
    let mut early = 0;
    for case in 0..2000 {
        let (p, count, length) = ([2, 3, 101][case % 3], 1 + case % 4, 1 + case % 11);
        let modulus = Modulus::new(p);
        let mut draw = || (0..length).map(|_| rng.random_range(0..p)).collect::<Vec<_>>();
        let rule = draw();
        let mut sequences: Vec<_> = (0..count).map(|_| draw()).collect();
        let mut recurrence = Recurrence::new(PrimeField::of_prime(p), count);
        for step in 0..2 * length {
            sequences.iter_mut().for_each(|terms| terms.push(modulus.neg(modulus.dot(&rule, &terms[step..]))));
            recurrence.push(sequences.iter().map(|terms| terms[step]));
            if recurrence.length() == length && recurrence.spare_terms().is_some() {
                assert_eq!(recurrence.polynomial()[..length], rule, "case {case}");
                early += usize::from(2 * step < 3 * length);
            }
        }
    }
    assert!(early > 1000);
}
