//! The loop of the lift: learn at one prime, gather images until all is reconstructed, and check at a fresh prime.

use std::sync::Arc;

use borsh::{BorshDeserialize, BorshSerialize};
use escalier_algebra::{PrimeField, System};
use escalier_journal::Step;
use escalier_watch::{Phase, Stop, Watch};

use crate::gathering::Gathering;
use crate::primes::Primes;
use crate::problem::{Batch, Crew, Problem, Replay};

/// The first lesson is learnt where F4 is fastest, and later ones where unlucky primes are rare.
pub const QUICK_BITS: u32 = 31;

/// The size of the primes that check a result.
pub const SURE_BITS: u32 = 62;

/// How far a lift has come. This is what a checkpoint has of it.
#[derive(BorshSerialize, BorshDeserialize)]
#[expect(clippy::large_enum_variant, reason = "there is one at a time")]
enum Stage {
    /// The prime of the lesson, and the images that have followed it.
    Gathering(u64, Option<Gathering>),
    /// The prime of the check, and the result.
    Checking(u64, Arc<System>),
}

/// The result over Q. It is confirmed at a random prime of 62 bits that had no part in it.
///
/// Its progress is saved as `step`, and a crew takes a share of its primes.
pub fn lift(
    problem: &dyn Problem,
    primes: &mut Primes,
    crew: Option<&dyn Crew>,
    step: &Step,
    watch: &Watch,
) -> Result<System, Stop> {
    let saved = step.load(Stage::deserialize_reader);
    match &saved {
        Some(Stage::Gathering(p, Some(gathering))) => primes.resume(&[&[*p], &gathering.primes[..]].concat()),
        Some(Stage::Gathering(p, None) | Stage::Checking(p, _)) => primes.resume(&[*p]),
        None => {}
    }
    let mut lift = Lift { problem, primes, crew, step, watch, is_frugal: false, is_saved: true };
    let mut stage = saved.unwrap_or_else(|| lift.start(QUICK_BITS));
    loop {
        watch.check()?;
        stage = match stage {
            Stage::Gathering(p, gathering) => match lift.gather(p, gathering)? {
                Some(lifted) => lift.start_check(Arc::new(lifted)),
                None => lift.start(SURE_BITS),
            },
            Stage::Checking(p, lifted) => {
                let check = || problem.confirms(&lifted, PrimeField::of_prime(p), &watch.quiet());
                match watch.time(Phase::Verification, check)? {
                    Some(true) => {
                        step.forget();
                        return Ok(Arc::unwrap_or_clone(lifted));
                    }
                    Some(false) => lift.start(SURE_BITS),
                    None => lift.start_check(lifted),
                }
            }
        };
    }
}

struct Lift<'a> {
    problem: &'a dyn Problem,
    primes: &'a mut Primes,
    crew: Option<&'a dyn Crew>,
    step: &'a Step<'a>,
    watch: &'a Watch,
    /// Whether the memory limit has been met.
    is_frugal: bool,
    /// Whether the checkpoint has all that has been gathered.
    is_saved: bool,
}

impl Lift<'_> {
    fn draw(&mut self, bits: u32) -> u64 {
        self.primes.draw(bits).modulus().p()
    }

    fn start(&mut self, bits: u32) -> Stage {
        let p = self.draw(bits);
        self.step.hold(format!("a lift to Q that starts modulo {p}"), 0, Stage::Gathering(p, None));
        Stage::Gathering(p, None)
    }

    fn start_check(&mut self, lifted: Arc<System>) -> Stage {
        let p = self.draw(SURE_BITS);
        if self.step.is_kept() {
            let label = format!("{}, to be checked", lifted.summary());
            self.step.hold(label, lifted.bytes(), Stage::Checking(p, lifted.clone()));
        }
        Stage::Checking(p, lifted)
    }

    /// The result that the lesson at `p` leads to, unless that prime is unlucky.
    fn gather(&mut self, p: u64, mut gathering: Option<Gathering>) -> Result<Option<System>, Stop> {
        self.crew.inspect(|crew| crew.learn(p));
        let outcome = loop {
            match self.learn_and_replay(p, &mut gathering) {
                Err(Stop::Memory(_)) if !self.is_frugal && self.problem.is_unique() => {
                    self.is_frugal = true;
                    self.watch.economize("one prime at a time, with no trace".into());
                }
                outcome => break outcome,
            }
        };
        self.crew.inspect(|crew| crew.rest());
        if let Some(gathering) = gathering.as_ref().filter(|_| outcome.is_err_and(Stop::is_pause)) {
            self.save(p, gathering);
        }
        outcome.map(|()| gathering.and_then(Gathering::into_lifted))
    }

    fn learn_and_replay(&mut self, p: u64, gathering: &mut Option<Gathering>) -> Result<(), Stop> {
        let Some(lesson) = self.problem.learn(PrimeField::of_prime(p), self.is_frugal, self.watch)? else {
            return Ok(());
        };
        // A unique result is the same each time that it is learnt here. Another must be shown to be.
        let fingerprint = if self.step.is_kept() || self.crew.is_some() { lesson.fingerprint() } else { 0 };
        let earlier = gathering.take().filter(|earlier| earlier.fingerprint == fingerprint);
        let result = lesson.result;
        let gathering = gathering.insert(earlier.unwrap_or_else(move || Gathering::new(result, fingerprint)));
        self.replay(p, &*lesson.replay, gathering)
    }

    /// Goes on until every polynomial is lifted, or the lesson is outvoted.
    fn replay(&mut self, p: u64, replay: &dyn Replay, gathering: &mut Gathering) -> Result<(), Stop> {
        let (watch, muted) = (self.watch, self.watch.muted());
        while let wanted = gathering.wanted()
            && wanted.contains(&true)
            && !gathering.is_outvoted()
        {
            self.crew.inspect(|crew| crew.replay(gathering.fingerprint, &wanted));
            if gathering.is_ripe() {
                self.is_saved = false;
                watch.time(Phase::Reconstruction, || gathering.reconstruct(watch))?;
                let (lifted, total) = gathering.counts();
                watch.report_lift(gathering.primes.len(), lifted, total);
            } else {
                // What the crew has sent meanwhile may be enough.
                let mut batches = self.sent();
                let mut outcome = Ok(());
                if batches.is_empty() {
                    let own = || replay.batches(self.primes, &wanted, self.is_frugal, &muted);
                    outcome = watch.time(Phase::Replay, own).map(|own| batches = own);
                }
                for batch in batches.into_iter().chain(self.sent()) {
                    self.is_saved = false;
                    gathering.add(batch);
                }
                outcome?;
            }
            if self.step.is_due() {
                self.save(p, gathering);
            }
        }
        Ok(())
    }

    /// The batches that have come in from the crew.
    fn sent(&self) -> Vec<Batch> {
        self.crew.map(Crew::collect).unwrap_or_default()
    }

    fn save(&mut self, p: u64, gathering: &Gathering) {
        if self.is_saved {
            return;
        }
        let (primes, (lifted, total)) = (gathering.primes.len(), gathering.counts());
        let label = format!("{primes} primes, with {lifted} of {total} polynomials lifted");
        // This is how `Stage::Gathering` is stored, without giving the images away.
        self.is_saved = self.step.save(&label, |out| (0u8, p, Some(gathering)).serialize(out));
    }
}
