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

/// Adds polynomials to the minimal basis, and queues the pairs that they need. The leads of `new` must descend, and no
/// lead of the minimal basis may divide one of them. If it returns an error, it has changed nothing.
pub(crate) fn update<M: Monomial>(
    packing: &Packing<M>,
    basis: &mut Basis<M>,
    new: &[PolynomialId],
    pairs: &mut Pairs,
    strategy: Strategy,
    context: &Context,
) -> Result<(), Stop> {
    if new.is_empty() {
        return Ok(());
    }
    let least = new.iter().map(|&id| packing.degree(basis.lead(id))).min().unwrap_or(u64::MAX);
    let divisor = |id: PolynomialId, among: &[PolynomialId], is_last: bool| {
        let lead = basis.lead(id);
        let divides = |later: &&PolynomialId| **later > id && packing.divides(basis.lead(**later), lead);
        let mut among = if packing.degree(lead) > least { among.iter() } else { [].iter() };
        if is_last { among.rfind(divides) } else { among.find(divides) }.copied()
    };
    // A new polynomial whose lead another one divides need not join the basis, since its pair with that one reduces it.
    // In an order that is not graded, its other pairs can be a far shorter way to the basis, so there it joins.
    let omits_redundant = strategy == Strategy::Normal && packing.monoid.is_graded();
    let divisors =
        parallel::map(new.len() * new.len(), new, |&id| divisor(id, if omits_redundant { new } else { &[] }, true));
    let old = basis.minimal.len();
    let mut all = Vec::with_capacity(old + new.len());
    all.extend(&basis.minimal);
    all.extend(new.iter().zip(&divisors).filter(|new| new.1.is_none()).map(|new| *new.0));
    let joining = &all[old..];
    let steps = joining.len() * (all.len() + 1000);
    let members = parallel::map(joining.len() * all.len(), all.iter().enumerate(), |(index, &id)| {
        let replaced_by = if index < old || !omits_redundant { divisor(id, joining, false) } else { None };
        BasisElement { lead: basis.lead(id).clone(), id, replaced_by }
    });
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
    for pair in new.iter().zip(divisors).filter_map(|(&id, divisor)| Some(Pair(id, divisor?))) {
        pairs.at(pair_degree(packing, basis, pair, packing.degree(basis.lead(pair.0)), strategy)).pairs.push(pair);
    }
    basis.minimal.clear();
    basis.minimal.extend(members.iter().filter(|member| member.replaced_by.is_none()).map(|member| member.id));
    Ok(())
}

/// Returns the best reducer of the pair's lcm, or `None` if the chain criterion discards the pair. It does so if a
/// polynomial that is newer than both has a lead that divides the lcm, and forms a strictly smaller lcm with each.
fn reducer_unless_chain<M: Monomial>(preprocessor: &Preprocessor<M>, pair: Pair, lcm: &M) -> Option<PolynomialId> {
    let Preprocessor { packing, basis, divisors, .. } = preprocessor;
    let first = basis.lead(pair.0);
    let second = basis.lead(pair.1);

    let splits = |id| {
        packing.colon(basis.lead(id), first) != packing.colon(second, first)
            && packing.colon(basis.lead(id), second) != packing.colon(first, second)
    };
    if divisors.find_since(PolynomialId(pair.1.0 + 1), lcm, splits).is_some() {
        None
    } else {
        divisors.find(lcm, |_| true)
    }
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
