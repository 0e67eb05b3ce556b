//! The arithmetic of polynomials: sums, products, division, evaluation, gcds, factors and interpolation. Every other crate gets them here.
//!
//! | polynomials | type | operations |
//! |---|---|---|
//! | sparse, in several variables, over any field | [`Polynomial`] | [`PolynomialRing`] |
//! | dense, in one variable, over a finite field | [`Dense`] | [`Univariate`] |
//! | dense, in one variable, over the integers | `Vec<Integer>` | [`integer`] |
//!
//! Only the results of [`interpolation`] depend on chance: gcds and factors are found with it, and then verified by exact
//! division. Nothing here computes a Gröbner basis. The fast products and the fast division are tested against plain ones.

mod division;
mod evaluation;
mod factorization;
pub mod integer;
pub mod interpolation;
mod minors;
mod modular;
mod packing;
mod product;
mod resultant;
mod ring;
mod symbolic;
mod terms;

pub use escalier_algebra::Polynomial;

pub use crate::division::Division;
pub use crate::evaluation::{monomial_value, values, values_at};
pub use crate::factorization::Factorization;
pub use crate::modular::{Dense, Divisor, Embedding, Nodes, Recurrence, Univariate, conway_polynomial};
pub use crate::ring::{PolynomialOver, PolynomialRing};
pub use crate::symbolic::{in_lowest_terms, symbolic_field};
pub use crate::terms::sorted;
