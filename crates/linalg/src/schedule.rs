//! Decides which rows are reduced next, so that little time is spent on rows that reduce to zero.
//!
//! A *window* is a set of rows. In a window of one row for each lane, each is reduced. In a wider one, random
//! combinations of the rows are. A combination is *redundant* if it adds no pivot, and a window is exhausted once
//! several have been.
//!
//! The *last* window has all the rows that are left. Its sweeps give a pivot in every lane until the rank is reached,
//! but each reads the whole matrix. *Narrow* windows of the next few rows waste some lanes, but need far fewer reducers.
//! Their width follows the share of rows that give a pivot. They go on as long as they have cost less than the last
//! window would have for the same pivots, and are tried again if that window keeps giving pivots.

use std::ops::Range;

use escalier_runtime::{Context, Shortcut};

use crate::matrix::Row;
use crate::sweeps::{Load, sort_for_combining};
use crate::tuning::{most_credit, trial_credit, window_growth, window_sweeps, windows_per_thread};

pub(crate) struct Window {
    pub rows: Vec<Row>,
    /// The index of the first row, if each row is reduced. Otherwise combinations are.
    pub first: Option<usize>,
    /// The pivots that the window has given.
    pub rank: usize,
    /// How many of its combinations were redundant.
    redundant: usize,
    is_last: bool,
}

impl Window {
    /// What its next sweep starts with.
    pub fn load(&self, seed: u64, context: &Context) -> Load<'_> {
        if self.first.is_some() {
            return Load::Each(&self.rows);
        }
        context.progress.shortcut(Shortcut::Combinations);
        Load::Combinations(&self.rows, seed)
    }
}

pub(crate) struct Schedule<'a> {
    rows: &'a [Row],
    lanes: usize,
    redundant_draws: usize,
    /// Whether every window has one row for each lane.
    is_exact: bool,
    /// The rows that no narrow window has taken yet.
    pub rest: Range<usize>,
    /// The number of rows for the next narrow window.
    width: usize,
    /// The rows of narrow windows that ended with too few redundant combinations to count as exhausted.
    unconfirmed: Vec<Row>,
    /// What narrow windows may still waste, in sweeps of the last window.
    credit: f64,
    /// How many pivots the last window has to give before narrow ones are tried again.
    retry_rank: usize,
    /// The windows that need more sweeps.
    pub open: Vec<Window>,
}

impl<'a> Schedule<'a> {
    /// A schedule for a range of the rows. With `expects_few_pivots`, it starts with the last window.
    pub fn new(
        rows: &'a [Row],
        rest: Range<usize>,
        lanes: usize,
        redundant_draws: usize,
        expects_few_pivots: bool,
    ) -> Self {
        let credit = if expects_few_pivots { 0.0 } else { trial_credit() };

        Self {
            rows,
            lanes,
            redundant_draws,
            is_exact: false,
            rest,
            width: lanes,
            unconfirmed: Vec::new(),
            credit,
            retry_rank: lanes,
            open: Vec::new(),
        }
    }

    /// A schedule that reduces each row.
    pub fn exact(rows: &'a [Row], rest: Range<usize>, lanes: usize) -> Self {
        Self { is_exact: true, ..Self::new(rows, rest, lanes, 0, false) }
    }

    /// Records a sweep of an open window. Its cost is given as a share of that of a sweep of the last window.
    pub fn record(&mut self, window: usize, pivots: usize, cost: f64) {
        let window = &mut self.open[window];
        window.rank += pivots;
        window.redundant += self.lanes - pivots;
        if !window.is_last {
            self.credit = (self.credit + pivots as f64 / self.lanes as f64 - cost).min(most_credit());
        }
    }

    /// Closes the windows that are done, and opens new ones, for up to so many sweeps at once.
    pub fn advance(&mut self, mut at_once: usize) {
        // While nearly every row gives a pivot, longer batches waste nothing, and leave threads idle less often.
        let has_nearly_full_rank = |window: &Window| window.first.is_some() && 4 * window.rank >= 3 * self.lanes;
        if at_once > 1 && self.open.iter().all(has_nearly_full_rank) {
            at_once = (2 * self.open.len()).clamp(at_once, windows_per_thread() * at_once);
        }
        for window in std::mem::take(&mut self.open) {
            self.close_or_keep(window);
        }
        while self.open.len() < at_once && self.open_narrow_window() {}
        if self.open.is_empty() && self.rest.len() + self.unconfirmed.len() > 0 {
            self.credit = 0.0;
            self.open_window([&self.rows[self.rest.clone()], &self.unconfirmed].concat(), None, true);
        }
    }

    /// Takes a window out for one sweep, and opens a narrow one if there is none. The last window must not be open.
    pub fn lend(&mut self) -> Option<Window> {
        if self.open.is_empty() && self.credit > 0.0 {
            self.open_narrow_window();
        }
        self.open.pop()
    }

    /// Takes a window back after its sweep, which it [records](Self::record).
    pub fn take_back(&mut self, window: Window, pivots: usize, cost: f64) {
        if self.is_exact {
            return;
        }
        self.open.push(window);
        self.record(self.open.len() - 1, pivots, cost);
        self.open.pop().into_iter().for_each(|window| self.close_or_keep(window));
    }

    pub fn is_in_last_window(&self) -> bool {
        self.open.iter().any(|window| window.is_last)
    }

    fn open_narrow_window(&mut self) -> bool {
        let opens = !self.rest.is_empty() && self.suits_narrow_window();
        if opens {
            let end = self.rest.end.min(self.rest.start + self.width);
            let start = std::mem::replace(&mut self.rest.start, end);
            self.open_window(self.rows[start..end].to_vec(), (end - start <= self.lanes).then_some(start), false);
        }
        opens
    }

    /// A few leftover rows would cost a sweep of their own, so a window that would leave them is the last.
    fn suits_narrow_window(&self) -> bool {
        self.credit > 0.0 && (self.width == self.lanes || 2 * self.rest.len() >= 3 * self.width)
            || self.rest.len() <= self.lanes && self.open.is_empty() && self.unconfirmed.is_empty()
    }

    fn open_window(&mut self, mut rows: Vec<Row>, first: Option<usize>, is_last: bool) {
        if first.is_none() {
            sort_for_combining(&mut rows);
        }
        self.open.push(Window { rows, first, rank: 0, redundant: 0, is_last });
    }

    fn close_or_keep(&mut self, mut window: Window) {
        let count = window.rows.len();
        let is_exhausted = window.first.is_some() || window.rank == count || window.redundant >= self.redundant_draws;
        if window.is_last && is_exhausted {
            self.rest.start = self.rest.end;
            self.unconfirmed.clear();
        } else if window.is_last
            && window.redundant == 0
            && window.rank >= self.retry_rank
            && self.rest.len() >= 3 * self.width
        {
            self.credit = trial_credit();
            self.retry_rank *= 2;
        } else if window.is_last || !is_exhausted && window.redundant == 0 {
            self.open.push(window);
        } else {
            let wanted = (window_sweeps() * (count * self.lanes) as f64 / window.rank as f64) as usize;
            self.width =
                if 2 * window.rank > count { self.lanes } else { wanted.min(window_growth() * count).max(self.lanes) };
            if !is_exhausted {
                self.unconfirmed.append(&mut window.rows);
            }
        }
    }
}
