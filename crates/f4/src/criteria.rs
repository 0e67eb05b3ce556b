//! Buchberger's product and chain criteria, in the form of Gebauer and Möller ("On an installation of Buchberger's
//! algorithm", 1988).
//!
//! The criteria that compare the pairs of a new element with each other are applied when the element joins the basis
//! (`pair_search.rs`). The criterion by which a new element makes an old pair redundant is applied only when that pair
//! is selected, so the pair set is never searched.

use escalier_algebra::Strategy;
use escalier_runtime::{Context, Stop, parallel};

use crate::basis::{Basis, PolynomialId};
use crate::exponent_sets::ExponentSets;
use crate::monomial::{Monomial, Packing};
use crate::pair_search::{BasisElement, PairSearch};
use crate::pairs::{Batch, Pair, Pairs};
use crate::preprocessing::{Preprocessor, Product};
use crate::selection::pair_degree;
use crate::widening::Halt;

/// Whether a new polynomial stays out of the basis if another's lead divides its own. Its pair with that one then
/// reduces it. In an order that is not graded, its other pairs can be a far shorter way to the basis, so there it joins.
pub(crate) fn omits_redundant<M>(packing: &Packing<M>, strategy: Strategy) -> bool {
    strategy == Strategy::Normal && packing.monoid.is_graded()
}

/// Removes from `unpaired` each polynomial whose lead is a multiple of that of another of lower degree, and queues the
/// pair of the two. Only those from the index `first_new` on are tried as divisors.
pub(crate) fn drop_redundant<M: Monomial>(
    packing: &Packing<M>,
    basis: &Basis<M>,
    unpaired: &mut Vec<PolynomialId>,
    first_new: usize,
    pairs: &mut Pairs,
) {
    let degree = |id| packing.degree(basis.lead(id));
    let top = unpaired.iter().map(|&id| degree(id)).max().unwrap_or(0);
    let mut lower: Vec<_> = unpaired[first_new..].iter().copied().filter(|&id| degree(id) < top).collect();
    if lower.is_empty() {
        return;
    }
    lower.sort_by(|&a, &b| packing.compare(basis.lead(a), basis.lead(b)).then(b.cmp(&a)));
    let divisors = parallel::map(unpaired.len() * lower.len(), &*unpaired, |&id| {
        let (lead, own) = (basis.lead(id), degree(id));
        let mut lower = lower[..lower.partition_point(|&other| degree(other) < own)].iter().copied();
        lower.find(|&other| packing.divides(basis.lead(other), lead))
    });
    for (id, divisor) in std::mem::take(unpaired).into_iter().zip(divisors) {
        match divisor {
            Some(divisor) => pairs.at(degree(id)).pairs.push(Pair(id, divisor)),
            None => unpaired.push(id),
        }
    }
}

