//! What every long computation needs beside its mathematics: cancellation, limits, progress, timers, threads and
//! checkpoint files.
//!
//! A [`Context`] carries all of these but the threads, which are in [`parallel`]. Every function that can run long
//! takes one, calls [`Context::check`] at least once every few milliseconds, and passes a [`Stop`] on to its caller.
//! This crate depends on no other crate of the engine, and does no arithmetic on polynomials.

mod cancellation;
pub mod checkpoint;
mod context;
pub mod effort;
mod limits;
pub mod memory;
pub mod parallel;
pub mod pipeline;
mod pools;
mod progress;
mod reporter;
mod scoped;
mod stop;
mod timers;
pub mod tuning;

pub use crate::cancellation::Cancellation;
pub use crate::context::Context;
pub use crate::progress::{MatrixSize, Progress, Shortcut};
pub use crate::reporter::Reporter;
pub use crate::stop::Stop;
pub use crate::timers::{Phase, Timers};
