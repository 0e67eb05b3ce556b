//! The coefficients of a computation over one finite field, and the choice of an elimination method for each matrix.
//!
//! The main choice is between a kernel with many lanes and one with a single lane. Many lanes read a reducer once for
//! several rows, which pays only if those rows need mostly the same reducers.

use std::io::{self, Read, Write};
use std::ops::Range;

use borsh::{BorshDeserialize, BorshSerialize};
use escalier_algebra::{Field, Finite};
use escalier_runtime::{Context, Shortcut, Stop, checkpoint};
use escalier_simd::InstructionSet;

use crate::blocks::{self, Block, WithTails};
use crate::certificate;
use crate::echelon::{EchelonOptions, ForwardElimination};
use crate::fingerprints;
use crate::kernel::{BitKernel, FewLanes, Kernel, LaneArithmetic, SingleKernel, Task, WordKernel, with_arithmetic};
use crate::lazy_sweep::{KernelLazySweep, LazySweep};
use crate::matrix::{Matrix, Tail};
use crate::remainders::remainders;
use crate::residue::Element;
use crate::row::SparseRow;
use crate::selection::independent_rows;
use crate::sweep::Sweep;
use crate::tuning::{long_row, most_passes, shortest_bundled_tail, single_lane_work, tiny_matrix};
use crate::view::MatrixView;

/// The tails of the polynomials of one computation, in the narrowest type that the field allows.
pub trait Store: Send + Sync {
    /// Stores monic rows, each given as its leading column and its tail, and returns them grouped in blocks. The leads
    /// must ascend.
    fn push(&mut self, rows: &mut dyn Iterator<Item = (u32, SparseRow)>) -> Vec<Block>;

    /// Computes the reduced echelon form of the rows modulo the reducers, and stores its tails in order of ascending
    /// lead.
    ///
    /// Returns the new rows in blocks, and the indices of the rows of `matrix` that gave a pivot. That list is shorter
    /// than the rank if some pivots came from random combinations of rows.
    fn echelon(
        &mut self,
        matrix: &Matrix,
        options: EchelonOptions,
        context: &Context,
    ) -> Result<(Vec<Block>, Vec<usize>), Stop>;

    /// The indices of rows that form a basis of the row space modulo the reducers, with earlier rows preferred. It may
    /// miss some, with the probability that [`EchelonOptions::error_bits`] allows.
    fn independent_rows(&self, matrix: &Matrix, options: EchelonOptions, context: &Context)
    -> Result<Vec<usize>, Stop>;

    /// The remainder of each row modulo the reducers. The rows do not reduce each other.
    fn remainders(&mut self, matrix: &Matrix, context: &Context) -> Result<Vec<SparseRow>, Stop>;

    /// A sweep with no matrix and with at least so many lanes, if there is a kernel for that.
    fn lazy_sweep(&self, lanes: usize, seed: u64) -> Option<Box<dyn LazySweep + '_>>;

    /// Whether every new row must come from [`echelon`](Self::echelon), and none from a lazy sweep.
    fn needs_matrices(&self) -> bool {
        false
    }

    /// The field.
    fn field(&self) -> &Field;

    /// The size of the field, or `u64::MAX` if it is more.
    fn field_size(&self) -> u64 {
        escalier_algebra::with_finite!(self.field(), |own| own.capped_size())
    }

    /// How many rows its kernel reduces at once.
    fn lanes(&self) -> usize;

    /// The words of the coefficients of a whole tail, from its smallest column up.
    fn residues(&self, tail: Tail) -> Vec<u64>;

    /// Frees each tail whose entry in `is_needed` is false. Tails past the end of `is_needed` are removed altogether,
    /// and new tails reuse their indices.
    fn retain(&mut self, is_needed: &[bool]);

    /// Writes every tail, in a format that does not depend on the kernel or the instruction set.
    fn save(&self, out: &mut checkpoint::Sink) -> io::Result<()>;

