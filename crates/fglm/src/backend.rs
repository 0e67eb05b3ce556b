//! What this crate needs of the engine above it.

use escalier_algebra::{Field, System};
use escalier_linalg::{Operator, Span, SparseMatrix};
use escalier_runtime::{Context, Stop};

/// Supplies Gröbner bases, normal forms and linear algebra over finite fields, so that this crate need not depend on F4.
pub trait Backend {
    /// The limits, cancellation and progress reporting of the computation.
    fn context(&self) -> &Context;

    /// The seed for random choices.
    fn seed(&self) -> u64;

    /// The reduced basis of a system. It is an intermediate result, so it is neither reported nor saved.
    fn inner_basis(&self, system: &System) -> Result<System, Stop>;

    /// The normal forms of `targets` modulo a basis. They are neither reported nor saved either.
    fn inner_normal_forms(&self, basis: &System, targets: &System) -> Result<System, Stop>;

    /// An empty span of vectors of this length.
    fn span(&self, field: &Field, length: usize) -> Box<dyn Span>;

    /// A matrix, stored densely.
    fn operator(&self, field: &Field, matrix: SparseMatrix) -> Result<Box<dyn Operator>, Stop>;
}
