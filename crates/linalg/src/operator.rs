//! A dense matrix that is applied to one vector after another, with a row in each lane.

use bytemuck::Zeroable;
use escalier_algebra::Modulus;
use escalier_runtime::{Context, Stop, parallel};
use escalier_simd::InstructionSet;

use crate::kernel::{Kernel, LaneArithmetic, WordKernel, with_arithmetic};
use crate::residue::Scalar;

/// The matrix is cut into horizontal strips of `GROUPS * LANES` rows. Two independent sums hide the latency of a
/// multiplication.
const GROUPS: usize = 2;

/// A matrix over F_p.
pub trait Operator {
    /// Appends the product of the matrix and `vector` to `products`.
    fn apply(&mut self, vector: &[u64], products: &mut Vec<u64>);
}

type Entries<'a> = &'a mut dyn Iterator<Item = (usize, usize, u64)>;

/// Builds a matrix of `shape = (rows, columns)` from entries `(row, column, value)`. All other entries are zero.
pub fn new_operator(
    p: u64,
    set: InstructionSet,
    shape: (usize, usize),
    entries: Entries,
    context: &Context,
) -> Result<Box<dyn Operator>, Stop> {
    fn boxed<A: LaneArithmetic<Residue: Scalar>>(
        p: u64,
        set: InstructionSet,
        (rows, columns): (usize, usize),
        entries: Entries,
        context: &Context,
    ) -> Result<Box<dyn Operator>, Stop> {
        context.reserve(rows.div_ceil(A::LANES) * columns * size_of::<A::Factor>())?;
        let kernel = WordKernel::<A>::new(Modulus::new(p), set);
        let height = GROUPS * A::LANES;
        let mut strips = vec![vec![[A::Lanes::zeroed(); GROUPS]; columns]; rows.div_ceil(height)];
        // `Kernel::factor` negates its argument, so the entries are negated here to make up for it.
        entries.for_each(|(i, j, c)| {
            strips[i / height][j][i % height / A::LANES].as_mut()[i % A::LANES] =
                Scalar::encode(kernel.modulus().neg(c), p);
        });
        let factors = |strip: Vec<[A::Lanes; GROUPS]>| {
            strip.iter().map(|column| column.map(|lanes| kernel.factor(&lanes))).collect()
        };
        let strips = strips.into_iter().map(factors).collect();
        Ok(Box::new(Strips { kernel, rows, strips, vector: Vec::new(), sums: Vec::new() }))
    }
    with_arithmetic!(p, set, boxed(p, set, shape, entries, context))
}

struct Strips<A: LaneArithmetic> {
    kernel: WordKernel<A>,
    rows: usize,
    strips: Vec<Vec<[A::Factor; GROUPS]>>,
    vector: Vec<A::Residue>,
    sums: Vec<[A::Lanes; GROUPS]>,
}

impl<A: LaneArithmetic<Residue: Scalar>> Operator for Strips<A> {
    fn apply(&mut self, vector: &[u64], products: &mut Vec<u64>) {
        let p = self.kernel.modulus().p();
        let kernel = self.kernel;
        self.vector.clear();
        self.vector.extend(vector.iter().map(|&c| A::Residue::encode(c, p)));
        self.sums.resize(self.strips.len(), [A::Lanes::zeroed(); GROUPS]);
        let vector = &self.vector;
        let strips = self.strips.iter().zip(&mut self.sums);
        parallel::map(self.rows * vector.len() / 8, strips, |(strip, sums)| *sums = kernel.dense_dots(strip, vector));
        let residues: &[A::Residue] = bytemuck::cast_slice(self.sums.as_flattened());
        products.extend(residues[..self.rows].iter().map(|c| c.decode(p)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn products_agree_with_plain_ones_at_the_extremes() {
        for p in [2, 251, 65521, (1 << 31) - 1, (1 << 50) - 27, u64::MAX - 58] {
            let modulus = Modulus::new(p);
            let extreme = |i: usize| [p / 2, p - 1, p / 2, p - p / 2, 0][i % 5] % p;
            let rows: Vec<Vec<_>> = (0..131).map(|i| (0..4200).map(|j| extreme(i + j * (i % 2))).collect()).collect();
            let vector: Vec<_> = (0..4200).map(|j| extreme(j / 4150)).collect();
            let dot = |row: &Vec<u64>| {
                modulus.reduce(row.iter().zip(&vector).map(|(&a, &b)| u128::from(modulus.mul(a, b))).sum())
            };
            let expected: Vec<_> = rows.iter().map(dot).collect();
            for set in InstructionSet::available() {
                let mut entries =
                    (0..131).flat_map(|i| (0..4200).map(move |j| (i, j))).map(|(i, j)| (i, j, rows[i][j]));
                let mut products = Vec::new();
                new_operator(p, set, (131, 4200), &mut entries, &Context::default())
                    .unwrap()
                    .apply(&vector, &mut products);
                assert_eq!(products, expected, "p = {p}");
            }
        }
    }
}
