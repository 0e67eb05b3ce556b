//! Failures, and the exit status of each.

use std::io;

use escalier::ErrorKind;

const BAD_INPUT: u8 = 2;
const LIMIT: u8 = 3;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    Library(#[from] escalier::Error),
    #[cfg(unix)]
    #[error(transparent)]
    Bench(#[from] escalier_bench::Error),
    #[error("{0}")]
    Usage(String),
    #[error("cannot write {name}: {error}")]
    Output { name: String, error: io::Error },
}

impl Failure {
    pub fn status(&self) -> u8 {
        match self {
            Self::Library(error) if error.kind() == ErrorKind::Limit => LIMIT,
            #[cfg(unix)]
            Self::Bench(escalier_bench::Error::System(error)) if error.kind() == ErrorKind::Limit => LIMIT,
            #[cfg(unix)]
            Self::Bench(escalier_bench::Error::Interrupted) => crate::interrupt::STATUS,
            _ => BAD_INPUT,
        }
    }

    /// Whether the reader of the output has left, as `head` does. That is no fault.
    pub fn is_closed_pipe(&self) -> bool {
        matches!(self, Self::Output { error, .. } if error.kind() == io::ErrorKind::BrokenPipe)
    }
}
