//! The loop of the lift: learn at one prime, gather images until all is reconstructed, and check at a fresh prime.

use std::sync::atomic::{AtomicUsize, Ordering};

use escalier_algebra::{Coefficients, Entry, Natural, System};
use escalier_watch::{Phase, Stop, Watch, parallel};

use crate::coefficients::{Lifter, Residues};
use crate::crt::Prefixes;
use crate::primes::Primes;
use crate::problem::{Lesson, Problem, Replay};

/// The first lesson is learnt where F4 is fastest, and later ones where unlucky primes are rare.
pub const QUICK_BITS: u32 = 31;

/// The size of the primes that check a result.
pub const SURE_BITS: u32 = 62;

/// Batches run side by side only while they need less than this together. Larger ones share the threads instead.
const BYTES_SIDE_BY_SIDE: usize = 64 << 20;

/// After this many polynomials have failed to lift, the rest wait for more primes.
const FAILURES: usize = 3;

/// The result over Q. It is confirmed at a random prime of 62 bits that had no part in it.
pub fn lift(problem: &(impl Problem + ?Sized), primes: &mut Primes, watch: &Watch) -> Result<System, Stop> {
    let mut bits = QUICK_BITS;
    loop {
        watch.check()?;
        let lesson = problem.learn(primes.draw(std::mem::replace(&mut bits, SURE_BITS)), watch)?;
        let Some(Lesson { result: mut expected, replay }) = lesson else { continue };
        expected.entries.iter_mut().for_each(|entry| entry.coefficients = Coefficients::Residues(Vec::new()));
        let entries = Gathering::new(&expected).run(&*replay, primes, watch)?;
        drop(replay);
        let Some(entries) = entries else { continue };
        let lifted = System { characteristic: 0, entries, ..expected };
        if watch.time(Phase::Verification, || check(problem, &lifted, primes, &watch.muted()))? {
            return Ok(lifted);
        }
    }
}

fn check(problem: &(impl Problem + ?Sized), lifted: &System, primes: &mut Primes, watch: &Watch) -> Result<bool, Stop> {
    loop {
        if let Some(is_right) = problem.confirms(lifted, primes.draw(SURE_BITS), watch)? {
            return Ok(is_right);
        }
    }
}

/// The images so far, and what has been lifted from them.
struct Gathering<'a> {
    expected: &'a System,
    primes: Vec<u64>,
    crts: Prefixes,
    dissenters: usize,
    residues: Vec<Residues>,
    lifted: Vec<Option<Entry>>,
    hint: Natural,
}

impl<'a> Gathering<'a> {
    fn new(expected: &'a System) -> Self {
        let count = expected.entries.len();
        let (residues, lifted) = (vec![Residues::default(); count], vec![None; count]);
        Self {
            expected,
            primes: Vec::new(),
            crts: Prefixes::default(),
            dissenters: 0,
            residues,
            lifted,
            hint: 1u32.into(),
        }
    }

    /// Every polynomial, unless the primes vote the lesson down.
    fn run(mut self, replay: &dyn Replay, primes: &mut Primes, watch: &Watch) -> Result<Option<Vec<Entry>>, Stop> {
        while self.lifted.contains(&None) {
            watch.time(Phase::Replay, || self.gather(replay, primes, &watch.muted()))?;
            if self.dissenters > self.primes.len() + 1 {
                return Ok(None);
            }
            if !self.primes.is_empty() {
                watch.time(Phase::Reconstruction, || self.reconstruct(watch))?;
            }
            watch.report_lift(self.primes.len(), self.lifted.iter().flatten().count(), self.lifted.len());
        }
        Ok(self.lifted.into_iter().collect())
    }

    /// Adds a batch of primes, or more as they mount up, so that the attempts to reconstruct stay few.
    fn gather(&mut self, replay: &dyn Replay, primes: &mut Primes, watch: &Watch) -> Result<(), Stop> {
        let (lanes, bits) = replay.batch();
        let steps = 4 * replay.bytes();
        let side_by_side = parallel::threads(steps).min(BYTES_SIDE_BY_SIDE / replay.bytes().max(1)).max(1);
        let wanted: Vec<_> = self.lifted.iter().map(Option::is_none).collect();
        for _ in 0..=self.primes.len() / (16 * lanes * side_by_side) {
            let fields: Vec<_> = (0..lanes * side_by_side).map(|_| primes.draw(bits)).collect();
            for images in parallel::map(steps, fields.chunks(lanes), |fields| replay.images(fields, &wanted, watch)) {
                let images = images?;
                self.dissenters += lanes - images.primes.len();
                self.primes.extend(images.primes);
                let open = self.residues.iter_mut().zip(&wanted).filter(|(_, wanted)| **wanted);
                open.zip(images.residues).for_each(|((residues, _), batch)| residues.0.push(batch));
            }
        }
        Ok(())
    }

    /// Lifts the polynomials in turn, as far as the primes reach, and frees their residues.
    fn reconstruct(&mut self, watch: &Watch) -> Result<(), Stop> {
        let (crt, failures) = (&*self.crts.update(&self.primes), AtomicUsize::new(0));
        let open: Vec<_> = (self.lifted.iter_mut().zip(&mut self.residues).zip(&self.expected.entries))
            .filter(|((lifted, _), _)| lifted.is_none())
            .collect();
        let steps = open.iter().map(|(_, expected)| 10 * self.primes.len() * (50 + expected.terms.len())).sum();
        let start = || Lifter::new(crt, self.hint.clone());
        let hints = parallel::map_with(steps, open, start, |lifter, ((lifted, residues), expected)| {
            if failures.load(Ordering::Relaxed) >= FAILURES || watch.check().is_err() {
                return None;
            }
            let Some((terms, fractions)) = lifter.lift(&expected.terms, residues) else {
                failures.fetch_add(1, Ordering::Relaxed);
                return None;
            };
            *lifted = Some(Entry { terms, coefficients: Coefficients::Fractions(fractions) });
            *residues = Residues::default();
            Some(lifter.hint.clone())
        });
        if let Some(hint) = hints.into_iter().flatten().next_back() {
            self.hint = hint;
        }
        watch.check()
    }
}
