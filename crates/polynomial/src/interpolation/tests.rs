//! Known rational functions must be found again from their values.

use escalier_algebra::{Arithmetic, Finite, Monoid, Polynomial, PrimeField};
use escalier_runtime::Context;
use rand::prelude::*;

use super::{RationalInterpolation, if_lucky, monomial_values};
use crate::PolynomialRing;

#[test]
fn sparse_and_dense_functions_are_found_again() {
    let field = PrimeField::of_prime((1 << 31) - 1);
    for (seed, (variables, terms, degree)) in
        (0..20).zip([(1, 6, 30), (2, 30, 4), (3, 3, 40), (6, 5, 3), (4, 1, 5)].into_iter().cycle())
    {
        let (ring, rng) = (PolynomialRing::new(field, Monoid::lex(variables)), &mut SmallRng::seed_from_u64(seed));
        let mut term =
            |_| ((0..variables).map(|_| rng.random_range(0..=degree)).collect::<Vec<_>>(), field.random(rng));
        let [a, b, c, d] = [(); 4].map(|()| ring.sum((0..terms).map(&mut term).collect::<Vec<_>>()));
        let product = |f: &Polynomial<u64>, g: &Polynomial<u64>| ring.mul(f, g).unwrap();
        let functions =
            [[a.clone(), c.clone()], [b.clone(), product(&product(&c, &c), &d)], [a, ring.constant(1)], [b, d]];
        let at = |point: &Vec<u64>| {
            let value = |f: &Polynomial<u64>| field.dot(&f.coefficients, &monomial_values(field, &f.monomials, point));
            functions
                .iter()
                .map(|[f, g]| Some(value(g)).filter(|&g| g != 0).map(|g| field.mul(&value(f), &field.inv(&g))))
                .collect()
        };
        let (sampler, context) = (&mut |points: &[Vec<u64>]| Ok(points.iter().map(at).collect()), &Context::default());
        let rng = SmallRng::from_rng(rng);
        let found =
            if_lucky(RationalInterpolation { field, variables, sampler, cost: 5000.0, rng, context }.functions());
        let found = found.unwrap().unwrap_or_else(|| panic!("seed {seed}"));
        let (factors, numerators) = found.polynomials.split_at(found.factors());
        for (([f, g], numerator), index) in functions.iter().zip(numerators).zip(found.denominator_indices()) {
            let powers = factors
                .iter()
                .zip(&found.denominators()[index])
                .map(|(factor, &e)| ring.pow(factor, e, context).unwrap());
            assert_eq!(
                powers.fold(f.clone(), |all, power| product(&all, &power)),
                product(numerator, g),
                "seed {seed}"
            );
        }
    }
}
