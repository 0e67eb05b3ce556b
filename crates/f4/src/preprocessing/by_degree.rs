//! Reduces a few rows with no matrix, one degree at a time.
//!
//! A matrix has a reducer for every monomial that its rows could reach. When the rows are few, most of those monomials
//! cancel, and the maps of the others are read once. Here a reducer is sought only for a monomial that has not cancelled,
//! and no map outlives its use.
//!
//! A degree goes in *stages* of a few hundred monomials, from the largest down. The terms of a reducer that fall in its
//! own stage are subtracted at once. The other terms of that degree wait for the end of the stage, and those of lower
//! degrees for the end of the degree. Terms that have waited are looked up and subtracted together, on all threads.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BinaryHeap};

use escalier_linalg::{LazySweep, Parts, SparseRow};
use escalier_runtime::{MatrixSize, Stop, parallel};

use super::cache::MonomialCache;
use super::columns::{Gap, suits_tables};
use super::{Preprocessor, Product};
use crate::basis::{Polynomial, PolynomialId};
use crate::monomial::Monomial;
use crate::tuning::{entries_per_thread, stage_columns};
use crate::widening::Halt;

/// The limits of the run are checked after so many reducers.
const ROWS_BETWEEN_CHECKS: usize = 1 << 10;

/// The echelon form of some remainders.
pub(crate) struct Remainders<M> {
    /// The rows, by ascending lead.
    pub rows: Vec<(u32, SparseRow)>,
    /// The lane that each row came from.
    pub lanes: Vec<usize>,
    /// The monomial of each column, ascending.
    pub free: Vec<M>,
    /// The size that a matrix of the reducers that were needed would have.
    pub size: MatrixSize,
}

/// Some consecutive terms of a tail, times a monomial, that are yet to be subtracted.
struct Part<M> {
    support: u32,
    multiplier: M,
    start: u32,
    len: u32,
    /// The number that [`LazySweep::subtract_upper`] gave to the tail.
    tail: u32,
}

/// Parts with the same columns: the longest, and the tail and the length of each.
type Bundle<'a, M> = (&'a Part<M>, &'a [(u32, u32)]);

/// A column, ordered by the sort key of its monomial.
#[derive(PartialEq, Eq)]
struct KeyedColumn<M>(M, u32);

impl<M: Monomial> Ord for KeyedColumn<M> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp_words(&other.0)
    }
}

impl<M: Monomial> PartialOrd for KeyedColumn<M> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Columns that wait for the sweep: those that were there at first, ascending, and those that came later.
struct Queue<M> {
    sorted: Vec<KeyedColumn<M>>,
    added: BinaryHeap<KeyedColumn<M>>,
}

impl<M: Monomial> Queue<M> {
    /// Takes the largest.
    #[inline]
    fn pop(&mut self) -> Option<KeyedColumn<M>> {
        if self.added.peek() > self.sorted.last() { self.added.pop() } else { self.sorted.pop() }
    }
}

struct Reduction<'a, M> {
    preprocessor: &'a Preprocessor<'a, M>,
    sweep: &'a mut dyn LazySweep,
    known: MonomialCache<M>,
    /// The columns of each degree that is yet to come.
    degrees: BTreeMap<u64, Vec<u32>>,
    /// How many of the reached columns have been put there, or in a queue of the degree under way.
    queued: usize,
    /// The parts of the degree under way that are below its current stage.
    same_degree: Vec<Part<M>>,
    lower_degrees: Vec<Part<M>>,
    /// A buffer for the columns of the terms that are being subtracted.
    entries: Vec<u32>,
    /// How many entries of maps have been looked up.
    looked_up: usize,
    free: Vec<M>,
    size: MatrixSize,
}

