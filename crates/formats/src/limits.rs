//! The limits on input. Each is far above what people bring, and keeps a mistake from taking the machine.

/// The bytes of a file.
pub const MAX_BYTES: u64 = 4 << 30;

/// The variables of a ring.
pub const MAX_VARIABLES: usize = 1 << 16;

/// Parentheses inside parentheses. The parser recurses, and must fit in the 2 MiB stack of a spawned thread.
pub const MAX_NESTING: usize = 1000;

/// The products of two terms that expanding a text may take, beyond one for each of its bytes. A product counts for
/// more when its coefficients or monomials are long.
pub const MAX_EXPANSION: u64 = 50_000_000;

/// The distinct monomials of a system, times its variables.
pub const MAX_EXPONENTS: usize = 1 << 29;
