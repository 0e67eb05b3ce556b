//! What can go wrong.

use std::fmt;

use escalier_algebra::OrderError;
use escalier_formats::ReadError;
use escalier_runtime::Stop;

/// A result whose error is this crate's.
pub type Result<T> = std::result::Result<T, Error>;

/// A failure. Its text names the cause and the cure, and for bad input shows the place. A cure names the
/// arguments of the library, or with `{:#}` the flags of the command.
///
/// ```
/// use escalier::{ErrorKind, Field, Ring};
///
/// let error = Ring::new(["x", "y"], Field::Rationals)?.parse("x*w - 1").unwrap_err();
/// assert_eq!((error.kind(), error.position()), (ErrorKind::Input, Some((1, 3))));
/// assert!(error.to_string().starts_with("`w` is not a declared variable"));
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    /// Its cures name the flags of the command.
    message: String,
    position: Option<(usize, usize)>,
}

/// The sorts of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A text or an argument is not valid.
    Input,
    /// A file or a folder could not be used.
    Io,
    /// The input or the computation passed a fixed limit, which the message names.
    Limit,
    /// [`Options::deadline`](crate::Options::deadline) has passed.
    Timeout,
    /// [`Options::max_memory`](crate::Options::max_memory) was reached, or the system's limit.
    Memory,
    /// [`Monitor::cancel`](crate::Monitor::cancel) was called.
    Cancelled,
}

impl Error {
    /// The sort of failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// For a fault in a text, its line and column, both from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.position
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), position: None }
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    // These two are not `From`, which would make the inner crates' types a part of the API.
    pub(crate) fn reading(error: ReadError) -> Self {
        let kind = if error.is_limit() { ErrorKind::Limit } else { ErrorKind::Input };
        Self { kind, message: error.to_string(), position: error.position() }
    }

    pub(crate) fn stopped(stop: Stop) -> Self {
        let kind = match stop {
            Stop::Cancelled => ErrorKind::Cancelled,
            Stop::Time => ErrorKind::Timeout,
            Stop::Memory(_) => ErrorKind::Memory,
            Stop::Exponent | Stop::MatrixSize | Stop::OverBudget | Stop::Limit(_) | Stop::GaveUp(_) => ErrorKind::Limit,
            Stop::Unreadable(_) => ErrorKind::Io,
        };
        Self::new(kind, stop.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for line in self.message.split_inclusive('\n') {
            let is_cure = !f.alternate() && line.trim_start().starts_with("= ");
            if is_cure { f.write_str(&with_arguments(line)) } else { f.write_str(line) }?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}

/// The flags that a cure may name, and the argument of the libraries for each.
const ARGUMENTS: [(&str, &str); 9] = [
    ("clear-denominators", "clear_denominators"),
    ("field", "field"),
    ("from", "format"),
    ("max-cones", "max_cones"),
    ("module-order", "module_order"),
    ("order", "order"),
    ("parameters", "parameters"),
    ("pick", "pick"),
    ("vars", "variables"),
];

/// A cure with `variables=x,y` in place of `--vars x,y`, and so on. In a cure, only a value follows a flag and a space.
fn with_arguments(cure: &str) -> String {
    let mut pieces = cure.split(" --");
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| {
        let Some((name, rest)) = ARGUMENTS.iter().find_map(|(flag, name)| Some((name, piece.strip_prefix(flag)?)))
        else {
            return text + " --" + piece;
        };
        match rest.strip_prefix(' ') {
            Some(value) => format!("{text} {name}={value}"),
            None => format!("{text} `{name}`{rest}"),
        }
    })
}

impl From<OrderError> for Error {
    fn from(error: OrderError) -> Self {
        Self::input(error.to_string())
    }
}
