//! Linear combinations of a fixed list of long integers, with coefficients of one word. Chinese remaindering and a
//! change of base both have this form.

use bytemuck::Zeroable;
use escalier_simd::{Backends, InstructionSet, Line, Simd, vectorized, view, view_mut};

/// The `bits` bits of a number that start at bit `at`. The number is given by its limbs, the 64-bit words of its binary
/// form, with the lowest first.
#[inline]
pub fn digit_at(limbs: &[u64], at: usize, bits: u32) -> u64 {
    let limb = |index| u128::from(limbs.get(index).copied().unwrap_or(0));
    ((limb(at / 64 + 1) << 64 | limb(at / 64)) >> (at % 64)) as u64 & u64::MAX >> (64 - bits)
}

/// The bits of half a digit.
const HALF: u32 = 26;

/// A list of long integers in any one base, stored by digit position, so that each digit of a linear combination is a
/// dot product. In vector registers eight positions are computed at once: by IFMA, the 52-bit multiply-add of AVX-512, or
/// else as two halves of 26 bits.
pub struct DigitTable {
    set: InstructionSet,
    /// The digits of each place, or in vector registers of each eight places.
    places: Vec<Place>,
}

/// The digits that the numbers have at one position, or at eight consecutive positions.
struct Place {
    /// The numbers before this one have no digit here.
    first: usize,
    digits: Vec<Line>,
}

impl DigitTable {
    /// The most numbers in a table. IFMA adds up the 52-bit halves of the products, and this many of them fit in a
    /// word.
    pub const MOST_NUMBERS: usize = 1 << 11;

    /// The width of a digit. Where it is 64, the caller must keep each product with a multiplier below 2^118, so that
    /// their sum fits in 128 bits.
    pub fn bits(set: InstructionSet) -> u32 {
        if set.has_fma() { 52 } else { 64 }
    }

    /// The width of a multiplier.
    pub fn multiplier_bits(set: InstructionSet) -> u32 {
        if Self::has_halves(set) { 32 } else { Self::bits(set) }
    }

    fn has_halves(set: InstructionSet) -> bool {
        set.has_fma() && !set.has_ifma()
    }

    /// The digits of a number, given by its limbs, in base `2^bits`.
    #[inline]
    pub fn split(bits: u32, limbs: &[u64]) -> impl Iterator<Item = u64> {
        (0..64 * limbs.len()).step_by(bits as usize).map(move |at| digit_at(limbs, at, bits))
    }

    /// A table of numbers, each with its lowest digit first.
    pub fn new(set: InstructionSet, numbers: &[Vec<u64>]) -> Self {
        let mut table = Self::with_width(set, numbers, if set.has_fma() { 8 } else { 1 });
        if Self::has_halves(set) {
            let digits = table.places.iter_mut().flat_map(|place| view_mut::<u64>(&mut place.digits));
            digits.for_each(|digit| *digit = *digit & ((1 << HALF) - 1) | *digit >> HALF << 32);
        }
        table
    }

    fn with_width(set: InstructionSet, numbers: &[Vec<u64>], width: usize) -> Self {
        assert!(numbers.len() <= Self::MOST_NUMBERS);
        let place = |start: usize| {
            let first = numbers.iter().take_while(|number| number.len() <= start).count();
            let mut digits = vec![Line::zeroed(); ((numbers.len() - first) * width).div_ceil(8)];
            for (slots, number) in view_mut::<u64>(&mut digits).chunks_mut(width).zip(&numbers[first..]) {
                slots.iter_mut().zip(number.iter().skip(start)).for_each(|(slot, &digit)| *slot = digit);
            }
            Place { first, digits }
        };
        Self { set, places: (0..numbers.iter().map(Vec::len).max().unwrap_or(0)).step_by(width).map(place).collect() }
    }

    /// Calls `take` for each digit position, from the lowest up, with the sum of `multipliers[i]` times that digit of
    /// number `i`. Carries are left to the caller. A few zero sums may follow the last digit of those numbers.
    #[inline]
    pub fn sums(&self, multipliers: &[u64], mut take: impl FnMut(u128)) {
        if self.set.has_ifma() {
            return vectorized!(self.set, Backends::IFMA, |simd| self.sums_in_lanes(simd, multipliers, &mut take));
        }
        if self.set.has_fma() {
            return vectorized!(self.set, Backends::WITHOUT_IFMA, |simd| self.sums_in_halves(
                simd,
                multipliers,
                &mut take
            ));
        }
        let dot = |place: &Place| crate::dot(&multipliers[place.first..], view(&place.digits));
        self.places.iter().take_while(|place| place.first < multipliers.len()).map(dot).for_each(take);
    }