/// Adds polynomials to the minimal basis, and queues the pairs that they need. No lead of the minimal basis may divide
/// one of them, and among `new` a lead may divide only those before it. If it returns an error, it has changed nothing.
pub(crate) fn update<M: Monomial>(
    packing: &Packing<M>,
    basis: &mut Basis<M>,
    new: &[PolynomialId],
    pairs: &mut Pairs,
    strategy: Strategy,
    context: &Context,
) -> Result<(), Stop> {
    let Some(least) = new.iter().map(|&id| packing.degree(basis.lead(id))).min() else { return Ok(()) };
    // A lead that is a variable is coprime to all others, and rules out none of their pairs.
    let is_variable = |id: &PolynomialId| packing.is_variable(basis.lead(*id));

    let all = basis.minimal.iter().filter(|id| !is_variable(id)).chain(new);

    let members = parallel::map(new.len() * (basis.minimal.len() + new.len()), all, |&id| {
        let lead = basis.lead(id);
        let divides = |later: &PolynomialId| *later > id && packing.divides(basis.lead(*later), lead);
        let replaced_by = if packing.degree(lead) > least { new.iter().copied().find(divides) } else { None };
        BasisElement { lead: lead.clone(), id, replaced_by }
    });
    let old = members.len() - new.len();
    let steps = new.len() * (members.len() + 1000);
    let sets = ExponentSets::new(packing, members.iter().map(|member| &member.lead));
    let found = parallel::map_with(steps, old..members.len(), PairSearch::new, |search, index| {
        context.check()?;
        let BasisElement { lead, id, .. } = &members[index];
        let with_degree = |(colon, other): (&M, PolynomialId)| {
            let lcm = packing.colon_degree(colon).saturating_add(packing.degree(lead));
            let pair = Pair(other, *id);
            (pair_degree(packing, basis, pair, lcm, strategy), pair)
        };
        Ok::<_, Stop>(search.pairs_of_last(packing, &members[..=index], &sets).map(with_degree).collect::<Vec<_>>())
    });
    for (degree, pair) in found.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().flatten() {
        pairs.at(degree).pairs.push(pair);
    }
    if basis.minimal.last() > new.first() {
        basis.oldest_paired_late = basis.oldest_paired_late.into_iter().chain([new[0]]).min();
    }
    let leads = &basis.leads;
    basis.minimal.retain(|id| packing.is_variable(&leads[id.0 as usize]));
    basis.minimal.extend(members.iter().filter(|member| member.replaced_by.is_none()).map(|member| member.id));
    basis.minimal.sort_unstable();
    Ok(())
}

/// Returns the best reducer of the pair's lcm, or `None` if the chain criterion discards the pair. It does so if a
/// third lead divides the lcm, and forms a strictly smaller lcm with each. The search for the pair has ruled that out
/// for the polynomials that got their pairs earlier.
fn reducer_unless_chain<M: Monomial>(preprocessor: &Preprocessor<M>, pair: Pair, lcm: &M) -> Option<PolynomialId> {
    let Preprocessor { packing, basis, divisors, .. } = preprocessor;
    let first = basis.lead(pair.0);
    let second = basis.lead(pair.1);

    let splits = |id| {
        packing.colon(basis.lead(id), first) != packing.colon(second, first)
            && packing.colon(basis.lead(id), second) != packing.colon(first, second)
    };
    let oldest = basis.oldest_paired_late.into_iter().fold(PolynomialId(pair.1.0 + 1), PolynomialId::min);
    if divisors.find_since(oldest, lcm, splits).is_some() { None } else { divisors.find(lcm, |_| true) }
}

/// The rows of a batch by ascending lead, and how many pairs and generators they stand for.
///
/// The rows are the generators, and the two halves `(lcm / lead(f)) * f` of each pair that the chain criterion keeps. A
/// half is left out if preprocessing will add it as the reducer of the lcm; reducing the other half by it gives the
/// S-polynomial.
pub(crate) fn rows<M: Monomial>(
    preprocessor: &Preprocessor<M>,
    batch: &Batch,
) -> Result<(Vec<Product<M>>, usize), Halt> {
    let Preprocessor { packing, basis, .. } = preprocessor;
    let lcms = parallel::map(100 * batch.pairs.len(), &batch.pairs, |&pair| {
        let lcm = packing.lcm(basis.lead(pair.0), basis.lead(pair.1));
        if packing.has_overflowed(&lcm) {
            return Err(Halt::Overflow);
        }
        Ok(reducer_unless_chain(preprocessor, pair, &lcm).map(|reducer| (reducer, lcm)))
    });
    let mut rows: Vec<_> = batch.generators.iter().map(|&id| Product { lead: basis.lead(id).clone(), id }).collect();
    let mut count = rows.len();
    for (lcm, pair) in lcms.into_iter().zip(&batch.pairs) {
        if let Some((reducer, lcm)) = lcm? {
            let halves = [pair.0, pair.1].into_iter().filter(|&id| id != reducer);
            rows.extend(halves.map(|id| Product { lead: lcm.clone(), id }));
            count += 1;
        }
    }
    parallel::sort_by(&mut rows, |a, b| packing.compare(&a.lead, &b.lead).then(a.id.cmp(&b.id)));
    rows.dedup();
    Ok((rows, count))
}