impl<M: Monomial> Preprocessor<'_, M> {
    /// Reduces the first `single` rows in a lane each, and random combinations of the others in the remaining lanes.
    pub fn reduce_by_degree(
        &self,
        rows: &[Product<M>],
        single: usize,
        sweep: &mut dyn LazySweep,
    ) -> Result<Remainders<M>, Halt> {
        let earlier = self.workspace.known().take();
        let mut reduction = Reduction {
            preprocessor: self,
            sweep,
            known: MonomialCache::start(earlier, self, rows.len())?,
            degrees: BTreeMap::new(),
            queued: 0,
            same_degree: Vec::new(),
            lower_degrees: Vec::new(),
            entries: Vec::new(),
            looked_up: 0,
            free: Vec::new(),
            size: MatrixSize { rows: 0, columns: 0, terms: 0 },
        };
        for (index, Product { lead, id }) in rows.iter().enumerate() {
            if index < single {
                reduction.sweep.choose_lane(index);
            } else {
                reduction.sweep.choose_random(single);
            }
            let column = reduction.known.columns.reach(lead.clone());
            reduction.subtract(*id, lead.over(self.basis.lead(*id)), None)?;
            reduction.sweep.subtract_lead(column);
        }
        reduction.end_degree()?;
        while let Some((_, columns)) = reduction.degrees.pop_last() {
            reduction.clear_degree(columns)?;
            reduction.end_degree()?;
        }
        let Reduction { mut known, mut free, size, .. } = reduction;
        let size = MatrixSize { columns: known.columns.reached.len(), ..size };
        known.columns.clear();
        known.leave(size.columns, self);
        free.reverse();
        let (rows, lanes) = sweep.echelon(self.context);
        Ok(Remainders { rows, lanes, free, size })
    }
}

