//! The constants that only affect speed, each with systems to try it on. Most are estimates, not measured optima.

/// How many columns ahead the kernel asks for a sum (katsura 13, cyclic 9).
pub const PREFETCH_DISTANCE: usize = 8;

/// How far ahead it asks for coefficients of this size (katsura 12, cyclic 8 over Q).
pub const fn prefetch_bytes(size: usize) -> usize {
    if size <= 8 { 128 } else { 16 * size }
}

/// The most reducers of one map that are subtracted in one pass over the sums (katsura 12, eco 13).
pub const BUNDLE_ROWS: usize = 16;

/// A shorter tail shares no map, since the bookkeeping would cost more than it saves (bayes148).
pub const SHORTEST_BUNDLED_TAIL: u32 = 12;

/// A block stores at most this many coefficients for each nonzero one (noon 9, cyclic 8).
pub const PADDING: f64 = 1.35;

/// A block of fewer rows stores no zeros (noon 9).
pub const FEWEST_PADDED_ROWS: usize = 3;

/// How many blocks a new row is tried against (noon 9).
pub const OPEN_BLOCKS: usize = 32;

/// Rows go one by one if that reads the matrix at most this many times (jason210, reimer 7).
pub const SINGLE_LANE_WORK: u64 = 4;

/// With at least this many terms in a row on average, rows never go one by one (katsura 12, noon 9).
pub const LONG_ROW: u64 = 100;

/// With no more terms than this, rows go one by one (cyclic 4 and 5).
pub const TINY_MATRIX: u64 = 500;

/// How many rows a thread takes at a time when they go one by one (yang1).
pub const SINGLE_WINDOW: usize = 64;

/// How many rows a replay takes at a time. More of them read each coefficient less often, but need more reducers
/// (cyclic 8, katsura 11 and noon 9 over Q).
pub const REPLAY_ROWS: usize = 8;

/// Linear forms test that rows vanish if it takes at most this many passes (noon 9, reimer 8).
pub const MOST_PASSES: usize = 2;

/// The vectors of a span go one by one while at most one in this many entries is nonzero (cyclic 7 in lex).
pub const SPARSE_SPAN: usize = 5;
