//! The algorithm of Faugère, Gianni, Lazard and Mora, which works for any ideal with finitely many solutions.
//!
//! It visits the monomials in the new order, ascending. If the normal form of one is a linear combination of earlier
//! ones, that relation is an element of the new basis. Otherwise the monomial is standard. Several monomials are tested
//! at once, one in each SIMD lane, so one may turn out to be a multiple of a leading monomial found in the same group.
//! Its relation is then discarded.

use std::collections::BTreeMap;
use std::rc::Rc;

use escalier_algebra::{Finite, Monoid, Ordered, System, SystemBuilder};
use escalier_linalg::SparseRow;
use escalier_runtime::Stop;

use crate::Quotient;
use crate::multiplication::Multiplication;

pub(crate) fn basis<F: Finite>(quotient: &Quotient<F>, target: &Monoid, kept: &[usize]) -> Result<System, Stop> {
    let mut builder = SystemBuilder::new(quotient.field, target.clone());
    let mut span = quotient.span();
    let mut standard = Vec::new();
    let mut leads = Vec::<Vec<u32>>::new();
    let mut multiplications: Vec<_> = kept.iter().map(|&variable| Multiplication::new(quotient, variable)).collect();
    let is_dropped = |leads: &[Vec<u32>], m: &[u32]| leads.iter().any(|lead| target.divides(lead, m));
    // A candidate is stored with the normal form of its parent, and the variable to multiply that by. The parent is the
    // monomial divided by its last variable, so each monomial is produced once.
    let mut candidates =
        BTreeMap::from([(Ordered(quotient.power(0, 0), target), None::<(Rc<SparseRow<F::Element>>, usize)>)]);
    loop {
        let mut group = Vec::new();
        while group.len() < span.lanes()
            && let Some((Ordered(m, _), parent)) = candidates.pop_first()
        {
            quotient.context.check()?;
            if is_dropped(&leads, &m) {
                continue;
            }
            let (vector, last) = match parent {
                Some((parent, last)) => (Rc::new(multiplications[last].apply(&parent)?), last),
                None => (Rc::new(quotient.unit(0)), 0),
            };
            for (index, &variable) in kept.iter().enumerate().skip(last) {
                let mut child = m.clone();
                child[variable] += 1;
                candidates.insert(Ordered(child, target), Some((vector.clone(), index)));
            }
            group.push((m, vector));
        }
        if group.is_empty() {
            return Ok(builder.finish());
        }
        let relations = quotient.add_to(&mut *span, group.iter().map(|(_, vector)| &**vector));
        for ((m, _), relation) in group.into_iter().zip(relations) {
            match relation {
                None => standard.push(builder.intern(&m)),
                Some(_) if is_dropped(&leads, &m) => {}
                Some(row) => {
                    let tail = row.columns.iter().map(|&column| standard[column as usize]).zip(row.values);
                    let terms = [(builder.intern(&m), quotient.field.one())].into_iter().chain(tail).collect();
                    builder.push_interned(terms);
                    leads.push(m);
                }
            }
        }
    }
}
