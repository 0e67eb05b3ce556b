//! The F4 loop.

use std::borrow::Cow;
use std::time::Instant;

use escalier_algebra::{Coefficients, Entry, Monomials, Space, Strategy, System};
use escalier_linalg::{Block, Store, Tactics};
use escalier_watch::{MatrixSize, Phase, Stop, Watch};

use crate::Options;
use crate::arena::Spare;
use crate::basis::Basis;
use crate::criteria::{rows, update};
use crate::hilbert::Staircase;
use crate::input::Input;
use crate::interreduction::Interreduction;
use crate::monomial::{Monomial, Packing};
use crate::pairs::{Batch, Pairs};
use crate::preprocessing::{Context, MacaulayMatrix, Part};
use crate::route::Route;
use crate::shortcuts::{Shortcuts, independent_tops};
use crate::widening::{self, Halt, Job};

/// The generators of a system, and its targets.
pub(crate) fn inputs(system: &System, options: &Options) -> [Vec<Input>; 2] {
    let generators = system.entries.len() - options.targets.unwrap_or(0);
    [Input::monic(system, 0..generators), Input::tails(system, generators..system.entries.len())]
}

/// The result of a run in `space`, with the arithmetic done by `store`. The system is in that space, or homogenized.
pub(crate) fn complete(
    system: &System,
    space: &Space,
    store: &mut dyn Store,
    options: &Options,
    watch: &Watch,
) -> Result<System, Stop> {
    let strategy = options.strategy.unwrap_or(system.space.default_strategy());
    let (mut basis, mut pairs) = (Basis::new(), Pairs::default());
    let mut monomials = Cow::Borrowed(&system.monomials);
    if monomials.is_empty() {
        let zero = Entry { terms: Vec::new(), coefficients: Coefficients::Residues(Vec::new()) };
        return Ok(System {
            entries: vec![zero; options.targets.unwrap_or(0)],
            ..System::empty(system.characteristic, space)
        });
    }
    let [generators, mut targets] = inputs(system, options).map(|inputs| basis.load(system, &inputs, 0, store));
    targets.reverse();
    let mut ending = Interreduction { store, characteristic: system.characteristic, options, targets, watch };
    if let Route::Given(_) = options.route {
        basis.minimal = generators;
    } else {
        for id in generators {
            let lead = &system.monomials[*basis.lead(id) as usize];
            let degree =
                if strategy == Strategy::Sugar { basis.polynomial(id).sugar } else { system.space.degree(lead) };
            pairs.at(degree).generators.push(id);
        }
        let shortcuts = Shortcuts::new(system, &options.route);
        let mut completion = Completion { options, space, watch, ending, strategy, pairs, shortcuts, rounds: 0 };
        match widening::run(&mut completion, &system.space, &system.monomials, basis)? {
            Completed::Reduced(result) => return Ok(result),
            Completed::Dehomogenized(plain, rest) => {
                (monomials, basis, ending) = (Cow::Owned(plain), rest, completion.ending)
            }
        }
    }
    widening::run(&mut ending, space, &monomials, basis)
}

enum Completed {
    Reduced(System),
    /// A Gröbner basis that is not yet minimal.
    Dehomogenized(Monomials, Basis<u32>),
}

/// A run of F4, but for its monomials.
struct Completion<'a> {
    options: &'a Options,
    watch: &'a Watch,
    /// The space of the result.
    space: &'a Space,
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

impl Job for Completion<'_> {
    type Output = Completed;

    fn run<M: Monomial>(&mut self, packing: &Packing<M>, basis: &mut Basis<M>) -> Result<Completed, Halt> {
        let watch = self.watch;
        let (mut staircase, spare) = (Staircase::new(packing.one.clone()), Spare::default());
        while let Some((degree, batch)) = self.next_batch() {
            let start = Instant::now();
            let mut context = watch.time(Phase::Preprocessing, || Context::new(packing, basis, &spare, watch));
            if let Route::Trial(terms) = self.options.route {
                context.limit = terms.saturating_sub(self.shortcuts.terms);
            }
            let reduced = match self.reduce(&context, &mut staircase, degree, &batch) {
                Ok(reduced) => reduced,
                Err(halt) => {
                    self.pairs.at(degree).append(batch);
                    return Err(halt);
                }
            };
            let Some(Reduced { blocks, monomials, pairs, size, had_all_rows, is_settled }) = reduced else { continue };
            let new =
                basis.extend(blocks, |column| monomials[column as usize].clone(), |m| packing.first_key(m), degree);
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
        if packing.space == *self.space {
            return self.ending.run(packing, basis).map(Completed::Reduced);
        }
        // Each support has one degree, so it keeps its order.
        let (monomials, basis) = widening::unpack(packing, basis, Some(self.space.variables()));
        Ok(Completed::Dehomogenized(monomials, basis))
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
        let mut all = rows.len();
        if let Route::Tagged = self.options.route {
            all = independent_tops(context, self.ending.store, &mut rows, tactics)?;
            rows.truncate(all);
            tactics = Tactics { useful: Some(all), most_rank: Some(all), ..tactics };
        } else if batch.is_due {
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
