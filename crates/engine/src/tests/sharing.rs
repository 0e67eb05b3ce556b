//! A lift with a worker, whose post is a pair of channels.

use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex, mpsc};
use std::thread;

use escalier_cluster::{Foreman, Post};
use escalier_watch::parallel::with_threads;
use escalier_watch::{Progress, Watch};

use super::{engine, reference_basis, system};
use crate::{Engine, Options};

#[test]
fn the_primes_of_a_worker_count_towards_the_result() {
    let input = system("xyz", 0, "grevlex", "x^2 - 3^500*y + z, y^2 - x/7^400, z^2 - x*y");
    let ((orders, ordered), (reports, reported)) = (mpsc::channel(), mpsc::channel());
    let ((forward, inbox), (passed, passing)) = (mpsc::channel(), mpsc::channel());
    let worker = thread::spawn(|| {
        let post = Post { ranks: 2, outbox: reports, inbox: ordered };
        engine(&Options::default()).serve(post, |_, _| unreachable!(), &Watch::default);
    });
    thread::spawn(move || {
        reported
            .into_iter()
            .try_for_each(|(_, bytes)| forward.send((1, bytes)).ok().zip(passed.send(()).ok()).map(drop))
    });

    // After its own first batch the lift waits for the worker's lesson and four batches, of which three are filed by then.
    let (counts, passing) = (Arc::new(Mutex::new(Vec::new())), Mutex::new(passing));
    let seen = counts.clone();
    let watch = Watch::observed(move |progress| {
        let (&Progress::Lift { primes, .. }, mut seen) = (progress, seen.lock().unwrap()) else { return };
        if seen.is_empty() {
            passing.lock().unwrap().iter().take(5).for_each(drop);
        }
        seen.push(primes);
    });
    let foreman = Foreman::new(Post { ranks: 2, outbox: orders, inbox }, |warning| panic!("{warning}"));
    let lead = Engine { foreman: Some(Arc::new(foreman)), ..Engine::new(Options::default(), &watch) };
    assert_eq!(with_threads(Some(NonZeroUsize::MIN), || lead.basis(&input)).unwrap(), reference_basis(&input));
    assert!(counts.lock().unwrap()[1] >= 16, "{counts:?}");
    drop(lead);
    worker.join().unwrap();
}
