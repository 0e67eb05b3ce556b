//! The positions of the entries of a Macaulay matrix. Their values stay in a [`Store`](crate::Store).

use borsh::{BorshDeserialize, BorshSerialize};

use crate::tuning::REPLAY_ROWS;

/// A reference to the tail of a row: its coefficients after the leading 1. A [`Store`](crate::Store) holds them, from
/// the smallest monomial up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, BorshSerialize, BorshDeserialize)]
pub struct Tail {
    /// Tails are numbered from 0 as they enter the store.
    pub index: u32,
    /// How many stored coefficients are skipped, at the end with the smallest monomials.
    pub start: u32,
    /// The number of coefficients after the skipped ones. Some may be zero.
    pub len: u32,
}

/// A monic row of a [`Matrix`]. It has a 1 in column `lead`, and coefficient `i` of its tail is in the column that
/// entry `i` of its map names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, BorshSerialize, BorshDeserialize)]
pub struct Row {
    /// The leading column. A row that is only a tail has [`Row::NO_LEAD`].
    pub lead: u32,
    /// The row's map of columns, as an index into [`Matrix::map_starts`].
    pub map: u32,
    /// The other coefficients.
    pub tail: Tail,
}

impl Row {
    /// The value of `lead` for a row that has no leading 1.
    pub const NO_LEAD: u32 = u32::MAX;
}

/// Rows to reduce, and the reducers for them.
///
/// The free columns, which are the lead of no reducer, are numbered first, and the leads of the reducers follow. Within
/// each part, a larger number is a larger monomial.
///
/// A *map* is a list of columns that says where the coefficients of a tail go. The rows of one [`Block`](crate::Block),
/// multiplied by one monomial, share a map, and each uses as long a prefix of it as its tail needs. Of two such rows,
/// the one with the larger lead has a tail that is at least as long.
#[derive(Clone, Debug, Default, BorshSerialize, BorshDeserialize)]
pub struct Matrix {
    /// The number of columns that no reducer leads.
    pub free: usize,
    /// The reducers, by lead: `reducers[i]` has the lead `free + i`.
    pub reducers: Vec<Row>,
    /// The rows to reduce, those likeliest to be independent first.
    pub rows: Vec<Row>,
    /// The storage of the maps, which are packed into a few allocations. Entries between two maps are unused.
    pub segments: Vec<Vec<u32>>,
    /// The segment of each map, and where it starts there.
    pub map_starts: Vec<(u32, u32)>,
    /// For each free column, how many reducers have a smaller monomial as their lead. The list may be empty.
    #[borsh(skip)]
    pub reducers_below: Vec<u32>,
}

