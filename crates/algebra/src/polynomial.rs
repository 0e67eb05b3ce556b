//! Polynomials and their arithmetic.

use std::cmp::Ordering;

use escalier_watch::{Stop, Watch};

use crate::{ExponentOverflow, Field, MAX_EXPONENT, Monomials, Space};

/// A polynomial or a vector, with coefficients of type `C`. Its terms descend, and none is zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polynomial<C> {
    monomials: Monomials,
    coefficients: Vec<C>,
}

impl<C> Polynomial<C> {
    /// The number of terms.
    pub fn len(&self) -> usize {
        self.coefficients.len()
    }

    /// Whether there is no term, so that the polynomial is zero.
    pub fn is_empty(&self) -> bool {
        self.coefficients.is_empty()
    }

    /// The terms, from the largest down.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&[u32], &C)> + DoubleEndedIterator + Clone {
        self.monomials.iter().zip(&self.coefficients)
    }

    /// The term that has `index` larger ones, if there is one.
    pub fn get(&self, index: usize) -> Option<(&[u32], &C)> {
        self.coefficients.get(index).map(|coefficient| (&self.monomials[index], coefficient))
    }

    /// The leading term, unless the polynomial is zero.
    pub fn leading(&self) -> Option<(&[u32], &C)> {
        self.terms().next()
    }

    /// Appends a nonzero term that is below all the others.
    pub fn push(&mut self, monomial: &[u32], coefficient: C) {
        self.monomials.push(monomial.iter().copied());
        self.coefficients.push(coefficient);
    }
}

/// A polynomial ring, or a free module over one, as an object that operates on its elements.
#[derive(Clone, Debug)]
pub struct PolynomialRing<F> {
    /// The coefficients.
    pub field: F,
    /// The monomials.
    pub space: Space,
}

type Element<F> = Polynomial<<F as Field>::Element>;

impl<F: Field> PolynomialRing<F> {
    /// The polynomial 0.
    pub fn zero(&self) -> Element<F> {
        Polynomial { monomials: Monomials::new(self.space.width()), coefficients: Vec::new() }
    }

    /// A polynomial of at most one term.
    pub fn term(&self, monomial: &[u32], coefficient: F::Element) -> Element<F> {
        let mut term = self.zero();
        if !self.field.is_zero(&coefficient) {
            term.push(monomial, coefficient);
        }
        term
    }

    /// A constant.
    pub fn constant(&self, coefficient: F::Element) -> Element<F> {
        self.term(&vec![0; self.space.width()], coefficient)
    }

    /// The sum of terms that come in any order.
    pub fn sum<M: AsRef<[u32]>>(&self, terms: impl IntoIterator<Item = (M, F::Element)>) -> Element<F> {
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_by(|a, b| self.space.compare(b.0.as_ref(), a.0.as_ref()));
        let mut sum = self.zero();
        let mut terms = terms.into_iter().peekable();
        while let Some((monomial, mut coefficient)) = terms.next() {
            while let Some((_, more)) = terms.next_if(|(next, _)| next.as_ref() == monomial.as_ref()) {
                coefficient = self.field.add(&coefficient, &more);
            }
            if !self.field.is_zero(&coefficient) {
                sum.push(monomial.as_ref(), coefficient);
            }
        }
        sum
    }

    /// `f + g`.
    pub fn add(&self, f: &Element<F>, g: &Element<F>) -> Element<F> {
        let mut sum = self.zero();
        let (mut left, mut right) = (f.terms().peekable(), g.terms().peekable());
        while let (Some(&(m, a)), Some(&(n, b))) = (left.peek(), right.peek()) {
            let ordering = self.space.compare(m, n);
            let (monomial, coefficient) = match ordering {
                Ordering::Greater => (m, a.clone()),
                Ordering::Less => (n, b.clone()),
                Ordering::Equal => (m, self.field.add(a, b)),
            };
            if !self.field.is_zero(&coefficient) {
                sum.push(monomial, coefficient);
            }
            left.next_if(|_| ordering.is_ge());
            right.next_if(|_| ordering.is_le());
        }
        left.chain(right).for_each(|(monomial, coefficient)| sum.push(monomial, coefficient.clone()));
        sum
    }

