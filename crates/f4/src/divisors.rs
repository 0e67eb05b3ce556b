//! The search for a polynomial whose lead divides a monomial.
//!
//! The variables are put in groups. For each group, and each combination of exponents in it, a table has the set of
//! the leads that do not exceed those exponents, as bits. The divisors of a monomial are then in the intersection of
//! one set for each group. High exponents are rounded, so an exact test follows.

use escalier_simd::{Backends, InstructionSet, vectorized};

use crate::basis::{Basis, PolynomialId};
use crate::exponent_sets::pop_first;
use crate::monomial::{Monomial, Packing};
use crate::reducer_choice::rank_reducers;
use crate::tuning::group_entries;

/// The elements go in chunks of so many, and a set of them fills a cache line.
const CHUNK: usize = 512;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Set([u64; CHUNK / 64]);

/// Variables that do not fit in so many groups are left to the exact test.
const MOST_GROUPS: usize = 48;

/// The exponents of a variable are rounded to at most so many levels.
const LEVELS: u64 = 32;

/// With more variables than this, the leads are sparse, and only exponents below `SPARSE_LEVELS` are told apart.
const MANY_VARIABLES: usize = 24;
const SPARSE_LEVELS: u64 = 4;

/// So few leads are quicker to try than to index.
const FEW_LEADS: usize = 8;

/// The leads of the minimal basis, indexed so that those which divide a monomial are found quickly.
pub(crate) struct Divisors<'a, M> {
    packing: &'a Packing<M>,
    /// The minimal basis, with the best reducers first.
    elements: Vec<(M, PolynomialId)>,
    digits: Vec<Digit>,
    /// If the leads are sparse, the index of the digit of each variable, or one past the last. Otherwise it is empty.
    digit_of: Vec<u32>,
    /// Where the entries of each group start among the sets of a chunk. The list is padded to a multiple of four with
    /// entry 0, which has the whole chunk.
    starts: Vec<u32>,
    /// The sets of the first chunk of elements, then those of the next.
    sets: Vec<Set>,
    sets_per_chunk: usize,
    /// The newest polynomial of each chunk.
    newest: Vec<PolynomialId>,
    instructions: InstructionSet,
}

/// One variable, as a digit of the index into the entries of its group.
struct Digit {
    slot: usize,
    word: usize,
    shift: u32,
    mask: u64,
    top: u64,
    group: usize,
    stride: u32,
}

impl Digit {
    #[inline(always)]
    fn offset(&self, m: &impl Monomial) -> u32 {
        (m.as_ref()[self.word] >> self.shift & self.mask).min(self.top) as u32 * self.stride
    }
}

impl<'a, M: Monomial> Divisors<'a, M> {
    pub fn new(packing: &'a Packing<M>, basis: &Basis<M>) -> Self {
        let elements: Vec<_> =
            rank_reducers(packing, basis).into_iter().map(|id| (basis.lead(id).clone(), id)).collect();
        let (digits, sizes) = if elements.len() > FEW_LEADS { digits(packing, &elements) } else { Default::default() };
        let mut sets_per_chunk = 1;
        let mut starts = Vec::new();
        for size in &sizes {
            starts.push(sets_per_chunk as u32);
            sets_per_chunk += size;
        }
        starts.resize(starts.len().next_multiple_of(4), 0);
        let chunks = if elements.len() > FEW_LEADS { elements.len().div_ceil(CHUNK) } else { 0 };
        let mut sets = vec![Set::default(); chunks * sets_per_chunk];
        let newest = elements
            .chunks(CHUNK)
            .take(chunks)
            .filter_map(|chunk| chunk.iter().map(|element| element.1).max())
            .collect();
        let is_sparse = digits.len() > MANY_VARIABLES && packing.monoid.rank().is_none();
        let mut digit_of = vec![digits.len() as u32; if is_sparse { packing.slots.len() } else { 0 }];
        if is_sparse {
            digits.iter().zip(0..).for_each(|(digit, index)| digit_of[digit.slot] = index);
        }
        let instructions = InstructionSet::chosen().unwrap_or_default();
        let mut divisors = Self {
            digit_of,
            instructions,
            newest,
            packing,
            elements,
            digits,
            starts,
            sets: Vec::new(),
            sets_per_chunk,
        };
        for (sets, elements) in sets.chunks_mut(sets_per_chunk).zip(divisors.elements.chunks(CHUNK)) {
            for (index, (lead, _)) in elements.iter().enumerate() {
                for &entry in divisors.entries(lead, &mut [0; MOST_GROUPS]).iter().chain(&[0]) {
                    sets[entry as usize].0[index / 64] |= 1 << (index % 64);
                }
            }
            // So far a lead is only in the entry of its own exponents. It belongs in those of all higher ones too.
            for digit in &divisors.digits {
                let stride = digit.stride as usize;
                let group = &mut sets[divisors.starts[digit.group] as usize..][..sizes[digit.group]];
                for run in group.chunks_mut(stride * (digit.top as usize + 1)) {
                    (stride..run.len())
                        .for_each(|entry| run[entry].0 = run[entry].0.zip(&run[entry - stride].0, |a, b| a | b));
                }
            }
        }
        divisors.sets = sets;
        divisors
    }

    /// The minimal basis, with the best reducers first.
    pub fn ranking(&self) -> impl Iterator<Item = PolynomialId> {
        self.elements.iter().map(|element| element.1)
    }

