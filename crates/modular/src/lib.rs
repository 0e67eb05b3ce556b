//! Arithmetic modulo one word, with no division instruction.

mod modulus;
mod remainders;

pub use modulus::{Modulus, inverse_of_odd};
pub use remainders::Remainders;