impl<M: Monomial> Reduction<'_, M> {
    fn keyed(&self, column: u32) -> KeyedColumn<M> {
        KeyedColumn(self.preprocessor.packing.key(&self.known.columns.monomials()[column as usize]), column)
    }

    /// Clears the columns of one degree, and those that their reducers add to it.
    fn clear_degree(&mut self, columns: Vec<u32>) -> Result<(), Halt> {
        let mut sorted: Vec<_> = columns.into_iter().map(|column| self.keyed(column)).collect();
        parallel::sort_by(&mut sorted, KeyedColumn::cmp);
        let mut later = Queue { sorted, added: BinaryHeap::new() };
        loop {
            let mut sorted: Vec<_> = std::iter::from_fn(|| later.pop()).take(stage_columns()).collect();
            sorted.reverse();
            let Some(floor) = sorted.first().map(|least| least.0.clone()) else { return Ok(()) };
            let mut columns: Vec<_> = sorted.iter().map(|keyed| keyed.1).collect();
            self.sweep.gather(&mut columns);
            let mut stage = Queue { sorted, added: BinaryHeap::new() };
            while let Some(KeyedColumn(_, column)) = stage.pop() {
                self.clear_column(column, &floor)?;
                self.queue_in(&mut stage);
            }
            let mut parts = std::mem::take(&mut self.same_degree);
            self.subtract_parts(&mut parts)?;
            self.same_degree = parts;
            self.queue_in(&mut later);
        }
    }

    /// Puts the columns that have just been reached into a queue.
    fn queue_in(&mut self, queue: &mut Queue<M>) {
        let reached = &self.known.columns.reached;
        queue.added.extend(reached[self.queued..].iter().map(|&column| self.keyed(column)));
        self.queued = reached.len();
    }

    /// Cancels a column by its reducer, or moves it to the remainders if it has none.
    fn clear_column(&mut self, column: u32, floor: &M) -> Result<(), Halt> {
        if !self.sweep.choose_column(column) {
            return Ok(());
        }
        let m = self.known.columns.monomials()[column as usize].clone();
        if let Some(id) = self.known.reducer(column, self.preprocessor)? {
            self.known.remember(column, id);
            self.subtract(id, m.over(self.preprocessor.basis.lead(id)), Some(floor))?;
        } else {
            self.sweep.append_to_remainders();
            self.free.push(m);
        }
        Ok(())
    }

    /// Subtracts a multiple of a polynomial's tail. The terms whose sort key is at least `floor` are subtracted at once,
    /// and the others wait. With no `floor`, all wait for the end of the degree.
    #[inline]
    fn subtract(&mut self, id: PolynomialId, multiplier: M, floor: Option<&M>) -> Result<(), Stop> {
        let Preprocessor { packing, basis, context, .. } = self.preprocessor;
        let &Polynomial { support, tail, lower, .. } = basis.polynomial(id);
        if self.size.rows.is_multiple_of(ROWS_BETWEEN_CHECKS) {
            context.check()?;
            context.grow(&mut self.same_degree, ROWS_BETWEEN_CHECKS)?;
            context.grow(&mut self.lower_degrees, ROWS_BETWEEN_CHECKS)?;
        }
        self.size.rows += 1;
        self.size.terms += u64::from(tail.len) + 1;
        let lower = if floor.is_some() { lower } else { tail.len };
        let top = &basis.supports[support as usize][lower as usize..tail.len as usize];
        let is_in_stage = |m: &M| floor.is_some_and(|floor| !packing.key(m).cmp_words(floor).is_lt());
        self.known.columns.make_room(top.len(), context)?;
        self.entries.clear();
        let upper = top.iter().rev().map(|m| m.times(&multiplier)).take_while(is_in_stage);
        self.entries.extend(upper.map(|m| self.known.columns.reach(m)));
        self.entries.reverse();
        self.make_room()?;
        let tail = self.sweep.subtract_upper(tail, &self.entries);
        let middle = (top.len() - self.entries.len()) as u32;
        if middle > 0 {
            self.same_degree.push(Part { support, multiplier: multiplier.clone(), start: lower, len: middle, tail });
        }
        if lower > 0 {
            self.lower_degrees.push(Part { support, multiplier, start: 0, len: lower, tail });
        }
        Ok(())
    }

    #[inline]
    fn make_room(&mut self) -> Result<(), Stop> {
        self.known.make_room(self.preprocessor)?;
        self.sweep.grow(self.known.columns.monomials().len(), self.preprocessor.context)
    }

    /// Subtracts all that waits, and groups the new columns by degree.
    fn end_degree(&mut self) -> Result<(), Halt> {
        let packing = self.preprocessor.packing;
        let mut parts = std::mem::take(&mut self.lower_degrees);
        self.subtract_parts(&mut parts)?;
        self.lower_degrees = parts;
        self.sweep.forget_tails();
        let columns = &self.known.columns;
        for &column in &columns.reached[self.queued..] {
            let m = &columns.monomials()[column as usize];
            if packing.has_overflowed(m) {
                return Err(Halt::Overflow);
            }
            self.degrees.entry(packing.first_comparison(m)).or_default().push(column);
        }
        self.queued = columns.reached.len();
        Ok(())
    }

    /// Subtracts some parts, and empties their list.
    fn subtract_parts(&mut self, parts: &mut Vec<Part<M>>) -> Result<(), Stop> {
        let packing = self.preprocessor.packing;
        parallel::sort_by(parts, |a, b| {
            let by_multiplier = || packing.exponents(&a.multiplier).cmp_words(&packing.exponents(&b.multiplier));
            a.support.cmp(&b.support).then_with(by_multiplier).then_with(|| (a.start, b.len).cmp(&(b.start, a.len)))
        });
        let lengths: Vec<_> = parts.iter().map(|part| (part.tail, part.len)).collect();
        let mut rest = &lengths[..];
        let mut bundles = parts
            .chunk_by(|a, b| (a.support, a.start, &a.multiplier) == (b.support, b.start, &b.multiplier))
            .map(|bundle| (&bundle[0], rest.split_off(..bundle.len()).unwrap_or_default()));
        let most = entries_per_thread() * parallel::threads(usize::MAX);
        let mut group = Vec::new();
        loop {
            let mut entries = 0;
            group.clear();
            while entries < most
                && let Some(bundle) = bundles.next()
            {
                entries += bundle.0.len as usize;
                group.push(bundle);
            }
            if group.is_empty() {
                break;
            }
            self.subtract_bundles(&group, entries)?;
        }
        parts.clear();
        Ok(())
    }

    /// Looks up and subtracts some bundles, whose maps have so many entries in all.
    fn subtract_bundles<'b>(&mut self, bundles: &[Bundle<'b, M>], entries: usize) -> Result<(), Stop> {
        let Preprocessor { packing, basis, context, .. } = *self.preprocessor;
        self.looked_up += entries;
        let has_tables = self.known.prepare_tables(self.looked_up, self.preprocessor)?;
        let mut buffer = std::mem::take(&mut self.entries);
        buffer.resize(entries.max(buffer.len()), 0);
        let mut rest = &mut buffer[..];
        let mut gaps = bundles.iter().map(|(longest, _)| Gap {
            entries: rest.split_off_mut(..longest.len as usize).unwrap_or_default(),
            monomials: &basis.supports[longest.support as usize][longest.start as usize..][..longest.len as usize],
            multiplier: &longest.multiplier,
            support: (has_tables && suits_tables(longest.start, longest.len)).then_some(longest.support),
        });
        self.known.columns.fill((packing, basis), &mut gaps, entries, context)?;
        self.make_room()?;
        let mut rest = &buffer[..];
        let with_columns = |&(longest, parts): &Bundle<'b, M>| Parts {
            start: longest.start as usize,
            columns: rest.split_off(..longest.len as usize).unwrap_or_default(),
            parts,
        };
        self.sweep.subtract_parts(&bundles.iter().map(with_columns).collect::<Vec<_>>(), context)?;
        self.entries = buffer;
        Ok(())
    }
}
