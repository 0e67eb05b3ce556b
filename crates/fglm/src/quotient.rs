//! The quotient ring as a vector space, with the standard monomials as its basis.

use escalier_algebra::{Finite, PrimeField, System, SystemBuilder};
use escalier_linalg::{Operator, Span, SparseMatrix, SparseRow};
use escalier_polynomial::{Dense, Univariate};
use escalier_runtime::{Context, Stop};

use crate::backend::Backend;
use crate::standard::{Place, StandardMonomials};

/// The quotient by the ideal of a reduced basis.
pub struct Quotient<'a, F = PrimeField> {
    pub(crate) basis: &'a System,
    pub(crate) standard: &'a StandardMonomials,
    /// For each monomial of `basis`, its index among the standard monomials, if it is one.
    columns: Vec<Option<u32>>,
    pub(crate) backend: &'a dyn Backend,
    pub(crate) context: &'a Context,
    pub(crate) field: F,
}

/// The normal forms of some monomials.
pub(crate) struct Coordinates<F: Finite> {
    /// For each monomial, its index among the standard monomials if it is one. Otherwise, the dimension plus the index
    /// of its normal form in `rows`.
    pub indices: Vec<usize>,
    pub rows: Vec<SparseRow<F::Element>>,
}

impl<'a> Quotient<'a> {
    /// The quotient for a basis over F_p that has these standard monomials.
    pub fn new(basis: &'a System, standard: &'a StandardMonomials, backend: &'a dyn Backend) -> Self {
        Self::over(basis.field.as_prime(), basis, standard, backend)
    }
}

impl<'a, F: Finite> Quotient<'a, F> {
    /// Like [`new`](Quotient::new), over any finite field.
    pub fn over(field: F, basis: &'a System, standard: &'a StandardMonomials, backend: &'a dyn Backend) -> Self {
        Self { basis, standard, columns: standard.columns(basis), backend, context: backend.context(), field }
    }

    /// The quotient for another basis, with the same backend.
    pub fn beside<'b>(&self, basis: &'b System, standard: &'b StandardMonomials) -> Quotient<'b, F>
    where
        'a: 'b,
    {
        Quotient::over(self.field, basis, standard, self.backend)
    }

    /// The polynomials in one variable over its field.
    pub fn polynomials(&self) -> Univariate<F> {
        Univariate(self.field)
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.basis.monoid.variables()
    }

    /// The number of standard monomials, which is that of the solutions with their multiplicities.
    pub fn dimension(&self) -> usize {
        self.standard.count()
    }

    /// The coordinate vector of the standard monomial with this index. Index 0 is the monomial 1.
    pub(crate) fn unit(&self, index: usize) -> SparseRow<F::Element> {
        SparseRow { columns: vec![index as u32], values: vec![self.field.one()] }
    }

    pub(crate) fn power(&self, variable: usize, exponent: usize) -> Vec<u32> {
        (0..self.variables()).map(|slot| if slot == variable { exponent as u32 } else { 0 }).collect()
    }

    /// The normal forms of some products, each given as the index of a standard monomial and a variable.
    pub(crate) fn products(&self, factors: impl Iterator<Item = (usize, usize)>) -> Result<Coordinates<F>, Stop> {
        let mut indices = Vec::new();
        let mut rows = Vec::new();
        let mut to_reduce = Vec::new();
        let mut m = Vec::new();
        for (index, variable) in factors {
            self.context.check()?;
            self.standard.monomials[index].clone_into(&mut m);
            m[variable] += 1;
            match self.standard.place(&m) {
                Some(Place::Standard(index)) => {
                    indices.push(index);
                    continue;
                }
                Some(Place::Lead(element)) => {
                    rows.push(self.row(self.basis, element, &self.columns, |c| self.field.neg(&c)))
                }
                None => {
                    to_reduce.push((rows.len(), m.clone()));
                    rows.push(SparseRow { columns: Vec::new(), values: Vec::new() });
                }
            }
            indices.push(self.dimension() + rows.len() - 1);
        }
        if !to_reduce.is_empty() {
            let mut targets = SystemBuilder::new(self.field, self.basis.monoid.clone());
            to_reduce.iter().for_each(|(_, m)| targets.push([(m, self.field.one())]));
            let forms = self.backend.inner_normal_forms(self.basis, &targets.finish())?;
            let columns = self.standard.columns(&forms);
            to_reduce
                .iter()
                .enumerate()
                .for_each(|(form, &(index, _))| rows[index] = self.row(&forms, form, &columns, |c| c));
        }
        Ok(Coordinates { indices, rows })
    }

    /// The matrix that has these rows, or its transpose.
    pub(crate) fn operator(
        &self,
        rows: &[SparseRow<F::Element>],
        is_transposed: bool,
    ) -> Result<Box<dyn Operator>, Stop> {
        let rows = rows.iter().map(|row| (&row.columns[..], self.field.flatten(&row.values))).collect();
        self.backend.operator(&self.basis.field, SparseMatrix { rows, columns: self.dimension(), is_transposed })
    }

    /// See [`Operator::apply`].
    pub(crate) fn product(&self, matrix: &dyn Operator, vector: &[F::Element], first: usize) -> Dense<F> {
        self.field.unflatten(matrix.apply(&self.field.flatten(vector), first))
    }

    /// An empty span of vectors of the quotient.
    pub(crate) fn span(&self) -> Box<dyn Span> {
        self.backend.span(&self.basis.field, self.dimension())
    }

    /// See [`Span::add`].
    pub(crate) fn add_to<'v>(
        &self,
        span: &mut dyn Span,
        vectors: impl Iterator<Item = &'v SparseRow<F::Element>>,
    ) -> Vec<Option<SparseRow<F::Element>>> {
        let words = |vector: &SparseRow<_>| SparseRow {
            columns: vector.columns.clone(),
            values: self.field.flatten(&vector.values).into(),
        };
        let own = |SparseRow { columns, values }| SparseRow { columns, values: self.field.unflatten(values) };
        span.add(vectors.map(words).collect()).into_iter().map(|row| row.map(own)).collect()
    }

    /// The terms of a polynomial whose monomials are standard, as a row, with `f` applied to each coefficient.
    fn row(
        &self,
        system: &System,
        index: usize,
        columns: &[Option<u32>],
        f: impl Fn(F::Element) -> F::Element,
    ) -> SparseRow<F::Element> {
        let polynomial = &system.polynomials[index];
        let values = self.field.unflatten(polynomial.coefficients.words().into());
        // Only a lead is not standard.
        let skipped = polynomial.terms.iter().take_while(|&&term| columns[term as usize].is_none()).count();
        let column = |&term: &u32| columns[term as usize].expect("the basis is reduced");
        let columns = polynomial.terms[skipped..].iter().map(column).collect();
        let values = values.into_iter().skip(skipped).map(f).collect();
        SparseRow { columns, values }
    }
}
