//! The operations on packed monomials that need to know their layout.

use std::cmp::Ordering;

use escalier_algebra::{Comparison, Monoid, weigh};

use super::layout::BitField;
use super::{Layout, Monomial};

/// A [`Layout`], with the bit masks that the operations need. Each mask has the same type as a monomial.
pub(crate) struct Packing<M> {
    pub monoid: Monoid,
    /// The field of each variable, and then those of the position.
    pub slots: Vec<BitField>,
    pub one: M,
    bits: u32,
    /// The field of the first comparison of the order.
    first: BitField,
    weights: Vec<(BitField, Vec<u64>)>,
    degree_field: Option<BitField>,
    /// For each bit that is the guard of a variable's field, the index of that variable.
    variable_at: Vec<u32>,
    guards: M,
    /// The fields of `Comparison::Reversed`, where the smaller value makes the larger monomial.
    reversed: M,
    exponents: M,
    exponent_guards: M,
    positions: M,
}

impl<M: Monomial> Packing<M> {
    pub fn new(layout: &Layout) -> Self {
        let monoid = layout.monoid.clone();
        let one = M::one(layout.words);
        let [mut guards, mut reversed, mut exponents, mut positions] = [(); 4].map(|()| one.clone());
        let mut slots = vec![BitField::default(); monoid.width()];
        let mut weights = Vec::new();
        for (comparison, &field) in monoid.comparisons().iter().zip(&layout.fields) {
            match comparison {
                Comparison::Weight(row) => weights.push((field, row.clone())),
                &Comparison::Exponent(slot) => slots[slot] = field,
                &Comparison::Reversed(slot) => {
                    slots[slot] = field;
                    reversed.as_mut()[field.word] |= field.mask();
                }
            }
        }
        slots.extend(layout.fields.get(monoid.comparisons().len()));
        layout.fields.iter().for_each(|field| guards.as_mut()[field.word] |= field.guard());
        let mut variable_at = vec![0; 64 * layout.words];
        for (slot, field) in slots.iter().enumerate() {
            let mask = if slot < monoid.variables() { &mut exponents } else { &mut positions };
            mask.as_mut()[field.word] |= field.mask();
            variable_at[64 * field.word + field.guard().ilog2() as usize] = slot as u32;
        }
        let exponent_guards = exponents.zip(&guards, |a, b| a & b);
        let bits = layout.bits;
        let degree_field = weights.iter().find(|(_, row)| row == monoid.grading()).map(|weight| weight.0);
        Self {
            monoid,
            slots,
            one,
            bits,
            first: layout.fields.first().copied().unwrap_or(BitField { bits: 1, ..BitField::default() }),
            weights,
            degree_field,
            variable_at,
            guards,
            reversed,
            exponents,
            exponent_guards,
            positions,
        }
    }

    /// Packs a monomial, unless it does not fit.
    pub fn pack(&self, monomial: &[u32]) -> Option<M> {
        let mut packed = self.one.clone();
        let from_last = self.monoid.rank().map(|rank| rank as u32 - 1 - monomial[self.monoid.variables()]);
        let exponents = self.slots.iter().zip(monomial.iter().copied().chain(from_last).map(u128::from));
        for (field, value) in exponents.chain(self.weights.iter().map(|(field, row)| (field, weigh(row, monomial)))) {
            if value >> (field.bits - 1) != 0 {
                return None;
            }
            packed.as_mut()[field.word] |= (value as u64) << field.shift;
        }
        Some(packed)
    }

    pub fn unpack<'a>(&'a self, m: &'a M) -> impl Iterator<Item = u32> + 'a {
        self.slots[..self.monoid.width()].iter().map(|field| field.get(m.as_ref()) as u32)
    }

    #[inline(always)]
    pub fn has_overflowed(&self, m: &M) -> bool {
        m.meets(&self.guards)
    }

    /// A sort key: its words compare lexicographically as the monomials do. The key of a key is the monomial again.
    #[inline(always)]
    pub fn key(&self, m: &M) -> M {
        m.zip(&self.reversed, |a, b| a ^ b)
    }