    /// The entry of a monomial in each group.
    #[inline(always)]
    fn entries<'e>(&self, m: &M, entries: &'e mut [u32; MOST_GROUPS]) -> &'e [u32] {
        if !self.digit_of.is_empty() {
            let entries = &mut entries[..self.starts.len()];
            entries.copy_from_slice(&self.starts);
            self.packing.for_each_power::<false>(m, |variable, _| {
                if let Some(digit) = self.digits.get(self.digit_of[variable] as usize) {
                    entries[digit.group] += digit.offset(m);
                }
            });
            return entries;
        }
        let mut entry = 0;
        for digit in &self.digits {
            // The digits of a group are consecutive, so its entry stays in a register.
            entry =
                std::hint::select_unpredictable(digit.stride == 1, self.starts[digit.group], entry) + digit.offset(m);
            entries[digit.group] = entry;
        }
        &entries[..self.starts.len()]
    }

    /// The best reducer of `m` among the polynomials whose lead divides it and for which `accept` returns true.
    #[inline]
    pub fn find(&self, m: &M, accept: impl FnMut(PolynomialId) -> bool) -> Option<PolynomialId> {
        self.find_since(PolynomialId(0), m, accept)
    }

    /// Like [`find`](Self::find), among the polynomials from `oldest` on.
    #[inline]
    pub fn find_since(
        &self,
        oldest: PolynomialId,
        m: &M,
        mut accept: impl FnMut(PolynomialId) -> bool,
    ) -> Option<PolynomialId> {
        if self.elements.len() <= FEW_LEADS {
            let is_found =
                |(lead, id): &&(M, PolynomialId)| *id >= oldest && self.packing.divides(lead, m) && accept(*id);
            self.elements.iter().find(is_found).map(|element| element.1)
        } else if self.elements.len() <= 128 {
            self.search::<2>(oldest, m, &mut accept)
        } else {
            self.search_all_words(oldest, m, &mut accept)
        }
    }

    fn search_all_words(
        &self,
        oldest: PolynomialId,
        m: &M,
        accept: &mut dyn FnMut(PolynomialId) -> bool,
    ) -> Option<PolynomialId> {
        vectorized!(self.instructions, Backends::AVX2, |_simd| self.search::<{ CHUNK / 64 }>(oldest, m, accept))
    }

    /// The search, in the first `WORDS` words of each set.
    #[inline(always)]
    fn search<const WORDS: usize>(
        &self,
        oldest: PolynomialId,
        m: &M,
        accept: &mut dyn FnMut(PolynomialId) -> bool,
    ) -> Option<PolynomialId> {
        let words = |set: &Set| *set.0.first_chunk::<WORDS>().expect("a set has that many words");
        let mut entries = [0; MOST_GROUPS];
        let entries = self.entries(m, &mut entries).as_chunks::<4>().0;
        let chunks = self.elements.chunks(CHUNK).zip(self.sets.chunks_exact(self.sets_per_chunk));
        for ((elements, sets), _) in chunks.zip(&self.newest).filter(|(_, newest)| **newest >= oldest) {
            let mut candidates = words(&sets[0]);
            for four in entries {
                candidates =
                    four.iter().fold(candidates, |both, &set| both.zip(&words(&sets[set as usize]), |a, b| a & b));
            }
            if candidates.is_one() {
                continue;
            }
            while let Some(index) = pop_first(&mut candidates) {
                let (lead, id) = &elements[index];
                if *id >= oldest && self.packing.divides(lead, m) && accept(*id) {
                    return Some(*id);
                }
            }
        }
        None
    }
}

/// The digits of the variables that are in some lead, and the number of entries of each group.
fn digits<M: Monomial>(packing: &Packing<M>, elements: &[(M, PolynomialId)]) -> (Vec<Digit>, Vec<usize>) {
    // No field of this is below that of any lead, or more than twice the highest.
    let union = elements.iter().fold(packing.one.clone(), |union, (lead, _)| union.zip(lead, |a, b| a | b));
    let fields: Vec<_> =
        packing.slots.iter().enumerate().rev().filter(|(_, field)| field.get(union.as_ref()) > 0).collect();
    // Large tables pay only if there are many leads to share their cost.
    let most_entries = group_entries().min(elements.len() / 16);
    let mut digits = Vec::new();
    let mut sizes = Vec::<usize>::new();
    for (index, (slot, field)) in fields.iter().enumerate() {
        let highest = field.get(union.as_ref());
        let is_sparse =
            fields.len() > MANY_VARIABLES && highest < LEVELS && packing.monoid.rank().is_none_or(|_| index > 1);
        let rounding = (highest / LEVELS).checked_ilog2().map_or(0, |log| log + 1);
        let top = if is_sparse { highest.min(SPARSE_LEVELS - 1) } else { highest >> rounding };
        if sizes.last().is_none_or(|size| size * (top as usize + 1) > most_entries) {
            if sizes.len() == MOST_GROUPS {
                break;
            }
            sizes.push(1);
        }
        let group = sizes.len() - 1;
        let shift = field.shift + rounding;
        digits.push(Digit {
            slot: *slot,
            word: field.word,
            shift,
            mask: field.mask() >> shift,
            top,
            group,
            stride: sizes[group] as u32,
        });
        sizes[group] *= top as usize + 1;
    }
    (digits, sizes)
}
