//! The constants that affect only speed. Each names, in parentheses, benchmark systems on which to try a change. Most
//! values are estimates, not measured optima.

/// How many columns ahead the kernel prefetches the sums (katsura 13, cyclic 9).
pub const PREFETCH_DISTANCE: usize = 8;

/// How many bytes ahead the kernel prefetches coefficients of `size` bytes (katsura 12, cyclic 8 over Q).
pub const fn prefetch_bytes(size: usize) -> usize {
    if size <= 8 { 128 } else { 16 * size }
}

/// How many rows a replay mostly reduces at once. With more rows each coefficient is read less often, but each sweep needs
/// more reducers (cyclic 8, katsura 11 and noon 9 over Q).
pub const REPLAY_ROWS: usize = 8;

escalier_runtime::tuned! {
    /// The most reducers of one map that are subtracted in one pass over the sums (katsura 12, eco 13).
    bundle_rows: usize = 32;

    /// A row with a shorter tail joins no block and no bundle, since the bookkeeping would cost more than it saves
    /// (bayes148).
    shortest_bundled_tail: u32 = 12;

    /// A block stores at most this many coefficients for each nonzero one (noon 9, cyclic 8).
    padding: f64 = 1.35;

    /// The rows of a round form one block at once if they have this share of its entries (cyclic 8, quadrics over F_2).
    dense_share: f64 = 0.9;

    /// A replay takes the rows of a matrix two at a time if they are at most this many (reimer 7 and eco 12 over Q).
    thin_replay: usize = 4;

    /// It does so too in a sparse matrix, if the sums of more rows would take this many bytes (noon 9 against hiv2, over Q).
    cached_sums: usize = 1_500_000;

    /// A block of fewer rows stores no zeros (noon 9).
    fewest_padded_rows: usize = 3;

    /// How many of the most recently used blocks a new row is offered to (noon 9).
    open_blocks: usize = 32;

    /// Rows are reduced one by one if that reads at most this many times as many terms as the matrix has (jason210, reimer
    /// 7).
    single_lane_work: u64 = 4;

    /// To find a reducer and its multiplier takes as long as to read this many terms (quadrics over F_2, noon 9).
    reducer_terms: u64 = 12;

    /// If rows have at least this many terms on average, they are reduced in lanes, unless the matrix is tiny (katsura 12,
    /// noon 9).
    long_row: u64 = 250;

    /// In a matrix with at most this many terms, rows are reduced one by one (cyclic 4 and 5).
    tiny_matrix: u64 = 500;

    /// How many rows a thread takes at a time when rows are reduced one by one (yang1).
    single_window: usize = 64;

    /// The random test of `certificate` is used only if it needs at most this many passes over the matrix (noon 9, reimer
    /// 8).
    most_passes: usize = 2;

    /// A [`Span`](crate::Span) reduces vectors one by one while at most one in this many entries of its latest rows is
    /// nonzero (cyclic 7 in lex).
    sparse_span: usize = 5;

    /// A sweep visits every column, and marks none, if the matrix has this many terms for each (cyclic 8, noon 9).
    terms_per_visit: u64 = 50;

    /// A stage ends once its reducers have this many terms (eco 13, reimer 8).
    stage_terms: usize = 300_000;

    /// It also ends at this many reducers (chandra 13, biomodel123).
    stage_reducers: usize = 2000;

    /// The steps of a stage go to the threads in tasks of about this many terms (eco 13).
    task_terms: usize = 8000;

    /// Threads share one sweep only in a matrix of at least this many terms (eco 13, kuramoto 6).
    shared_sweep_terms: u64 = 1_000_000;

    /// Each thread gets this many sweeps before their remainders join the echelon form (katsura 12).
    sweeps_per_thread: usize = 8;

    /// A term costs this many times as much in a pass for fingerprints as in the reduction of one row (chandra 13,
    /// jason210).
    fingerprint_cost: f64 = 0.15;

    /// That cost is added once more for every so many columns of the matrix, as cache misses grow (jason210).
    cached_columns: usize = 30_000;

    /// Each thread gets up to this many narrow windows at a time, while nearly all their rows give pivots (nfkb, seirp).
    windows_per_thread: usize = 4;

    /// Narrow windows may at first waste this many sweeps of the whole matrix (eco 13 against kuramoto 6).
    trial_credit: f64 = 0.7;

    /// Of what they have saved, they may waste at most this many (cyclic 8, seirp).
    most_credit: f64 = 1.5;

    /// A narrow window aims at the pivots of this many sweeps (cyclic 8, hiv2).
    window_sweeps: f64 = 1.0;

    /// It has at most this many times the rows of the one before (cyclic 8, hiv2).
    window_growth: usize = 3;
}
