//! The deadline and the memory limit of one computation.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use crate::{Stop, memory};

/// A smaller reservation is left to the next look.
const NOTABLE_BYTES: u64 = 1 << 20;

pub(crate) struct Limits {
    start: Instant,
    deadline: Option<Instant>,
    pub memory: Option<u64>,
    /// When to look at the memory again, in nanoseconds from the start.
    next_look: AtomicU64,
    /// It stays set, so that every thread stops and not only the one that looked.
    is_over: AtomicBool,
}

impl Limits {
    pub fn new(deadline: Option<Instant>, memory: Option<u64>) -> Self {
        let next_look = (memory::pause(0).as_nanos() as u64).into();
        Self { start: Instant::now(), deadline, memory, next_look, is_over: false.into() }
    }

    pub fn check(&self, more: u64) -> Result<(), Stop> {
        let now = Instant::now();
        if self.deadline.is_some_and(|deadline| now >= deadline) {
            return Err(Stop::Time);
        }
        let Some(limit) = self.memory else { return Ok(()) };
        let elapsed = now - self.start;
        if !self.is_over.load(Relaxed)
            && (more >= NOTABLE_BYTES || elapsed.as_nanos() as u64 >= self.next_look.load(Relaxed))
        {
            match memory::room(limit, more) {
                Some(room) => self.next_look.store((elapsed + memory::pause(room)).as_nanos() as u64, Relaxed),
                None => self.is_over.store(true, Relaxed),
            }
        }
        if self.is_over.load(Relaxed) { Err(Stop::Memory(limit)) } else { Ok(()) }
    }

    /// Makes the next check look again.
    pub fn relent(&self) {
        self.next_look.store(0, Relaxed);
        self.is_over.store(false, Relaxed);
    }
}
