//! Gaussian elimination over finite fields, for the matrices of F4 and of FGLM. This crate sees rows and columns only, and knows
//! nothing of monomials or polynomials.
//!
//! A [`Matrix`] says where the entries are, and a [`Store`] holds their values, so all multiples of a polynomial share
//! one copy of its coefficients. A larger column number comes first in the elimination: a row's *lead* is its leading
//! column, and its *tail* is the rest of the row. A *reducer* is a row whose lead is a pivot known in advance, and a
//! column without a reducer is *free*.
//!
//! Several rows are reduced at once, each in one *lane*, that is, at one position of the SIMD vectors. The elimination
//! has two phases. The sparse one (`sweep`) subtracts reducers until only free columns remain. The dense one (`dense`)
//! brings these remainders to echelon form. The split into known pivots and the rest follows Faugère and Lachartre,
//! "Parallel Gaussian elimination for Gröbner bases computations in finite fields" (2010).
//!
//! A [`Trace`] records the eliminations at one prime, to repeat them at others. [`Span`] and [`Operator`] are the dense
//! linear algebra of FGLM.

mod accumulator;
mod blocks;
mod bundle_pool;
mod certificate;
mod dense;
mod echelon;
mod fingerprints;
mod forms;
mod heights;
mod kernel;
mod lazy_sweep;
mod marked_columns;
mod matrix;
mod operator;
mod overlap;
mod panel;
mod products;
mod reduced;
mod remainders;
mod replay;
mod residue;
mod row;
mod schedule;
mod selection;
mod span;
mod stages;
mod store;
mod sweep;
mod sweeps;
mod team;
mod trace;
mod tuning;
mod view;

pub use crate::heights::{FACTORS, Height};
pub use blocks::Block;
pub use echelon::EchelonOptions;
pub use lazy_sweep::{LazySweep, Parts};
pub use matrix::{Matrix, Row, Tail};
pub use operator::{Operator, SparseMatrix, new_operator};
pub use replay::{Inputs, Replayed};
pub use residue::PRIMES;
pub use row::SparseRow;
pub use span::{Span, new_span};
pub use store::{Store, new_store};
pub use trace::{Recorder, Residues, Trace};
