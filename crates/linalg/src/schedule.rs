//! Which rows to reduce next, so that few lanes are spent on rows that vanish.
//!
//! Rows are taken in windows. While most of them give a pivot, they are reduced as they are. Once few do, windows
//! widen, and random combinations stand in for their rows.

use std::ops::Range;

use crate::tuning::SINGLE_WINDOW;

/// Rows to reduce together.
pub(crate) enum Window {
    /// Each of these rows.
    Rows(Range<usize>),
    /// Random combinations of these rows, until one adds nothing. The last window goes on until it is certain.
    Combinations { ranges: Vec<Range<usize>>, is_last: bool },
}

pub(crate) struct Schedule {
    rest: Range<usize>,
    lanes: usize,
    width: usize,
    /// The rows before this one are reduced as they are.
    real: usize,
    is_adaptive: bool,
    /// Windows that were left on too little evidence.
    doubtful: Vec<Range<usize>>,
}

impl Schedule {
    /// If `real` is given, that many rows are reduced as they are, and the others make one window.
    pub fn new(rows: usize, lanes: usize, real: Option<usize>) -> Self {
        let width = if real.is_some() { rows } else { lanes };
        // The lanes that the last of them leaves idle are free.
        let (is_adaptive, real) = (real.is_none(), real.map_or(0, |real| real.next_multiple_of(lanes).min(rows)));
        Self { rest: 0..rows, lanes, width, real, is_adaptive, doubtful: Vec::new() }
    }

    fn take(&mut self, end: usize) -> Range<usize> {
        let end = end.min(self.rest.end);
        std::mem::replace(&mut self.rest.start, end)..end
    }

    pub fn next_window(&mut self) -> Option<Window> {
        if self.rest.start < self.real {
            let width = if self.lanes == 1 { SINGLE_WINDOW } else { self.lanes };
            return Some(Window::Rows(self.take(self.real.min(self.rest.start + width))));
        }
        // A short remainder would cost a sweep of its own.
        let takes_all = self.width > self.lanes && self.rest.len() < 2 * self.width;
        let window = self.take(if takes_all { self.rest.end } else { self.rest.start + self.width });
        if !window.is_empty() && window.len() <= self.lanes {
            return Some(Window::Rows(window));
        }
        let is_last = self.rest.is_empty();
        let mut ranges = if is_last { std::mem::take(&mut self.doubtful) } else { Vec::new() };
        ranges.extend(Some(window).filter(|window| !window.is_empty()));
        (!ranges.is_empty()).then_some(Window::Combinations { ranges, is_last })
    }

    /// Learns that `rows` rows gave `rank` pivots.
    pub fn record(&mut self, rows: usize, rank: usize) {
        if self.is_adaptive {
            self.width = match rank {
                _ if 2 * rank > rows => self.lanes,
                0 => rows * 32,
                _ => (rows * 3 * self.lanes / rank).min(rows * 8),
            };
        }
    }

    /// Leaves the evidence for these rows to the last window.
    pub fn doubt(&mut self, ranges: Vec<Range<usize>>) {
        self.doubtful.extend(ranges);
    }
}
