//! The monomials of the matrices so far. Each has a *number*, which it keeps from one matrix to the next.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use escalier_runtime::{Context, Stop, parallel};

use super::products::{PartialProducts, Products};
use crate::basis::Basis;
use crate::monomial::{Monomial, Packing, Table};
use crate::tuning::shortest_tabled_map;

/// The limits of the run are checked after about this many terms have been looked up.
const TERMS_BETWEEN_CHECKS: usize = 1 << 13;

/// So many terms are looked up together. Their cache misses overlap, and their slots are still cached at the end.
const TERMS_PER_TASK: usize = 1000;

/// A part of a map that is to get the numbers of its monomials.
pub(super) struct Gap<'a, M> {
    pub entries: &'a mut [u32],
    /// Their monomials are these, times the multiplier.
    pub monomials: &'a [M],
    pub multiplier: &'a M,
    /// The support that starts with these monomials, if they are to be multiplied by [`Products`].
    pub support: Option<u32>,
}

/// Whether [`Products`] should multiply `len` monomials of a support from the position `start` on.
pub(super) fn suits_tables(start: u32, len: u32) -> bool {
    start == 0 && len >= shortest_tabled_map()
}

/// What a thread needs for its lookups.
#[derive(Default)]
struct Scratch {
    chain: PartialProducts,
    /// Room for the entries that a guess leaves open.
    open: Vec<Place>,
}

/// The index of a gap, and a position among its entries.
type Place = (u32, u32);

pub(super) struct Columns<M> {
    table: Table<M>,
    products: Products,
    /// For each number, whether the matrix under way has that monomial.
    is_reached: Vec<AtomicBool>,
    /// The numbers of the monomials of the matrix under way, as they were found.
    pub reached: Vec<u32>,
    /// The numbers of the monomials of the earlier matrices, by ascending monomial.
    ascending: Vec<u32>,
    /// How many entries were asked of `products`, and how many it did not know.
    tabled: usize,
    missed: AtomicUsize,
    /// The working memory for lookups on one thread, kept from call to call.
    scratch: Scratch,
}

impl<M: Monomial> Columns<M> {
    pub fn with_capacity(capacity: usize) -> Self {
        Self {
            table: Table::with_capacity(capacity),
            products: Products::default(),
            is_reached: Vec::with_capacity(capacity),
            reached: Vec::with_capacity(capacity),
            ascending: Vec::new(),
            tabled: 0,
            missed: 0.into(),
            scratch: Scratch::default(),
        }
    }

    /// The monomial of each number.
    pub fn monomials(&self) -> &[M] {
        &self.table.monomials
    }

    /// Whether the tables of products have known nearly all that they were asked. They do not where the matrices lack
    /// the partial products, as those of a system that is nearly homogeneous do.
    pub fn are_products_mostly_found(&self) -> bool {
        5 * self.missed.load(Relaxed) <= self.tabled
    }

    /// Gives numbers to monomials, without adding them to the matrix under way.
    pub fn number(&mut self, monomials: &[M], context: &Context) -> Result<(), Stop> {
        self.table.make_room(monomials.len(), context)?;
        monomials.iter().for_each(|m| _ = self.table.insert(m.clone()));
        self.is_reached.resize_with(self.table.monomials.len(), AtomicBool::default);
        Ok(())
    }

    /// Makes room to [`reach`](Self::reach) so many monomials.
    #[inline]
    pub fn make_room(&mut self, more: usize, context: &Context) -> Result<(), Stop> {
        self.table.make_room(more, context)
    }

    /// Adds a monomial to the matrix under way, and returns its number.
    #[inline(always)]
    pub fn reach(&mut self, m: M) -> u32 {
        let number = self.table.insert(m);
        if number as usize == self.is_reached.len() {
            self.is_reached.push(AtomicBool::new(false));
        }
        if !std::mem::replace(self.is_reached[number as usize].get_mut(), true) {
            self.reached.push(number);
        }
        number
    }

    /// Marks a number as reached. Of all the threads that do so, one adds it to its list.
    #[inline(always)]
    fn mark(&self, number: u32, reached: &mut Vec<u32>) {
        let flag = &self.is_reached[number as usize];
        if !flag.load(Relaxed) && !flag.swap(true, Relaxed) {
            reached.push(number);
        }
    }

