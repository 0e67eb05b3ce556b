//! Rearranges the terms and the variables of a polynomial, whatever its coefficients.

use std::cmp::Reverse;

use escalier_algebra::{Monoid, Monomials, Polynomial, Ranking};

/// Puts distinct terms in the descending order of a monoid.
pub fn sorted<C>(f: Polynomial<C>, monoid: &Monoid) -> Polynomial<C> {
    let Polynomial { monomials, coefficients } = &f;
    if (1..f.len()).all(|index| monoid.compare(&monomials[index - 1], &monomials[index]).is_gt()) {
        return f;
    }
    let mut order: Vec<_> = (0..coefficients.len()).collect();
    match Ranking::new(monoid, &monomials.highest_exponents()) {
        Some(ranking) => order.sort_by_cached_key(|&index| Reverse(ranking.rank(&monomials[index]))),
        None => order.sort_unstable_by(|&a, &b| monoid.compare(&monomials[b], &monomials[a])),
    }
    let mut monomials = Monomials::with_capacity(f.width(), f.len());
    order.iter().for_each(|&index| monomials.push(f.monomials[index].iter().copied()));
    let mut old: Vec<_> = f.coefficients.into_iter().map(Some).collect();
    Polynomial { monomials, coefficients: order.iter().filter_map(|&index| old[index].take()).collect() }
}

/// The polynomial under lex whose monomials `rewrite` makes from the old ones. They must stay distinct.
pub(crate) fn rewritten<C>(
    f: Polynomial<C>,
    width: usize,
    mut rewrite: impl FnMut(&[u32], &mut [u32]),
) -> Polynomial<C> {
    let mut monomials = Monomials::with_capacity(width, f.len());
    let mut new = vec![0; width];
    for m in f.monomials.iter() {
        rewrite(m, &mut new);
        monomials.push(new.iter().copied());
    }
    sorted(Polynomial { monomials, coefficients: f.coefficients }, &Monoid::lex(width))
}

/// The lowest exponent of each variable in a polynomial that is not zero.
pub(crate) fn lowest_exponents<C>(f: &Polynomial<C>) -> Vec<u32> {
    let mut lowest = f.monomials[0].to_vec();
    f.monomials.iter().for_each(|m| lowest.iter_mut().zip(m).for_each(|(lowest, &e)| *lowest = e.min(*lowest)));
    lowest
}

pub(crate) fn total_degree(monomial: &[u32]) -> usize {
    monomial.iter().map(|&e| e as usize).sum()
}

/// The highest total degree of some monomials, or 0 if there is none.
pub(crate) fn highest_degree(monomials: &Monomials) -> usize {
    monomials.iter().map(total_degree).max().unwrap_or(0)
}

/// The nonzero coefficients of the powers of the first variable under lex, from the highest power down. They keep the
/// slot of that variable.
pub(crate) fn coefficients<C: Clone>(f: &Polynomial<C>) -> impl Iterator<Item = Polynomial<C>> {
    let mut terms = f.terms().peekable();
    std::iter::from_fn(move || {
        let exponent = terms.peek()?.0[0];
        let mut coefficient = Polynomial::zero(f.width());
        while let Some((m, c)) = terms.next_if(|term| term.0[0] == exponent) {
            coefficient.monomials.push([0].into_iter().chain(m[1..].iter().copied()));
            coefficient.coefficients.push(c.clone());
        }
        Some(coefficient)
    })
}

/// The polynomial in one variable that has these coefficients, from the constant up.
pub(crate) fn of_dense<C>(f: Vec<C>, is_zero: impl Fn(&C) -> bool) -> Polynomial<C> {
    let mut sparse = Polynomial::zero(1);
    f.into_iter().enumerate().rev().filter(|term| !is_zero(&term.1)).for_each(|(e, c)| sparse.push(&[e as u32], c));
    sparse
}

/// The coefficients of a polynomial that has only its first variable, from the constant up.
pub(crate) fn to_dense<C: Clone>(f: &Polynomial<C>, zero: C) -> Vec<C> {
    let mut dense = vec![zero; f.leading().map_or(0, |lead| lead.0[0] as usize + 1)];
    f.terms().for_each(|(m, c)| dense[m[0] as usize] = c.clone());
    dense
}
