//! The `escalier` command: a thin front on the library.

mod arguments;
mod commands;
mod failure;
mod heap;
mod input;
mod interrupt;
mod output;
mod picture;
mod report;
mod views;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

use crate::arguments::Arguments;

fn main() -> ExitCode {
    heap::keep_freed_memory();
    interrupt::install();
    match commands::run(Arguments::parse()) {
        Err(failure) if !failure.is_closed_pipe() => {
            // There is nowhere left to report a failure to write this.
            let _ = writeln!(io::stderr(), "error: {failure}");
            ExitCode::from(failure.status())
        }
        Ok(false) => ExitCode::FAILURE,
        _ => ExitCode::SUCCESS,
    }
}
