//! The shortest linear recurrence that several sequences share, by the method of Berlekamp and Massey as Feng and Tzeng
//! extend it ("A generalization of the Berlekamp-Massey algorithm for multisequence shift-register synthesis", 1991).
//!
//! One sequence fixes a recurrence of length `d` after `2 d` terms, and `m` unrelated ones after `d + d / m`.

use escalier_algebra::Modulus;

/// The terms of some sequences so far, and their shortest recurrence.
pub struct Recurrence {
    modulus: Modulus,
    sequences: Vec<Sequence>,
    /// The monic polynomial of the recurrence.
    current: Vec<u64>,
}

#[derive(Clone)]
struct Sequence {
    terms: Vec<u64>,
    /// The polynomial that was current before this sequence last made the length grow.
    previous: Vec<u64>,
    /// The inverse of the discrepancy of `previous`: the amount by which it failed to predict a term.
    inverse: u64,
    /// How many terms there were when `previous` failed, less its degree.
    lag: usize,
}

impl Recurrence {
    /// The recurrence of so many sequences with no terms.
    pub fn new(modulus: Modulus, sequences: usize) -> Self {
        let empty = Sequence { terms: Vec::new(), previous: Vec::new(), inverse: 1, lag: 0 };
        Self { modulus, sequences: vec![empty; sequences], current: vec![1] }
    }

    /// The degree of the polynomial of the recurrence.
    pub fn length(&self) -> usize {
        self.current.len() - 1
    }

    /// The monic polynomial `W` of the recurrence. The sum of the `term(i) / t^(i+1)` is a fraction `N / W`.
    pub fn polynomial(&self) -> &[u64] {
        &self.current
    }

    /// How many terms each sequence has beyond those that rule out any other recurrence of this length. It is `None`
    /// while there is another.
    pub fn spare_terms(&self) -> Option<usize> {
        self.sequences.iter().map(|sequence| sequence.terms.len() - sequence.lag).min()?.checked_sub(self.length())
    }

    /// Takes in the next term of each sequence.
    pub fn push(&mut self, terms: impl IntoIterator<Item = u64>) {
        let modulus = self.modulus;
        for (sequence, term) in self.sequences.iter_mut().zip(terms) {
            sequence.terms.push(term);
            let count = sequence.terms.len();
            let length = self.current.len() - 1;
            let error = count.checked_sub(length + 1).map_or(0, |at| modulus.dot(&self.current, &sequence.terms[at..]));
            if error == 0 {
                continue;
            }
            let factor = modulus.neg(modulus.mul(error, sequence.inverse));
            let needed = count - sequence.lag;
            if needed <= length {
                modulus.add_multiple(&mut self.current[length - needed..], &sequence.previous, factor);
                continue;
            }
            let mut next = [&vec![0; needed - length], &self.current[..]].concat();
            modulus.add_multiple(&mut next, &sequence.previous, factor);
            sequence.previous = std::mem::replace(&mut self.current, next);
            sequence.inverse = modulus.inv(error);
            sequence.lag = count - length;
        }
    }
}
