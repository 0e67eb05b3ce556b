//! The program `escalier`.

use std::process::ExitCode;

#[global_allocator]
static HEAP: escalier_cli::Heap = escalier_cli::Heap;

fn main() -> ExitCode {
    escalier_cli::main(std::env::args_os().collect(), None).into()
}
