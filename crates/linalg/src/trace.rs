//! Records the eliminations of a computation at one prime, to be repeated at several other primes at once.
//!
//! The record is called a *trace*, and its repetition a *replay*. A trace keeps only the rows that gave a pivot and the
//! reducers that they need, so a replay handles no monomials and reduces no row to zero. It therefore cannot notice
//! that an omitted row would give a pivot at the new prime, and its result has to be checked.
//!
//! The idea is from Traverso, "Gröbner trace algorithms" (1988).

use std::io;

use borsh::{BorshDeserialize, BorshSerialize};
use escalier_algebra::Field;
use escalier_runtime::{Context, Stop, checkpoint};
use escalier_simd::InstructionSet;

use crate::blocks::{self, Block};
use crate::echelon::EchelonOptions;
use crate::heights;
use crate::lazy_sweep::LazySweep;
use crate::matrix::{Matrix, Tail};
use crate::residue::PRIMES;
use crate::row::SparseRow;
use crate::store::Store;

/// A coefficient modulo each prime of a replay.
pub type Residues = [u64; PRIMES];

/// The record of a computation that pushed its input to a [`Store`], took some echelon forms, and ended by taking
/// remainders.
#[derive(Clone, Debug, Default, BorshSerialize, BorshDeserialize)]
pub struct Trace {
    /// The blocks that each call of [`Store::push`] returned.
    pub(crate) inputs: Vec<Vec<Block>>,
    /// For each echelon form of nonzero rank, the matrix of its independent rows and the blocks of the result.
    pub(crate) rounds: Vec<(Matrix, Vec<Block>)>,
    /// The matrix whose remainders are the result.
    pub(crate) last: Matrix,
    /// The columns of each remainder, ascending.
    pub(crate) supports: Vec<Vec<u32>>,
}

/// A [`Store`] that writes a [`Trace`].
pub struct Recorder {
    store: Box<dyn Store>,
    /// What has been recorded.
    pub trace: Trace,
    expects_zeros: bool,
}

impl Recorder {
    /// Records what is done with `store`, which must be empty.
    pub fn new(store: Box<dyn Store>) -> Self {
        Self { store, trace: Trace::default(), expects_zeros: false }
    }

    /// Like [`new`](Self::new), but every remainder is taken to be zero, which only the replays test.
    pub fn expecting_zeros(store: Box<dyn Store>) -> Self {
        Self { expects_zeros: true, ..Self::new(store) }
    }
}

impl Store for Recorder {
    fn push(&mut self, rows: &mut dyn Iterator<Item = (u32, SparseRow)>) -> Vec<Block> {
        debug_assert!(self.trace.rounds.is_empty());
        let blocks = self.store.push(rows);
        self.trace.inputs.push(blocks.clone());
        blocks
    }

    fn echelon(
        &mut self,
        matrix: &Matrix,
        options: EchelonOptions,
        context: &Context,
    ) -> Result<(Vec<Block>, Vec<usize>), Stop> {
        let (blocks, mut independent) = self.store.echelon(matrix, options, context)?;
        let rank = blocks.iter().map(|block| block.rows.len()).sum();
        let first = blocks.iter().flat_map(|block| &block.rows).map(|row| row.1.index as usize).min();
        let mut finish = || {
            if independent.len() < rank {
                let until_found = EchelonOptions { error_bits: None, most_rank: Some(rank), ..options };
                independent = self.store.independent_rows(matrix, until_found, context)?;
            }
            context.reserve(if rank > 0 { matrix.bytes() / 2 } else { 0 })
        };
        // If this round is interrupted it is not recorded, so its tails must be removed again. Otherwise later tails
        // would have other indices here than in a replay.
        finish().inspect_err(|_| first.into_iter().for_each(|first| self.store.retain(&vec![true; first])))?;
        if rank > 0 {
            self.trace.rounds.push((matrix.restricted_to(independent.iter().copied()), blocks.clone()));
        }
        Ok((blocks, independent))
    }

    fn independent_rows(
        &self,
        matrix: &Matrix,
        options: EchelonOptions,
        context: &Context,
    ) -> Result<Vec<usize>, Stop> {
        self.store.independent_rows(matrix, options, context)
    }

