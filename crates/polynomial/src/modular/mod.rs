//! Dense polynomials in one variable over a finite field.

mod conway;
mod distinct_degree;
mod division;
mod embedding;
mod euclid;
mod factors;
mod nodes;
mod recurrence;
#[cfg(test)]
mod tests;

use std::ops::Range;

use escalier_algebra::{Arithmetic, Finite, Integer, Modulus, Natural, PrimeField, Remainders};
use escalier_runtime::{Context, Stop};
use malachite_base::num::logic::traits::BitIterable;

pub use self::conway::conway_polynomial;
pub use self::division::Divisor;
pub use self::embedding::Embedding;
pub use self::nodes::Nodes;
pub use self::recurrence::Recurrence;
use crate::integer;

/// From this length of both factors on, a product through the integers is quicker than the schoolbook one, modulo a
/// prime of 32 to 64 bits.
const FAST_PRODUCT: usize = 256;

/// From this length on, evaluation by dot products is quicker than Horner's rule, where each product waits for the
/// last.
const BLOCKED_VALUE: usize = 16;

/// The ring `F[x]`. A polynomial is its list of coefficients from the constant up. Results have no trailing zeros.
#[derive(Clone, Copy, Debug)]
pub struct Univariate<F = PrimeField>(pub F);

/// A polynomial of a [`Univariate`].
pub type Dense<F> = Vec<<F as Arithmetic>::Element>;

impl Univariate {
    /// The image of a polynomial over the integers.
    pub fn image(self, f: &[Integer]) -> Vec<u64> {
        let longest = f.iter().map(|c| c.unsigned_abs_ref().as_limbs_asc().len()).max().unwrap_or(0);
        let remainders = Remainders::new(self.0.modulus(), longest);
        self.trimmed(f.iter().map(|c| remainders.of_integer(c)).collect())
    }
}

impl<F: Finite> Univariate<F> {
    /// A list of coefficients without its trailing zeros.
    pub fn trimmed(self, mut f: Dense<F>) -> Dense<F> {
        f.truncate(f.iter().rposition(|c| !self.0.is_zero(c)).map_or(0, |top| top + 1));
        f
    }

    /// The polynomial 1.
    pub fn one(self) -> Dense<F> {
        vec![self.0.one()]
    }

    /// The polynomial `x + c`.
    pub fn x_plus(self, c: F::Element) -> Dense<F> {
        vec![c, self.0.one()]
    }

    /// The length from which a fast method pays. Modulo a short prime the schoolbook methods run in vector registers,
    /// and in characteristic 2 a word holds many coordinates.
    fn threshold(self, length: usize) -> usize {
        match (self.0.degree(), self.0.capped_size()) {
            (1, size) if Modulus::has_vector_lists(size) => 12 * length,
            (1, size) if size < u64::MAX => length,
            (degree, _) if self.0.characteristic() == 2u32 => length * degree.min(64) / 4,
            _ => length / 8,
        }
    }

    /// `f * g`.
    pub fn mul(self, f: &[F::Element], g: &[F::Element]) -> Dense<F> {
        self.trimmed(self.part_of_product(f, g, 0..(f.len() + g.len()).saturating_sub(1)))
    }

    /// Some coefficients of `f * g`, with their trailing zeros.
    pub(crate) fn part_of_product(self, f: &[F::Element], g: &[F::Element], part: Range<usize>) -> Dense<F> {
        if f.len().min(g.len()) < self.threshold(FAST_PRODUCT) {
            return self.0.part_of_product(f, g, part);
        }
        let mut product = self.integer_mul(f, g);
        product.resize(part.end, self.0.zero());
        product.split_off(part.start)
    }

    /// Kronecker's substitution: the coordinates of each coefficient are followed by room for those of a product.
    fn integer_mul(self, f: &[F::Element], g: &[F::Element]) -> Dense<F> {
        let stride = 2 * self.0.degree() - 1;
        let spread = |factor: &[F::Element]| {
            let mut coordinates = Vec::with_capacity(factor.len() * stride);
            for (index, c) in factor.iter().enumerate() {
                coordinates.resize(index * stride, Integer::default());
                self.0.push_coordinates(c, &mut coordinates);
            }
            coordinates
        };
        let product = integer::mul(spread(f), spread(g));
        self.trimmed(product.chunks(stride).map(|coordinates| self.0.of_coordinates(coordinates)).collect())
    }

