//! The ordered set of monomials of a polynomial ring or of a free module over it.

use std::cmp::Ordering;
use std::sync::Arc;

use borsh::{BorshDeserialize, BorshSerialize};

use crate::{Comparison, ExponentOverflow, MAX_EXPONENT, Order, OrderError, Strategy};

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
#[derive(Clone, Debug, PartialEq, Eq, Hash, BorshSerialize, BorshDeserialize)]
pub struct Monoid {
    variables: usize,
    rank: Option<usize>,
    comparisons: Arc<[Comparison]>,
    grading: Arc<[u64]>,
}

impl Monoid {
    /// The monomials in this many variables.
    pub fn new(variables: usize, order: &Order) -> Result<Self, OrderError> {
        let comparisons = order.comparisons(variables)?;
        let grading = match order {
            Order::Weighted(weights) => weights.iter().map(|&w| w.into()).collect(),
            _ => vec![1; variables],
        };
        Ok(Self::from_comparisons(comparisons, grading))
    }

    /// The monomials in this many variables under lex.
    pub fn lex(variables: usize) -> Self {
        Self::new(variables, &Order::Lex).expect("lex suits every ring")
    }

    /// The monomials in this many variables under grevlex.
    pub fn grevlex(variables: usize) -> Self {
        Self::new(variables, &Order::Grevlex).expect("grevlex suits every ring")
    }

    /// The monomials of a ring, with one positive weight in `grading` for each variable. The comparisons must form a
    /// well-order, and must include an `Exponent` or a `Reversed` for each variable, because a packed monomial stores
    /// the exponent in the bits of that comparison.
    pub fn from_comparisons(comparisons: Vec<Comparison>, grading: Vec<u64>) -> Self {
        Self { variables: grading.len(), rank: None, comparisons: comparisons.into(), grading: grading.into() }
    }

    /// The free module of this rank over a ring.
    pub fn module(&self, rank: usize, order: ModuleOrder) -> Self {
        debug_assert!(self.rank.is_none());
        let mut comparisons = self.comparisons.to_vec();
        comparisons.insert(
            if order == ModuleOrder::Pot { 0 } else { comparisons.len() },
            Comparison::Reversed(self.variables),
        );
        Self { rank: Some(rank), comparisons: comparisons.into(), ..self.clone() }
    }

    /// The free module of this rank if a rank is given, and otherwise the ring itself.
    pub fn or_module(self, rank: Option<usize>, order: ModuleOrder) -> Self {
        rank.map(|rank| self.module(rank, order)).unwrap_or(self)
    }

    /// Sets the rank and leaves the comparisons as they are. For a module, they must compare the position already.
    pub fn with_rank(self, rank: Option<usize>) -> Self {
        Self { rank, ..self }
    }

    /// The monomials of the ring over which this is a module.
    pub fn scalars(&self) -> Self {
        let comparisons = self
            .comparisons
            .iter()
            .filter(|&comparison| *comparison != Comparison::Reversed(self.variables))
            .cloned()
            .collect();
        Self::from_comparisons(comparisons, self.grading.to_vec())
    }

    /// The same monomials in grevlex for this grading, which is the order whose bases are usually cheapest to compute.
    pub fn graded(&self) -> Self {
        let ring =
            Self::from_comparisons(Comparison::reverse_lexicographic(self.grading.to_vec()), self.grading.to_vec());
        ring.or_module(self.rank, ModuleOrder::Top)
    }

    /// The same order, with every variable of degree 1.
    pub fn ungraded(&self) -> Self {
        Self { grading: vec![1; self.variables].into(), ..self.clone() }
    }

    /// The same monomials, compared first by these weights.
    pub fn led_by(&self, weights: Vec<u64>) -> Self {
        Self { comparisons: [&[Comparison::Weight(weights)], &self.comparisons[..]].concat().into(), ..self.clone() }
    }