    /// Fills gaps that have so many entries in all, and adds their monomials to the matrix under way.
    ///
    /// The gaps go a group at a time. Threads look up a group without changing the table, and then one thread inserts
    /// the monomials that were missing. The size of a group is tied to that of the table, so that few lookups miss.
    pub fn fill<'a>(
        &mut self,
        packing_and_basis @ (packing, _): (&Packing<M>, &Basis<M>),
        gaps: &mut dyn Iterator<Item = Gap<'a, M>>,
        terms: usize,
        context: &Context,
    ) -> Result<(), Stop>
    where
        M: 'a,
    {
        let is_parallel = parallel::threads(3 * terms) > 1;
        let mut group = Vec::new();
        // The partial products of an earlier call lack the monomials that have been added since.
        self.scratch.chain = PartialProducts::default();
        let mut unchecked = TERMS_BETWEEN_CHECKS;
        loop {
            let limit = if is_parallel { 4 * self.reached.len() + 40_000 } else { TERMS_PER_TASK };
            let mut terms = 0;
            let mut variables = packing.one.clone();
            group.clear();
            while terms < limit
                && let Some(gap) = gaps.next()
            {
                terms += gap.entries.len();
                if gap.support.is_some() {
                    self.tabled += gap.entries.len();
                    variables = variables.zip(gap.multiplier, |a, b| a | b);
                }
                group.push(gap);
            }
            if group.is_empty() {
                return Ok(());
            }
            unchecked += terms;
            if unchecked >= TERMS_BETWEEN_CHECKS {
                unchecked = 0;
                context.reserve(4 * terms)?;
            }
            if self.monomials().len() + terms > i32::MAX as usize {
                return Err(Stop::MatrixSize);
            }
            if group.iter().any(|gap| gap.support.is_some()) {
                self.products.make_room(packing_and_basis, &variables, self.table.monomials.len(), context)?;
            }
            if !is_parallel {
                let mut scratch = std::mem::take(&mut self.scratch);
                let count = self.guess(packing_and_basis, &mut group, &mut scratch);
                self.insert(&mut group, &scratch.open[..count], context)?;
                self.scratch = scratch;
                continue;
            }
            let length = (8 * TERMS_PER_TASK * group.len() / terms.max(1)).max(4);
            let tasks = parallel::map_with(3 * terms, group.chunks_mut(length), Scratch::default, |scratch, gaps| {
                let mut reached = Vec::new();
                let count = self.guess(packing_and_basis, gaps, scratch);
                let missing: Vec<_> = scratch.open[..count]
                    .iter()
                    .copied()
                    .filter(|&place| !self.find(gaps, place, &mut reached))
                    .collect();
                (gaps, reached, missing)
            });
            for (gaps, reached, missing) in tasks {
                self.reached.extend(reached);
                self.insert(gaps, &missing, context)?;
            }
        }
    }

    /// Fills the entries whose monomial is reached already and is found at once. Puts the others at the start of the
    /// list `open`, and counts them. No lookup branches on what it loads.
    fn guess(
        &self,
        packing_and_basis: (&Packing<M>, &Basis<M>),
        gaps: &mut [Gap<M>],
        Scratch { chain, open }: &mut Scratch,
    ) -> usize {
        let monomials = self.monomials();
        let is_reached = &self.is_reached[..monomials.len()];
        let mut count = 0;
        let mut missed = 0;
        let prefetches = self.table.suits_prefetching();
        open.resize(open.len().max(gaps.iter().map(|gap| gap.entries.len()).sum()), (0, 0));
        for (gap, index) in gaps.iter_mut().zip(0..) {
            let part = gap.support.map(|support| (support, gap.entries.len()));

            let numbers = match part {
                Some(part) => self.products.multiply(packing_and_basis, &self.table, part, gap.multiplier, chain),
                None => None,
            };
            let Some(numbers) = numbers else {
                gap.support = None;
                let multiplier = gap.multiplier.clone();
                let entries = gap.entries.iter_mut().zip(gap.monomials);
                match prefetches {
                    true => entries.for_each(|(entry, m)| *entry = self.table.start_guess(&m.times(&multiplier))),
                    false => entries.for_each(|(entry, m)| *entry = self.table.guess(&m.times(&multiplier))),
                }
                continue;
            };
            gap.entries.copy_from_slice(numbers);
            let is_done = |number: &u32| is_reached.get(*number as usize).is_some_and(|flag| flag.load(Relaxed));
            for (numbers, first) in numbers.chunks(16).zip((0..).step_by(16)) {
                if !numbers.iter().fold(true, |all, number| all & is_done(number)) {
                    for (number, position) in numbers.iter().zip(first..) {
                        open[count] = (index, position);
                        count += usize::from(!is_done(number));
                        missed += usize::from(*number == Table::<M>::ABSENT);
                    }
                }
            }
        }
        self.missed.fetch_add(missed, Relaxed);
        for gap in gaps.iter_mut().filter(|gap| prefetches && gap.support.is_none()) {
            gap.entries.iter_mut().for_each(|entry| *entry = self.table.finish_guess(*entry));
        }
        let last = monomials.len().saturating_sub(1);
        for (gap, index) in gaps.iter().zip(0..).filter(|(gap, _)| gap.support.is_none()) {
            let multiplier = gap.multiplier.clone();
            for ((&entry, m), position) in gap.entries.iter().zip(gap.monomials).zip(0..) {
                // An empty slot leads to the last monomial, which cannot match since its own first slot is taken.
                let number = (entry as usize).min(last);
                let is_done = monomials.get(number).is_some_and(|found| {
                    found.zip(&m.times(&multiplier), |a, b| a ^ b).is_one() & is_reached[number].load(Relaxed)
                });
                open[count] = (index, position);
                count += usize::from(!is_done);
            }
        }
        count
    }

    /// Fills an entry, and returns whether the table has its monomial.
    #[inline]
    fn find(&self, gaps: &mut [Gap<M>], (index, position): Place, reached: &mut Vec<u32>) -> bool {
        let gap = &mut gaps[index as usize];
        let entry = &mut gap.entries[position as usize];
        if gap.support.is_none() || *entry == Table::<M>::ABSENT {
            *entry = self.table.find(&gap.monomials[position as usize].times(gap.multiplier));
        }
        let number = *entry;
        number != Table::<M>::ABSENT && {
            self.mark(number, reached);
            true
        }
    }

    fn insert(&mut self, gaps: &mut [Gap<M>], places: &[Place], context: &Context) -> Result<(), Stop> {
        self.table.make_room(places.len(), context)?;
        for &(index, position) in places {
            let gap = &mut gaps[index as usize];
            let entry = &mut gap.entries[position as usize];
            if gap.support.is_none() || *entry == Table::<M>::ABSENT {
                *entry = self.reach(gap.monomials[position as usize].times(gap.multiplier));
            } else if !std::mem::replace(self.is_reached[*entry as usize].get_mut(), true) {
                self.reached.push(*entry);
            }
        }
        Ok(())
    }

    /// Ends the matrix under way without sorting its monomials.
    pub fn clear(&mut self) {
        self.reached.drain(..).for_each(|number| *self.is_reached[number as usize].get_mut() = false);
    }

    /// Ends the matrix under way, and returns the numbers of its monomials, ascending.
    pub fn finish(&mut self, packing: &Packing<M>) -> Vec<u32> {
        let monomials = &self.table.monomials;
        let key = |number: u32| packing.key(&monomials[number as usize]);
        let mut new: Vec<_> = (self.ascending.len() as u32..monomials.len() as u32).map(|n| (key(n), n)).collect();
        parallel::sort_by(&mut new, |a, b| a.0.cmp_words(&b.0));
        // The merge runs from the top down, in place.
        let mut old = self.ascending.len();
        self.ascending.resize(monomials.len(), 0);
        for (lower_new, (new_key, number)) in new.into_iter().enumerate().rev() {
            let is_above = |number: &&u32| new_key.cmp_words(&key(**number)).is_lt();
            let below = old - self.ascending[..old].iter().rev().take_while(is_above).count();
            self.ascending.copy_within(below..old, below + lower_new + 1);
            self.ascending[below + lower_new] = number;
            old = below;
        }

        let mut sorted = Vec::with_capacity(self.reached.len());
        self.reached.clear();
        sorted.extend(
            self.ascending.iter().filter(|&&number| std::mem::take(self.is_reached[number as usize].get_mut())),
        );
        sorted
    }
}
