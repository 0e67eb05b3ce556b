//! The loop of every rank but the first.

use std::sync::mpsc::{self, Receiver};
use std::{io, thread};

use escalier_algebra::PrimeField;
use escalier_lift::{Batch, Primes, Problem};
use escalier_watch::{Stop, Watch};

use crate::letters::{Order, Post, Report, VERSION, send};

/// Reads a job, and calls back with its problem.
type Opener<'a> = dyn Fn(&[u8], &mut dyn FnMut(&dyn Problem) -> Result<(), Stop>) -> io::Result<()> + 'a;

/// Does what the foreman says, until it says to leave. `new_watch` makes the watch of each job.
pub fn serve(Post { outbox, inbox, .. }: Post, new_watch: &(dyn Fn() -> Watch + Sync), open: &Opener) {
    let (to_work, jobs) = mpsc::channel();
    thread::scope(|scope| {
        // It listens while the work goes on, so that a job that is over stops at once.
        scope.spawn(move || {
            let mut current: Option<(Watch, mpsc::Sender<Vec<bool>>)> = None;
            loop {
                let order = inbox.recv().ok().and_then(|(_, bytes)| borsh::from_slice(&bytes).ok());
                if let Some(Order::Replay { wanted }) = order {
                    current.as_ref().inspect(|(_, demands)| drop(demands.send(wanted)));
                    continue;
                }
                current.take().inspect(|(watch, _)| watch.cancel());
                match order {
                    Some(Order::Learn { number, version, job, prime }) => {
                        let (watch, (demands, demanded)) = (new_watch(), mpsc::channel());
                        current = Some((watch.clone(), demands));
                        drop(to_work.send((number, version, job, prime, watch, demanded)));
                    }
                    Some(Order::Rest) => {}
                    _ => return,
                }
            }
        });
        for (number, version, job, prime, watch, demanded) in jobs {
            let report = |fingerprint, batches| send(&outbox, 0, &Report::Free { number, fingerprint, batches });
            let outcome = match version.as_str() {
                VERSION => open(&job, &mut |problem| work(problem, prime, &demanded, &report, &watch)),
                _ => Err(io::Error::other(format!("it runs release {VERSION}, and not {version}"))),
            };
            if let Err(error) = outcome {
                send(&outbox, 0, &Report::Failed { number, cause: error.to_string() });
            }
        }
    });
}

fn work(
    problem: &dyn Problem,
    prime: u64,
    demanded: &Receiver<Vec<bool>>,
    report: &dyn Fn(u128, Vec<Batch>),
    watch: &Watch,
) -> Result<(), Stop> {
    let mut primes = Primes::new(rand::random());
    let mut is_frugal = false;
    loop {
        let mut attempt = || {
            let Some(lesson) = problem.learn(PrimeField::of_prime(prime), is_frugal, watch)? else { return Ok(()) };
            let (fingerprint, replay) = (lesson.fingerprint(), { lesson }.replay);
            report(fingerprint, Vec::new());
            for wanted in demanded {
                report(fingerprint, replay.batches(&mut primes, &wanted, is_frugal, watch)?);
            }
            Ok(())
        };
        match attempt() {
            Err(Stop::Memory(_)) if !is_frugal => {
                is_frugal = true;
                watch.economize(String::new());
            }
            outcome => return outcome,
        }
    }
}
