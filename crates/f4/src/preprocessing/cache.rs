//! The monomials and the reducers that one round leaves to the next.

use std::num::NonZeroU32;
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use escalier_runtime::Stop;

use super::columns::Columns;
use super::{Preprocessor, SMALL_MATRIX};
use crate::basis::PolynomialId;
use crate::monomial::Monomial;
use crate::tuning::{columns_for_tables, entries_for_tables};
use crate::widening::Halt;

/// The monomials and reducers of the matrices so far.
pub(super) struct MonomialCache<M> {
    pub columns: Columns<M>,
    /// For each monomial, the reducer that it had last.
    reducers: Vec<Option<Reducer>>,
    /// The minimal basis of the last matrix, with the best reducers first.
    ranking: Vec<PolynomialId>,
    /// For each polynomial of that ranking, the first matrix since which it and all before it have kept their places.
    ranked_since: Vec<u32>,
    /// The number of matrices.
    matrices: u32,
    /// The most columns that a recent matrix has had.
    most_columns: usize,
    /// The supports from before the first matrix, whose monomials may have no numbers yet.
    unnumbered: Range<usize>,
}

#[derive(Clone, Copy)]
struct Reducer {
    id: PolynomialId,
    /// The last matrix in which it was the best.
    matrix: NonZeroU32,
}

impl<M: Monomial> MonomialCache<M> {
    /// Starts a matrix of so many rows, and notes which reducers may no longer be the best for their monomials.
    pub fn start(earlier: Option<Self>, preprocessor: &Preprocessor<M>, rows: usize) -> Result<Self, Stop> {
        let capacity = (8 * rows + SMALL_MATRIX).max(preprocessor.workspace.columns.load(Relaxed));
        preprocessor.context.reserve_untouched(if earlier.is_none() { capacity * (size_of::<M>() + 48) } else { 0 })?;
        let mut cache = earlier.unwrap_or_else(|| Self {
            columns: Columns::with_capacity(capacity),
            reducers: Vec::with_capacity(capacity),
            ranking: Vec::new(),
            ranked_since: Vec::new(),
            matrices: 0,
            most_columns: 0,
            unnumbered: 0..preprocessor.basis.supports.len(),
        });
        cache.matrices += 1;
        let ranking = || preprocessor.divisors.ranking();
        let common = ranking().zip(&cache.ranking).take_while(|(new, old)| new == *old).count();
        cache.ranked_since.resize(preprocessor.basis.polynomials.len(), 0);
        for id in ranking().skip(common).chain(cache.ranking.drain(common..)) {
            cache.ranked_since[id.0 as usize] = cache.matrices;
        }
        cache.ranking.extend(ranking().skip(common));
        Ok(cache)
    }

    /// Whether tables of products pay, in a matrix whose maps have so many entries so far.
    pub fn prepare_tables(&mut self, entries: usize, preprocessor: &Preprocessor<M>) -> Result<bool, Stop> {
        let Self { columns, unnumbered, .. } = self;
        let pays = columns.monomials().len() > columns_for_tables()
            && entries > entries_for_tables() * columns.reached.len()
            && columns.are_products_mostly_found();
        if pays {
            for support in &preprocessor.basis.supports[std::mem::take(unnumbered)] {
                columns.number(support, preprocessor.context)?;
            }
        }
        Ok(pays)
    }

    /// The best reducer of the monomial with this number.
    #[inline]
    pub fn reducer(&self, number: u32, preprocessor: &Preprocessor<M>) -> Result<Option<PolynomialId>, Halt> {
        let m = &self.columns.monomials()[number as usize];
        match self.reducers.get(number as usize) {
            Some(Some(last)) if last.matrix.get() >= self.ranked_since[last.id.0 as usize] => Ok(Some(last.id)),
            _ if preprocessor.packing.has_overflowed(m) => Err(Halt::Overflow),
            _ => Ok(preprocessor.divisors.find(m, |_| true)),
        }
    }

    /// Makes room to [remember](Self::remember) a reducer for each monomial so far.
    #[inline]
    pub fn make_room(&mut self, preprocessor: &Preprocessor<M>) -> Result<(), Stop> {
        let monomials = self.columns.monomials().len();
        let more = monomials - self.reducers.len();
        preprocessor.context.grow(&mut self.reducers, more)?;
        self.reducers.resize(monomials, None);
        Ok(())
    }

    /// Notes the best reducer of a monomial.
    #[inline]
    pub fn remember(&mut self, number: u32, id: PolynomialId) {
        self.reducers[number as usize] = self.matrices.try_into().ok().map(|matrix| Reducer { id, matrix });
    }

    /// Whether the next round is likely to gain from the cache, after a matrix with so many columns and entries of maps.
    /// A cache saves work for each column, but its larger table slows each lookup, unless tables of products take over.
    pub fn is_worth_keeping(&self, columns: usize, entries: usize) -> bool {
        self.most_columns.max(columns) > columns_for_tables() || entries <= entries_for_tables() * columns
    }

    /// Leaves the cache to the next round, after a matrix of so many columns. Each matrix scans all the monomials that
    /// are kept, so they are dropped once most have fallen out of use.
    pub fn leave(mut self, columns: usize, preprocessor: &Preprocessor<M>) {
        self.most_columns = (self.most_columns - self.most_columns / 8).max(columns);
        if self.columns.monomials().len() < 4 * self.most_columns && preprocessor.context.has_plenty(0) {
            *preprocessor.workspace.known() = Some(self);
        }
    }
}
