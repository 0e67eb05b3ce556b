//! Hands out work as ranks come free, and keeps what they send until the lift asks for it.

use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;

use escalier_lift::{Batch, Crew};

use crate::letters::{Order, Post, Report, VERSION, send};

/// Workers wait once so many reports for each of them are uncollected, so that a slow foreman's memory stays bounded.
const BACKLOG: usize = 4;

/// The foreman's end. It has a thread that answers the workers.
pub struct Foreman(Arc<Mutex<Desk>>);

struct Desk {
    ranks: usize,
    /// There is none after the workers are dismissed.
    outbox: Option<Sender<(usize, Vec<u8>)>>,
    /// The number of the job. Reports of an earlier one are dropped.
    number: u64,
    /// The fingerprint of the foreman's own lesson, and the polynomials that it lacks.
    demand: Option<(u128, Vec<bool>)>,
    /// The ranks that are free, with their fingerprints.
    free: Vec<(usize, u128)>,
    reports: Vec<Vec<Batch>>,
}

fn lock(desk: &Mutex<Desk>) -> MutexGuard<'_, Desk> {
    desk.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Foreman {
    /// Starts to listen. `warn` hears of a worker that has given up a job, which goes on without it.
    pub fn new(Post { ranks, outbox, inbox }: Post, warn: impl Fn(&str) + Send + 'static) -> Self {
        let desk = Desk { ranks, outbox: Some(outbox), number: 0, demand: None, free: Vec::new(), reports: Vec::new() };
        let foreman = Self(Arc::new(Mutex::new(desk)));
        let desk = Arc::downgrade(&foreman.0);
        thread::spawn(move || {
            while let Some(((rank, bytes), desk)) = inbox.recv().ok().zip(desk.upgrade()) {
                let report = borsh::from_slice(&bytes);
                let desk = &mut *lock(&desk);
                match report {
                    Ok(Report::Free { number, fingerprint, batches }) if number == desk.number => {
                        desk.reports.extend((!batches.is_empty()).then_some(batches));
                        desk.free.push((rank, fingerprint));
                        desk.hand_out();
                    }
                    Ok(Report::Failed { number, cause }) if number == desk.number => {
                        warn(&format!("rank {rank} has dropped out of this lift: {cause}"));
                    }
                    Ok(_) => {}
                    Err(error) => warn(&format!("rank {rank} sent a message that cannot be read: {error}")),
                }
            }
        });
        foreman
    }

    /// The workers, as the crew for one job. They get it as it is.
    pub fn shift(&self, job: Vec<u8>) -> Shift<'_> {
        Shift { desk: &self.0, job }
    }

    /// Tells the workers to leave, and leaves too. Later lifts have no help.
    pub fn dismiss(&self) {
        let mut desk = lock(&self.0);
        desk.start_anew(&Order::Leave);
        desk.outbox = None;
    }
}

impl Drop for Foreman {
    fn drop(&mut self) {
        self.dismiss();
    }
}

impl Desk {
    fn start_anew(&mut self, order: &Order) {
        (self.number, self.demand, self.free, self.reports) = (self.number + 1, None, Vec::new(), Vec::new());
        self.outbox.iter().for_each(|outbox| (1..self.ranks).for_each(|rank| send(outbox, rank, order)));
    }

    fn hand_out(&mut self) {
        let (Some((fingerprint, wanted)), Some(outbox)) = (&self.demand, &self.outbox) else { return };
        if self.reports.len() < BACKLOG * (self.ranks - 1) {
            for (rank, _) in self.free.extract_if(.., |free| free.1 == *fingerprint) {
                send(outbox, rank, &Order::Replay { wanted: wanted.clone() });
            }
        }
    }
}

/// The workers at one job.
pub struct Shift<'a> {
    desk: &'a Mutex<Desk>,
    job: Vec<u8>,
}

impl Crew for Shift<'_> {
    fn learn(&self, prime: u64) {
        let mut desk = lock(self.desk);
        let order = Order::Learn { number: desk.number + 1, version: VERSION.into(), job: self.job.clone(), prime };
        desk.start_anew(&order);
    }

    fn replay(&self, fingerprint: u128, wanted: &[bool]) {
        let mut desk = lock(self.desk);
        desk.demand = Some((fingerprint, wanted.into()));
        desk.hand_out();
    }

    fn collect(&self) -> Vec<Batch> {
        let mut desk = lock(self.desk);
        let reports = std::mem::take(&mut desk.reports);
        desk.hand_out();
        reports.into_iter().flatten().collect()
    }

    fn rest(&self) {
        lock(self.desk).start_anew(&Order::Rest);
    }
}
