//! What goes to standard error: the progress line, and the statistics of `-v`.

use std::io::{self, IsTerminal, Write};
use std::sync::Once;
use std::time::{Duration, Instant};

use escalier::{Basis, Monitor, Progress};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::arguments::Common;

/// The account of one run.
pub struct Report {
    verbose: bool,
    progress_line: bool,
    start: Instant,
    times: Vec<(String, Duration)>,
}

/// Statistics are not worth a failure, so a closed standard error is ignored.
macro_rules! say {
    ($($format:tt)*) => {
        drop(io::stderr().write_all((format!($($format)*) + "\n").as_bytes()))
    };
}

impl Report {
    pub fn new(common: &Common) -> Self {
        let progress_line = !common.quiet && !common.verbose && io::stderr().is_terminal();
        Self { verbose: common.verbose, progress_line, start: Instant::now(), times: Vec::new() }
    }

    /// Runs `work` as one row of the table of times.
    pub fn time<T>(&mut self, phase: &str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.times.push((phase.into(), start.elapsed()));
        result
    }

    /// Runs a computation, with a monitor if anyone is watching.
    pub fn follow<T>(&mut self, work: impl FnOnce(Option<&Monitor>) -> T) -> T {
        if self.verbose {
            let heading = Once::new();
            let monitor = Monitor::new(move |progress| log(progress, &heading));
            let result = work(Some(&monitor));
            self.times.extend(monitor.times().into_iter().map(|(phase, time)| (phase.to_string(), time)));
            result
        } else if self.progress_line {
            let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}").expect("a valid template");
            let line = ProgressBar::new_spinner().with_style(style).with_finish(ProgressFinish::AndClear);
            line.enable_steady_tick(Duration::from_millis(100));
            work(Some(&Monitor::new(move |progress| line.set_message(summary(progress)))))
        } else {
            work(None)
        }
    }

    pub fn basis(&self, basis: &Basis, seed: u64) {
        if self.verbose {
            let guarantee = if basis.is_proved() { "proved" } else { "probable (--proof proves it)" };
            say!("basis of size {}, {guarantee}, seed {seed}", basis.len());
        }
    }

    /// Prints the table of times.
    pub fn finish(self) {
        if !self.verbose {
            return;
        }
        let total = self.start.elapsed();
        let other = total.saturating_sub(self.times.iter().map(|(_, time)| *time).sum());
        say!("{:<16}{:>9}{:>7}", "phase", "seconds", "share");
        for (phase, time) in self.times.into_iter().chain([("other".into(), other), ("total".into(), total)]) {
            say!("{phase:<16}{:>9.3}{:>6.0}%", time.as_secs_f64(), 100.0 * time.div_duration_f64(total));
        }
    }
}

fn summary(progress: &Progress) -> String {
    match progress {
        Progress::Round { degree, pairs_left, rows, columns, .. } => {
            format!("degree {degree}, matrix {rows} x {columns}, {pairs_left} pairs left")
        }
        Progress::Lift { primes, lifted, total, .. } => {
            format!("{primes} primes, {lifted} of {total} polynomials lifted")
        }
        _ => format!("{progress:?}"),
    }
}

fn log(progress: &Progress, heading: &Once) {
    let Progress::Round { degree, pairs, pairs_left, rows, columns, terms, new_elements, time, .. } = progress else {
        return say!("{}", summary(progress));
    };
    heading.call_once(|| say!("degree   pairs    left      rows   columns        terms     new   seconds"));
    let seconds = time.as_secs_f64();
    say!("{degree:>6} {pairs:>7} {pairs_left:>7} {rows:>9} {columns:>9} {terms:>12} {new_elements:>7} {seconds:>9.3}");
}
