//! Linear algebra in the quotient by an ideal with finitely many solutions, over a finite field, and the change of order of
//! Faugère, Gianni, Lazard and Mora ("Efficient computation of zero-dimensional Gröbner bases by change of ordering",
//! 1993).
//!
//! An element of a [`Quotient`] is a vector with a coordinate for each standard monomial, the first of which is 1. The
//! basis that defines it must be reduced.
//!
//! A change of order first tries the fast method for shape position (`shape.rs`, `krylov.rs`), and falls back on the
//! general algorithm (`general.rs`). Random choices only decide which of the two is used, never the result.

mod backend;
mod forms;
mod general;
mod krylov;
mod multiplication;
mod powers;
mod quotient;
mod shape;
mod standard;

use escalier_algebra::{Finite, Monoid, System};
use escalier_runtime::Stop;

pub use backend::Backend;
pub use krylov::Krylov;
pub use quotient::Quotient;
pub use shape::Shape;
pub use standard::StandardMonomials;

impl<F: Finite> Quotient<'_, F> {
    /// The reduced basis, in the order of `target`, of the ideal with the variables `without` eliminated.
    pub fn basis_in(&self, target: &Monoid, without: &[usize]) -> Result<System, Stop> {
        if let Some(shape) = Shape::expected(self, target, without)
            && let Some(krylov) = Krylov::new(self, shape.last, &shape.others)?
        {
            return shape.basis(&krylov);
        }
        let kept: Vec<_> = (0..target.variables()).filter(|slot| !without.contains(slot)).collect();
        general::basis(self, target, &kept)
    }
}
