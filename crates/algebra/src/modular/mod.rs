//! Arithmetic modulo one word, with no division instruction.

mod images;
mod lists;
mod modulus;
mod multiplier;
mod remainders;
mod vectors;

pub use images::Images;
pub use modulus::{Modulus, inverse_of_odd};
pub use multiplier::Multiplier;
pub use remainders::Remainders;

/// The dot product of two lists of words, which must fit in 128 bits. It keeps two independent sums, so that the
/// processor can overlap their additions.
#[inline(always)]
pub fn dot(a: &[u64], b: &[u64]) -> u128 {
    let len = a.len().min(b.len());
    let (a_fours, a_rest) = a[..len].as_chunks::<4>();
    let (b_fours, b_rest) = b[..len].as_chunks::<4>();
    let product = |a: u64, b: u64| u128::from(a) * u128::from(b);
    let mut even = 0;
    let mut odd = 0;
    for (a, b) in a_fours.iter().zip(b_fours) {
        even += product(a[0], b[0]) + product(a[2], b[2]);
        odd += product(a[1], b[1]) + product(a[3], b[3]);
    }
    a_rest.iter().zip(b_rest).fold(even + odd, |sum, (&a, &b)| sum + product(a, b))
}