    /// Replaces the contents by what [`save`](Self::save) wrote. On an error the store is unchanged.
    fn load(&mut self, input: &mut checkpoint::Source) -> io::Result<()>;
}

/// An empty store for a finite field.
pub fn new_store(field: &Field, set: InstructionSet) -> Box<dyn Store> {
    match field {
        Field::Prime(own) if own.p() == 2 => Tails::boxed(BitKernel::new(own.modulus(), set), field, set),
        _ => with_arithmetic(field, set, NewStore(field)),
    }
}

struct NewStore<'a>(&'a Field);

impl Task for NewStore<'_> {
    type Output = Box<dyn Store>;

    fn run<A: LaneArithmetic<Residue: Element>>(self, kernel: WordKernel<A>) -> Box<dyn Store> {
        Tails::boxed(kernel, self.0, kernel.set)
    }
}

struct Tails<K: Kernel<Residue: Element>> {
    field: Field,
    kernel: K,
    single: SingleKernel<K::Residue>,
    few: FewLanes<K::Residue>,
    tails: Vec<Box<[K::Residue]>>,
}

impl<K: Kernel<Residue: Element>> Tails<K> {
    fn boxed(kernel: K, field: &Field, set: InstructionSet) -> Box<dyn Store> {
        let (single, few) = (Kernel::new(kernel.modulus(), set), Kernel::new(kernel.modulus(), set));
        Box::new(Self { field: field.clone(), kernel, single, few, tails: Vec::new() })
    }

    fn size(&self) -> u64 {
        K::Residue::size(&self.kernel.modulus())
    }

    /// The bytes of a saved word.
    fn word_bytes(&self) -> usize {
        if let Field::Prime(field) = self.field { field.p().ilog2() as usize / 8 + 1 } else { 8 }
    }

    /// A sum takes at most one product for each row and each column.
    fn view<'a>(&'a self, matrix: &'a Matrix) -> Result<MatrixView<'a, K::Residue>, Stop> {
        let fits = matrix.rows.len() + matrix.columns() < K::Residue::most_products(&self.kernel.modulus());
        fits.then(|| MatrixView::new(matrix, &self.tails)).ok_or(Stop::MatrixSize)
    }

    /// Whether to reduce the rows one by one, in a single lane. Clear cases are decided by size. In the others a sample
    /// of the rows is reduced, to estimate whether all of them would read fewer than `budget` terms of reducers.
    fn is_sparse(&self, source: &MatrixView<K::Residue>, budget: u64) -> bool {
        if SingleKernel::<K::Residue>::LANES > 1 {
            return false;
        }
        let rows = &source.matrix.rows;
        let mean = source.mean_row();
        if source.terms <= tiny_matrix() || mean >= long_row() {
            return source.terms <= tiny_matrix();
        }
        // Among so few rows a sample would cost as much as a wrong choice.
        if rows.len() < 64 {
            return rows.len() <= 2 || mean < u64::from(shortest_bundled_tail());
        }
        let samples = (rows.len() / 64).clamp(1, 32);
        let mut sweep = Sweep::new(self.single, source);
        let spend = |budget, sample| {
            sweep.load_rows([&rows[(2 * sample + 1) * rows.len() / (2 * samples)]]);
            let spent = sweep.run(budget)?;
            sweep.accumulator.unload();
            budget.checked_sub(spent)
        };
        (0..samples).try_fold(budget / rows.len() as u64 * samples as u64, spend).is_some()
    }

