//! A lift with a worker, which is reached through a pair of channels.

use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex, mpsc};
use std::thread;

use escalier_engine::{BasisPlan, Engine, Options};
use escalier_lift::cluster::{Channels, Coordinator};
use escalier_runtime::parallel::with_threads;
use escalier_runtime::{Context, Progress};

use crate::{engine, reference_basis, system};

#[test]
fn the_primes_of_a_worker_count_towards_the_result() {
    let input = system("xyz", 0, "grevlex", "x^2 - 3^500*y + z, y^2 - x/7^400, z^2 - x*y");
    let (orders, ordered) = mpsc::channel();
    let (reports, reported) = mpsc::channel();
    let (forward, inbox) = mpsc::channel();
    let (passed, passing) = mpsc::channel();
    let worker = thread::spawn(|| {
        let channels = Channels { ranks: 2, outbox: reports, inbox: ordered };
        engine(&Options::default()).serve(channels, &[BasisPlan::decode], &Context::default);
    });
    thread::spawn(move || {
        reported
            .into_iter()
            .try_for_each(|(_, bytes)| forward.send((1, bytes)).ok().zip(passed.send(()).ok()).map(drop))
    });

    // After its own first batch, the lift waits for five messages of the worker: its learning run and four batches. The
    // coordinator has stored at least three of those batches by then. The second report is of the first reconstruction.
    let counts = Arc::new(Mutex::new(Vec::new()));
    let passing = Mutex::new(passing);
    let seen = counts.clone();
    let context = Context::observed(move |progress| {
        let (&Progress::Lift { primes, .. }, mut seen) = (progress, seen.lock().unwrap()) else { return };
        if seen.is_empty() {
            passing.lock().unwrap().iter().take(5).for_each(drop);
        }
        seen.push(primes);
    });
    let coordinator = Coordinator::new(Channels { ranks: 2, outbox: orders, inbox }, |warning| panic!("{warning}"));
    let mut main_engine = Engine::new(Options::default(), &context);
    main_engine.coordinator = Some(Arc::new(coordinator));
    assert_eq!(with_threads(Some(NonZeroUsize::MIN), || main_engine.basis(&input)).unwrap(), reference_basis(&input));
    assert!(counts.lock().unwrap()[2] >= 16, "{counts:?}");
    drop(main_engine);
    worker.join().unwrap();
}
