//! Splits an ideal by the variables that divide its generators. That needs no basis, and often goes on for many steps.

use escalier_algebra::Monomials;
use escalier_polynomial::{Polynomial, PolynomialRing};
use escalier_runtime::{Context, Stop};

use crate::ideals::variable;

/// Generators, of whose zeros those are wanted at which some variables do not vanish.
#[derive(Clone)]
pub(crate) struct Case {
    pub generators: Vec<Polynomial>,
    pub is_nonzero: Vec<bool>,
    is_zero: Vec<bool>,
}

/// The lowest exponent of a variable.
fn lowest_exponent(f: &Polynomial, slot: usize) -> u32 {
    f.monomials
        .iter()
        .try_fold(None, |least, m| (m[slot] > 0).then(|| Some(m[slot].min(least.unwrap_or(u32::MAX)))))
        .flatten()
        .unwrap_or(0)
}

impl Case {
    pub fn new(generators: Vec<Polynomial>, is_nonzero: Vec<bool>) -> Self {
        Self { generators, is_zero: vec![false; is_nonzero.len()], is_nonzero }
    }

    /// Cases with the same zeros together, in which no variable divides a generator other than itself.
    pub fn split(self, ring: &PolynomialRing, context: &Context) -> Result<Vec<Self>, Stop> {
        let (mut open, mut done) = (vec![self], Vec::new());
        while let Some(mut case) = open.pop() {
            context.check()?;
            case.simplify();
            let n = case.is_zero.len();
            let content =
                |f: &Polynomial| ((0..n).filter(|&slot| lowest_exponent(f, slot) > 0).collect::<Vec<_>>(), f.len() > 1);
            let contents =
                case.generators.iter().map(content).filter(|(slots, has_rest)| !has_rest || !slots.is_empty());
            // A constant has no slot and no rest, so it comes first and ends the case.
            let Some((slots, has_rest)) =
                contents.min_by_key(|(slots, has_rest)| slots.len() + 2 * usize::from(*has_rest))
            else {
                case.generators.extend((0..n).filter(|&slot| case.is_zero[slot]).map(|slot| variable(ring, slot)));
                done.push(case);
                continue;
            };
            for slot in slots {
                let mut part = case.clone();
                part.is_zero[slot] = true;
                open.push(part);
                case.is_nonzero[slot] = true;
            }
            open.extend(has_rest.then_some(case));
        }
        Ok(done)
    }

    /// Drops the terms that vanish, and divides by the variables that do not.
    fn simplify(&mut self) {
        let vanishes = |m: &[u32]| m.iter().zip(&self.is_zero).any(|(&e, &is_zero)| is_zero && e > 0);
        for f in &mut self.generators {
            if f.monomials.iter().any(vanishes) {
                let mut rest = Polynomial::zero(f.width());
                f.terms().filter(|term| !vanishes(term.0)).for_each(|(m, c)| rest.push(m, c.clone()));
                *f = rest;
            }
            let divisor: Vec<_> =
                (0..f.width()).map(|slot| if self.is_nonzero[slot] { lowest_exponent(f, slot) } else { 0 }).collect();
            if divisor.iter().any(|&e| e > 0) {
                let old = std::mem::replace(&mut f.monomials, Monomials::new(divisor.len()));
                old.iter().for_each(|m| f.monomials.push(m.iter().zip(&divisor).map(|(e, d)| e - d)));
            }
        }
        self.generators.retain(|f| !f.is_empty());
    }
}