    /// Computes the reduced echelon form with the given kernel, in three stages. First the rows that are expected to
    /// give pivots are reduced. Then a cheap random test may show that the other rows add nothing. Failing that,
    /// `add_rest` adds their span.
    fn echelon_with<B: Kernel<Residue = K::Residue>>(
        &self,
        kernel: B,
        source: &MatrixView<K::Residue>,
        options: EchelonOptions,
        add_rest: impl FnOnce(&mut ForwardElimination<B>, Range<usize>) -> Result<(), Stop>,
        context: &Context,
    ) -> Result<(WithTails<K::Residue>, Vec<usize>), Stop> {
        let mut elimination = ForwardElimination::new(kernel, source, options, context);
        let rows = &source.matrix.rows;
        // Long rows share most of their reducers, so it costs almost nothing to fill the lanes after the last useful
        // row with further rows.
        let lanes = if source.mean_row() < long_row() { 1 } else { B::LANES };
        // If combinations of all the rows are needed anyway, they take the useful rows that would leave lanes empty.
        let will_combine = options.expects_other_pivots && options.error_bits.is_some() && lanes > 1;
        let first = match options.useful.unwrap_or(0) {
            useful if will_combine => useful - useful % lanes,
            useful => useful.next_multiple_of(lanes).min(rows.len()),
        };
        elimination.add_rows(0..first)?;
        let passes = options
            .error_bits
            .map_or(usize::MAX, |bits| certificate::passes::<FewLanes<K::Residue>>(self.size(), bits + 1));
        let mut is_done = first == rows.len() || elimination.is_complete();
        // The test is worth trying only if the rank is exactly as predicted. If one of the further rows gave a pivot,
        // the remaining rows probably give more.
        if !is_done && !will_combine && options.useful == Some(elimination.panels.rank()) && passes <= most_passes() {
            let seeds = (0..passes).map(|pass| !options.seed ^ (pass as u64 + 1) << 20);
            let echelon = elimination.panels.rows();
            match certificate::outside_span(self.few, source, &echelon, &rows[first..], seeds, context)? {
                Some(row) if elimination.missing_rank() == 1 => elimination.add_rows(first + row..first + row + 1)?,
                Some(_) => {}
                None => {
                    context.progress.shortcut(Shortcut::LinearForms);
                    is_done = true;
                }
            }
        }
        if !is_done && !elimination.is_complete() {
            add_rest(&mut elimination, first..rows.len())?;
        }
        let independent = elimination.independent();
        Ok((elimination.into_reduced()?.into_blocks(self.size(), self.tails.len()), independent))
    }
}

impl<K: Kernel<Residue: Element>> Store for Tails<K> {
    fn push(&mut self, rows: &mut dyn Iterator<Item = (u32, SparseRow)>) -> Vec<Block> {
        let modulus = &self.kernel.modulus();
        let import = |SparseRow { columns, values }| SparseRow { columns, values: Element::import(values, modulus) };
        let rows = rows.map(|(lead, row)| (lead, import(row))).collect();
        let (blocks, tails) = blocks::with_tails(rows, self.size(), self.tails.len());
        self.tails.extend(tails);
        blocks
    }

    fn echelon(
        &mut self,
        matrix: &Matrix,
        options: EchelonOptions,
        context: &Context,
    ) -> Result<(Vec<Block>, Vec<usize>), Stop> {
        let source = self.view(matrix)?;
        let ((blocks, tails), independent) = if self.is_sparse(&source, single_lane_work() * source.sweep_cost()) {
            let add_rest = |elimination: &mut ForwardElimination<_>, rows| {
                fingerprints::add_rows(elimination, self.kernel, &source, rows, options, context)
            };
            self.echelon_with(self.single, &source, options, add_rest, context)?
        } else {
            self.echelon_with(self.kernel, &source, options, |elimination, rows| elimination.add_span(rows), context)?
        };
        self.tails.extend(tails);
        Ok((blocks, independent))
    }

