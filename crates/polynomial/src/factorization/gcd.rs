//! The gcd of two polynomials over a [`Domain`].
//!
//! The leading coefficient of the gcd in the main variable divides the gcd of those of the input, which has fewer variables
//! and is found first. The domain interpolates the multiple of the gcd that has that leading coefficient. Its primitive part
//! is verified by division, and the gcd of the contents is multiplied in.

use escalier_algebra::Polynomial;
use escalier_runtime::{Context, Stop};
use malachite_base::num::arithmetic::traits::Gcd;

use super::{Domain, until_lucky};
use crate::interpolation::Failure;
use crate::terms::{coefficients, lowest_exponents, rewritten};

/// A change of variables: some are kept, in a new sequence, and the exponents of each are divided by a stride.
pub(super) struct Layout {
    /// The old slot of each new one, and its stride.
    slots: Vec<(usize, u32)>,
    width: usize,
}

impl Layout {
    /// Keeps the variables that have a stride other than 0, with the main one first.
    pub fn new(main: usize, strides: &[u32]) -> Self {
        let others = (0..strides.len()).filter(|&slot| slot != main && strides[slot] > 0);
        Self {
            slots: [main].into_iter().chain(others).map(|slot| (slot, strides[slot])).collect(),
            width: strides.len(),
        }
    }

    /// A polynomial divided by a monomial, in the new variables.
    pub fn apply<C>(&self, f: Polynomial<C>, divisor: &[u32]) -> Polynomial<C> {
        rewritten(f, self.slots.len(), |old, new| {
            for (new, &(slot, stride)) in new.iter_mut().zip(&self.slots) {
                *new = if stride == 1 { old[slot] - divisor[slot] } else { (old[slot] - divisor[slot]) / stride };
            }
        })
    }

    /// A polynomial in the old variables, times a monomial.
    pub fn undo<C>(&self, f: Polynomial<C>, multiplier: &[u32]) -> Polynomial<C> {
        rewritten(f, self.width, |new, old| {
            old.copy_from_slice(multiplier);
            new.iter().zip(&self.slots).for_each(|(e, &(slot, stride))| old[slot] += e * stride);
        })
    }
}

/// For each variable, how many terms have its highest power.
pub(super) fn leading_lengths<C>(f: &Polynomial<C>, highest: &[u32]) -> Vec<usize> {
    let mut lengths = vec![0; highest.len()];
    for m in f.monomials.iter() {
        lengths
            .iter_mut()
            .zip(m.iter().zip(highest))
            .for_each(|(length, (e, highest))| *length += usize::from(e == highest));
    }
    lengths
}

/// The normalized gcd of two polynomials that are not zero.
pub(super) fn gcd<D: Domain>(
    domain: D,
    f: &Polynomial<D::C>,
    g: &Polynomial<D::C>,
    context: &Context,
) -> Result<Polynomial<D::C>, Stop> {
    Ok(gcd_and_cofactors(domain, [f, g], 1, context)?.remove(0))
}

/// The normalized gcd, and each polynomial divided by it. The quotients are right up to a constant.
pub(super) fn with_cofactors<D: Domain>(
    domain: D,
    f: &Polynomial<D::C>,
    g: &Polynomial<D::C>,
    context: &Context,
) -> Result<[Polynomial<D::C>; 3], Stop> {
    let mut three = gcd_and_cofactors(domain, [f, g], 3, context)?.into_iter();
    Ok([(); 3].map(|()| three.next().expect("three were asked for")))
}

/// The gcd of a list of polynomials that are not zero. The short ones come first, since it is often 1.
pub(super) fn of_list<D: Domain>(
    domain: D,
    mut list: Vec<Polynomial<D::C>>,
    context: &Context,
) -> Result<Polynomial<D::C>, Stop> {
    list.sort_by_key(|f| std::cmp::Reverse(f.len()));
    let mut common = domain.normalized(list.pop().expect("the list is not empty"));
    while let Some(f) = list.pop().filter(|_| !common.is_constant()) {
        if common.len() == 1 || domain.quotient(&f, &common, context)?.is_none() {
            common = gcd(domain, &common, &f, context)?;
        }
    }
    Ok(common)
}

