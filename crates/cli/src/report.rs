//! What goes to standard error: the progress line, and the statistics of `-v`.

use std::cell::{OnceCell, RefCell};
use std::io::{self, IsTerminal};
use std::sync::Once;
use std::time::{Duration, Instant};

use escalier::{Basis, Monitor, Options, Progress};
use indicatif::{ProgressBar, ProgressStyle};

use crate::arguments::Common;

/// The account of one run.
pub struct Report {
    verbose: bool,
    wants_line: bool,
    seed: u64,
    start: Instant,
    times: RefCell<Vec<(String, Duration)>>,
    /// It starts with the first computation, if anyone is watching.
    monitor: OnceCell<Option<Monitor>>,
    line: OnceCell<ProgressBar>,
}

/// Statistics are not worth a failure, so a closed standard error is ignored.
macro_rules! say {
    ($($format:tt)*) => {
        drop(std::io::Write::write_all(&mut std::io::stderr(), (format!($($format)*) + "\n").as_bytes()))
    };
}
pub(crate) use say;

impl Report {
    pub fn new(common: &Common) -> Self {
        Self {
            verbose: common.verbose,
            wants_line: !common.quiet && io::stderr().is_terminal(),
            seed: common.seed.unwrap_or_else(rand::random),
            start: Instant::now(),
            times: RefCell::default(),
            monitor: OnceCell::new(),
            line: OnceCell::new(),
        }
    }

    /// Runs `work` as one row of the table of times.
    pub fn time<T>(&self, phase: &str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.times.borrow_mut().push((phase.into(), start.elapsed()));
        result
    }

    /// The options, with the seed and the monitor of this run.
    pub fn followed(&self, options: Options) -> Options {
        self.monitor.get_or_init(|| self.start_monitor()).iter().fold(options.seed(self.seed), Options::monitor)
    }

    fn start_monitor(&self) -> Option<Monitor> {
        if self.verbose {
            let heading = Once::new();
            return Some(Monitor::new(move |progress| log(progress, &heading)));
        }
        self.wants_line.then(|| {
            let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}").expect("a valid template");
            let line = self.line.get_or_init(|| ProgressBar::new_spinner().with_style(style)).clone();
            line.enable_steady_tick(Duration::from_millis(100));
            Monitor::new(move |progress| line.set_message(summary(progress)))
        })
    }

    /// Takes the progress line away for good.
    pub fn clear(&self) {
        self.line.get().inspect(|line| line.finish_and_clear());
    }

    pub fn basis(&self, basis: &Basis) {
        if self.verbose {
            let guarantee = if basis.is_proved() { "proved" } else { "probable (--proof proves it)" };
            say!("basis of size {}, {guarantee}, seed {}", basis.len(), self.seed);
        }
    }

    /// Prints the table of times.
    pub fn finish(self) {
        if !self.verbose {
            return;
        }
        let (total, mut times) = (self.start.elapsed(), self.times.into_inner());
        let (printing, phases) = (times.pop(), self.monitor.get().into_iter().flatten().flat_map(Monitor::times));
        times.extend(phases.map(|(phase, time)| (phase.to_string(), time)).chain(printing));
        let other = total.saturating_sub(times.iter().map(|(_, time)| *time).sum());
        say!("{:<16}{:>9}{:>7}", "phase", "seconds", "share");
        for (phase, time) in times.into_iter().chain([("other".into(), other), ("total".into(), total)]) {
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
        Progress::Route { name, .. } => format!("route: {name}"),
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