    fn remainders(&mut self, matrix: &Matrix, context: &Context) -> Result<Vec<SparseRow>, Stop> {
        let rows = match self.expects_zeros {
            true => vec![SparseRow::default(); matrix.rows.len()],
            false => self.store.remainders(matrix, context)?,
        };
        self.trace.last = matrix.restricted_to(0..rows.len());
        self.trace.supports = rows.iter().map(|row| row.columns.iter().rev().copied().collect()).collect();
        Ok(rows)
    }

    fn lazy_sweep(&self, lanes: usize, seed: u64) -> Option<Box<dyn LazySweep + '_>> {
        self.store.lazy_sweep(lanes, seed)
    }

    fn needs_matrices(&self) -> bool {
        true
    }

    fn field(&self) -> &Field {
        self.store.field()
    }

    fn lanes(&self) -> usize {
        self.store.lanes()
    }

    fn residues(&self, tail: Tail) -> Vec<u64> {
        self.store.residues(tail)
    }

    fn retain(&mut self, is_needed: &[bool]) {
        self.store.retain(is_needed);
    }

    fn save(&self, out: &mut checkpoint::Sink) -> io::Result<()> {
        self.trace.serialize(out).and_then(|()| self.store.save(out))
    }

    fn load(&mut self, input: &mut checkpoint::Source) -> io::Result<()> {
        let trace = Trace::deserialize_reader(input)?;
        self.store.load(input).map(|()| self.trace = trace)
    }
}

impl Trace {
    /// The bit length of the primes at which a replay is quickest.
    pub fn prime_bits(set: InstructionSet) -> u32 {
        // With 31 bits a sum would have to be folded four times as often.
        if set.has_ifma() { 50 } else { 30 }
    }

    /// Whether a replay can work modulo `p`.
    pub fn takes(set: InstructionSet, p: u64) -> bool {
        p % 2 == 1 && p >> Self::prime_bits(set).max(31) == 0
    }

    /// An estimate of the bytes that the trace itself occupies.
    pub fn size(&self) -> usize {
        self.matrices().map(Matrix::bytes).sum()
    }

    /// About how many bytes a replay needs.
    pub fn bytes(&self) -> usize {
        let blocks = self.inputs.iter().chain(self.rounds.iter().map(|round| &round.1)).flatten();
        let terms = blocks.flat_map(|block| &block.rows).map(|row| row.1.len as usize).sum::<usize>();
        let columns = self.matrices().map(Matrix::columns).max().unwrap_or(0);
        size_of::<Residues>() * (terms + self.supports.iter().map(Vec::len).sum::<usize>() + 4 * columns)
    }

    /// About how many multiply-adds a replay takes for one prime.
    pub fn cost(&self) -> u64 {
        let sweeps = self.rounds.iter().map(|(matrix, blocks)| {
            let terms: u64 = blocks.iter().flat_map(|block| &block.rows).map(|row| u64::from(row.1.len)).sum();
            matrix.sweeps_cost() + terms * (matrix.rows.len() as u64 + 100)
        });
        sweeps.sum::<u64>() + self.last.sweeps_cost()
    }

    /// For a trace that only takes remainders, a bound on the bits of each over Q. The `inputs` have [packed] heights
    /// in place of residues.
    ///
    /// [packed]: crate::Height::packed
    pub fn heights(&self, inputs: Vec<Vec<(u32, SparseRow)>>, factor_bits: &[u64]) -> Vec<u64> {
        assert!(self.rounds.is_empty());
        let fitted =
            |(rows, blocks): (_, &Vec<_>)| blocks::tails(rows, blocks).expect("the input has the recorded terms");
        let tails: Vec<_> = inputs.into_iter().zip(&self.inputs).flat_map(fitted).collect();
        heights::of_remainders(&self.last, &tails, factor_bits)
    }

    pub(crate) fn matrices(&self) -> impl Iterator<Item = &Matrix> {
        self.rounds.iter().map(|round| &round.0).chain([&self.last])
    }
}
