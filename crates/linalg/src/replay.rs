//! Repeats the eliminations of a [`Trace`] at several primes at once.

use escalier_algebra::Modulus;
use escalier_runtime::{Context, Stop};
use escalier_simd::InstructionSet;

use crate::blocks::{self, Block, Coefficients};
use crate::echelon::{EchelonOptions, ForwardElimination};
use crate::kernel::{Kernel, Packed50, Primes31, WordKernel};
use crate::remainders::remainders;
use crate::residue::{PRIMES, Scalar};
use crate::row::SparseRow;
use crate::sweep::Sweep;
use crate::trace::{Residues, Trace};
use crate::tuning::{REPLAY_ROWS, cached_sums, thin_replay};
use crate::view::MatrixView;

const REPLAY_LINES: usize = REPLAY_ROWS * PRIMES / 8;

/// How a replay ended.
#[derive(Debug)]
pub enum Replayed {
    /// The wanted remainders, in the layout that [`Trace::replay`] describes.
    Remainders(Vec<Vec<u64>>),
    /// A pivot was zero modulo the primes marked `true`. The results at the other primes are lost too.
    Unlucky([bool; PRIMES]),
    /// The computation differs from the recorded one, and no single prime can be blamed: it has other leads, or a term
    /// that the trace lacks.
    Different,
}

/// The input of a replay: the rows of each recorded call of [`Store::push`](crate::Store::push), modulo the new primes.
pub type Inputs = Vec<Vec<(u32, SparseRow<Residues>)>>;

impl Trace {
    /// Repeats the computation modulo `primes`, and returns the remainders whose indices `wanted` accepts. Each is a
    /// list that starts with `prefix`, and then has [`PRIMES`] residues for each recorded term, from the largest down.
    pub fn replay(
        &self,
        (set, primes): (InstructionSet, Residues),
        inputs: Inputs,
        wanted: &dyn Fn(usize) -> bool,
        prefix: &[u64],
        context: &Context,
    ) -> Result<Replayed, Stop> {
        assert!(primes.iter().all(|&p| Self::takes(set, p)));
        let replay = if set.has_ifma() {
            Self::replay_with::<u64, WordKernel<Packed50<REPLAY_ROWS, REPLAY_LINES>>, WordKernel<Packed50<2, 1>>>
        } else {
            Self::replay_with::<i32, WordKernel<Primes31<REPLAY_ROWS, REPLAY_LINES>>, WordKernel<Primes31<2, 1>>>
        };
        replay(self, (set, primes), inputs, wanted, prefix, context)
    }

    fn replay_with<T: Scalar, Many: Kernel<Residue = [T; PRIMES]>, Two: Kernel<Residue = [T; PRIMES]>>(
        &self,
        (set, primes): (InstructionSet, Residues),
        inputs: Inputs,
        wanted: &dyn Fn(usize) -> bool,
        prefix: &[u64],
        context: &Context,
    ) -> Result<Replayed, Stop> {
        let (many, two) = (Many::new(primes.map(Modulus::new), set), Two::new(primes.map(Modulus::new), set));
        let mut tails = Vec::new();
        for (rows, blocks) in inputs.into_iter().zip(&self.inputs) {
            let encode = |residues: Residues| std::array::from_fn(|i| T::encode(residues[i], primes[i]));
            let rows = rows.into_iter().map(|(lead, row)| (lead, row.map(encode))).collect();
            let Some(fitted) = blocks::tails(rows, blocks) else { return Ok(Replayed::Different) };
            tails.extend(fitted);
        }
        let last_uses = self.last_uses();
        for (round, (matrix, blocks)) in self.rounds.iter().enumerate() {
            let source = MatrixView::new(matrix, &tails);
            let outcome = match suits_two_rows::<Many>(&source) {
                true => echelon(two, &source, blocks, context)?,
                false => echelon(many, &source, blocks, context)?,
            };
            match outcome {
                Ok(new) => tails.extend(new),
                Err(end) => return Ok(end),
            }
            let done = tails
                .iter_mut()
                .enumerate()
                .filter(|(index, _)| last_uses.get(*index).is_none_or(|&last| last <= round));
            done.for_each(|(_, tail)| *tail = Box::default());
        }
        let finish = |index: usize, row: SparseRow<[T; PRIMES]>| {
            let mut residues = Vec::with_capacity(prefix.len() + PRIMES * self.supports[index].len());
            residues.extend(prefix);
            let mut terms = row.columns.iter().zip(&row.values).peekable();
            for column in self.supports[index].iter().rev() {
                let value = terms.next_if(|term| term.0 == column).map_or([T::ZERO; PRIMES], |term| *term.1);
                residues.extend((0..PRIMES).map(|i| value[i].decode(primes[i])));
            }
            terms.next().is_none().then_some(residues)
        };
        let indices = (0..self.supports.len()).filter(|&index| wanted(index));
        let source = MatrixView::new(&self.last, &tails);
        let rows = match suits_two_rows::<Many>(&source) {
            true => remainders(two, &source, indices, finish, context)?,
            false => remainders(many, &source, indices, finish, context)?,
        };
        Ok(rows.into_iter().collect::<Option<_>>().map_or(Replayed::Different, Replayed::Remainders))
    }

    /// For each tail, the index of the last matrix that uses it. A replay frees the tail after that matrix.
    fn last_uses(&self) -> Vec<usize> {
        let mut uses = Vec::new();
        for (index, matrix) in self.matrices().enumerate() {
            for tail in matrix.reducers.iter().chain(&matrix.rows).map(|row| row.tail.index as usize) {
                uses.resize(uses.len().max(tail + 1), 0);
                uses[tail] = index;
            }
        }
        uses
    }
}

/// The tails that the rows of a matrix give, or else how the replay ends.
fn echelon<T: Scalar, K: Kernel<Residue = [T; PRIMES]>>(
    kernel: K,
    source: &MatrixView<K::Residue>,
    blocks: &[Block],
    context: &Context,
) -> Result<Result<Coefficients<K::Residue>, Replayed>, Stop> {
    let mut elimination = ForwardElimination::new(kernel, source, EchelonOptions::default(), context);
    elimination.add_rows(0..source.matrix.rows.len())?;
    let unlucky = elimination.panels.divisor.map(|divisor| divisor == T::ZERO);
    if unlucky.contains(&true) {
        return Ok(Err(Replayed::Unlucky(unlucky)));
    }
    Ok(elimination.into_reduced()?.tails(blocks).ok_or(Replayed::Different))
}

/// Whether a matrix is better reduced two rows at a time than by the kernel `K`. The rows of a sparse one share few
/// reducers, so most lanes would hold zeros and fill the cache in vain.
fn suits_two_rows<K: Kernel>(source: &MatrixView<K::Residue>) -> bool {
    source.matrix.rows.len() <= thin_replay() || !source.visits_all && Sweep::<K>::bytes(source) > cached_sums()
}