impl Matrix {
    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.free + self.reducers.len()
    }

    /// The number of entries.
    pub fn terms(&self) -> u64 {
        self.reducers.iter().chain(&self.rows).map(|row| u64::from(row.tail.len) + 1).sum()
    }

    /// An estimate of the multiply-adds that reduce all rows, if each needs half of the reducers.
    pub(crate) fn sweeps_cost(&self) -> u64 {
        let terms: u64 = self.reducers.iter().map(|row| u64::from(row.tail.len) + 20).sum();
        terms * self.rows.len().next_multiple_of(REPLAY_ROWS) as u64 / 2 + 10 * self.terms()
    }

    /// An estimate of the memory that the matrix occupies, in bytes.
    pub(crate) fn bytes(&self) -> usize {
        let maps: usize = self.segments.iter().map(|segment| size_of_val(&segment[..])).sum();
        maps + size_of::<Row>() * (self.reducers.len() + self.rows.len())
    }

    /// The columns of a row's tail.
    #[inline]
    pub fn tail_columns(&self, row: &Row) -> &[u32] {
        &self.map(row.map)[..row.tail.len as usize]
    }

    /// How many of the first reducers the reduction of a row can need.
    pub(crate) fn reach(&self, row: &Row) -> usize {
        match (row.lead as usize).checked_sub(self.free) {
            Some(reducer) => self.reducers.len().min(reducer.saturating_add(1)),
            None => self.reducers_below.get(row.lead as usize).map_or(self.reducers.len(), |&count| count as usize),
        }
    }

    /// The columns of a map, followed by whatever else its segment has.
    #[inline]
    pub(crate) fn map(&self, map: u32) -> &[u32] {
        let (segment, start) = self.map_starts[map as usize];
        &self.segments[segment as usize][start as usize..]
    }

    /// The submatrix of the given rows and of the reducers that their reduction can need. Free columns keep their
    /// numbers.
    pub(crate) fn restricted_to(&self, rows: impl IntoIterator<Item = usize>) -> Self {
        let rows: Vec<_> = rows.into_iter().map(|index| self.rows[index]).collect();
        let mut is_reached = vec![false; self.columns()];
        let mut lengths = vec![0; self.map_starts.len()];
        let mut reach = |row: &Row, is_reached: &mut [bool]| {
            let known = &mut lengths[row.map as usize];
            let columns =
                self.tail_columns(row).iter().skip(*known).chain(Some(&row.lead).filter(|&&lead| lead != Row::NO_LEAD));
            columns.for_each(|&column| is_reached[column as usize] = true);
            *known = (*known).max(row.tail.len as usize);
        };
        rows.iter().for_each(|row| reach(row, &mut is_reached));
        for row in self.reducers.iter().rev() {
            if is_reached[row.lead as usize] {
                reach(row, &mut is_reached);
            }
        }
        let reducers: Vec<_> = self.reducers.iter().filter(|row| is_reached[row.lead as usize]).copied().collect();
        let mut columns: Vec<_> = (0..self.columns() as u32).collect();
        reducers.iter().zip(self.free as u32..).for_each(|(row, column)| columns[row.lead as usize] = column);
        // Map 0 is the empty one.
        let mut segments = vec![Vec::new(); self.segments.len()];
        let mut map_starts = vec![(0, 0)];
        let copy = |(&(segment, start), len): (&(u32, u32), usize)| {
            if len == 0 {
                return 0;
            }
            let old = &self.segments[segment as usize];
            let new = &mut segments[segment as usize];
            map_starts.push((segment, new.len() as u32));
            new.extend(old[start as usize..][..len].iter().map(|&column| columns[column as usize]));
            map_starts.len() as u32 - 1
        };
        let numbers: Vec<_> = self.map_starts.iter().zip(lengths).map(copy).collect();
        let renumber = |row: Row| {
            let lead = columns.get(row.lead as usize).copied().unwrap_or(Row::NO_LEAD);
            Row { lead, map: numbers[row.map as usize], ..row }
        };
        let [reducers, rows] = [reducers, rows].map(|rows| rows.into_iter().map(renumber).collect());
        segments.iter_mut().for_each(Vec::shrink_to_fit);
        Self { free: self.free, reducers, rows, segments, map_starts, reducers_below: Vec::new() }
    }

    /// For each row, a measure of what its reduction costs: the terms of the reducers that it reaches, each counted
    /// once for every way in which it is reached. Coefficients that a tail skips count too.
    pub fn reduction_costs(&self) -> Vec<f64> {
        let mut costs = vec![0.0; self.columns()];
        // For each map, how many of its columns have been summed, and their sum.
        let mut prefixes = vec![(0, 0.0); self.map_starts.len()];
        let of_tail = |row: &Row, costs: &[f64], prefixes: &mut [(usize, f64)]| {
            let (len, sum) = &mut prefixes[row.map as usize];
            let columns = &self.tail_columns(row)[std::mem::replace(len, row.tail.len as usize)..];
            *sum += columns.iter().map(|&column| costs[column as usize]).sum::<f64>();
            *sum
        };
        for row in &self.reducers {
            costs[row.lead as usize] =
                f64::from(row.tail.start + row.tail.len + 1) + of_tail(row, &costs, &mut prefixes);
        }
        prefixes.fill((0, 0.0));
        let mut by_length: Vec<_> = self.rows.iter().enumerate().collect();
        by_length.sort_unstable_by_key(|(_, row)| row.tail.len);
        let mut totals = vec![0.0; self.rows.len()];
        for (index, row) in by_length {
            totals[index] = costs.get(row.lead as usize).unwrap_or(&0.0) + of_tail(row, &costs, &mut prefixes);
        }
        totals
    }

    /// For each reducer, the index of the reducer with the same map and the next smaller lead, or its own index if
    /// there is none.
    pub(crate) fn successors(&self) -> Vec<u32> {
        let mut last = vec![u32::MAX; self.map_starts.len()];
        let link = |(row, index): (&Row, u32)| std::mem::replace(&mut last[row.map as usize], index).min(index);
        self.reducers.iter().zip(0..).map(link).collect()
    }
}
