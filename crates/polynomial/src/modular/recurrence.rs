//! The shortest linear recurrence that several sequences share, by the method of Berlekamp and Massey as Feng and Tzeng
//! extend it ("A generalization of the Berlekamp-Massey algorithm for multisequence shift-register synthesis", 1991).
//!
//! One sequence fixes a recurrence of length `d` after `2 d` terms, and `m` unrelated ones after `d + d / m`.

use escalier_algebra::Finite;

use super::{Dense, Univariate};

impl<F: Finite> Univariate<F> {
    /// The `N` for which the sum of the `terms[i] / t^(i+1)` starts like `N / denominator`.
    pub fn numerator(self, denominator: &[F::Element], terms: &[F::Element]) -> Dense<F> {
        let degree = denominator.len().saturating_sub(1);
        let reversed: Vec<_> = terms.iter().take(degree).rev().cloned().collect();
        self.trimmed(self.part_of_product(denominator, &reversed, reversed.len()..reversed.len() + degree))
    }

    /// The [`numerator`](Self::numerator) times a shorter factor, modulo the denominator. The quotient is the
    /// polynomial part of the factor times the series, so no division is needed.
    pub fn numerator_times(self, denominator: &[F::Element], terms: &[F::Element], factor: &[F::Element]) -> Dense<F> {
        let low_half = |f, g| self.part_of_product(f, &self.numerator(g, terms), 0..denominator.len() - 1);
        self.sub(low_half(factor, denominator), &low_half(denominator, factor))
    }
}

/// The terms of some sequences so far, and their shortest recurrence.
pub struct Recurrence<F: Finite> {
    field: F,
    sequences: Vec<Sequence<F>>,
    /// The monic polynomial of the recurrence.
    current: Dense<F>,
    /// A buffer in which the next polynomial is built.
    next: Dense<F>,
}

#[derive(Clone)]
struct Sequence<F: Finite> {
    terms: Dense<F>,
    /// The polynomial that was current before this sequence last made the length grow.
    previous: Dense<F>,
    /// The inverse of the discrepancy of `previous`: the amount by which it failed to predict a term.
    inverse: F::Element,
    /// How many terms there were when `previous` failed, less its degree.
    lag: usize,
}

impl<F: Finite> Recurrence<F> {
    /// The recurrence of so many sequences with no terms.
    pub fn new(field: F, sequences: usize) -> Self {
        let empty = Sequence { terms: Vec::new(), previous: Vec::new(), inverse: field.one(), lag: 0 };
        Self { field, sequences: vec![empty; sequences], current: vec![field.one()], next: Vec::new() }
    }

    /// The degree of the polynomial of the recurrence.
    pub fn length(&self) -> usize {
        self.current.len() - 1
    }

    /// The monic polynomial `W` of the recurrence. The sum of the `term(i) / t^(i+1)` is a fraction `N / W`.
    pub fn polynomial(&self) -> &[F::Element] {
        &self.current
    }

    /// How many terms each sequence has beyond those that rule out any other recurrence of this length. It is `None`
    /// while there is another.
    pub fn spare_terms(&self) -> Option<usize> {
        self.sequences.iter().map(|sequence| sequence.terms.len() - sequence.lag).min()?.checked_sub(self.length())
    }

    /// Takes in the next term of each sequence.
    pub fn push(&mut self, terms: impl IntoIterator<Item = F::Element>) {
        let field = self.field;
        for (sequence, term) in self.sequences.iter_mut().zip(terms) {
            sequence.terms.push(term);
            let count = sequence.terms.len();
            let length = self.current.len() - 1;
            let error = count.checked_sub(length + 1).map(|at| field.dot(&self.current, &sequence.terms[at..]));
            let Some(error) = error.filter(|error| !field.is_zero(error)) else { continue };
            let factor = field.neg(&field.mul(&error, &sequence.inverse));
            let needed = count - sequence.lag;
            if needed <= length {
                field.add_multiple(&mut self.current[length - needed..], &sequence.previous, &factor);
                continue;
            }
            self.next.clear();
            self.next.resize(needed - length, field.zero());
            self.next.extend_from_slice(&self.current);
            field.add_multiple(&mut self.next, &sequence.previous, &factor);
            std::mem::swap(&mut self.current, &mut self.next);
            std::mem::swap(&mut sequence.previous, &mut self.next);
            sequence.inverse = field.inv(&error);
            sequence.lag = count - length;
        }
    }
}
