//! A hash table that numbers monomials as they arrive.

use escalier_runtime::{Context, Stop};
use escalier_simd::prefetch;

use super::Monomial;
use crate::tuning::cached_slots;

/// The table uses open addressing and is at most a quarter full, so that nearly every search ends at its first slot.
pub(crate) struct Table<M> {
    slots: Vec<u32>,
    pub monomials: Vec<M>,
}

impl<M: Monomial> Table<M> {
    /// What [`find`](Self::find) gives for a monomial that is not there.
    pub const ABSENT: u32 = u32::MAX;

    pub fn with_capacity(capacity: usize) -> Self {
        let slots = vec![Self::ABSENT; (4 * capacity).next_power_of_two().max(64)];
        Self { slots, monomials: Vec::with_capacity(capacity) }
    }

    #[inline(always)]
    fn first_slot(&self, m: &M) -> usize {
        let mix = |hash: u64, word: &u64| {
            let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
            product as u64 ^ (product >> 64) as u64
        };
        let hash = m.as_ref().iter().fold(0, mix);
        (hash >> (64 - self.slots.len().trailing_zeros())) as usize
    }

    /// The number in the first slot of a monomial. It is nearly always that of the monomial, if the table has it.
    #[inline(always)]
    pub fn guess(&self, m: &M) -> u32 {
        self.slots[self.first_slot(m)]
    }

    /// Whether a guess is better made in two steps: the table is too large for the cache, and the index of a slot fits
    /// in 32 bits.
    pub fn suits_prefetching(&self) -> bool {
        self.slots.len() > cached_slots() && u32::try_from(self.slots.len()).is_ok()
    }

    /// The first step of a [guess](Self::guess). It starts to load the slot, and returns its index.
    #[inline(always)]
    pub fn start_guess(&self, m: &M) -> u32 {
        let slot = self.first_slot(m);
        prefetch(self.slots.as_ptr().wrapping_add(slot));
        slot as u32
    }

    /// The second step. It returns the number in the slot, and starts to load its monomial.
    #[inline(always)]
    pub fn finish_guess(&self, slot: u32) -> u32 {
        let number = self.slots[slot as usize];
        prefetch(self.monomials.as_ptr().wrapping_add(self.monomials.len().min(number as usize)));
        number
    }

    /// The slot and the number of a monomial. If it is missing, the empty slot where it would go, and `ABSENT`.
    #[inline(always)]
    fn slot(&self, m: &M) -> (usize, u32) {
        let mut slot = self.first_slot(m);
        loop {
            let index = self.slots[slot];
            if self.monomials.get(index as usize).is_none_or(|found| found.zip(m, |a, b| a ^ b).is_one()) {
                return (slot, index);
            }
            slot = (slot + 1) & (self.slots.len() - 1);
        }
    }

    #[inline(always)]
    pub fn find(&self, m: &M) -> u32 {
        self.slot(m).1
    }

    /// The number of a monomial, which is added if it is new.
    #[inline(always)]
    pub fn insert(&mut self, m: M) -> u32 {
        let (slot, index) = self.slot(&m);
        if index != Self::ABSENT {
            return index;
        }
        let index = self.monomials.len() as u32;
        self.slots[slot] = index;
        self.monomials.push(m);
        if 4 * self.monomials.len() > self.slots.len() {
            self.grow(2 * self.slots.len());
        }
        index
    }

    /// Makes room for `more` further monomials, or fails if that would pass a limit on memory.
    #[inline]
    pub fn make_room(&mut self, more: usize, context: &Context) -> Result<(), Stop> {
        let needed = 4 * (self.monomials.len() + more);
        if needed > self.slots.len() {
            context.reserve(size_of::<u32>() * needed.next_power_of_two())?;
            self.grow(needed.next_power_of_two());
        }
        context.grow(&mut self.monomials, more)
    }

    #[cold]
    fn grow(&mut self, slots: usize) {
        self.slots = vec![Self::ABSENT; slots];
        for index in 0..self.monomials.len() {
            let mut slot = self.first_slot(&self.monomials[index]);
            while self.slots[slot] != Self::ABSENT {
                slot = (slot + 1) & (self.slots.len() - 1);
            }
            self.slots[slot] = index as u32;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_guess_in_two_steps_is_that_in_one() {
        let mut table = Table::with_capacity(0);
        (0..1000).for_each(|i| _ = table.insert([i, 7]));
        for m in (0..2000).map(|i| [i, 7]) {
            assert_eq!(table.finish_guess(table.start_guess(&m)), table.guess(&m));
        }
    }
}
