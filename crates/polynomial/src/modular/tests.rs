//! Tests of the fast methods against the plain ones.

use rand::prelude::*;

use super::*;

const PRIMES: [u64; 4] = [2, 32003, (1 << 50) - 27, u64::MAX - 58];

/// A polynomial of this length, with many coefficients of 0 and of the largest residue.
fn random(rng: &mut SmallRng, p: u64, len: usize) -> Vec<u64> {
    let coefficient = |_| [0, p - 1, rng.random_range(0..p)][rng.random_range(0..3)];
    (1..len).map(coefficient).chain([p - 1]).collect()
}

#[test]
fn long_products_and_values_agree_with_schoolbook_ones() {
    let mut rng = SmallRng::seed_from_u64(1);
    for p in PRIMES {
        let ring = Univariate(Modulus::new(p));
        let [f, g] = [FAST_PRODUCT, 3 * FAST_PRODUCT + 1].map(|len| random(&mut rng, p, len));
        assert_eq!(ring.mul(&f, &g), ring.schoolbook_mul(&f, &g));
        let x = rng.random_range(0..p);
        assert_eq!(ring.value(&g, x), ring.rem(g, &[ring.0.neg(x), 1]).pop().unwrap_or(0));
    }
}

#[test]
fn division_by_newton_agrees_with_long_division() {
    let mut rng = SmallRng::seed_from_u64(2);
    for p in PRIMES {
        let ring = Univariate(Modulus::new(p));
        for lengths in [[1, 1], [9, 1], [9, 9], [30, 4], [30, 27], [1301, 600]] {
            let [f, g] = lengths.map(|len| random(&mut rng, p, len));
            assert_eq!(ring.newton_division(f.clone(), &g), ring.long_division(f, &g), "{lengths:?} modulo {p}");
        }
    }
}

#[test]
fn the_recurrence_of_the_lucas_numbers_is_found() {
    let mut recurrence = Recurrence::new(Modulus::new(101), 1);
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
        let mut recurrence = Recurrence::new(modulus, count);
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
