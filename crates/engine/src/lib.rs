//! The operations on ideals and modules, on plain systems over F_p or Q.
//!
//! Each is built from bases and normal forms, with exact arithmetic between them. So it is proved when those are.

mod basis;
mod cofactors;
mod conversion;
mod division;
mod elimination;
mod heights;
mod normal_forms;
mod proof;
mod relations;
mod replay;
mod resultant;
mod route;
mod run;
mod squaring;
mod stack;
mod task;
#[cfg(test)]
mod tests;
mod walk;

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use escalier_algebra::{Field, Polynomial, PrimeField, System};
use escalier_cluster::Foreman;
pub use escalier_f4::{InstructionSet, Options};
use escalier_lift::{Primes, QUICK_BITS, SURE_BITS};
use escalier_watch::Watch;

pub use crate::cofactors::Cofactors;
pub use crate::run::Run;
pub use crate::task::Task;

type Element<F> = Polynomial<<F as Field>::Element>;

/// The settings of a computation, and its source of primes.
pub struct Engine {
    /// Of these, the strategy, the proof, the degree, the seed and the instructions count.
    pub options: Options,
    /// Whether bases and normal forms come from the textbook algorithms.
    pub is_reference: bool,
    /// What stops it and hears of its progress.
    pub watch: Watch,
    /// Who hands out primes to other processes.
    pub foreman: Option<Arc<Foreman>>,
    /// For lifts and proofs.
    primes: RefCell<Primes>,
    /// For single images. A run that resumes draws the same ones, however many primes its lifts have taken.
    image_primes: RefCell<Primes>,
    /// How many lifts and proofs have begun.
    lifts: Cell<u64>,
}

impl Engine {
    /// An engine that runs F4.
    pub fn new(options: Options, watch: &Watch) -> Self {
        let [primes, image_primes] = [options.seed, !options.seed].map(|seed| Primes::new(seed).into());
        Self {
            options,
            is_reference: false,
            watch: watch.clone(),
            foreman: None,
            primes,
            image_primes,
            lifts: 0.into(),
        }
    }

    /// Whether a result over this field needs a proof of its own, beyond that of each run modulo a prime.
    pub fn must_prove(&self, system: &System) -> bool {
        self.options.proof && system.characteristic == 0 && !self.is_reference
    }

    /// Some systems over Q modulo a fresh large prime, which divides no part of a coefficient.
    pub fn images<const N: usize>(&self, systems: [&System; N]) -> [System; N] {
        self.images_at(SURE_BITS, systems)
    }

    /// A system over Q modulo a prime at which F4 is fastest, for a guess that is checked later.
    pub fn quick_image(&self, system: &System) -> System {
        let [image] = self.images_at(QUICK_BITS, [system]);
        image
    }

    fn images_at<const N: usize>(&self, bits: u32, systems: [&System; N]) -> [System; N] {
        loop {
            let field = self.image_primes.borrow_mut().draw(bits);
            let images: Vec<_> = systems.iter().filter_map(|system| faithful_image(system, &field)).collect();
            if let Ok(images) = images.try_into() {
                return images;
            }
        }
    }
}

/// The image of a system, unless a term has none or vanishes.
fn faithful_image(system: &System, field: &PrimeField) -> Option<System> {
    system.modulo(field).filter(|image| image.terms() == system.terms())
}
