//! Tests every kernel on every instruction set against the arithmetic of its field.

use bytemuck::Zeroable;
use escalier_algebra::{Integer, Natural, PrimeField};
use rand::prelude::*;

use super::*;
use crate::kernel::WordKernel;

const COLUMNS: usize = 7;

/// Subtracts rows whose factors and coefficients come from `draw`, and takes dot products of them.
struct Check<'a> {
    field: GaloisField,
    count: usize,
    draw: &'a mut dyn FnMut(bool) -> Words,
}

impl Task for Check<'_> {
    type Output = ();

    fn run<A: LaneArithmetic<Residue: Element>>(self, kernel: WordKernel<A>) {
        let Self { field, count, draw } = self;
        let modulus = &kernel.modulus();
        let import = |elements: &[Words]| A::Residue::import(field.flatten(elements).into(), modulus);
        let lanes = |elements: &[Words]| *bytemuck::from_bytes::<A::Lanes>(bytemuck::cast_slice(&import(elements)));
        let mut list = |is_factor, len| (0..len).map(|_| draw(is_factor)).collect::<Vec<_>>();
        let start = list(true, A::LANES);
        let factors: Vec<_> = (0..count).map(|_| list(true, A::LANES)).collect();
        let coefficients: Vec<_> = (0..count).map(|_| list(false, 2 * COLUMNS)).collect();
        let expected = |start: &[Words], index: usize| {
            let column: Vec<_> = coefficients.iter().map(|row| row[index].clone()).collect();
            let dot = |lane: usize| field.dot(&factors.iter().map(|x| x[lane].clone()).collect::<Vec<_>>(), &column);
            (0..A::LANES).map(|lane| field.add(&start[lane], &field.neg(&dot(lane)))).collect::<Vec<_>>()
        };
        let check = |sum: &mut A::Sum, expected: Vec<Words>| {
            let found = kernel.take(sum).unwrap_or(Zeroable::zeroed());
            assert!(found.as_ref().iter().zip(&expected).all(|(a, b)| a.is_zero() == field.is_zero(b)));
            let found = field.unflatten(Element::export(found.as_ref().into(), modulus));
            assert_eq!(found, expected, "{count} rows over {field}, {}", kernel.set.name());
        };

        let stored: Vec<_> = coefficients.iter().map(|row| import(row)).collect();
        let rows: Vec<_> = factors.iter().zip(&stored).map(|(x, row)| kernel.scaled(&lanes(x), row)).collect();
        let columns: Vec<u32> = (0..COLUMNS as u32).rev().collect();
        let mut sums = vec![kernel.widen(&lanes(&start)); COLUMNS];
        kernel.subtract_strided(&mut sums, &columns, &rows, 1, 2);
        kernel.subtract_strided(&mut sums, &columns, &rows, 1, 2);
        for (i, &column) in columns.iter().enumerate() {
            check(&mut sums[column as usize], expected(&expected(&start, 1 + 2 * i), 1 + 2 * i));
        }
        let (factors, firsts): (Vec<_>, Vec<_>) = rows.iter().map(|row| (row.factor, row.coefficients[0])).unzip();
        let mut dots = vec![Zeroable::zeroed(); 5];
        kernel.dots(&factors, &(0..count as u32).collect::<Vec<_>>(), &[&firsts[..]; 5], 0, &mut dots);
        let (sum, others) = dots.split_at_mut(1);
        kernel.move_sums(sum, &mut others[..1]);
        let once = expected(&vec![field.zero(); A::LANES], 0);
        check(&mut dots[0], expected(&once, 0));
        check(&mut dots[4], once.clone());
        let pairs: Vec<_> = factors.iter().map(|&factor| [Zeroable::zeroed(), factor]).collect();
        let [[none, some]] = kernel.dense_dots(&pairs, [&firsts]);
        check(&mut kernel.widen(&none), vec![field.zero(); A::LANES]);
        check(&mut kernel.widen(&some), once);
    }
}

fn check_field(field: GaloisField) {
    let rng = &mut SmallRng::seed_from_u64(1);
    let p = Integer::from(field.characteristic());
    let one = Integer::from(1);
    let extremes = [one.clone(), &p >> 1u32, (&p + &one) >> 1u32, p - one];
    let extremes = extremes.map(|c| field.of_coordinates(&vec![c; field.degree()]));
    for set in InstructionSet::available() {
        for count in [1, 5] {
            with_arithmetic(field, set, Check { field, count, draw: &mut |_| field.random(rng) });
        }
        for (x, c) in [(1, 1), (1, 2), (3, 3), (0, 3)] {
            let draw = &mut |is_factor| extremes[if is_factor { x } else { c }].clone();
            with_arithmetic(field, set, Check { field, count: if field.width() > 20 { 2 } else { 67 }, draw });
        }
    }
}

/// The ring of a polynomial. The kernels never divide, so it need not be irreducible.
fn extension(p: u64, degree: usize) -> GaloisField {
    let mut rng = SmallRng::seed_from_u64(p);
    GaloisField::extension(
        PrimeField::of_prime(p),
        "a",
        (0..degree).map(|_| rng.random_range(0..p)).chain([1]).collect(),
    )
}

#[test]
fn long_primes_of_each_width() {
    let one = || Natural::from(1u32);
    for (bits, below) in
        [(65u32, 49u32), (127, 1), (128, 159), (255, 19), (256, 189), (384, 317), (521, 1), (1024, 105)]
    {
        check_field(GaloisField::long_prime(&((one() << bits) - Natural::from(below))).unwrap());
    }
    check_field(GaloisField::long_prime(&((one() << 64u32) + Natural::from(13u32))).unwrap());
}

#[test]
fn odd_extensions_of_each_width() {
    let big = u64::MAX - 58;
    for (p, degree) in
        [(3, 2), (3, 5), (7, 4), (7, 5), ((1 << 31) - 1, 2), ((1 << 31) + 11, 3), (big, 2), (big, 32), (big, 33)]
    {
        check_field(extension(p, degree));
    }
}

#[test]
fn binary_fields_of_each_width() {
    [2, 7, 8, 9, 63, 64, 65, 128, 129, 512].into_iter().for_each(|degree| check_field(extension(2, degree)));
}