    /// `f + g`.
    pub fn add(self, mut f: Dense<F>, g: &[F::Element]) -> Dense<F> {
        f.resize(f.len().max(g.len()), self.0.zero());
        f.iter_mut().zip(g).for_each(|(a, b)| *a = self.0.add(a, b));
        self.trimmed(f)
    }

    /// `-f`.
    pub fn neg(self, f: &[F::Element]) -> Dense<F> {
        f.iter().map(|c| self.0.neg(c)).collect()
    }

    /// `f - g`.
    pub fn sub(self, f: Dense<F>, g: &[F::Element]) -> Dense<F> {
        self.add(f, &self.neg(g))
    }

    /// `f + factor * g`.
    pub fn add_multiple(self, mut f: Dense<F>, g: &[F::Element], factor: &F::Element) -> Dense<F> {
        f.resize(f.len().max(g.len()), self.0.zero());
        self.0.add_multiple(&mut f, g, factor);
        self.trimmed(f)
    }

    /// A polynomial other than zero, divided by its leading coefficient.
    pub fn monic(self, f: &[F::Element]) -> Dense<F> {
        self.add_multiple(Vec::new(), f, &self.0.inv(&f[f.len() - 1]))
    }

    /// `f^n` modulo a divisor.
    pub fn pow(self, f: &[F::Element], n: &Natural, divisor: &Divisor<F>, context: &Context) -> Result<Dense<F>, Stop> {
        if let Some(power) = divisor.short_power(f, n) {
            return context.check().map(|()| power);
        }
        n.bits().rev().try_fold(divisor.rem(self.one()), |power, bit| {
            context.check()?;
            let square = divisor.mul(&power, &power);
            Ok(if bit { divisor.mul(&square, f) } else { square })
        })
    }

    /// The derivative.
    pub fn derivative(self, f: &[F::Element]) -> Dense<F> {
        let one = self.0.one();
        let exponents = std::iter::successors(Some(one.clone()), |exponent| Some(self.0.add(exponent, &one)));
        self.trimmed(f.iter().skip(1).zip(exponents).map(|(c, exponent)| self.0.mul(c, &exponent)).collect())
    }

    /// The first so many powers of an element, from 1.
    pub fn powers(self, x: &F::Element, count: usize) -> Dense<F> {
        std::iter::successors(Some(self.0.one()), |power| Some(self.0.mul(power, x))).take(count).collect()
    }

    /// The inverses of some elements, by one inversion (Montgomery's trick). Returns `None` if one of them is zero.
    pub fn inverses(self, elements: &[F::Element]) -> Option<Dense<F>> {
        let field = self.0;
        let mut product = field.one();
        let mut before = Vec::with_capacity(elements.len());
        for element in elements {
            let next = field.mul(&product, element);
            before.push(std::mem::replace(&mut product, next));
        }
        let mut inverse = (!field.is_zero(&product)).then(|| field.inv(&product))?;
        for (before, element) in before.iter_mut().zip(elements).rev() {
            (*before, inverse) = (field.mul(&inverse, before), field.mul(&inverse, element));
        }
        Some(before)
    }

    /// The monic polynomial that has these roots.
    pub fn with_roots(self, roots: &[F::Element]) -> Dense<F> {
        match roots {
            [] => self.one(),
            [root] => self.x_plus(self.0.neg(root)),
            _ => {
                let (first, second) = roots.split_at(roots.len() / 2);
                self.mul(&self.with_roots(first), &self.with_roots(second))
            }
        }
    }

    /// `f` times a constant.
    pub fn scale(self, f: &[F::Element], factor: &F::Element) -> Dense<F> {
        self.add_multiple(Vec::new(), f, factor)
    }

    /// The value at a point.
    pub fn value(self, f: &[F::Element], x: &F::Element) -> F::Element {
        let field = self.0;
        if f.len() < BLOCKED_VALUE {
            return f.iter().rfold(field.zero(), |high, c| field.add(&field.mul(&high, x), c));
        }
        let step = f.len().isqrt();
        let powers = self.powers(x, step + 1);
        f.chunks(step)
            .rfold(field.zero(), |high, block| field.add(&field.mul(&high, &powers[step]), &field.dot(block, &powers)))
    }
}