    #[inline(always)]
    fn sums_in_halves<S: Simd>(&self, simd: S, multipliers: &[u64], take: &mut impl FnMut(u128)) {
        // So many products fit in a word.
        let run = 1 << (64 - 32 - HALF);
        for place in &self.places {
            if place.first >= multipliers.len() {
                break;
            }
            let mut sums = [0u128; 8];
            for (multipliers, lines) in multipliers[place.first..].chunks(run).zip(place.digits.chunks(run)) {
                let (mut low, mut high) = ([Line::zeroed()], [Line::zeroed()]);
                for (&multiplier, line) in multipliers.iter().zip(lines) {
                    let multiplier = simd.splat(multiplier);
                    for ((low, high), &x) in
                        view_mut(&mut low).iter_mut().zip(view_mut(&mut high)).zip(view(std::slice::from_ref(line)))
                    {
                        *low = simd.add(*low, simd.mul_u32(x, multiplier));
                        *high = simd.add(*high, simd.mul_u32(simd.high(x, 32), multiplier));
                    }
                }
                for (i, sum) in sums.iter_mut().enumerate() {
                    *sum += u128::from(low[0].0[i]) + (u128::from(high[0].0[i]) << HALF);
                }
            }
            for sum in sums {
                take(sum);
            }
        }
    }

    #[inline(always)]
    fn sums_in_lanes<S: Simd>(&self, simd: S, multipliers: &[u64], take: &mut impl FnMut(u128)) {
        let add = |sum: &mut [Line; 2], digits: &Line, multiplier: u64| {
            let (low, high) = sum.split_at_mut(1);
            for ((low, high), &x) in
                view_mut(low).iter_mut().zip(view_mut(high)).zip(view(std::slice::from_ref(digits)))
            {
                [*low, *high] = simd.mul_add_u52([*low, *high], x, simd.splat(multiplier));
            }
        };
        for place in &self.places {
            if place.first >= multipliers.len() {
                break;
            }
            let multipliers = &multipliers[place.first..];
            let (fours, rest) = multipliers.as_chunks::<4>();
            let (lines, last) = place.digits[..multipliers.len()].as_chunks::<4>();
            // Four sums hide the latency of a product.
            let mut sums = [[Line::zeroed(); 2]; 4];
            for (four, lines) in fours.iter().zip(lines) {
                for i in 0..4 {
                    add(&mut sums[i], &lines[i], four[i]);
                }
            }
            for (&multiplier, line) in rest.iter().zip(last) {
                add(&mut sums[0], line, multiplier);
            }
            let mut total = [Line::zeroed(); 2];
            for sum in &sums {
                for (total, &sum) in view_mut(&mut total).iter_mut().zip(view(sum)) {
                    *total = simd.add(*total, sum);
                }
            }
            for i in 0..8 {
                take(u128::from(total[0].0[i]) + (u128::from(total[1].0[i]) << 52));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_sums_agree_in_every_layout() {
        let top = (1 << 52) - 1;
        let numbers: Vec<Vec<u64>> =
            (0..DigitTable::MOST_NUMBERS).map(|i| (0..=i as u64 / 50).map(|j| top - j).collect()).collect();
        for (count, bits) in
            [(1, 52), (51, 52), (DigitTable::MOST_NUMBERS, 52), (1, 32), (DigitTable::MOST_NUMBERS, 32)]
        {
            let multipliers: Vec<_> = (0..count as u64).map(|i| (1 << bits) - 1 - i).collect();
            let place = |j| numbers.iter().zip(&multipliers).map(move |(n, &y)| (*n.get(j).unwrap_or(&0), y));
            let expected: Vec<u128> =
                (0..48).map(|j| place(j).map(|(d, y)| u128::from(d) * u128::from(y)).sum()).collect();
            for set in InstructionSet::available().into_iter().filter(|&set| DigitTable::multiplier_bits(set) >= bits) {
                let mut plain = Vec::new();
                let mut lanes = Vec::new();
                DigitTable::new(set, &numbers).sums(&multipliers, |sum| plain.push(sum));
                let wide = DigitTable::with_width(set, &numbers, 8);
                vectorized!(set, |simd| wide.sums_in_lanes(simd, &multipliers, &mut |sum| lanes.push(sum)));
                for mut sums in [plain, lanes] {
                    sums.resize(48, 0);
                    assert_eq!(sums, expected);
                }
            }
        }
    }
}