    /// The monoid with new variables in the slots where `is_new` is true. Its order eliminates the new variables, and
    /// restricts to this order on the old ones.
    pub fn eliminating(&self, is_new: &[bool], grading: Vec<u64>) -> Self {
        let n = is_new.len();
        let places: Vec<_> = (0..n).filter(|&slot| !is_new[slot]).chain([n]).collect();
        let weights = is_new.iter().zip(&grading).map(|(&new, &weight)| if new { weight } else { 0 });
        let mut comparisons = Comparison::reverse_lexicographic(weights.collect());
        comparisons.extend(self.comparisons.iter().map(|comparison| comparison.moved(n, |slot| places[slot])));
        Self::from_comparisons(comparisons, grading).with_rank(self.rank)
    }

    /// The monoid with a new last variable, which decides only between monomials that are otherwise equal.
    pub fn with_least_variable(&self) -> Self {
        let n = self.variables;
        let moved = self.comparisons.iter().map(|own| own.moved(n + 1, |slot| slot + usize::from(slot == n)));
        Self::from_comparisons(moved.chain([Comparison::Exponent(n)]).collect(), [&self.grading, &[1][..]].concat())
            .with_rank(self.rank)
    }

    /// The inverse of [`with_least_variable`](Self::with_least_variable).
    pub fn without_least_variable(&self) -> Self {
        let n = self.variables - 1;
        let restricted = |comparison: &Comparison| match comparison {
            Comparison::Weight(weights) => Comparison::Weight(weights[..n].into()),
            _ => comparison.moved(n, |slot| slot.min(n)),
        };
        let comparisons = self.comparisons[..self.comparisons.len() - 1].iter().map(restricted);
        Self::from_comparisons(comparisons.collect(), self.grading[..n].into()).with_rank(self.rank)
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
    pub fn comparisons(&self) -> &[Comparison] {
        &self.comparisons
    }

    /// The degree of each variable: its weight in a weighted order, and otherwise 1.
    pub fn grading(&self) -> &[u64] {
        &self.grading
    }

    /// Whether the order compares degrees first.
    pub fn is_graded(&self) -> bool {
        self.width() <= 1 || matches!(&self.comparisons[0], Comparison::Weight(weights) if **weights == *self.grading)
    }

    /// The pair selection that suits the order.
    pub fn default_strategy(&self) -> Strategy {
        if self.is_graded() { Strategy::Normal } else { Strategy::Sugar }
    }

    /// The degree of a monomial, or `u64::MAX` if it is more.
    pub fn degree(&self, monomial: &[u32]) -> u64 {
        weigh(&self.grading, monomial).try_into().unwrap_or(u64::MAX)
    }

    /// A number that grows as a monomial does under the first comparison of the order.
    pub fn first_comparison(&self, monomial: &[u32]) -> u64 {
        self.comparisons.first().map_or(0, |first| first.value(monomial))
    }

    /// Compares two monomials.
    pub fn compare(&self, a: &[u32], b: &[u32]) -> Ordering {
        let outcome = |comparison: &Comparison| match comparison {
            Comparison::Weight(weights) => weigh(weights, a).cmp(&weigh(weights, b)),
            &Comparison::Exponent(i) => a[i].cmp(&b[i]),
            &Comparison::Reversed(i) => b[i].cmp(&a[i]),
        };
        self.comparisons.iter().map(outcome).find(|ordering| ordering.is_ne()).unwrap_or(Ordering::Equal)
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

/// The sum of the exponents times their weights.
pub fn weigh(weights: &[u64], monomial: &[u32]) -> u128 {
    weights.iter().zip(monomial).map(|(&w, &e)| u128::from(w) * u128::from(e)).sum()
}

/// A monomial with its monoid, which implements `Ord` by the monomial order and so can be the key of a `BTreeMap`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ordered<'a>(pub Vec<u32>, pub &'a Monoid);

impl Ord for Ordered<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.1.compare(&self.0, &other.0)
    }
}

impl PartialOrd for Ordered<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
