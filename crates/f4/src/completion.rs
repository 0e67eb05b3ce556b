//! The F4 loop.

use std::time::Instant;

use escalier_algebra::{Monomials, Space, Strategy, System};
use escalier_linalg::{Block, Store, Tactics};
use escalier_watch::{MatrixSize, Phase, Stop, Watch};

use crate::Options;
use crate::arena::Spare;
use crate::basis::Basis;
use crate::criteria::{rows, update};
use crate::hilbert::Staircase;
use crate::interreduction::Interreduction;
use crate::monomial::{Monomial, Packing};
use crate::pairs::{Batch, Pairs};
use crate::preprocessing::{Context, MacaulayMatrix, Part};
use crate::route::Route;
use crate::shortcuts::Shortcuts;
use crate::tuning::TRIAL_TERMS;
use crate::widening::{self, Halt, Job};

/// The reduced basis of a system, with the arithmetic done by `store`.
pub(crate) fn complete(
    system: &System,
    route: Route,
    store: &mut dyn Store,
    options: &Options,
    watch: &Watch,
) -> Result<System, Stop> {
    let strategy = options.strategy.unwrap_or(system.space.default_strategy());
    let (mut basis, mut pairs) = (Basis::new(), Pairs::default());
    for (id, _) in basis.load(system, 0, store) {
        let lead = &system.monomials[*basis.lead(id) as usize];
        let degree = if strategy == Strategy::Sugar { basis.polynomial(id).sugar } else { system.space.degree(lead) };
        pairs.at(degree).generators.push(id);
    }
    let ending = Interreduction { store, characteristic: system.characteristic, leading: options.leading, watch };
    let mut completion =
        Completion { options, route, watch, ending, strategy, pairs, shortcuts: Shortcuts::new(system), rounds: 0 };
    match widening::run(&mut completion, &system.space, &system.monomials, basis)? {
        Completed::Reduced(basis) => Ok(basis),
        Completed::Dehomogenized(space, monomials, basis) => {
            widening::run(&mut completion.ending, space, &monomials, basis)
        }
    }
}

enum Completed<'a> {
    Reduced(System),
    /// A Gröbner basis that is not yet minimal.
    Dehomogenized(&'a Space, Monomials, Basis<u32>),
}

/// A run of F4, but for its monomials.
struct Completion<'a> {
    options: &'a Options,
    watch: &'a Watch,
    route: Route<'a>,
    /// It has the store.
    ending: Interreduction<'a>,
    strategy: Strategy,
    pairs: Pairs,
    shortcuts: Shortcuts,
    rounds: u64,
}

/// What a batch reduced to.
struct Reduced<M> {
    blocks: Vec<Block>,
    /// The monomials of the blocks' columns.
    monomials: Vec<M>,
    pairs: usize,
    size: MatrixSize,
    had_all_rows: bool,
    /// Whether every row is known to reduce to zero now.
    is_settled: bool,
}

impl<'a> Job for Completion<'a> {
    type Output = Completed<'a>;