    #[inline(always)]
    pub fn compare(&self, a: &M, b: &M) -> Ordering {
        let words = a.as_ref().iter().zip(b.as_ref()).zip(self.reversed.as_ref());
        let difference = words.into_iter().find(|((a, b), _)| a != b);
        difference.map_or(Ordering::Equal, |((a, b), reversed)| (a ^ reversed).cmp(&(b ^ reversed)))
    }

    /// A number that orders monomials as the first comparison of the order does. In a graded order it is the degree.
    pub fn first_comparison(&self, m: &M) -> u64 {
        self.first.get(self.key(m).as_ref())
    }

    /// The first exponents, as many as fit, in a number that compares as they do in lex.
    pub fn lex_key(&self, m: &M) -> u128 {
        let exponents = self.unpack(m).take((128 / self.bits as usize).min(self.monoid.variables()));
        exponents.fold(0, |key, exponent| key << self.bits | u128::from(exponent))
    }

    /// Whether `a` divides `b`. It subtracts `a` from `b` with all the guards set; a field in which `a` is larger
    /// borrows from its guard and clears it.
    #[inline(always)]
    pub fn divides(&self, a: &M, b: &M) -> bool {
        let words = a.as_ref().iter().zip(b.as_ref()).zip(self.guards.as_ref());
        words.fold(0, |borrows, ((a, b), guards)| borrows | !((b | guards) - a) & guards) == 0
    }

    #[inline(always)]
    pub fn same_position(&self, a: &M, b: &M) -> bool {
        !a.zip(b, |a, b| a ^ b).meets(&self.positions)
    }

    /// The *colon* `lcm(a, b) / b`, which generates the ideal `(a) : b`. Only its exponents are filled in; the fields
    /// of the weights and of the position are zero.
    #[inline(always)]
    pub fn colon(&self, a: &M, b: &M) -> M {
        let differences = a.zip(&self.guards, |a, guards| a | guards).over(b);
        differences.zip(&self.exponent_guards, |difference, guards| {
            let kept = difference & guards;
            difference & (kept - (kept >> (self.bits - 1)))
        })
    }

    /// A mask with the guard bit set for each variable that occurs in a monomial.
    #[inline(always)]
    pub fn variables(&self, m: &M) -> M {
        self.exponents(m)
            .zip(&self.exponent_guards, |word, guards| ((word | guards) - (guards >> (self.bits - 1))) & guards)
    }

    /// The exponents alone, with the fields of the weights and of the position zero.
    #[inline(always)]
    pub fn exponents(&self, m: &M) -> M {
        m.zip(&self.exponents, |a, b| a & b)
    }

    /// Calls `f` with each variable of a monomial and its exponent. With `FROM_TOP` the most significant come first.
    #[inline(always)]
    pub fn for_each_power<const FROM_TOP: bool>(&self, m: &M, mut f: impl FnMut(usize, u64)) {
        for (index, (guards, word)) in self.variables(m).as_ref().iter().zip(m.as_ref()).enumerate() {
            // Trailing zeros are counted sooner than leading ones on some processors.
            let mut guards = if FROM_TOP { guards.reverse_bits() } else { *guards };
            while guards != 0 {
                let bit = if FROM_TOP { 63 - guards.trailing_zeros() } else { guards.trailing_zeros() };
                f(
                    self.variable_at[64 * index + bit as usize] as usize,
                    word >> (bit + 1 - self.bits) & ((1 << self.bits) - 1),
                );
                guards &= guards - 1;
            }
        }
    }

    /// A variable, as a multiplier. It must divide some monomial that fits.
    pub fn variable(&self, variable: usize) -> M {
        let mut m = self.one.clone();
        let weights = self.weights.iter().map(|(field, row)| (field, row[variable]));
        weights
            .chain([(&self.slots[variable], 1)])
            .for_each(|(field, value)| m.as_mut()[field.word] |= value << field.shift);
        m
    }

