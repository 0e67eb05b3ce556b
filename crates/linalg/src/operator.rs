//! A dense matrix that is applied to one vector after another, with a row in each lane.

use std::borrow::Cow;

use bytemuck::Zeroable;
use escalier_algebra::Field;
use escalier_runtime::{Context, Stop, parallel};
use escalier_simd::InstructionSet;

use crate::kernel::{Kernel, LaneArithmetic, Task, WordKernel, with_arithmetic};
use crate::residue::{Element, Residue};

/// The matrix is cut into horizontal strips of `GROUPS * LANES` rows. Two independent sums hide the latency of a
/// multiplication.
const GROUPS: usize = 2;

/// A matrix over a finite field. Elements are given as their words, end to end.
pub trait Operator {
    /// The product of a vector with as many columns, from the number `first` on.
    fn apply(&self, vector: &[u64], first: usize) -> Vec<u64>;

    /// The products of two vectors of one length with the first columns, which are read only once.
    fn apply_to_two(&self, vectors: [&[u64]; 2]) -> [Vec<u64>; 2];
}

/// A matrix, given by its rows. Their values are words, end to end.
pub struct SparseMatrix<'a> {
    /// The columns of the entries of each row, and their values.
    pub rows: Vec<(&'a [u32], Cow<'a, [u64]>)>,
    /// The number of columns.
    pub columns: usize,
    /// Whether the transpose of those rows is meant.
    pub is_transposed: bool,
}

/// Stores a matrix densely.
pub fn new_operator(
    field: &Field,
    set: InstructionSet,
    matrix: SparseMatrix,
    context: &Context,
) -> Result<Box<dyn Operator>, Stop> {
    with_arithmetic(field, set, NewOperator { matrix, context })
}

struct NewOperator<'a> {
    matrix: SparseMatrix<'a>,
    context: &'a Context,
}

impl Task for NewOperator<'_> {
    type Output = Result<Box<dyn Operator>, Stop>;

    fn run<A: LaneArithmetic<Residue: Element>>(self, kernel: WordKernel<A>) -> Self::Output {
        let SparseMatrix { rows: given, columns, is_transposed } = self.matrix;
        let place = |i, j| if is_transposed { (j, i) } else { (i, j) };
        let (rows, columns) = place(given.len(), columns);
        self.context.reserve(rows.div_ceil(A::LANES) * columns * size_of::<A::Factor>())?;
        let height = GROUPS * A::LANES;
        let mut strips = vec![vec![[A::Lanes::zeroed(); GROUPS]; columns]; rows.div_ceil(height)];
        for (index, (indices, words)) in given.into_iter().enumerate() {
            for (&other, c) in indices.iter().zip(Element::import(words.into(), &kernel.modulus())) {
                let (i, j) = place(index, other as usize);
                strips[i / height][j][i % height / A::LANES].as_mut()[i % A::LANES] = c;
            }
        }
        let factors = |strip: Vec<[A::Lanes; GROUPS]>| {
            strip.iter().map(|column| column.map(|lanes| kernel.factor(&lanes))).collect()
        };
        Ok(Box::new(Strips { kernel, rows, strips: strips.into_iter().map(factors).collect() }))
    }
}

struct Strips<A: LaneArithmetic> {
    kernel: WordKernel<A>,
    rows: usize,
    strips: Vec<Vec<[A::Factor; GROUPS]>>,
}

impl<A: LaneArithmetic<Residue: Element>> Strips<A> {
    fn products<const V: usize>(&self, vectors: [&[u64]; V], first: usize) -> [Vec<u64>; V] {
        let (kernel, modulus) = (self.kernel, &self.kernel.modulus());
        let vectors = vectors.map(|vector| A::Residue::import(vector.into(), modulus));
        let (vectors, len) = (vectors.each_ref().map(Vec::as_slice), vectors[0].len());
        let cost = V * self.rows * len * size_of::<A::Residue>().max(8) / 64;
        let sums = parallel::map(cost, &self.strips, |strip| kernel.dense_dots(&strip[first..][..len], vectors));
        std::array::from_fn(|index| {
            let mut product = Vec::with_capacity(sums.len() * GROUPS * A::LANES);
            for lanes in sums.iter().flat_map(|sums| &sums[index]) {
                product.extend(lanes.as_ref().iter().map(|negative| negative.neg(modulus)));
            }
            product.truncate(self.rows);
            Element::export(product, modulus)
        })
    }
}

impl<A: LaneArithmetic<Residue: Element>> Operator for Strips<A> {
    fn apply(&self, vector: &[u64], first: usize) -> Vec<u64> {
        let [product] = self.products([vector], first);
        product
    }

    fn apply_to_two(&self, vectors: [&[u64]; 2]) -> [Vec<u64>; 2] {
        self.products(vectors, 0)
    }
}

#[cfg(test)]
mod tests {
    use escalier_algebra::Modulus;

    use super::*;

    #[test]
    fn products_agree_with_plain_ones_at_the_extremes() {
        for p in [2, 251, 65521, (1 << 31) - 1, (1 << 50) - 27, u64::MAX - 58] {
            let modulus = Modulus::new(p);
            let extreme = |i: usize| [p / 2, p - 1, p / 2, p - p / 2, 0][i % 5] % p;
            let rows: Vec<Vec<_>> = (0..131).map(|i| (0..4201).map(|j| extreme(i + j * (i % 2))).collect()).collect();
            let columns: Vec<_> = (0..4201).collect();
            let vector: Vec<_> = (0..4201).map(|j| extreme(j / 4150)).collect();
            let product = |vector: &[u64], first: usize| -> Vec<_> {
                let term = |(&a, &b): (&u64, &u64)| u128::from(modulus.mul(a, b));
                rows.iter().map(|row| modulus.reduce(row[first..].iter().zip(vector).map(term).sum())).collect()
            };
            let two = [&vector[..4200], &vector[1..]];
            let expected = (product(&vector[3..], 2), two.map(|vector| product(vector, 0)));
            for set in InstructionSet::available() {
                let matrix = SparseMatrix {
                    rows: rows.iter().map(|row| (&columns[..], row.into())).collect(),
                    columns: 4201,
                    is_transposed: false,
                };
                let operator = new_operator(&Field::of_prime(p), set, matrix, &Context::default()).unwrap();
                assert_eq!((operator.apply(&vector[3..], 2), operator.apply_to_two(two)), expected, "p = {p}");
            }
        }
    }
}