    fn run<M: Monomial>(&mut self, packing: &Packing<M>, basis: &mut Basis<M>) -> Result<Completed<'a>, Halt> {
        let watch = self.watch;
        let (mut staircase, spare) = (Staircase::new(packing.one.clone()), Spare::default());
        while let Some((degree, batch)) = self.next_batch() {
            let start = Instant::now();
            let mut context = watch.time(Phase::Preprocessing, || Context::new(packing, basis, &spare, watch));
            if let Route::Trial = self.route {
                context.limit = TRIAL_TERMS.saturating_sub(self.shortcuts.terms);
            }
            let reduced = match self.reduce(&context, &mut staircase, degree, &batch) {
                Ok(reduced) => reduced,
                Err(halt) => {
                    self.pairs.at(degree).append(batch);
                    return Err(halt);
                }
            };
            let Some(Reduced { blocks, monomials, pairs, size, had_all_rows, is_settled }) = reduced else { continue };
            let new = basis.extend(blocks, |column| monomials[column as usize].clone(), |m| packing.degree(m), degree);
            let degrees: Vec<_> = new.iter().map(|&id| (id, packing.degree(basis.lead(id)))).collect();
            self.shortcuts.record(degree, &degrees, size.terms, had_all_rows, is_settled);
            if !is_settled {
                self.pairs.postpone(degree, batch);
            }
            if let Some(&unit) = new.last().filter(|&&id| basis.lead(id).is_one() && packing.space.rank().is_none()) {
                (basis.minimal, self.pairs) = (vec![unit], Pairs::default());
            } else {
                watch.time(Phase::Pairs, || update(packing, basis, &new, &mut self.pairs, self.strategy, watch))?;
            }
            watch.report_round(degree, (pairs, self.pairs.len()), size, new.len(), start);
        }
        drop(spare);
        let Route::Homogenized(space) = self.route else {
            return self.ending.run(packing, basis).map(Completed::Reduced);
        };
        // Each support has one degree, so it keeps its order.
        let (monomials, basis) = widening::unpack(packing, basis, Some(space.variables()));
        Ok(Completed::Dehomogenized(space, monomials, basis))
    }
}

impl Completion<'_> {
    fn next_batch(&mut self) -> Option<(u64, Batch)> {
        let overdue = if self.shortcuts.may_postpone() { None } else { self.pairs.take_postponed() };
        let max_degree = self.options.max_degree.unwrap_or(u64::MAX);
        overdue.or_else(|| self.pairs.take_lowest(max_degree)).or_else(|| self.pairs.take_postponed())
    }

    /// Reduces a batch, unless it is known to give nothing.
    fn reduce<M: Monomial>(
        &mut self,
        context: &Context<M>,
        staircase: &mut Staircase<M>,
        degree: u64,
        batch: &Batch,
    ) -> Result<Option<Reduced<M>>, Halt> {
        let watch = self.watch;
        let most_rank = watch.time(Phase::Pairs, || self.shortcuts.most_rank(context, staircase, degree))?;
        if most_rank == Some(0) {
            return Ok(None);
        }
        let (mut rows, pairs) = watch.time(Phase::Pairs, || rows(context, batch))?;
        if rows.is_empty() {
            return Ok(None);
        }
        let mut tactics = Tactics { most_rank, ..self.tactics() };
        let all = rows.len();
        if batch.is_due {
            tactics.useful = Some(0);
        } else if let Some(useful) = self.shortcuts.select(context, self.ending.store, &mut rows, tactics)? {
            tactics.useful = Some(useful);
            if Some(useful) == most_rank || self.shortcuts.may_postpone() {
                rows.truncate(useful);
            }
        }
        let MacaulayMatrix { matrix, free } =
            watch.time(Phase::Preprocessing, || context.matrix(Part::Whole, &rows))?;
        let (blocks, _) = watch.time(Phase::Elimination, || self.ending.store.echelon(&matrix, tactics, watch))?;
        let size = MatrixSize {
            rows: matrix.rows.len() + matrix.reducers.len(),
            columns: matrix.columns(),
            terms: matrix.terms(),
        };
        context.spare.take_over(matrix);
        let had_all_rows = rows.len() == all;
        let is_settled = had_all_rows || most_rank == Some(blocks.iter().map(|block| block.rows.len()).sum());
        Ok(Some(Reduced { blocks, monomials: free, pairs, size, had_all_rows, is_settled }))
    }

    /// Round `r` may err with probability `2^-41 / r^2`, and the sum of those is below 2^-40.
    fn tactics(&mut self) -> Tactics {
        self.rounds += 1;
        let error_bits = (!self.options.proof).then_some(41 + 2 * self.rounds.next_power_of_two().ilog2());
        Tactics { error_bits, seed: self.options.seed.wrapping_add(self.rounds << 32), ..Tactics::default() }
    }
}
