//! Faugère's F4 algorithm over F_p, for ideals and modules. The loop is in `completion.rs`.

mod arena;
mod basis;
mod completion;
mod criteria;
mod divisors;
mod driver;
mod hilbert;
mod input;
mod interreduction;
mod monomial;
mod pairs;
mod partners;
mod preprocessing;
mod ration;
mod route;
mod sets;
mod shortcuts;
mod state;
mod trace;
mod tuning;
mod vanishing;
mod widening;

use borsh::BorshSerialize;
use escalier_algebra::{Space, Strategy, System};
use escalier_journal::Step;
pub use escalier_linalg::InstructionSet;
use escalier_linalg::Tactics;
use escalier_watch::{Stop, Watch};

use crate::completion::complete;
pub use crate::route::Route;
pub use crate::trace::Trace;

/// How to run F4.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The pair selection. By default it is normal for a graded order, and sugar for any other.
    pub strategy: Option<Strategy>,
    /// Whether to reduce every row. Otherwise the result is wrong with probability below 2^-40.
    pub proof: bool,
    /// For homogeneous input, the degree to stop after.
    pub max_degree: Option<u64>,
    /// Whether the leading monomials are enough.
    pub leading: bool,
    /// How the basis is come by.
    pub route: Route,
    /// The elements whose lead has one of these variables are left out of the result.
    pub without: Vec<usize>,
    /// If so many last entries of the system are not generators, the result is their normal forms.
    pub targets: Option<usize>,
    /// The seed of the random combinations.
    pub seed: u64,
    /// The instructions of the kernels.
    pub instructions: InstructionSet,
}

impl Options {
    fn strategy_in(&self, space: &Space) -> Strategy {
        self.strategy.unwrap_or(space.default_strategy())
    }

    /// What a checkpoint of a computation on this system depends on. The seed and the instructions are not among it.
    pub fn key<'a>(&'a self, system: &'a System) -> impl BorshSerialize + 'a {
        let is_sugar = self.strategy.map(|strategy| strategy == Strategy::Sugar);
        (system, is_sugar, self.proof, self.max_degree, self.leading, self.route.number(), &self.without, self.targets)
    }
}

/// The reduced Gröbner basis of a system over F_p, ascending by leading monomial, or what the options ask in its place.
pub fn run(system: &System, options: &Options, watch: &Watch) -> Result<System, Stop> {
    let step = |name: &str| Step::new(watch.journal(), &(name, options.key(system)));
    let run = || {
        let mut store = escalier_linalg::new_store(system.characteristic, options.instructions);
        complete(&options.route.prepare(system), &system.space, &mut *store, options, step("rounds"), watch)
    };
    step("run").remember(run, System::description, |bytes| watch.has_plenty(bytes))
}

/// Whether `set` is a Gröbner basis, up to the options' degree, by which `others` reduce to zero. Both are over F_p.
pub fn is_basis_over(set: &System, others: &System, options: &Options, watch: &Watch) -> Result<bool, Stop> {
    let mut store = escalier_linalg::new_store(set.characteristic, options.instructions);
    let tactics = Tactics { error_bits: (!options.proof).then_some(50), seed: options.seed, ..Tactics::default() };
    vanishing::all_vanish(set, others, Some(options.max_degree.unwrap_or(u64::MAX)), &mut *store, tactics, watch)
}
