//! Lifts any computation modulo primes to Q: a vote, Chinese remaindering, rational reconstruction and a check.

mod coefficients;
mod crt;
mod gathering;
mod lift;
mod limbs;
mod lowest_terms;
mod primes;
mod problem;
mod reconstruction;

pub use lift::{QUICK_BITS, SURE_BITS, lift};
pub use primes::Primes;
pub use problem::{Batch, Crew, Lesson, Problem, Replay};