    fn independent_rows(
        &self,
        matrix: &Matrix,
        options: EchelonOptions,
        context: &Context,
    ) -> Result<Vec<usize>, Stop> {
        let source = self.view(matrix)?;
        let rows = matrix.rows.len();

        let draws = options.redundant_draws(self.size(), 1).unwrap_or(usize::MAX);
        // This estimates the cost of the method of `selection`. It passes over the matrix once for every `LANES`
        // independent rows, and once more to confirm. Without a bound on the rank, we guess that an eighth of the rows
        // are independent.
        let passes = (options.most_rank.unwrap_or(rows / 8).min(rows).div_ceil(K::LANES) + 1) as u64;
        // That method is random, and stops only at a known rank or at an accepted probability of error. With neither,
        // every row has to be reduced.
        let needs_every_row = options.error_bits.is_none() && options.most_rank.is_none();
        if needs_every_row && source.mean_row() >= long_row() {
            return ForwardElimination::new(self.kernel, &source, options, context).independent_of_all();
        }
        if needs_every_row
            || rows >= 64
                && self.is_sparse(&source, passes * (source.terms + passes * (rows * K::LANES / 2) as u64) / 2)
        {
            let mut elimination = ForwardElimination::new(self.single, &source, options, context);
            fingerprints::add_rows(&mut elimination, self.kernel, &source, 0..rows, options, context)?;
            return Ok(elimination.independent());
        }
        independent_rows(self.kernel, &source, options.most_rank, draws, options.seed, context)
    }

    fn remainders(&mut self, matrix: &Matrix, context: &Context) -> Result<Vec<SparseRow>, Stop> {
        let source = self.view(matrix)?;
        let rows = 0..matrix.rows.len();
        let decode = |_, row: SparseRow<K::Residue>| row.exported(&self.kernel.modulus());
        if self.is_sparse(&source, single_lane_work() * source.sweep_cost()) {
            remainders(self.single, &source, rows, decode, context)
        } else {
            remainders(self.kernel, &source, rows, decode, context)
        }
    }

    fn lazy_sweep(&self, lanes: usize, seed: u64) -> Option<Box<dyn LazySweep + '_>> {
        // Over F_2 a lane is a bit, and tables of sums pay only in the long bundles of a matrix.
        Some(match lanes {
            _ if self.size() == 2 || lanes > K::LANES => return None,
            _ if lanes <= FewLanes::<K::Residue>::LANES => Box::new(KernelLazySweep::new(self.few, &self.tails, seed)),
            _ => Box::new(KernelLazySweep::new(self.kernel, &self.tails, seed)),
        })
    }

    fn field(&self) -> &Field {
        &self.field
    }

    fn lanes(&self) -> usize {
        K::LANES
    }

    fn residues(&self, tail: Tail) -> Vec<u64> {
        Element::export(self.tails[tail.index as usize].to_vec(), &self.kernel.modulus())
    }

    fn retain(&mut self, is_needed: &[bool]) {
        self.tails.truncate(is_needed.len());
        self.tails.iter_mut().zip(is_needed).filter(|tail| !tail.1).for_each(|(tail, _)| *tail = Box::default());
    }

    fn save(&self, out: &mut checkpoint::Sink) -> io::Result<()> {
        self.tails.iter().map(|tail| tail.len()).collect::<Vec<_>>().serialize(out)?;
        let (modulus, width) = (self.kernel.modulus(), self.word_bytes());
        let mut bytes = Vec::new();
        self.tails.iter().try_for_each(|tail| {
            let tail = Element::export(tail.to_vec(), &modulus);
            bytes.resize(width * tail.len() + 8, 0);
            for (index, c) in tail.iter().enumerate() {
                bytes[width * index..][..8].copy_from_slice(&c.to_le_bytes());
            }
            out.write_all(&bytes[..width * tail.len()])
        })
    }

    fn load(&mut self, input: &mut checkpoint::Source) -> io::Result<()> {
        let (modulus, width) = (self.kernel.modulus(), self.word_bytes());
        let mut bytes = Vec::new();
        let word = |bytes: &[u8]| bytes.iter().rev().fold(0, |c, &byte| c << 8 | u64::from(byte));
        let tails = Vec::<usize>::deserialize_reader(input)?.into_iter().map(|len| {
            bytes.resize(width * len * self.field.width(), 0);
            input
                .read_exact(&mut bytes)
                .map(|()| K::Residue::import(bytes.chunks(width).map(word).collect(), &modulus).into())
        });
        self.tails = tails.collect::<io::Result<_>>()?;
        Ok(())
    }
}