    /// `-f`.
    pub fn neg(&self, f: &Element<F>) -> Element<F> {
        let coefficients = f.coefficients.iter().map(|c| self.field.neg(c)).collect();
        Polynomial { monomials: f.monomials.clone(), coefficients }
    }

    /// `f - g`.
    pub fn sub(&self, f: &Element<F>, g: &Element<F>) -> Element<F> {
        self.add(f, &self.neg(g))
    }

    /// `f` times a constant.
    pub fn scale(&self, f: &Element<F>, factor: &F::Element) -> Element<F> {
        if self.field.is_zero(factor) {
            return self.zero();
        }
        let coefficients = f.coefficients.iter().map(|c| self.field.mul(c, factor)).collect();
        Polynomial { monomials: f.monomials.clone(), coefficients }
    }

    /// `f` over its leading coefficient. Zero stays zero.
    pub fn monic(&self, f: &Element<F>) -> Element<F> {
        f.leading().map_or_else(|| self.zero(), |(_, c)| self.scale(f, &self.field.inv(c)))
    }

    /// `f` times a nonzero term.
    pub fn mul_term(&self, f: &Element<F>, monomial: &[u32], c: &F::Element) -> Result<Element<F>, ExponentOverflow> {
        let mut product = self.zero();
        for (m, a) in f.terms() {
            if m.iter().zip(monomial).any(|(x, y)| x + y > MAX_EXPONENT) {
                return Err(ExponentOverflow);
            }
            product.monomials.push(m.iter().zip(monomial).map(|(x, y)| x + y));
            product.coefficients.push(self.field.mul(a, c));
        }
        Ok(product)
    }

    /// `f * g`.
    pub fn mul(&self, f: &Element<F>, g: &Element<F>) -> Result<Element<F>, ExponentOverflow> {
        let (short, long) = if f.len() <= g.len() { (f, g) } else { (g, f) };
        self.mul_terms(long, &short.terms().collect::<Vec<_>>())
    }

    /// `f^n`. In several variables, to multiply by `f` again and again is cheaper than to square.
    pub fn pow(&self, f: &Element<F>, n: u32, watch: &Watch) -> Result<Element<F>, Stop> {
        if f.terms().flat_map(|(m, _)| m).any(|&e| u64::from(e) * u64::from(n) > u64::from(MAX_EXPONENT)) {
            return Err(Stop::Exponent);
        }
        match f.leading() {
            None if n > 0 => Ok(self.zero()),
            Some((m, c)) if f.len() == 1 => {
                Ok(self.term(&m.iter().map(|e| e * n).collect::<Vec<_>>(), self.field.pow(c, n.into())))
            }
            _ => (0..n).try_fold(self.constant(self.field.one()), |power, _| {
                watch.check()?;
                Ok(self.mul(&power, f)?)
            }),
        }
    }

    /// Adding by halves keeps the two sides of each merge alike in length.
    fn mul_terms(&self, f: &Element<F>, terms: &[(&[u32], &F::Element)]) -> Result<Element<F>, ExponentOverflow> {
        match terms {
            [] => Ok(self.zero()),
            [(monomial, coefficient)] => self.mul_term(f, monomial, coefficient),
            _ => {
                let (high, low) = terms.split_at(terms.len() / 2);
                Ok(self.add(&self.mul_terms(f, high)?, &self.mul_terms(f, low)?))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Order, PrimeField};

    fn ring() -> PolynomialRing<PrimeField> {
        PolynomialRing { field: PrimeField::of_prime(7), space: Space::new(2, &Order::Grevlex).unwrap() }
    }

    #[test]
    fn cross_terms_cancel_in_a_difference_of_squares() {
        let ring = ring();
        let (x, y) = (ring.term(&[1, 0], 1), ring.term(&[0, 1], 1));
        let product = ring.mul(&ring.add(&x, &y), &ring.sub(&x, &y)).unwrap();
        assert_eq!(product, ring.sum([([0, 2], 3), ([2, 0], 1), ([0, 2], 3), ([1, 1], 0)]));
    }

    #[test]
    fn an_exponent_never_wraps() {
        let ring = ring();
        assert_eq!(ring.mul(&ring.term(&[MAX_EXPONENT, 0], 1), &ring.term(&[1, 0], 1)), Err(ExponentOverflow));
    }
}
