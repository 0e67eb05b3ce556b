//! Radicals, minimal primes, primary decompositions, and points on the components of a real variety.
//!
//! Every ideal here is a reduced basis under grevlex, over Q or a finite field. No decision is left to chance, beyond what
//! the engine leaves to it: random choices only decide how soon an ideal is split, or shown to be prime.
//!
//! | file | what it has |
//! |---|---|
//! | `minimal.rs` | the search through the branches of an ideal, by descending dimension |
//! | `branch.rs`, `monomials.rs` | the cheap ways to split a branch: by factors, and by variables that are zero divisors |
//! | `zero_divisors.rs` | tests for those, and saturations |
//! | `extension.rs` | an ideal over the rational functions in its free variables, where it has finitely many solutions |
//! | `primality.rs`, `adjoined.rs` | minimal polynomials there, which split the ideal or show that it is prime |
//! | `points.rs` | all components of finitely many points at once |
//! | `radical.rs`, `primary.rs`, `critical.rs` | what is built on the minimal primes |

mod adjoined;
mod branch;
mod critical;
mod extension;
mod ideals;
mod minimal;
mod monomials;
mod points;
mod primality;
mod primary;
mod radical;
mod zero_divisors;

pub use crate::critical::sample_ideals;
pub use crate::ideals::{dimension_and_degree, is_subset};
pub use crate::minimal::minimal_primes;
pub use crate::primary::primary_decomposition;
pub use crate::radical::radical;
