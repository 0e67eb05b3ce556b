//! Normal forms modulo a Gröbner basis, all in one matrix.

use escalier_algebra::{System, with_field};
use escalier_f4::{Options, Route};
use escalier_watch::Stop;

use crate::Engine;

impl Engine {
    /// The normal form of each target.
    pub fn normal_forms(&self, basis: &System, targets: &System) -> Result<System, Stop> {
        if self.is_reference {
            return escalier_buchberger::remainders(targets, basis, &self.watch);
        }
        let (both, count) = (basis.followed_by(targets), Some(targets.entries.len()));
        loop {
            let forms = self.compute(&both, &|run| {
                run.f4(Options { route: Route::Given, targets: count, ..run.options.clone() })
            })?;
            if !self.must_prove(basis) || self.all_vanish(basis, &differences(targets, &forms), None)? {
                return Ok(forms);
            }
        }
    }

    /// Whether each target is in the ideal of a basis. Over Q, one that is not zero modulo a prime is not zero.
    pub fn contains(&self, basis: &System, targets: &System) -> Result<Vec<bool>, Stop> {
        if basis.characteristic != 0 || self.is_reference {
            return Ok(self.normal_forms(basis, targets)?.entries.iter().map(|form| form.terms.is_empty()).collect());
        }
        loop {
            let [basis_image, images] = self.images([basis, targets]);
            let answers = self.contains(&basis_image, &images)?;
            let members = || targets.select((0..answers.len()).filter(|&index| answers[index]));
            if !self.must_prove(basis) || self.all_vanish(basis, &members(), None)? {
                return Ok(answers);
            }
        }
    }
}

/// Each polynomial of one system less that of another.
pub(crate) fn differences(first: &System, second: &System) -> System {
    with_field!(first.characteristic, |field| {
        let ring = first.ring(field);
        let pairs = first.polynomials(&ring).into_iter().zip(second.polynomials(&ring));
        System::new(&ring, &pairs.map(|(f, g)| ring.sub(&f, &g)).collect::<Vec<_>>())
    })
}
