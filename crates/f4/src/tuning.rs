//! The constants that only affect speed, each with systems to try it on. Most are estimates, not measured optima.

/// No shortcut pays before the matrices have had this many terms (cyclic 5, katsura 6).
pub const SHORTCUTS_AFTER: u64 = 20_000;

/// Useful rows are sought in the top degree if it has at most this share of the terms (katsura 12, cyclic 8).
pub const TOP_SHARE: f64 = 0.4;

/// A check is put off while each matrix is at most this much larger than the last (reimer 7, eco 13).
pub const SLOW_GROWTH: f64 = 1.7;

/// The most checks that are put off in a row (reimer 8).
pub const MOST_POSTPONED: usize = 6;

/// The staircase is followed while it has at most one monomial for this many terms of the matrices (bayes148).
pub const TERMS_PER_STANDARD_MONOMIAL: u64 = 8;

/// With fewer polynomials than this for each support, the shortest reducer is the best (noon 9 against eco 13).
pub const WELL_SHARED: usize = 3;
