//! Tests every arithmetic on every instruction set against plain modular arithmetic.

use escalier_algebra::Modulus;
use rand::prelude::*;

use super::*;
use crate::residue::{Componentwise, Scalar};
use bytemuck::Zeroable;

const COLUMNS: usize = 23;

/// Subtracts `count` rows whose factors and coefficients come from `draw`, and takes a dot product of them.
fn check<A: LaneArithmetic<Residue: Componentwise>>(
    kernel: WordKernel<A>,
    count: usize,
    mut draw: impl FnMut(bool, u64) -> u64,
) {
    let modulus = &kernel.modulus();
    let mut residue = |is_factor| A::Residue::ZERO.map(modulus, |modulus, _| draw(is_factor, modulus.p()));
    let mut lanes = || {
        let mut lanes = A::Lanes::zeroed();
        lanes.as_mut().fill_with(|| residue(true));
        lanes
    };
    let start = lanes();
    let factors = (0..count).map(|_| lanes()).collect::<Vec<_>>();
    let coefficients: Vec<Vec<_>> = (0..count).map(|_| (0..2 * COLUMNS).map(|_| residue(false)).collect()).collect();
    let expected = |start: A::Lanes, index: usize| {
        let mut sum = start;
        for (x, row) in factors.iter().zip(&coefficients) {
            for (sum, x) in sum.as_mut().iter_mut().zip(x.as_ref()) {
                let product = x
                    .combine(row[index], modulus, |m, x, c| (u128::from(x) * u128::from(c) % u128::from(m.p())) as u64);
                *sum = sum.combine(product, modulus, |m, a, b| if a < b { a + (m.p() - b) } else { a - b });
            }
        }
        sum
    };
    let agrees = |sum: &mut A::Sum, expected| kernel.take(sum).unwrap_or(Zeroable::zeroed()) == expected;

    let rows: Vec<_> = factors.iter().zip(&coefficients).map(|(x, row)| kernel.scaled(x, row)).collect();
    let columns: Vec<u32> = (0..COLUMNS as u32).rev().collect();
    let mut sums = vec![kernel.widen(&start); COLUMNS];
    // The second call starts from folded sums.
    kernel.subtract_strided(&mut sums, &columns, &rows, 1, 2);
    kernel.subtract_strided(&mut sums, &columns, &rows, 1, 2);
    for (i, &column) in columns.iter().enumerate().step_by(1 + count / 400) {
        let twice = expected(expected(start, 1 + 2 * i), 1 + 2 * i);
        assert!(agrees(&mut sums[column as usize], twice), "{count} rows, {}", kernel.set.name());
    }
    let (factors, firsts): (Vec<_>, Vec<_>) = rows.iter().map(|row| (row.factor, row.coefficients[0])).unzip();
    let mut dots = [Zeroable::zeroed(); 3];
    kernel.dots(&factors, &(0..count as u32).collect::<Vec<_>>(), &[&firsts[..]; 3], 0, &mut dots);
    let once = expected(Zeroable::zeroed(), 0);
    let (sum, others) = dots.split_at_mut(1);
    kernel.move_sums(sum, &mut others[..1]);
    for (dot, expected) in dots.iter_mut().zip([expected(once, 0), Zeroable::zeroed(), once]) {
        assert!(agrees(dot, expected), "{count} terms, {}", kernel.set.name());
    }
}

fn check_modulus<A: LaneArithmetic<Residue: Componentwise>>(modulus: ModulusOf<WordKernel<A>>) {
    let mut rng = SmallRng::seed_from_u64(2);
    for set in InstructionSet::available() {
        let kernel = WordKernel::<A>::new(modulus, set);
        for count in [1, 2, 19] {
            check(kernel, count, |_, p| rng.random_range(0..p));
        }
        // This adds the largest products of either sign, one more of them than fit between two folds.
        for (x, c) in [(1, 1), (1, 2), (0, 3), (0, 1), (0, 2)] {
            let extreme = |is_factor, p: u64| [1, p / 2, p - p / 2, p - 1][if is_factor { x } else { c }];
            check(kernel, kernel.arithmetic.capacity().min(4100) + 1, extreme);
            // So many rows are subtracted two at a time, by an arithmetic that can do so.
            check(kernel, 19, extreme);
        }
    }
}

fn check_primes<A: LaneArithmetic<Residue: Scalar>>(primes: &[u64]) {
    primes.iter().for_each(|&p| check_modulus::<A>(Modulus::new(p)));
}

#[test]
fn a_prime_in_each_lane() {
    for primes in [[3, 251, 65537, 1_073_741_827], [1_717_986_953, (1 << 31) - 1, 5, 32003]] {
        check_modulus::<Primes31<8, 4>>(primes.map(Modulus::new));
        check_modulus::<Primes31<2, 1>>(primes.map(Modulus::new));
    }
    let moduli = [3, (1 << 31) + 11, (1 << 50) - 27, (1 << 49) + 69].map(Modulus::new);
    check_modulus::<Packed50<8, 4>>(moduli);
    check_modulus::<Packed50<2, 1>>(moduli);
}

#[test]
fn primes_below_2_to_the_8() {
    check_primes::<Bits8>(&[2, 3, 31, 127, 181, 251]);
    check_primes::<Single<i8>>(&[2, 251]);
    check_primes::<Few<i8, 4>>(&[2, 251]);
}

#[test]
fn primes_below_2_to_the_16() {
    check_primes::<Bits16>(&[131, 257, 32003, 43691, 52433, 65521]);
    check_primes::<Single<i16>>(&[65521]);
    check_primes::<Few<i16, 4>>(&[65521]);
}

#[test]
fn primes_below_2_to_the_31() {
    check_primes::<Bits31>(&[65537, 1_073_741_827, 1_717_986_953, (1 << 31) - 1]);
    check_primes::<Single<i32>>(&[(1 << 31) - 1]);
    check_primes::<Few<i32, 2>>(&[65537, (1 << 31) - 1]);
}

#[test]
fn primes_below_2_to_the_50() {
    check_primes::<Bits50>(&[(1 << 31) + 11, (1 << 50) - 27]);
    check_primes::<Float50>(&[(1 << 31) + 11, (1 << 43) - 57, (1 << 49) - 81, (1 << 49) + 69, (1 << 50) - 27]);
}

#[test]
fn primes_below_2_to_the_64() {
    check_primes::<Bits64>(&[(1 << 31) + 11, (1 << 63) - 25, (1 << 63) + 29, u64::MAX - 58]);
    check_primes::<Single<u64>>(&[(1 << 31) + 11, u64::MAX - 58]);
}
