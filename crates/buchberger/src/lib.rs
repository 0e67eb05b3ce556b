//! The reference: division and Buchberger's algorithm as in the textbook, over any field.
//!
//! It is meant to be checked by eye, and shares no code with F4, so that each can catch the faults of the other.

mod completion;
mod division;
#[cfg(test)]
mod tests;

use escalier_algebra::{Field, Polynomial, Strategy, System, with_field};
use escalier_watch::{Stop, Watch};

pub use completion::reduced_basis;
pub use division::{Division, divide, remainder};

type Element<F> = Polynomial<<F as Field>::Element>;

/// [`reduced_basis`] for a packed system.
pub fn groebner_basis(
    system: &System,
    strategy: Strategy,
    max_degree: Option<u64>,
    watch: &Watch,
) -> Result<System, Stop> {
    with_field!(system.characteristic, |field| {
        let ring = system.ring(field);
        let basis = reduced_basis(&ring, &system.polynomials(&ring), strategy, max_degree, watch)?;
        Ok(System::new(&ring, &basis))
    })
}
