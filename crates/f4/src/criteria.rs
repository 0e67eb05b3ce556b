//! Buchberger's product and chain criteria, in the form of Gebauer and Möller.

use escalier_algebra::Strategy;
use escalier_watch::{Stop, Watch, parallel};

use crate::basis::{Basis, PolynomialId};
use crate::monomial::{Monomial, Packing};
use crate::pairs::{Batch, Pair, Pairs};
use crate::partners::{Member, Sieve};
use crate::preprocessing::{Context, Multiple};
use crate::sets::ExponentSets;
use crate::widening::Halt;

/// Adds polynomials to the minimal basis, and queues the pairs that they need. Their leads descend, and no earlier
/// lead divides one. If it is stopped, it has changed nothing.
pub(crate) fn update<M: Monomial>(
    packing: &Packing<M>,
    basis: &mut Basis<M>,
    new: &[PolynomialId],
    pairs: &mut Pairs,
    strategy: Strategy,
    watch: &Watch,
) -> Result<(), Stop> {
    if new.is_empty() {
        return Ok(());
    }
    let (old, all) = (basis.minimal.len(), [&basis.minimal, new].concat());
    let least = new.iter().map(|&id| packing.degree(basis.lead(id))).min().unwrap_or(u64::MAX);
    let steps = new.len() * (all.len() + 1000);
    let members = parallel::map(new.len() * all.len(), &all, |&id| {
        let lead = basis.lead(id);
        let divides = |later: &&PolynomialId| **later > id && packing.divides(basis.lead(**later), lead);
        let replaced_by = if packing.degree(lead) > least { new.iter().find(divides).copied() } else { None };
        Member { lead: lead.clone(), id, replaced_by }
    });
    let sets = ExponentSets::new(packing, members.iter().map(|member| &member.lead));
    let excess = |id| match strategy {
        Strategy::Sugar => basis.polynomial(id).sugar.saturating_sub(packing.degree(basis.lead(id))),
        _ => 0,
    };
    let found = parallel::map_with(steps, old..members.len(), Sieve::new, |sieve, index| {
        watch.check()?;
        let Member { lead, id, .. } = &members[index];
        let with_degree = |(colon, other): (&M, PolynomialId)| {
            let lcm = packing.colon_degree(colon).saturating_add(packing.degree(lead));
            (lcm.saturating_add(excess(other).max(excess(*id))), Pair(other, *id))
        };
        Ok::<_, Stop>(sieve.partners(packing, &members[..=index], &sets).map(with_degree).collect::<Vec<_>>())
    });
    for (degree, pair) in found.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().flatten() {
        pairs.at(degree).pairs.push(pair);
    }
    basis.minimal = members.iter().filter(|member| member.replaced_by.is_none()).map(|member| member.id).collect();
    Ok(())
}

/// The reducer of a pair's lcm, unless a later polynomial splits the pair in two with smaller lcms. This half of the
/// chain criterion is asked only when the pair's turn comes.
fn reducer_unless_chain<M: Monomial>(context: &Context<M>, pair: Pair, lcm: &M) -> Option<PolynomialId> {
    let Context { packing, basis, divisors, .. } = context;
    let (first, second) = (basis.lead(pair.0), basis.lead(pair.1));
    let mut reducer = None;
    let splits = |id| {
        reducer.get_or_insert(id);
        id > pair.1
            && packing.colon(basis.lead(id), first) != packing.colon(second, first)
            && packing.colon(basis.lead(id), second) != packing.colon(first, second)
    };
    if divisors.find(lcm, splits).is_some() { None } else { reducer }
}

/// The rows of a batch by ascending lead, and how many pairs and generators they stand for.
///
/// They are the generators, and the halves of the pairs that pass the chain criterion. The half that will be the
/// reducer of its lcm is left out, so reducing the other gives the S-polynomial.
pub(crate) fn rows<M: Monomial>(context: &Context<M>, batch: &Batch) -> Result<(Vec<Multiple<M>>, usize), Halt> {
    let Context { packing, basis, .. } = context;
    let lcms = parallel::map(100 * batch.pairs.len(), &batch.pairs, |&pair| {
        let lcm = packing.lcm(basis.lead(pair.0), basis.lead(pair.1));
        if packing.has_overflowed(&lcm) {
            return Err(Halt::Overflow);
        }
        Ok(reducer_unless_chain(context, pair, &lcm).map(|reducer| (reducer, lcm)))
    });
    let mut rows: Vec<_> = batch.generators.iter().map(|&id| Multiple { lead: basis.lead(id).clone(), id }).collect();
    let mut count = rows.len();
    for (lcm, pair) in lcms.into_iter().zip(&batch.pairs) {
        if let Some((reducer, lcm)) = lcm? {
            let halves = [pair.0, pair.1].into_iter().filter(|&id| id != reducer);
            rows.extend(halves.map(|id| Multiple { lead: lcm.clone(), id }));
            count += 1;
        }
    }
    parallel::sort_by(&mut rows, |a, b| packing.compare(&a.lead, &b.lead).then(a.id.cmp(&b.id)));
    rows.dedup();
    Ok((rows, count))
}
