//! The command, run as a user runs it.

#[cfg(target_os = "linux")]
mod bench;
mod command;
#[cfg(target_os = "linux")]
mod job;
#[cfg(target_os = "linux")]
mod limits;
#[cfg(all(target_os = "linux", feature = "mpi"))]
mod mpi;
mod peers;
#[cfg(target_os = "linux")]
mod resuming;

const BINARY: &str = env!("CARGO_BIN_EXE_escalier");
