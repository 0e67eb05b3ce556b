//! The `escalier` command: a thin front on the library.

mod arguments;
mod commands;
mod ending;
mod failure;
mod guard;
mod heap;
mod input;
mod output;
mod picture;
mod progress;
mod ranks;
mod report;
mod session;
mod stats;
mod units;
mod views;

use std::process::ExitCode;

use clap::Parser;

use crate::arguments::Arguments;

#[global_allocator]
static HEAP: heap::Heap = heap::Heap;

fn main() -> ExitCode {
    heap::keep_freed_memory();
    match session::run(Arguments::parse()) {
        Err(failure) if !failure.is_closed_pipe() => {
            failure.print();
            ExitCode::from(failure.status())
        }
        Ok(false) => ExitCode::FAILURE,
        _ => ExitCode::SUCCESS,
    }
}
