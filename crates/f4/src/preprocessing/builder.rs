//! Builds one matrix.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use escalier_linalg::{Matrix, Row, Tail};
use escalier_runtime::{Stop, parallel};

use super::cache::MonomialCache;
use super::maps::Maps;
use super::{MacaulayMatrix, Preprocessor, Product, SMALL_MATRIX, Terms};
use crate::basis::PolynomialId;
use crate::monomial::Monomial;
use crate::widening::Halt;

/// Memory for the lists of a matrix is reserved for this many rows at a time.
const ROWS_BETWEEN_CHECKS: usize = 1 << 8;

/// A thread finds the reducers of so many monomials at a time.
const COLUMNS_PER_TASK: usize = 128;

/// A matrix under construction. Until `sort_columns`, it has the numbers of the monomials in place of columns.
pub(super) struct Builder<'a, M> {
    preprocessor: &'a Preprocessor<'a, M>,
    known: MonomialCache<M>,
    maps: Maps<M>,
    matrix: Matrix,
    taken_terms: Terms,
    /// Whether some row has terms below its top degree. If none has, a round of another degree shares no monomial.
    has_lower_terms: bool,
}

impl<'a, M: Monomial> Builder<'a, M> {
    pub fn new(
        preprocessor: &'a Preprocessor<'a, M>,
        known: Option<MonomialCache<M>>,
        taken_terms: Terms,
        rows: usize,
    ) -> Result<Self, Stop> {
        preprocessor.context.reserve_untouched(rows * size_of::<Row>())?;
        Ok(Self {
            preprocessor,
            known: MonomialCache::start(known, preprocessor, rows)?,
            maps: Maps::new(),
            matrix: Matrix {
                rows: Vec::with_capacity(rows),
                reducers: Vec::with_capacity(SMALL_MATRIX),
                ..Matrix::default()
            },
            taken_terms,
            has_lower_terms: false,
        })
    }

    /// Adds a row to be reduced.
    pub fn push_row(&mut self, Product { lead, id }: &Product<M>) -> Result<(), Stop> {
        let number = self.known.columns.reach(lead.clone());
        self.row(*id, lead.over(self.preprocessor.basis.lead(*id)), number).map(|row| self.matrix.rows.push(row))
    }

    /// Adds the tail of a polynomial, to be reduced.
    pub fn push_tail(&mut self, id: PolynomialId) -> Result<(), Stop> {
        self.row(id, self.preprocessor.packing.one.clone(), Row::NO_LEAD).map(|row| self.matrix.rows.push(row))
    }

    #[inline]
    fn row(&mut self, id: PolynomialId, multiplier: M, lead: u32) -> Result<Row, Stop> {
        let Preprocessor { basis, context, .. } = self.preprocessor;
        if (self.matrix.rows.len() + self.matrix.reducers.len()) % ROWS_BETWEEN_CHECKS == ROWS_BETWEEN_CHECKS - 1 {
            context.grow(&mut self.matrix.reducers, ROWS_BETWEEN_CHECKS)?;
            self.maps.make_room(ROWS_BETWEEN_CHECKS, context)?;
        }
        let polynomial = basis.polynomial(id);
        let start = if self.taken_terms == Terms::All { 0 } else { polynomial.lower };
        self.has_lower_terms |= polynomial.lower > start;
        let tail = Tail { start, len: polynomial.tail.len - start, ..polynomial.tail };
        Ok(Row { lead, map: self.maps.of(polynomial, start, multiplier, self.preprocessor)?, tail })
    }

    /// Adds a reducer for each new monomial that a lead divides, and repeats until the reducers bring no new monomial.
    pub fn build(mut self) -> Result<MacaulayMatrix<M>, Halt> {
        let Preprocessor { context, budget, .. } = *self.preprocessor;

        let mut settled = 0;
        let mut entries = 0;
        let mut found = Vec::with_capacity(SMALL_MATRIX);
        loop {
            let lacking = self.maps.lacking();
            entries += lacking;
            if budget.is_some_and(|budget| entries as u64 > budget) {
                return Err(Stop::OverBudget.into());
            }
            let has_tables = self.has_lower_terms && self.known.prepare_tables(entries, self.preprocessor)?;
            let columns = &mut self.known.columns;
            self.maps.fill(columns, lacking, has_tables, self.preprocessor)?;
            if settled == columns.reached.len() {
                context.reserve(settled * (size_of::<M>() + 32))?;
                return Ok(self.sort_columns(entries));
            }
            self.known.make_room(self.preprocessor)?;
            let new = &self.known.columns.reached[settled..];
            settled += new.len();
            found.clear();
            found.extend(new.iter().map(|&number| (number, None)));
            let tasks = found.chunks_mut(COLUMNS_PER_TASK);
            let find =
                |(number, id): &mut _| self.known.reducer(*number, self.preprocessor).map(|found| *id = found).is_ok();
            let has_overflowed = AtomicBool::new(false);
            parallel::map(40 * new.len(), tasks, |found| {
                if !found.iter_mut().all(find) {
                    has_overflowed.store(true, Relaxed)
                }
            });
            if has_overflowed.into_inner() {
                return Err(Halt::Overflow);
            }
            for &(number, id) in &found {
                id.map_or(Ok(()), |id| self.push_reducer(number, id))?;
            }
        }
    }

    #[inline]
    fn push_reducer(&mut self, number: u32, id: PolynomialId) -> Result<(), Stop> {
        let multiplier = self.known.columns.monomials()[number as usize].over(self.preprocessor.basis.lead(id));
        if self.taken_terms == Terms::TopDegreeByMultiples && multiplier.is_one() {
            return Ok(());
        }
        self.known.remember(number, id);
        self.row(id, multiplier, number).map(|row| self.matrix.reducers.push(row))
    }

    /// Numbers the columns as [`Matrix`] requires: the free ones first, then those with a reducer, each ascending.
    /// `entries` is the total length of the maps, which decides whether the monomials are kept for the next round.
    fn sort_columns(self, entries: usize) -> MacaulayMatrix<M> {
        let Self { preprocessor, mut known, maps, mut matrix, has_lower_terms, .. } = self;
        let sorted = known.columns.finish(preprocessor.packing);
        let monomials = known.columns.monomials();
        let mut columns = vec![u32::MAX; monomials.len()];
        matrix.reducers.iter().zip(0..).for_each(|(row, index)| columns[row.lead as usize] = index);
        matrix.free = sorted.len() - matrix.reducers.len();
        matrix.reducers_below.reserve_exact(matrix.free);
        let mut free = Vec::with_capacity(matrix.free);
        let mut reducers = Vec::with_capacity(matrix.reducers.len());

        for number in sorted {
            let column = &mut columns[number as usize];
            if let Some(&row) = matrix.reducers.get(*column as usize) {
                *column = (matrix.free + reducers.len()) as u32;
                reducers.push(Row { lead: *column, ..row });
            } else {
                *column = free.len() as u32;
                free.push(monomials[number as usize].clone());
                matrix.reducers_below.push(reducers.len() as u32);
            }
        }
        matrix.reducers = reducers;
        matrix
            .rows
            .iter_mut()
            .for_each(|row| row.lead = columns.get(row.lead as usize).copied().unwrap_or(Row::NO_LEAD));
        maps.finish(&mut matrix, &columns);

        if has_lower_terms && known.is_worth_keeping(matrix.columns(), entries) {
            known.leave(matrix.columns(), preprocessor);
        } else if preprocessor.context.has_plenty(0) {
            preprocessor.workspace.columns.store(matrix.columns(), Relaxed);
        }
        MacaulayMatrix { matrix, free }
    }
}
