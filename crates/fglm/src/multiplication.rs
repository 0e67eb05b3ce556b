//! Multiplication by a variable in the quotient. It takes most standard monomials to standard monomials, so a matrix is
//! needed only for the normal forms of the other products.

use escalier_linalg::Operator;
use escalier_runtime::Stop;

use crate::Quotient;
use crate::quotient::Coordinates;

/// The first this many products compute only the normal forms that they need, and later ones use a full table. In a
/// change to lex, most variables are not multiplied by more often than this.
const PRODUCTS_WITHOUT_TABLE: usize = 4;

/// How many entries of a dense matrix cost as much as one of a sparse one.
pub(crate) const DENSE_SPEED: usize = 12;

pub(crate) struct Multiplication<'a> {
    quotient: &'a Quotient<'a>,
    variable: usize,
    /// How many products have been computed so far.
    products: usize,
    /// The product of each standard monomial with the variable.
    table: Option<Coordinates>,
    /// The rows of `table` as a dense matrix, transposed. It is built when it is first needed.
    dense: Option<Box<dyn Operator>>,
}

impl<'a> Multiplication<'a> {
    pub fn new(quotient: &'a Quotient<'a>, variable: usize) -> Self {
        Self { quotient, variable, products: 0, table: None, dense: None }
    }

    pub fn apply(&mut self, vector: &[u64]) -> Result<Vec<u64>, Stop> {
        let Self { quotient, variable, .. } = *self;
        let dimension = quotient.dimension();
        let modulus = quotient.modulus;
        self.products += 1;
        let table = match &mut self.table {
            Some(table) => table,
            None if self.products <= PRODUCTS_WITHOUT_TABLE => {
                let support = || (0..dimension).filter(|&index| vector[index] != 0);
                let some = quotient.products(support().map(|index| (index, variable)))?;
                return Ok(sparse_sum(quotient, &some, &support().map(|index| vector[index]).collect::<Vec<_>>()));
            }
            none => none.insert(quotient.products((0..dimension).map(|index| (index, variable)))?),
        };
        let terms = || table.indices.iter().copied().zip(vector.iter().copied());
        let border: Vec<_> = terms().filter(|term| term.0 >= dimension).map(|term| term.1).collect();
        let entries: usize =
            table.rows.iter().zip(&border).filter(|(_, c)| **c != 0).map(|(row, _)| row.values.len()).sum();
        if DENSE_SPEED * entries <= border.len() * dimension {
            return Ok(sparse_sum(quotient, table, vector));
        }
        let transposed = match &mut self.dense {
            Some(dense) => dense,
            none => {
                none.insert(quotient.operator((dimension, border.len()), table.entries().map(|(i, j, c)| (j, i, c)))?)
            }
        };
        let mut product = Vec::new();
        transposed.apply(&border, &mut product);
        terms().filter(|term| term.0 < dimension).for_each(|(i, c)| product[i] = modulus.add(product[i], c));
        Ok(product)
    }
}

/// The sum of some monomials times their coefficients.
fn sparse_sum(quotient: &Quotient, monomials: &Coordinates, coefficients: &[u64]) -> Vec<u64> {
    let modulus = quotient.modulus;
    let mut sums = vec![0u128; quotient.dimension()];
    for (&index, &c) in monomials.indices.iter().zip(coefficients).filter(|(_, c)| **c != 0) {
        let Some(row) = index.checked_sub(sums.len()).map(|row| &monomials.rows[row]) else {
            sums[index] += u128::from(c);
            continue;
        };
        for (&column, &value) in row.columns.iter().zip(&row.values) {
            // There are at most 2^16 rows, so for a prime below 2^55 the sum of unreduced products fits in 128 bits.
            let is_small = modulus.p() >> 55 == 0;
            sums[column as usize] +=
                if is_small { u128::from(c) * u128::from(value) } else { modulus.mul(c, value).into() };
        }
    }
    sums.into_iter().map(|sum| if sum == 0 { 0 } else { modulus.reduce(sum) }).collect()
}