/// `f` over a normalized polynomial that divides it.
pub(super) fn divided<D: Domain>(
    domain: D,
    f: Polynomial<D::C>,
    divisor: &Polynomial<D::C>,
    context: &Context,
) -> Result<Polynomial<D::C>, Stop> {
    if divisor.is_constant() {
        return Ok(f);
    }
    Ok(domain.quotient(&f, divisor, context)?.expect("the divisor is a factor"))
}

/// The first so many of the gcd and the two cofactors.
fn gcd_and_cofactors<D: Domain>(
    domain: D,
    pair: [&Polynomial<D::C>; 2],
    count: usize,
    context: &Context,
) -> Result<Vec<Polynomial<D::C>>, Stop> {
    let width = pair[0].width();
    let (lowest, highest) = (pair.map(lowest_exponents), pair.map(|f| f.monomials.highest_exponents()));
    let common: Vec<_> = lowest[0].iter().zip(&lowest[1]).map(|(&a, &b)| a.min(b)).collect();
    let degree = |side: usize, slot: usize| highest[side][slot] - lowest[side][slot];
    // A short leading coefficient keeps the interpolated multiple small, and a high degree leaves less to interpolate.
    let lengths = [0, 1].map(|side| leading_lengths(pair[side], &highest[side]));
    let rank = |&slot: &usize| {
        (lengths[0][slot].min(lengths[1][slot]), std::cmp::Reverse(degree(0, slot).min(degree(1, slot))))
    };
    let Some(main) = (0..width).filter(|&slot| degree(0, slot) > 0 && degree(1, slot) > 0).min_by_key(rank) else {
        let mut monomial = Polynomial::zero(width);
        monomial.push(&common, domain.one());
        let cofactor = |f: &Polynomial<D::C>| {
            rewritten(f.clone(), width, |old, new| (0..width).for_each(|i| new[i] = old[i] - common[i]))
        };
        return Ok([monomial].into_iter().chain(pair.into_iter().map(cofactor)).take(count).collect());
    };
    let mut strides = vec![0; width];
    for (f, lowest) in pair.iter().zip(&lowest) {
        for m in f.monomials.iter() {
            strides
                .iter_mut()
                .enumerate()
                .filter(|own| *own.1 != 1)
                .for_each(|(i, stride)| *stride = stride.gcd(m[i] - lowest[i]));
        }
    }
    let layout = Layout::new(main, &strides);
    let arranged = [0, 1].map(|side| layout.apply(pair[side].clone(), &lowest[side]));
    let rests = lowest.map(|own| own.iter().zip(&common).map(|(a, b)| a - b).collect::<Vec<_>>());
    let three = in_main_variable(domain, arranged, context)?.into_iter().zip([&common, &rests[0], &rests[1]]);
    Ok(three.take(count).map(|(f, monomial)| domain.normalized(layout.undo(f, monomial))).collect())
}

/// The gcd and the cofactors of two polynomials that have the main variable.
fn in_main_variable<D: Domain>(
    domain: D,
    [f, g]: [Polynomial<D::C>; 2],
    context: &Context,
) -> Result<[Polynomial<D::C>; 3], Stop> {
    let leading = [&f, &g].map(|f| coefficients(f).next().expect("neither is zero"));
    let scale = gcd(domain, &leading[0], &leading[1], context)?;
    // Each content divides a leading coefficient.
    let content = |polynomials: &[&Polynomial<D::C>]| {
        let all = polynomials.iter().filter(|_| !scale.is_constant()).flat_map(|f| coefficients(f));
        of_list(domain, all.chain([scale.clone()]).collect(), context)
    };
    let [mut primitive, first, second] = until_lucky(context, |state| {
        let multiple = domain.scaled_gcd([&f, &g], &scale, state)?;
        if multiple.monomials[0][0] == 0 {
            return Ok([Polynomial::constant(f.width(), domain.one()), f.clone(), g.clone()]);
        }
        let content = content(&[&multiple])?;
        let primitive = domain.normalized(divided(domain, multiple, &content, context)?);
        let first = domain.quotient(&f, &primitive, context)?.ok_or(Failure::Unlucky)?;
        let second = domain.quotient(&g, &primitive, context)?.ok_or(Failure::Unlucky)?;
        Ok([primitive, first, second])
    })?;
    let content = content(&[&first, &second])?;
    if !content.is_constant() {
        primitive = domain.product(&primitive, &content)?;
    }
    Ok([primitive, divided(domain, first, &content, context)?, divided(domain, second, &content, context)?])
}
