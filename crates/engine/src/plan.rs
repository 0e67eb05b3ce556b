//! The [`Plan`] trait, through which an operation is written once and then works over every field.

use borsh::{BorshDeserialize, BorshSerialize};
use escalier_algebra::System;
use escalier_runtime::Stop;
use escalier_runtime::checkpoint::records::Operation;

use crate::{Engine, Options, Run};

/// The steps of a computation on a system over F_p, and what the engine must know to lift its result.
pub trait Plan: Sync {
    /// The name of the computation in a checkpoint. Together with the input, it must determine the result.
    fn operation(&self, options: &Options) -> Operation;

    /// Carries out the steps. They may depend on intermediate results: if an unlucky prime leads to other steps, its
    /// result disagrees with those of most primes, and the lift discards it.
    fn run(&self, run: &mut Run) -> Result<(), Stop>;

    /// Whether a result is right for an input, both modulo one prime. `None` means that the plan has no quick check.
    /// The engine then runs the plan again and compares the results.
    fn check(&self, _result: &System, _input: &System, _engine: &Engine) -> Result<Option<bool>, Stop> {
        Ok(None)
    }

    /// Whether the polynomials of the result lie in the ideal of the input, and the result depends on that ideal alone.
    fn gives_generators(&self, _input: &System, _options: &Options) -> bool {
        false
    }

    /// Whether only one result is right. If not, the plan needs a [`check`](Self::check).
    fn is_unique(&self) -> bool {
        true
    }

    /// The plan as bytes from [`encode`], to send to worker processes, which need its [`Decoder`]. With `None`, this
    /// process computes modulo all the primes itself.
    fn encoded(&self) -> Option<Vec<u8>> {
        None
    }
}

/// Makes a plan of one kind from its bytes, and gives `None` for a plan of another kind.
pub type Decoder = fn(&[u8]) -> Option<Box<dyn Plan>>;

/// The bytes of a plan: a name that no other kind has, and its parameters.
pub fn encode(name: &str, parameters: impl BorshSerialize) -> Option<Vec<u8>> {
    borsh::to_vec(&(name, parameters)).ok()
}

/// Reads back the parameters that were given to [`encode`]. Returns `None` if they were encoded under another name.
pub fn decode<T: BorshDeserialize>(name: &str, bytes: &[u8]) -> Option<T> {
    let (own, parameters): (String, T) = borsh::from_slice(bytes).ok()?;
    (own == name).then_some(parameters)
}
