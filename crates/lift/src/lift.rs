//! The main loop of the lift: learn at one prime, collect images until every polynomial is reconstructed, and check the
//! result at a fresh prime.

use std::sync::Arc;

use borsh::BorshSerialize;
use escalier_algebra::{PrimeField, System};
use escalier_runtime::checkpoint::{Kind, ProblemCheckpoint, records};
use escalier_runtime::{Context, Phase, Shortcut, Stop};

use crate::partial::PartialLift;
use crate::primes::Primes;
use crate::problem::{ImageBatch, Problem, Replay, Workers};
use crate::relearning::Relearning;

/// The bit length of the prime of the first learned run, chosen because F4 is fast there. If that run proves unlucky,
/// later ones use [`SURE_BITS`].
pub const QUICK_BITS: u32 = 31;

/// The bit length of primes that must be very unlikely to be unlucky, such as those that check a result.
pub const SURE_BITS: u32 = 62;

/// If fewer primes than this have followed the learned run, the check computes the result again.
pub(crate) const FEWEST_WITNESSES: usize = 4;

/// The lift gives up after this many failed attempts. An attempt fails only at an unlucky prime, and all but the first
/// learn at a random prime of 62 bits, so this many failures cannot be put down to chance.
const MOST_FAILURES: usize = 20;

const KEEPS_FAILING: Stop = Stop::GaveUp("the lift to Q failed its vote or its check at 20 random primes in a row");

/// How far a lift has come.
#[expect(clippy::large_enum_variant, reason = "there is one at a time")]
enum Stage {
    /// Images are being collected. This holds the prime of the learned run, and the images so far.
    Collecting(u64, Option<PartialLift>),
    /// The result is lifted. This holds the prime at which to check it, and the result.
    Checking(u64, Candidate),
}

/// A result that is yet to be checked.
#[derive(Clone)]
struct Candidate {
    result: Arc<System>,
    needs_second_run: bool,
}

/// Computes the result of `problem` over Q, and confirms it at a random prime of 62 bits that was not used to lift it.
///
/// Progress is saved to `checkpoint`, and resumed from it. `workers`, if any, replay at further primes. `seed` is the
/// random seed of the computation.
pub fn lift(
    problem: &dyn Problem,
    primes: &mut Primes,
    workers: Option<&dyn Workers>,
    checkpoint: &ProblemCheckpoint,
    seed: u64,
    context: &Context,
) -> Result<System, Stop> {
    let mut lift = Lift { problem, primes, workers, checkpoint, context, without_trace: false, is_saved: true };
    let mut stage = match checkpoint.lift(seed)? {
        Some(saved) => lift.resume(saved),
        None => lift.start(QUICK_BITS),
    };
    let mut failures = 0;
    while failures < MOST_FAILURES {
        context.check()?;
        stage = match stage {
            Stage::Collecting(p, partial) => match lift.collect_images(p, partial)? {
                Some(candidate) => lift.start_check(candidate),
                None => {
                    failures += 1;
                    lift.start(SURE_BITS)
                }
            },
            Stage::Checking(p, candidate) => {
                let Candidate { result, needs_second_run } = &candidate;
                let check =
                    || problem.confirms(result, PrimeField::of_prime(p), *needs_second_run, &context.without_reports());
                let verdict = context.timers.time(Phase::Verification, check)?;
                failures += 1;
                match verdict {
                    Some(true) => {
                        checkpoint.forget(Kind::Lift);
                        return Ok(Arc::unwrap_or_clone(candidate.result));
                    }
                    Some(false) => lift.start(SURE_BITS),
                    None => lift.start_check(candidate),
                }
            }
        };
    }
    Err(KEEPS_FAILING)
}

struct Lift<'a> {
    problem: &'a dyn Problem,
    primes: &'a mut Primes,
    workers: Option<&'a dyn Workers>,
    checkpoint: &'a ProblemCheckpoint<'a>,
    context: &'a Context,
    /// Whether the lift has hit the memory limit, and now works without a trace.
    without_trace: bool,
    /// Whether the checkpoint holds all progress so far.
    is_saved: bool,
}

impl<'a> Lift<'a> {
    fn draw(&mut self, bits: u32) -> u64 {
        self.primes.draw_for(self.problem, bits).p()
    }

    fn resume(&mut self, saved: records::Lift) -> Stage {
        match saved {
            records::Lift::Started(p) => {
                self.primes.resume(&[p]);
                Stage::Collecting(p, None)
            }
            records::Lift::Collecting(images) => {
                self.primes.resume(&[&[images.first_prime], &images.primes[..]].concat());
                Stage::Collecting(images.first_prime, Some(PartialLift::from_record(images)))
            }
            records::Lift::Checking { prime, needs_second_run, result } => {
                let candidate = Candidate { result: System::from_record(result).into(), needs_second_run };
                self.primes.resume(prime.as_slice());
                match prime {
                    Some(p) => Stage::Checking(p, candidate),
                    None => self.start_check(candidate),
                }
            }
        }
    }

    fn start(&mut self, bits: u32) -> Stage {
        let p = self.draw(bits);
        let label = format!("a lift to Q that starts modulo {p}");
        self.checkpoint.hold(Kind::Lift, label, 0, move |out| records::Lift::Started(p).serialize(out));
        Stage::Collecting(p, None)
    }