    /// The sum of the exponents times these weights, or `u64::MAX` if it is more.
    fn weigh(&self, weights: &[u64], m: &M) -> u64 {
        let mut sum = 0u64;
        self.for_each_power::<false>(m, |variable, exponent| {
            sum = sum.saturating_add(exponent.saturating_mul(weights[variable]))
        });
        sum
    }

    #[inline]
    pub fn degree(&self, m: &M) -> u64 {
        if let Some(field) = self.degree_field { field.get(m.as_ref()) } else { self.colon_degree(m) }
    }

    /// Whether a monomial of a ring is one of its variables.
    pub fn is_variable(&self, m: &M) -> bool {
        let exponents = self.exponents(m);
        let is_single = exponents.as_ref().iter().map(|word| word.count_ones()).sum::<u32>() == 1;
        let mut factors = 0;
        if is_single {
            self.for_each_power::<false>(m, |_, exponent| factors += exponent);
        }
        factors == 1 && self.monoid.rank().is_none()
    }

    /// The degree, computed from the exponents alone, so that it also works on a [`colon`](Self::colon).
    pub fn colon_degree(&self, m: &M) -> u64 {
        self.weigh(self.monoid.grading(), m)
    }

    /// The least common multiple of two monomials at one position. It may overflow as a product does.
    pub fn lcm(&self, a: &M, b: &M) -> M {
        let mut colon = self.colon(a, b);
        for (field, row) in &self.weights {
            colon.as_mut()[field.word] |= self.weigh(row, &colon) << field.shift;
        }
        colon.times(b)
    }
}

#[cfg(test)]
mod tests {
    use escalier_algebra::{ModuleOrder, Monomials, Order};

    use super::*;

    #[test]
    fn packed_operations_agree_with_plain_ones() {
        let rings = ["lex", "grevlex", "elim:1", "weights:3,1,7", "matrix:1,2,0;-3,1,1;0,-1,5"]
            .map(|name| Monoid::new(3, &name.parse::<Order>().unwrap()).unwrap());
        let modules = [rings[1].module(2, ModuleOrder::Top), rings[2].module(2, ModuleOrder::Pot)];
        for monoid in rings.iter().chain(&modules) {
            let mut monomials = Monomials::new(monoid.width());
            (0..54).for_each(|i| {
                monomials.push([i % 3, i / 3 % 3 * 5, i / 9 % 3, i / 27].into_iter().take(monoid.width()))
            });
            let packing = Packing::<Box<[u64]>>::new(&Layout::for_monomials(monoid, &monomials));
            let pack = |m: &[u32]| packing.pack(m).unwrap();
            for (a, b) in monomials.iter().flat_map(|a| monomials.iter().map(move |b| (a, b))) {
                let x = pack(a);
                let y = pack(b);
                assert!(packing.unpack(&x).eq(a.iter().copied()));
                assert_eq!(packing.degree(&x), monoid.degree(a));
                assert_eq!(packing.compare(&x, &y), monoid.compare(a, b));
                assert_eq!(packing.divides(&x, &y), monoid.divides(a, b));
                let lcm = packing.same_position(&x, &y).then(|| packing.lcm(&x, &y));
                assert_eq!(lcm, monoid.lcm(a, b).map(|lcm| pack(&lcm)));
            }
        }
    }

    #[test]
    fn an_overflow_sets_a_guard_in_every_layout() {
        let monoid = Monoid::new(9, &Order::Lex).unwrap();
        let mut layout = Some(Layout::for_monomials(&monoid, &Monomials::new(9)));
        while let Some(current) = layout {
            let packing = Packing::<Box<[u64]>>::new(&current);
            let power = |e: u32| packing.pack(&[0, 0, 0, 0, e, 0, 0, 0, 0]);
            let largest = (1 << (current.bits - 1)) - 1;
            assert!(!packing.has_overflowed(&power(largest).unwrap()));
            assert!(packing.has_overflowed(&power(largest).unwrap().times(&power(1).unwrap())));
            assert_eq!(power(largest + 1), None);
            layout = current.wider();
        }
    }
}
