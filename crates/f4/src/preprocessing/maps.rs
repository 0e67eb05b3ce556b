//! The maps of a matrix under construction.
//!
//! A *map* lists the column of each monomial of a support times a multiplier. Rows with the same support and multiplier
//! share one, so those products are looked up only once.

use ahash::AHashMap;
use escalier_linalg::Matrix;
use escalier_runtime::{Context, Stop, parallel};

use super::arena::Arena;
use super::columns::{Columns, Gap, suits_tables};
use super::{Preprocessor, SMALL_MATRIX};
use crate::basis::Polynomial;
use crate::monomial::Monomial;

struct Map<M> {
    support: u32,
    /// How many monomials at the start of the support are skipped.
    start: u32,
    multiplier: M,
    /// How many entries have been looked up so far.
    filled: u32,
    /// The length of the longest tail that uses the map. Entries past it are never looked up.
    needed: u32,
}

pub(super) struct Maps<M> {
    all: Vec<Map<M>>,
    /// Where the entries of each map are in the arena.
    places: Vec<(u32, u32)>,
    /// The map for each support, start and multiplier, where the support has several polynomials.
    shared: AHashMap<(u32, u32, M), u32>,
    /// The maps that have fewer entries filled than needed.
    unfilled: Vec<u32>,
    arena: Arena,
}

impl<M: Monomial> Maps<M> {
    pub fn new() -> Self {
        Self {
            all: Vec::with_capacity(SMALL_MATRIX),
            places: Vec::with_capacity(SMALL_MATRIX),
            shared: AHashMap::new(),
            unfilled: Vec::with_capacity(SMALL_MATRIX),
            arena: Arena::default(),
        }
    }

    /// Grows the lists ahead of so many rows, so that a lack of memory gives an error instead of aborting the process.
    pub fn make_room(&mut self, rows: usize, context: &Context) -> Result<(), Stop> {
        context.grow(&mut self.all, rows)?;
        context.grow(&mut self.places, rows)?;
        if self.shared.capacity() < self.shared.len() + rows {
            context.reserve_untouched(3 * self.shared.capacity() * (size_of::<M>() + 16))?;
            self.shared.reserve(rows);
        }
        Ok(())
    }

    /// The index of the map for the tail of a polynomial from position `start` on, times a multiplier.
    #[inline]
    pub fn of(
        &mut self,
        polynomial: &Polynomial,
        start: u32,
        multiplier: M,
        preprocessor: &Preprocessor<M>,
    ) -> Result<u32, Stop> {
        let support = polynomial.support;
        let fresh = self.all.len() as u32;
        let index = if polynomial.shares_support {
            *self.shared.entry((support, start, multiplier.clone())).or_insert(fresh)
        } else {
            fresh
        };
        if index == fresh {
            let room = preprocessor.basis.supports[support as usize].len() - start as usize;
            self.places.push(self.arena.reserve(room, &preprocessor.workspace.spare, preprocessor.context)?);
            self.all.push(Map { support, start, multiplier, filled: 0, needed: 0 });
        }
        let map = &mut self.all[index as usize];
        if polynomial.tail.len - start > map.needed {
            if map.filled == map.needed {
                self.unfilled.push(index);
            }
            map.needed = polynomial.tail.len - start;
        }
        Ok(index)
    }

    /// How many entries are needed and not filled.
    pub fn lacking(&self) -> usize {
        self.unfilled.iter().map(|&index| &self.all[index as usize]).map(|map| (map.needed - map.filled) as usize).sum()
    }

    /// Fills the `lacking` entries with the numbers of their monomials. Long maps are multiplied by tables if
    /// `has_tables` says so.
    pub fn fill(
        &mut self,
        columns: &mut Columns<M>,
        lacking: usize,
        has_tables: bool,
        preprocessor: &Preprocessor<M>,
    ) -> Result<(), Stop> {
        let Preprocessor { packing, basis, context, .. } = *preprocessor;

        if lacking == 0 {
            return Ok(());
        }
        self.unfilled.sort_unstable();
        let mut cursor = self.arena.cursor();
        let mut tabled = Vec::new();
        let mut hashed = self.unfilled.iter().filter_map(|&index| {
            let map = &self.all[index as usize];
            let range = map.filled as usize..map.needed as usize;
            let is_tabled = has_tables && suits_tables(map.start + map.filled, map.needed);
            let gap = Gap {
                entries: cursor.take(self.places[index as usize], range.clone()),
                monomials: &basis.supports[map.support as usize][map.start as usize..][range],
                multiplier: &map.multiplier,
                support: is_tabled.then_some(map.support),
            };
            if is_tabled {
                tabled.push((packing.exponents(&map.multiplier), gap));
                return None;
            }
            Some(gap)
        });
        columns.fill((packing, basis), &mut hashed, lacking, context)?;
        if has_tables {
            parallel::sort_by(&mut tabled, |(m, a), (n, b)| a.support.cmp(&b.support).then(m.cmp_words(n)));
            columns.fill((packing, basis), &mut tabled.into_iter().map(|(_, gap)| gap), lacking, context)?;
        }
        for index in self.unfilled.drain(..) {
            let map = &mut self.all[index as usize];
            map.filled = map.needed;
        }
        Ok(())
    }

    /// Moves the maps to their matrix, given the column of each number.
    pub fn finish(mut self, matrix: &mut Matrix, columns: &[u32]) {
        let cost = self.arena.in_use().map(|segment| segment.len()).sum();
        let chunks = self.arena.in_use().flat_map(|segment| segment.chunks_mut(1 << 13));
        // The entries that no row needs may hold anything.
        let renumber = |entry: &mut u32| *entry = columns.get(*entry as usize).copied().unwrap_or(0);
        parallel::map(cost, chunks, |chunk| chunk.iter_mut().for_each(renumber));
        matrix.map_starts = self.places;
        matrix.segments = self.arena.into_segments();
    }
}
