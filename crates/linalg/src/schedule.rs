//! Which rows to reduce next, so that few lanes are spent on rows that vanish.
//!
//! Rows are taken in windows. While most of them give a pivot, they are reduced as they are. Once few do, windows
//! widen, and random combinations stand in for their rows.

use std::ops::Range;
use std::sync::{Condvar, Mutex};

use crate::dense::lock;
use crate::tuning::SINGLE_WINDOW;

/// What a thread must do with a window.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Duty {
    /// Reduce each row.
    Each,
    /// Reduce combinations until one adds nothing. More evidence can be left to a later window.
    Exhaust,
    /// Reduce combinations until enough have added nothing.
    Prove,
    /// Reduce combinations of another thread's window until one adds nothing.
    Help,
}

/// Rows to reduce together. Dropping it reports their rank.
pub(crate) struct Window<'a> {
    schedule: &'a Schedule,
    pub ranges: Vec<Range<usize>>,
    pub duty: Duty,
    pub rank: usize,
}

pub(crate) struct Schedule {
    lanes: usize,
    may_combine: bool,
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    rest: Range<usize>,
    width: usize,
    /// Windows that were left on too little evidence.
    doubtful: Vec<Range<usize>>,
    /// A window that still gives a pivot in every lane.
    rich: Vec<Range<usize>>,
    open_windows: usize,
}

impl Schedule {
    /// Every row as it is.
    pub fn each(rows: Range<usize>, lanes: usize) -> Self {
        Self { may_combine: false, ..Self::combining(rows, if lanes == 1 { SINGLE_WINDOW } else { lanes }, false) }
    }

    /// With `expect_little`, all the rows make one window.
    pub fn combining(rows: Range<usize>, lanes: usize, expect_little: bool) -> Self {
        let state = State { width: if expect_little { rows.len() } else { lanes }, rest: rows, ..State::default() };
        Self { lanes, may_combine: true, state: Mutex::new(state), changed: Condvar::new() }
    }

    /// The next window. With none left, this waits in case another thread needs help.
    pub fn next_window(&self) -> Option<Window<'_>> {
        let is_idle = |state: &mut State| {
            self.may_combine
                && state.open_windows > 0
                && state.rest.is_empty()
                && state.doubtful.is_empty()
                && state.rich.is_empty()
        };
        let state = &mut *self.changed.wait_while(lock(&self.state), is_idle).expect("another thread panicked");
        // A short remainder would cost a sweep of its own.
        let takes_all = state.width > self.lanes && state.rest.len() < 2 * state.width;
        let end = if takes_all { state.rest.end } else { state.rest.end.min(state.rest.start + state.width) };
        let rows = std::mem::replace(&mut state.rest.start, end)..end;
        let (duty, ranges) = match rows.len() {
            0 if state.doubtful.is_empty() => (Duty::Help, state.rich.clone()),
            1.. if rows.len() <= self.lanes => (Duty::Each, vec![rows]),
            _ if state.rest.is_empty() => (Duty::Prove, state.doubtful.drain(..).chain([rows]).collect()),
            _ => (Duty::Exhaust, vec![rows]),
        };
        (!ranges.is_empty()).then(|| {
            state.open_windows += 1;
            Window { schedule: self, ranges, duty, rank: 0 }
        })
    }
}

impl Window<'_> {
    /// Leaves the rest of the evidence for these rows to a later window.
    pub fn leave(&self) {
        if self.duty == Duty::Exhaust {
            lock(&self.schedule.state).doubtful.extend_from_slice(&self.ranges);
        }
    }

    pub fn ask_for_help(&self, is_rich: bool) {
        if is_rich && self.duty != Duty::Help {
            lock(&self.schedule.state).rich.clone_from(&self.ranges);
            self.schedule.changed.notify_all();
        }
    }
}

impl Drop for Window<'_> {
    fn drop(&mut self) {
        let (schedule, rows) = (self.schedule, self.ranges.iter().map(Range::len).sum::<usize>());
        let mut state = lock(&schedule.state);
        state.open_windows -= 1;
        if schedule.may_combine {
            if state.rich == self.ranges {
                state.rich.clear();
            }
            state.width = match self.rank {
                rank if 2 * rank > rows => schedule.lanes,
                0 => rows * 32,
                rank => (rows * 3 * schedule.lanes / rank).min(rows * 8),
            };
            schedule.changed.notify_all();
        }
    }
}
