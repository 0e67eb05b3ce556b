//! The engine against the reference, and against what defeats its shortcuts.

mod lifting;
mod reference;
mod shortcuts;

use escalier_algebra::System;

use crate::{Field, Ring};

/// A system from its text, with variables of one letter each.
fn system(variables: &str, characteristic: u64, order: &str, text: &str) -> System {
    let ring = Ring::new(variables.chars(), Field::of_characteristic(characteristic)).unwrap();
    System::clone(&ring.with_order(order.parse().unwrap()).unwrap().ideal(text).unwrap().system)
}

fn reference_basis(system: &System) -> System {
    escalier_buchberger::groebner_basis(system, escalier_algebra::Strategy::Sugar, None, &Default::default()).unwrap()
}
