//! Multiplication by a variable in the quotient. It takes most standard monomials to standard monomials, so a matrix is
//! needed only for the normal forms of the other products.

use escalier_algebra::Finite;
use escalier_linalg::{Operator, SparseRow};
use escalier_runtime::Stop;

use crate::Quotient;
use crate::quotient::Coordinates;

/// The first this many products compute only the normal forms that they need, and later ones use a full table. In a
/// change to lex, most variables are not multiplied by more often than this.
const PRODUCTS_WITHOUT_TABLE: usize = 4;

/// How many entries of a dense matrix cost as much as one of a sparse one.
pub(crate) const DENSE_SPEED: usize = 12;

pub(crate) struct Multiplication<'a, F: Finite> {
    quotient: &'a Quotient<'a, F>,
    variable: usize,
    /// How many products have been computed so far.
    products: usize,
    /// The product of each standard monomial with the variable.
    table: Option<Coordinates<F>>,
    /// The rows of `table` as a dense matrix, transposed. It is built when it is first needed.
    dense: Option<Box<dyn Operator>>,
}

impl<'a, F: Finite> Multiplication<'a, F> {
    pub fn new(quotient: &'a Quotient<'a, F>, variable: usize) -> Self {
        Self { quotient, variable, products: 0, table: None, dense: None }
    }

    pub fn apply(&mut self, vector: &SparseRow<F::Element>) -> Result<SparseRow<F::Element>, Stop> {
        let Self { quotient, variable, .. } = *self;
        let dimension = quotient.dimension();
        let field = quotient.field;
        let support = || vector.columns.iter().map(|&index| index as usize);
        self.products += 1;
        let table = match &mut self.table {
            Some(table) => table,
            None if self.products <= PRODUCTS_WITHOUT_TABLE => {
                let some = quotient.products(support().map(|index| (index, variable)))?;
                return Ok(sparse_sum(quotient, &some.rows, some.indices.iter().copied().zip(&vector.values)));
            }
            none => none.insert(quotient.products((0..dimension).map(|index| (index, variable)))?),
        };
        let terms = || support().map(|index| table.indices[index]).zip(&vector.values);
        let on_border = || terms().filter_map(|(index, c)| Some((index.checked_sub(dimension)?, c)));
        let entries: usize = on_border().map(|(row, _)| table.rows[row].values.len()).sum();
        if DENSE_SPEED * entries <= table.rows.len() * dimension {
            return Ok(sparse_sum(quotient, &table.rows, terms()));
        }
        let transposed = match &mut self.dense {
            Some(dense) => dense,
            none => none.insert(quotient.operator(&table.rows, true)?),
        };
        let mut border = vec![field.zero(); table.rows.len()];
        on_border().for_each(|(row, c)| border[row].clone_from(c));
        let mut product = quotient.product(&**transposed, &border, 0);
        terms().filter(|term| term.0 < dimension).for_each(|(i, c)| product[i] = field.add(&product[i], c));
        Ok(to_sparse(field, product.into_iter()))
    }
}

/// The sum of some monomials times their coefficients. An index below the dimension is that of a standard monomial,
/// and each later one stands for a normal form in `rows`.
fn sparse_sum<'c, F: Finite>(
    quotient: &Quotient<F>,
    rows: &[SparseRow<F::Element>],
    terms: impl Iterator<Item = (usize, &'c F::Element)> + Clone,
) -> SparseRow<F::Element> {
    let field = quotient.field;
    let one = field.one();
    // A product that meets no normal form only moves the entries, and keeps their order.
    if terms.clone().all(|(index, _)| index < quotient.dimension()) {
        let nonzero = terms.filter(|(_, c)| !field.is_zero(c));
        let (columns, values) = nonzero.map(|(index, c)| (index as u32, c.clone())).unzip();
        return SparseRow { columns, values };
    }
    let mut sums = vec![field.zero_sum(); quotient.dimension()];
    for (index, c) in terms {
        let Some(row) = index.checked_sub(sums.len()).map(|row| &rows[row]) else {
            field.add_product(&mut sums[index], c, &one);
            continue;
        };
        for (&column, value) in row.columns.iter().zip(&row.values) {
            field.add_product(&mut sums[column as usize], c, value);
        }
    }
    to_sparse(field, sums.into_iter().map(|sum| field.total(sum)))
}

/// A dense vector without its zeros.
fn to_sparse<F: Finite>(
    field: F,
    entries: impl ExactSizeIterator<Item = F::Element> + DoubleEndedIterator,
) -> SparseRow<F::Element> {
    let mut row = SparseRow { columns: Vec::with_capacity(entries.len()), values: Vec::with_capacity(entries.len()) };
    for (index, c) in entries.enumerate().rev().filter(|(_, c)| !field.is_zero(c)) {
        row.columns.push(index as u32);
        row.values.push(c);
    }
    row.columns.shrink_to_fit();
    row.values.shrink_to_fit();
    row
}
