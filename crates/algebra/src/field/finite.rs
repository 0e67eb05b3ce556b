//! What the algorithms over finite fields need beyond [`Arithmetic`].

use std::borrow::Cow;
use std::fmt::Debug;
use std::ops::Range;

use malachite_base::num::arithmetic::traits::Pow;
use rand::Rng;

use crate::{Arithmetic, Field, Integer, Natural};

/// A finite field. Its elements are ordered as the numbers that have their coordinates as digits.
///
/// An element is stored as a few words, and its *coordinates* are its coefficients as a polynomial over the prime field.
pub trait Finite: Arithmetic<Element: Ord> + Copy + Debug + 'static {
    /// A sum of at most 2^17 products, which is not reduced.
    type Sum: Clone;

    /// The arithmetic of a field, which must be of this kind.
    fn of(field: &Field) -> Self;
    /// The characteristic.
    fn characteristic(&self) -> Natural;
    /// The degree over the prime field.
    fn degree(&self) -> usize;
    /// A uniform element.
    fn random(&self, rng: &mut impl Rng) -> Self::Element;
    /// The empty sum.
    fn zero_sum(&self) -> Self::Sum;
    /// Adds `a * b`.
    fn add_product(&self, sum: &mut Self::Sum, a: &Self::Element, b: &Self::Element);
    /// The element that a sum stands for.
    fn total(&self, sum: Self::Sum) -> Self::Element;
    /// The sum of the products of two lists, as far as the shorter goes.
    fn dot(&self, a: &[Self::Element], b: &[Self::Element]) -> Self::Element;
    /// Adds a multiple of one list to another, as far as the shorter goes.
    fn add_multiple(&self, sums: &mut [Self::Element], terms: &[Self::Element], factor: &Self::Element);
    /// Appends the coordinates of an element, from the constant up.
    fn push_coordinates(&self, a: &Self::Element, coordinates: &mut Vec<Integer>);
    /// The image of a polynomial over the natural numbers, whose degree is at most that of a product of two elements.
    fn of_coordinates(&self, coordinates: &[Integer]) -> Self::Element;
    /// The words of some elements, end to end.
    fn flatten<'a>(&self, elements: impl Into<Cow<'a, [Self::Element]>>) -> Cow<'a, [u64]>;
    /// The inverse of [`flatten`](Self::flatten).
    fn unflatten(&self, words: Vec<u64>) -> Vec<Self::Element>;

    /// Some coefficients of the product of two polynomials, by the schoolbook method.
    fn part_of_product(&self, f: &[Self::Element], g: &[Self::Element], part: Range<usize>) -> Vec<Self::Element> {
        product_by_dots(self, f, g, part)
    }

    /// The number of elements.
    fn size(&self) -> Natural {
        self.characteristic().pow(self.degree() as u64)
    }

    /// The number of elements, or `u64::MAX` if they are more.
    fn capped_size(&self) -> u64;
}

/// See [`Finite::part_of_product`].
pub(super) fn product_by_dots<F: Finite>(
    field: &F,
    f: &[F::Element],
    g: &[F::Element],
    part: Range<usize>,
) -> Vec<F::Element> {
    let reversed: Vec<_> = g.iter().rev().cloned().collect();
    let coefficient = |k: usize| {
        let first = (k + 1).saturating_sub(g.len());
        field.dot(f.get(first..).unwrap_or_default(), &reversed[g.len() + first - k - 1..])
    };
    part.map(coefficient).collect()
}

/// Evaluates an expression with `$own` bound to the [`Finite`] arithmetic of a [`Field`], which must be finite.
#[macro_export]
macro_rules! with_finite {
    ($field:expr, |$own:ident| $body:expr) => {
        match *$field {
            $crate::Field::Prime($own) => $body,
            $crate::Field::Galois($own) => $body,
            $crate::Field::Rationals | $crate::Field::Symbolic(_) => panic!("the field is not finite"),
        }
    };
}
