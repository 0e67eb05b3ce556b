//! A basis over Q, as a problem for the lift.

use escalier_algebra::{PrimeField, System};
use escalier_f4::Options;
use escalier_lift::{Primes, Problem};
use escalier_watch::{Stop, Watch};

pub(super) fn groebner_basis(system: &System, options: &Options, watch: &Watch) -> Result<System, Stop> {
    escalier_lift::lift(&Basis { system, options }, &mut Primes::new(options.seed), watch)
}

struct Basis<'a> {
    system: &'a System,
    options: &'a Options,
}

impl Problem for Basis<'_> {
    fn solve(&self, field: PrimeField, watch: &Watch) -> Result<Option<System>, Stop> {
        self.system.modulo(&field).map(|image| escalier_f4::groebner_basis(&image, self.options, watch)).transpose()
    }
}
