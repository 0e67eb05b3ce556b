//! Constants that affect only the speed. Most of the values are estimates, not measured optima. The systems in
//! parentheses are ones to try a new value on.

escalier_runtime::tuned! {
    /// The Hilbert bound and the search for useful rows start once the matrices have had more than this many terms in all
    /// (cyclic 5, katsura 6).
    shortcuts_after: u64 = 20_000;

    /// Useful rows are sought only if at most this share of the rows' terms are of top degree (katsura 12, cyclic 8).
    top_share: f64 = 0.3;

    /// Rows may be postponed while the last full matrix has less than this many times the terms of the one before it
    /// (reimer 7, eco 13).
    slow_growth: f64 = 1.7;

    /// The most consecutive rounds that may postpone rows (reimer 8).
    most_postponed: usize = 6;

    /// The Hilbert bound is computed only if it needs at most one standard monomial for every this many terms of the
    /// matrices so far (bayes148).
    terms_per_standard_monomial: u64 = 8;

    /// If the minimal basis has fewer than this many polynomials for each support, short reducers are preferred. Otherwise
    /// reducers are ranked so that rows share their columns (noon 9 against eco 13).
    polynomials_per_support: usize = 3;

    /// Near a fall, a round aims at this many new elements for every 32 lanes (cholera, seirp, nfkb).
    elements_per_round: usize = 250;

    /// That holds up to this many degrees above the highest round with a fall (nfkb against chandra 13).
    fall_reach: u64 = 1;

    /// Rows are reduced with no matrix only if their tails have at most this many terms on average (yang1, jason210).
    longest_direct_tail: usize = 100;

    /// A column of a matrix costs as much as to merge this many terms in such a reduction (bayes148, jason210).
    terms_per_column: u64 = 100;

    /// The most entries in the table of one group of variables, in the search for divisors (mayr42, yang1).
    group_entries: usize = 64;

    /// Useful rows are not sought after a round of the same degree in which more than this share of the new elements
    /// fell (eco 13, seirp).
    fallen_share: f64 = 0.5;

    /// The cheapest rows are preferred as useful ones if rows have this many terms of top degree on average. Otherwise
    /// those with the least leads are (eco 13 against chandra 13).
    ranked_row: u64 = 60;

    /// Long maps are multiplied by tables while a matrix has this many entries of maps for each column (noon 9,
    /// biomodel123).
    entries_for_tables: usize = 30;

    /// There must also be this many monomials, since a small hash table is quick (reimer 7, eco 13).
    columns_for_tables: usize = 8000;

    /// A map counts as long from this many entries on (eco 13, chandra 13).
    shortest_tabled_map: u32 = 48;

    /// Lookups in a hash table with more slots than this are prefetched (biomodel123 against cyclic 8).
    cached_slots: usize = 65_536;

    /// A round may go without a matrix once a matrix has had this many terms (reimer 7, biomodel123).
    terms_for_lazy: u64 = 1_000_000;

    /// The rows of that matrix must have had this many terms on average (noon 9 against biomodel123).
    row_for_lazy: u64 = 60;

    /// Rounds go back to matrices once, in a round without one, the monomials that cancel are fewer than this share of the
    /// reducers (eco 13 against biomodel123).
    cancelled_share: f64 = 0.17;

    /// Without a matrix, maps are looked up in groups of about this many entries for each thread (reimer 8).
    entries_per_thread: usize = 50_000;

    /// Without a matrix, a stage starts with this many columns (reimer 8, biomodel123).
    stage_columns: usize = 400;
}
