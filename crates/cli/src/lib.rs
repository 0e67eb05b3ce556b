//! The `escalier` command: a thin front on the library.
//!
//! This library serves the program and the Python package. It is no public interface, and may change in any release.
#![doc(hidden)]

mod arguments;
pub mod choices;
mod commands;
mod common;
mod ending;
mod failure;
mod guard;
mod heap;
mod input;
mod output;
mod papers;
mod picture;
mod progress;
mod ranks;
mod report;
mod session;
mod stats;
mod units;
mod views;

use std::ffi::OsString;

use clap::Parser;

use crate::arguments::Arguments;
pub use crate::heap::Heap;
pub use crate::output::Output;

/// Runs the command, and returns its exit status. `launcher` starts it again, unless the current program does.
pub fn main(arguments: Vec<OsString>, launcher: Option<Vec<String>>) -> u8 {
    heap::keep_freed_memory();
    match session::run(Arguments::parse_from(arguments), launcher) {
        Err(failure) if !failure.is_closed_pipe() => {
            failure.print();
            failure.status()
        }
        outcome => matches!(outcome, Ok(false)).into(),
    }
}
