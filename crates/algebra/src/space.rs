//! The ordered set of monomials of a polynomial ring or of a free module over it.

use std::cmp::Ordering;
use std::sync::Arc;

use crate::{ExponentOverflow, Key, MAX_EXPONENT, Order, OrderError, Strategy};

/// How an order on monomials extends to vectors. The first position is the largest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ModuleOrder {
    /// Term over position.
    #[default]
    Top,
    /// Position over term.
    Pot,
}

/// Monomials and their order.
///
/// A monomial is a slice with one slot for each variable's exponent. In a module one more slot holds the position,
/// from 0; a monomial that multiplies a vector has 0 there.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Space {
    variables: usize,
    rank: Option<usize>,
    keys: Arc<[Key]>,
    grading: Arc<[u64]>,
}

impl Space {
    /// The monomials in this many variables.
    pub fn new(variables: usize, order: &Order) -> Result<Self, OrderError> {
        let keys = order.keys(variables)?;
        let grading = match order {
            Order::Weighted(weights) => weights.iter().map(|&w| w.into()).collect(),
            _ => vec![1; variables],
        };
        Ok(Self::from_keys(keys, grading))
    }

    /// A ring with one positive weight in `grading` for each variable. The keys must form a well-order, in which
    /// each variable has an `Exponent` or a `Reversed` of its own.
    pub fn from_keys(keys: Vec<Key>, grading: Vec<u64>) -> Self {
        Self { variables: grading.len(), rank: None, keys: keys.into(), grading: grading.into() }
    }

    /// The free module of this rank over a ring.
    pub fn module(&self, rank: usize, order: ModuleOrder) -> Self {
        debug_assert!(self.rank.is_none());
        let mut keys = self.keys.to_vec();
        keys.insert(if order == ModuleOrder::Pot { 0 } else { keys.len() }, Key::Reversed(self.variables));
        Self { rank: Some(rank), keys: keys.into(), ..self.clone() }
    }

    /// The same keys, read as those of a module of this rank.
    pub(crate) fn with_rank(self, rank: Option<usize>) -> Self {
        Self { rank, ..self }
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The length of the vectors, in a module.
    pub fn rank(&self) -> Option<usize> {
        self.rank
    }

    /// The number of slots in a monomial.
    pub fn width(&self) -> usize {
        self.variables + usize::from(self.rank.is_some())
    }

    /// The comparisons that make up the order.
    pub fn keys(&self) -> &[Key] {
        &self.keys
    }

    /// The degree of each variable: its weight in a weighted order, and otherwise 1.
    pub fn grading(&self) -> &[u64] {
        &self.grading
    }

    /// Whether the order compares degrees first.
    pub fn is_graded(&self) -> bool {
        self.variables <= 1 || matches!(&self.keys[0], Key::Weight(weights) if **weights == *self.grading)
    }

    /// The pair selection that suits the order.
    pub fn default_strategy(&self) -> Strategy {
        if self.is_graded() { Strategy::Normal } else { Strategy::Sugar }
    }

    /// The degree of a monomial, or `u64::MAX` if it is more.
    pub fn degree(&self, monomial: &[u32]) -> u64 {
        weigh(&self.grading, monomial).try_into().unwrap_or(u64::MAX)
    }

    /// Compares two monomials.
    pub fn compare(&self, a: &[u32], b: &[u32]) -> Ordering {
        let step = |key: &Key| match key {
            Key::Weight(weights) => weigh(weights, a).cmp(&weigh(weights, b)),
            &Key::Exponent(i) => a[i].cmp(&b[i]),
            &Key::Reversed(i) => b[i].cmp(&a[i]),
        };
        self.keys.iter().map(step).find(|step| step.is_ne()).unwrap_or(Ordering::Equal)
    }

    /// Whether `a` divides `b`.
    pub fn divides(&self, a: &[u32], b: &[u32]) -> bool {
        a[self.variables..] == b[self.variables..] && a.iter().zip(b).all(|(x, y)| x <= y)
    }

    /// `a * b`.
    pub fn product(&self, a: &[u32], b: &[u32]) -> Result<Vec<u32>, ExponentOverflow> {
        a.iter().zip(b).map(|(x, y)| Some(x + y).filter(|&sum| sum <= MAX_EXPONENT).ok_or(ExponentOverflow)).collect()
    }

    /// `a / b`, where `b` divides `a`.
    pub fn quotient(&self, a: &[u32], b: &[u32]) -> Vec<u32> {
        a.iter().zip(b).map(|(x, y)| x - y).collect()
    }

    /// The least common multiple, unless the positions differ.
    pub fn lcm(&self, a: &[u32], b: &[u32]) -> Option<Vec<u32>> {
        (a[self.variables..] == b[self.variables..]).then(|| a.iter().zip(b).map(|(&x, &y)| x.max(y)).collect())
    }
}

fn weigh(weights: &[u64], monomial: &[u32]) -> u128 {
    weights.iter().zip(monomial).map(|(&w, &e)| u128::from(w) * u128::from(e)).sum()
}
