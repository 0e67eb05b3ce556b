//! Buchberger's product and chain criteria, in the form of Gebauer and Möller.

use escalier_algebra::Strategy;
use escalier_watch::{Stop, Watch, parallel};

use crate::basis::{Basis, PolynomialId};
use crate::monomial::{Monomial, Packing};
use crate::pairs::{Batch, Pair, Pairs};
use crate::preprocessing::{Context, Multiple};
use crate::widening::Halt;

/// Adds polynomials to the minimal basis, and queues the pairs that they need. Their leads descend, and no earlier
/// lead divides one.
pub(crate) fn update<M: Monomial>(
    packing: &Packing<M>,
    basis: &mut Basis<M>,
    new: &[PolynomialId],
    pairs: &mut Pairs,
    strategy: Strategy,
    watch: &Watch,
) -> Result<(), Stop> {
    let old = basis.minimal.len();
    basis.minimal.extend(new);
    let steps = 4 * new.len() * basis.minimal.len();
    let degrees: Vec<_> = new.iter().map(|&id| packing.degree(basis.lead(id))).collect();
    let least = degrees.iter().copied().min().unwrap_or(u64::MAX);
    let members = parallel::map(steps / 8, &basis.minimal, |&id| {
        let lead = basis.lead(id);
        let divides = |later: &&PolynomialId| **later > id && packing.divides(basis.lead(**later), lead);
        let replaced_by = if packing.degree(lead) > least { new.iter().find(divides).copied() } else { None };
        Member { lead: lead.clone(), id, last_partner: replaced_by.unwrap_or(Member::<M>::STAYS) }
    });
    let basis_now = &*basis;
    let found = parallel::map_with(steps, old..members.len(), Colons::default, |colons, index| {
        watch.check()?;
        let member = &members[index];
        let degree = |(colon, other): (&M, PolynomialId)| {
            let lcm = packing.colon_degree(colon).saturating_add(degrees[index - old]);
            let excess = |id| basis_now.polynomial(id).sugar.saturating_sub(packing.degree(basis_now.lead(id)));
            let excess = if strategy == Strategy::Sugar { excess(other).max(excess(member.id)) } else { 0 };
            (lcm.saturating_add(excess), Pair(other, member.id))
        };
        Ok(colons.partners(packing, &members[..index], member).map(degree).collect::<Vec<_>>())
    });
    for found in found {
        found?.into_iter().for_each(|(degree, pair)| pairs.at(degree).pairs.push(pair));
    }
    basis.minimal = members.iter().filter(|member| member.last_partner == Member::<M>::STAYS).map(|m| m.id).collect();
    Ok(())
}

/// Whether a later polynomial splits a pair in two with smaller lcms. It is asked only when the pair's turn comes.
fn has_chain<M: Monomial>(context: &Context<M>, pair: Pair, lcm: &M) -> bool {
    let Context { packing, basis, divisors, .. } = context;
    let (first, second) = (basis.lead(pair.0), basis.lead(pair.1));
    let splits = |id| {
        id > pair.1
            && packing.colon(basis.lead(id), first) != packing.colon(second, first)
            && packing.colon(basis.lead(id), second) != packing.colon(first, second)
    };
    basis.minimal.last() > Some(&pair.1) && divisors.find(lcm, splits).is_some()
}

