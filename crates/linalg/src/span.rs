//! The linear relations among vectors that come a few at a time.

use bytemuck::zeroed_vec;
use escalier_algebra::Field;
use escalier_simd::InstructionSet;

use crate::kernel::{Kernel, LaneArithmetic, Task, WordKernel, is_all_zero, with_arithmetic};
use crate::panel::Panel;
use crate::residue::{Element, Residue};
use crate::row::SparseRow;
use crate::tuning::sparse_span;

/// The span of some vectors. Those that are independent of earlier ones are numbered from 0. Elements are given as their
/// words, end to end.
pub trait Span {
    /// How many vectors [`add`](Self::add) takes at once.
    fn lanes(&self) -> usize;

    /// Adds at most [`lanes`](Self::lanes) vectors, and returns `None` for each that is independent of the earlier
    /// ones. For a dependent vector `v` it returns the coefficients `c` with `v + Σ c[i] b[i] = 0`, where `b[i]` is the
    /// independent vector number `i`.
    fn add(&mut self, vectors: Vec<SparseRow>) -> Vec<Option<SparseRow>>;
}

/// An empty span for vectors of this length.
pub fn new_span(field: &Field, set: InstructionSet, length: usize) -> Box<dyn Span> {
    with_arithmetic(field, set, NewSpan(length))
}

struct NewSpan(usize);

impl Task for NewSpan {
    type Output = Box<dyn Span>;

    fn run<A: LaneArithmetic<Residue: Element>>(self, kernel: WordKernel<A>) -> Box<dyn Span> {
        let has_single = <A::Residue as Element>::Single::LANES == 1;
        Box::new(Adaptive {
            sparse: Tagged::new(Kernel::new(kernel.modulus(), kernel.set), if has_single { self.0 } else { 0 }),
            independent: Vec::new(),
            length: self.0,
            kernel,
            dense: (!has_single).then(|| Tagged::new(kernel, self.0)),
        })
    }
}

/// A span that reduces vectors one by one while the reduced rows stay sparse, as they do for a system with a symmetry.
/// Once they become dense, it starts again from the independent vectors, with one in each lane.
struct Adaptive<A: LaneArithmetic<Residue: Element>> {
    sparse: Tagged<<A::Residue as Element>::Single>,
    independent: Vec<SparseRow<A::Residue>>,
    length: usize,
    kernel: WordKernel<A>,
    dense: Option<Tagged<A>>,
}

impl<A: LaneArithmetic<Residue: Element>> Span for Adaptive<A> {
    fn lanes(&self) -> usize {
        if self.dense.is_some() { A::LANES } else { 1 }
    }

    fn add(&mut self, vectors: Vec<SparseRow>) -> Vec<Option<SparseRow>> {
        let (length, modulus) = (self.length, &self.kernel.modulus());
        let import = |SparseRow { columns, values }| SparseRow { columns, values: Element::import(values, modulus) };
        let vectors: Vec<_> = vectors.into_iter().map(import).collect();
        if let Some(dense) = &mut self.dense {
            return dense.add(&vectors);
        }
        let relations = self.sparse.add(&vectors);
        self.independent.extend(vectors.into_iter().filter(|_| relations[0].is_none()));
        let latest = self.sparse.panels.iter().rev().take(A::LANES).map(|panel| panel.columns.len());
        if sparse_span() * latest.sum::<usize>() > A::LANES * length {
            let dense = self.dense.insert(Tagged::new(self.kernel, length));
            for group in std::mem::take(&mut self.independent).chunks(A::LANES) {
                dense.add(group);
            }
            self.sparse.panels.clear();
        }
        relations
    }
}

/// Elimination on the vectors augmented by an identity matrix: each vector gets a 1 in a column of its own, its *tag*.
/// The tags are the smallest columns, so a row has a tag as its pivot only if the vector has reduced to zero. The row
/// is then a linear relation.
struct Tagged<A: LaneArithmetic> {
    kernel: WordKernel<A>,
    /// A sum for each tag, and then for each entry. Between uses all are zero. They are few, so scanning for the
    /// nonzero ones is cheaper than marking them, as an `Accumulator` does.
    sums: Vec<A::Sum>,
    panels: Vec<Panel<WordKernel<A>>>,
    /// The pivot columns of all the panels, in one list so that they are quick to scan.
    pivots: Vec<u32>,
    tags: u32,
}

impl<A: LaneArithmetic<Residue: Element>> Tagged<A> {
    fn new(kernel: WordKernel<A>, length: usize) -> Self {
        let tags = length + A::LANES;
        Self { kernel, sums: zeroed_vec(tags + length), panels: Vec::new(), pivots: Vec::new(), tags: tags as u32 }
    }

    /// The vectors with their tags, reduced by the panels.
    fn remainders(&mut self, vectors: &[SparseRow<A::Residue>]) -> Panel<WordKernel<A>> {
        let Self { kernel, sums, .. } = self;
        let rank = self.pivots.len();
        for (lane, vector) in vectors.iter().enumerate() {
            let minus_one = kernel.minus_one(lane);
            let entries = [kernel.scaled(&minus_one, &vector.values)];
            kernel.subtract(&mut sums[self.tags as usize..], &vector.columns, &entries, 0);
            kernel.subtract(sums, &[(rank + lane) as u32], &[kernel.scaled(&minus_one, &[Residue::ONE])], 0);
        }
        let (mut pivots, mut multiples) = (self.pivots.iter(), Vec::new());
        for panel in &self.panels {
            for (index, &column) in pivots.by_ref().take(panel.pivots.len()).enumerate() {
                let sum = &mut sums[column as usize];
                if !is_all_zero(sum) {
                    multiples.extend(kernel.take(sum).map(|lanes| (panel.pivots[index].lane, lanes)));
                }
            }
            if !multiples.is_empty() {
                kernel.subtract_panel(sums, panel.whole(), &multiples);
                multiples.clear();
            }
        }
        let in_use = (0..(rank + vectors.len()) as u32).chain(self.tags..sums.len() as u32);
        let mut columns: Vec<_> = in_use.rev().filter(|&column| !is_all_zero(&sums[column as usize])).collect();
        let mut values = Vec::with_capacity(columns.len());
        kernel.take_all(sums, &mut columns, &mut values);
        Panel { pivots: Vec::new(), columns, values }
    }

    fn add(&mut self, vectors: &[SparseRow<A::Residue>]) -> Vec<Option<SparseRow>> {
        let (kernel, count, rank) = (self.kernel, vectors.len(), self.pivots.len() as u32);
        let mut panel = kernel.echelon(self.remainders(vectors), &mut { A::Residue::ONE });
        let dependent: Vec<_> = panel.pivots.extract_if(.., |pivot| pivot.column < self.tags).collect();
        // The tags of dependent vectors are reused, so that the independent vectors are numbered without gaps.
        for tag in panel.columns.iter_mut().filter(|column| (rank..self.tags).contains(&**column)) {
            *tag -= dependent.iter().filter(|pivot| pivot.column < *tag).count() as u32;
        }
        let mut relations = vec![None; count];
        dependent
            .iter()
            .for_each(|pivot| relations[pivot.lane] = Some(panel.row(pivot.lane).exported(&kernel.modulus())));
        self.pivots.extend(panel.pivots.iter().map(|pivot| pivot.column));
        if !panel.pivots.is_empty() {
            self.panels.push(panel);
        }
        relations
    }
}
