//! Computes a result over Q from its *images*, the results of the same computation modulo primes.
//!
//! A [`Problem`] is first run in full at one prime. This *learned run* fixes which terms the result has, and is then
//! *replayed* more cheaply at other primes. The coefficients are *lifted* to Q by Chinese remaindering and rational
//! reconstruction, and the result is checked at a fresh prime. That check is probabilistic, and not a proof.
//!
//! A prime is *unlucky* if the result modulo it is not the image of the result over Q. A prime at which the replay does
//! not follow the learned run is dropped. If such primes are a clear majority, the first prime is taken to be the
//! unlucky one, and the lift starts again.
//!
//! For the modular method see Arnold, "Modular algorithms for computing Gröbner bases" (2003), and for learning and
//! replaying see Traverso, "Gröbner trace algorithms" (1988).

pub mod cluster;
mod coefficients;
mod common_denominator;
mod crt;
mod lane_products;
mod lattice;
mod lift;
mod limbs;
mod lists;
mod long_matrix;
mod lowest_terms;
mod packed;
mod partial;
mod prime_powers;
mod primes;
mod problem;
mod reconstruction;
mod relearning;
mod task;

pub use lift::{QUICK_BITS, SURE_BITS, lift};
pub use lists::Lists;
pub use primes::Primes;
pub use problem::{ImageBatch, LearnedRun, Problem, Replay, Workers};
pub use task::{LiftTask, Lifted};
