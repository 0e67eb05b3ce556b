//! Arithmetic modulo one word, with no division instruction.

mod factors;
mod images;
mod modulus;
mod remainders;
mod univariate;

pub use images::Images;
pub use modulus::{Modulus, inverse_of_odd};
pub use remainders::Remainders;
pub use univariate::Univariate;

/// The sum of the products of two lists of words, which must fit. Two sums keep the multiplier busy.
#[inline(always)]
pub fn dot(a: &[u64], b: &[u64]) -> u128 {
    let len = a.len().min(b.len());
    let ((a_fours, a_rest), (b_fours, b_rest)) = (a[..len].as_chunks::<4>(), b[..len].as_chunks::<4>());
    let product = |a: u64, b: u64| u128::from(a) * u128::from(b);
    let (mut even, mut odd) = (0, 0);
    for (a, b) in a_fours.iter().zip(b_fours) {
        even += product(a[0], b[0]) + product(a[2], b[2]);
        odd += product(a[1], b[1]) + product(a[3], b[3]);
    }
    a_rest.iter().zip(b_rest).fold(even + odd, |sum, (&a, &b)| sum + product(a, b))
}