    fn start_check(&mut self, candidate: Candidate) -> Stage {
        let p = self.draw(SURE_BITS);
        if self.checkpoint.is_enabled() {
            let Candidate { result, needs_second_run } = candidate.clone();
            let label = format!("{}, to be checked", result.summary());
            self.checkpoint.hold(Kind::Lift, label, result.bytes(), move |out| {
                records::Lift::Checking { prime: Some(p), needs_second_run, result: result.record() }.serialize(out)
            });
        }
        Stage::Checking(p, candidate)
    }

    /// Learns at `p`, and replays until the result is lifted. Returns `None` if `p` turns out to be unlucky.
    fn collect_images(&mut self, p: u64, mut partial: Option<PartialLift>) -> Result<Option<Candidate>, Stop> {
        self.workers.inspect(|workers| workers.learn(p));
        let outcome = loop {
            match self.learn_and_replay(p, &mut partial) {
                Err(Stop::Memory(_)) if !self.without_trace && self.problem.is_unique() => {
                    self.without_trace = true;
                    self.context.economize("one prime at a time, with no trace".into());
                }
                outcome => break outcome,
            }
        };
        self.workers.inspect(|workers| workers.stop());
        if let Some(partial) = partial.as_ref().filter(|_| outcome.as_ref().is_err_and(Stop::is_pause)) {
            self.save(p, partial);
        }
        outcome?;
        Ok(partial.and_then(|partial| {
            let needs_second_run = self.without_trace || partial.witnesses() < FEWEST_WITNESSES;
            Some(Candidate { result: partial.into_lifted()?.into(), needs_second_run })
        }))
    }

    fn learn_and_replay(&mut self, p: u64, partial: &mut Option<PartialLift>) -> Result<(), Stop> {
        let Some(learned) = self.problem.learn(PrimeField::of_prime(p), self.without_trace, self.context)? else {
            return Ok(());
        };
        // Images from before a restart are kept only if the new learned run has the same fingerprint. Without a
        // checkpoint or workers, the only restart is the one after the memory limit. That needs a unique result, which
        // cannot change, so the hash is skipped.
        let fingerprint =
            if self.checkpoint.is_enabled() || self.workers.is_some() { learned.fingerprint() } else { 0 };
        let earlier = partial.take().filter(|earlier| earlier.fingerprint == fingerprint);
        let result = learned.result;
        let partial = partial.insert(earlier.unwrap_or_else(move || PartialLift::new(result, fingerprint)));
        self.replay(p, learned.replay, partial)
    }

    /// Replays and reconstructs until every polynomial is lifted, or the learned run is outvoted.
    fn replay(&mut self, p: u64, mut replay: Box<dyn Replay + 'a>, partial: &mut PartialLift) -> Result<(), Stop> {
        let context = self.context;
        let muted = self.context.limits_only();
        let may_learn_again = self.problem.takes_known() && !self.without_trace;
        let mut relearning = Relearning::new(replay.cost(), partial.terms());
        let report = |partial: &PartialLift| {
            let (lifted, total) = partial.counts();
            context.progress.lift(partial.primes.len(), lifted, total);
        };
        while let wanted = partial.wanted()
            && wanted.contains(&true)
            && !partial.is_outvoted()
        {
            self.workers.inspect(|workers| workers.replay(partial.fingerprint, &wanted));
            if partial.has_enough_primes() {
                let is_due = may_learn_again && relearning.is_due(partial.witnesses(), replay.cost());
                let outcome = context
                    .timers
                    .time(Phase::Reconstruction, || partial.reconstruct(is_due, replay.cost(), self.workers, context));
                // The checkpoint is rewritten only if another polynomial was lifted, so that a script can tell from an
                // unchanged checkpoint that a run made no progress.
                self.is_saved &= partial.wanted() == wanted;
                outcome?;
                report(partial);
                if is_due && partial.wanted().contains(&true) {
                    let attempt =
                        || relearning.attempt((self.problem, p), self.workers, partial, replay.cost(), &muted);
                    if let Some(shorter) = context.timers.time(Phase::Replay, attempt)? {
                        context.progress.shortcut(Shortcut::LiftedInput);
                        replay = shorter;
                    }
                }
            } else {
                // Batches from the workers may already be enough, so this process replays only if none has arrived.
                let mut batches = self.worker_batches();
                let mut outcome = Ok(());
                if batches.is_empty() {
                    let own = || replay.batches(self.problem, self.primes, &wanted, self.without_trace, &muted);
                    outcome = context.timers.time(Phase::Replay, own).map(|own| batches = own);
                }
                let is_first_batch = partial.primes.len() == 1;
                for batch in batches.into_iter().chain(self.worker_batches()) {
                    self.is_saved = false;
                    let tried = batch.tried;
                    partial.add(batch);
                    context.timers.time(Phase::Reconstruction, || partial.search_after(tried, replay.cost()));
                }
                outcome?;
                // Without this, a lift that succeeds at its first attempt would report nothing until it is over.
                if is_first_batch {
                    report(partial);
                }
            }
            if self.checkpoint.is_due() {
                self.save(p, partial);
            }
        }
        Ok(())
    }

    /// Takes the batches that have arrived from the workers.
    fn worker_batches(&self) -> Vec<ImageBatch> {
        self.workers.map(Workers::collect).unwrap_or_default()
    }

    fn save(&mut self, p: u64, partial: &PartialLift) {
        if self.is_saved {
            return;
        }
        let (lifted, total) = partial.counts();
        let label = format!("{} primes, with {lifted} of {total} polynomials lifted", partial.primes.len());
        self.is_saved =
            self.checkpoint.save(Kind::Lift, &label, |out| records::Lift::Collecting(partial.record(p)).serialize(out));
    }
}
