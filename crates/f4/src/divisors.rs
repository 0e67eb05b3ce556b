//! Finds the leading monomials that divide a monomial, hundreds at a time.

use crate::basis::{Basis, PolynomialId};
use crate::monomial::{Monomial, Packing};

/// A bit for each of 256 polynomials.
type Bits = [u64; 4];
const CHUNK: usize = 256;
/// Larger exponents are rounded to this many levels, and further variables are not indexed. An exact test follows.
const LEVELS: u64 = 32;
const MOST_SLOTS: usize = 96;

/// For each variable and exponent, the set of the polynomials whose lead has at most that exponent.
pub(crate) struct Divisors<'a, M> {
    packing: &'a Packing<M>,
    basis: &'a Basis<M>,
    /// The minimal basis, with the best reducers first.
    ids: Vec<PolynomialId>,
    slots: Vec<Slot>,
    /// The sets of the first chunk of polynomials, then those of the next. The last of each is the whole chunk.
    sets: Vec<Bits>,
    sets_per_chunk: usize,
}

/// The level of an exponent is its `mask` above `shift`. Each level below the largest has a set.
struct Slot {
    word: usize,
    shift: u32,
    mask: u64,
    largest: u64,
    first_set: usize,
}

impl Slot {
    #[inline(always)]
    fn level(&self, m: &impl Monomial) -> u64 {
        m.as_ref()[self.word] >> self.shift & self.mask
    }
}

impl<'a, M: Monomial> Divisors<'a, M> {
    pub fn new(packing: &'a Packing<M>, basis: &'a Basis<M>) -> Self {
        let mut ids = basis.minimal.clone();
        // Among polynomials of one support the oldest has the largest lead, and so the least multiplier. Always taking
        // that one makes for few maps.
        ids.sort_by_key(|&id| basis.supports[basis.polynomial(id).support as usize].len());
        let (mut slots, mut count) = (Vec::new(), 0);
        // A few polynomials are quicker to try than to index.
        for field in packing.slots.iter().rev().filter(|_| ids.len() > 8) {
            let largest = ids.iter().map(|&id| field.get(basis.lead(id).as_ref())).max().unwrap_or(0);
            if largest > 0 && slots.len() < MOST_SLOTS {
                let rounding = (largest / LEVELS).checked_ilog2().map_or(0, |log| log + 1);
                let (shift, largest) = (field.shift + rounding, largest >> rounding);
                slots.push(Slot { word: field.word, shift, mask: field.mask() >> shift, largest, first_set: count });
                count += largest as usize;
            }
        }
        let sets_per_chunk = count + 1;
        let mut sets = vec![Bits::default(); ids.len().div_ceil(CHUNK) * sets_per_chunk];
        for (ids, sets) in ids.chunks(CHUNK).zip(sets.chunks_mut(sets_per_chunk)) {
            for (index, &id) in ids.iter().enumerate() {
                sets[count][index / 64] |= 1 << (index % 64);
                for slot in &slots {
                    let level = slot.level(basis.lead(id));
                    let set = if level < slot.largest { slot.first_set + level as usize } else { count };
                    sets[set][index / 64] |= 1 << (index % 64);
                }
            }
            for slot in &slots {
                for set in slot.first_set + 1..slot.first_set + slot.largest as usize {
                    sets[set] = std::array::from_fn(|word| sets[set][word] | sets[set - 1][word]);
                }
            }
        }
        Self { packing, basis, ids, slots, sets, sets_per_chunk }
    }

    /// The best reducer of a monomial that `accept` takes.
    #[inline]
    pub fn find(&self, m: &M, accept: impl Fn(PolynomialId) -> bool) -> Option<PolynomialId> {
        let whole = self.sets_per_chunk - 1;
        let (mut chosen, mut count) = ([whole as u16; MOST_SLOTS + 4], 0);
        for slot in &self.slots {
            let level = slot.level(m);
            chosen[count] = (slot.first_set as u64 + level) as u16;
            count += usize::from(level < slot.largest);
        }
        chosen[count] = whole as u16;
        let chosen = chosen[..count.next_multiple_of(4)].as_chunks::<4>().0;
        'chunks: for (ids, sets) in self.ids.chunks(CHUNK).zip(self.sets.chunks_exact(self.sets_per_chunk)) {
            let mut candidates = sets[whole];
            for four in chosen {
                for &set in four {
                    candidates = candidates.zip(&sets[set as usize], |a, b| a & b);
                }
                if candidates.is_one() {
                    continue 'chunks;
                }
            }
            for (word, mut bits) in candidates.into_iter().enumerate() {
                while bits != 0 {
                    let id = ids[64 * word + bits.trailing_zeros() as usize];
                    if self.packing.divides(self.basis.lead(id), m) && accept(id) {
                        return Some(id);
                    }
                    bits &= bits - 1;
                }
            }
        }
        None
    }
}