/// The rows of a batch by ascending lead, and how many pairs and generators they stand for.
///
/// They are the generators, and the halves of the pairs that pass the chain criterion. The half that will be the
/// reducer of its lcm is left out, so reducing the other gives the S-polynomial.
pub(crate) fn rows<M: Monomial>(context: &Context<M>, batch: &Batch) -> Result<(Vec<Multiple<M>>, usize), Halt> {
    let Context { packing, basis, divisors, .. } = context;
    let lcms = parallel::map(100 * batch.pairs.len(), &batch.pairs, |&pair| {
        let lcm = packing.lcm(basis.lead(pair.0), basis.lead(pair.1));
        if packing.has_overflowed(&lcm) {
            return Err(Halt::Overflow);
        }
        Ok((!has_chain(context, pair, &lcm)).then(|| (divisors.find(&lcm, |_| true), lcm)))
    });
    let mut rows: Vec<_> = batch.generators.iter().map(|&id| Multiple { lead: basis.lead(id).clone(), id }).collect();
    let mut count = rows.len();
    for (lcm, pair) in lcms.into_iter().zip(&batch.pairs) {
        if let Some((reducer, lcm)) = lcm? {
            let halves = [pair.0, pair.1].into_iter().filter(|&id| Some(id) != reducer);
            rows.extend(halves.map(|id| Multiple { lead: lcm.clone(), id }));
            count += 1;
        }
    }
    parallel::sort_by(&mut rows, |a, b| packing.compare(&a.lead, &b.lead).then(a.id.cmp(&b.id)));
    rows.dedup();
    Ok((rows, count))
}

struct Member<M> {
    lead: M,
    id: PolynomialId,
    /// The first polynomial whose lead divides this one's. Later ones pair with that in its place.
    last_partner: PolynomialId,
}

impl<M> Member<M> {
    const STAYS: PolynomialId = PolynomialId(u32::MAX);
}

/// The minimal generators of the colon of the earlier leads by a new one. Each stands for one pair.
struct Colons<M> {
    masks: Vec<u64>,
    generators: Vec<Generator<M>>,
}

struct Generator<M> {
    colon: M,
    partner: PolynomialId,
    is_coprime: bool,
}

impl<M> Default for Colons<M> {
    fn default() -> Self {
        Self { masks: Vec::new(), generators: Vec::new() }
    }
}

impl<M: Monomial> Colons<M> {
    /// The earlier polynomials that `new` must pair with, each with the lcm over the lead of `new`.
    fn partners(
        &mut self,
        packing: &Packing<M>,
        earlier: &[Member<M>],
        new: &Member<M>,
    ) -> impl Iterator<Item = (&M, PolynomialId)> {
        self.masks.clear();
        self.generators.clear();
        let is_ring = packing.space.rank().is_none();
        let own_variables = packing.variables(&new.lead);
        // Generators that are one variable settle most candidates in one step.
        let mut linear = packing.one.clone();
        for member in earlier.iter().filter(|member| member.last_partner >= new.id) {
            let colon = packing.colon(&member.lead, &new.lead);
            let variables = packing.variables(&colon);
            if variables.meets(&linear) || !(is_ring || packing.same_position(&member.lead, &new.lead)) {
                continue;
            }
            let is_coprime = || is_ring && !packing.variables(&member.lead).meets(&own_variables);
            let mask = packing.mask(&variables);
            if let Some(index) = self.divisor(packing, &colon, mask) {
                let generator = &mut self.generators[index];
                generator.is_coprime |= self.masks[index] == mask && generator.colon == colon && is_coprime();
                continue;
            }
            for index in (0..self.masks.len()).rev() {
                if mask & !self.masks[index] == 0 && packing.divides(&colon, &self.generators[index].colon) {
                    self.masks.swap_remove(index);
                    self.generators.swap_remove(index);
                }
            }
            if packing.is_variable(&colon, &variables) {
                linear = linear.times(&variables);
            }
            self.masks.push(mask);
            self.generators.push(Generator { colon, partner: member.id, is_coprime: is_coprime() });
        }
        self.generators.iter().filter(|generator| !generator.is_coprime).map(|g| (&g.colon, g.partner))
    }

    /// A generator that divides `colon`. It moves to the front, since neighbouring leads are alike.
    #[inline(always)]
    fn divisor(&mut self, packing: &Packing<M>, colon: &M, mask: u64) -> Option<usize> {
        let mut generators = self.masks.iter().zip(&self.generators);
        let index =
            generators.position(|(bits, generator)| bits & !mask == 0 && packing.divides(&generator.colon, colon))?;
        self.masks.swap(index, index / 4);
        self.generators.swap(index, index / 4);
        Some(index / 4)
    }
}
