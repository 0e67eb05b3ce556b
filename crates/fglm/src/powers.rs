//! Minimal and characteristic polynomials of a variable in the quotient. Coefficients run from the constant up.

use escalier_algebra::{Finite, System, SystemBuilder};
use escalier_linalg::{Span, SparseRow};
use escalier_polynomial::Dense;
use escalier_runtime::Stop;

use crate::Quotient;
use crate::multiplication::Multiplication;

/// A growing subspace of the quotient that is closed under multiplication by one variable `x`.
struct InvariantSubspace<'a, F: Finite> {
    quotient: &'a Quotient<'a, F>,
    multiplication: Multiplication<'a, F>,
    span: Box<dyn Span>,
    rank: usize,
}

impl<'a, F: Finite> InvariantSubspace<'a, F> {
    fn new(quotient: &'a Quotient<'a, F>, variable: usize) -> Self {
        let span = quotient.span();
        Self { quotient, multiplication: Multiplication::new(quotient, variable), span, rank: 0 }
    }

    /// Adds `m`, `x m`, `x^2 m` and so on, where `m` is the standard monomial with this index. Returns the monic `f` of
    /// least degree for which `f(x) m` was in the subspace before. If that degree passes `most`, it may return nothing.
    fn add(&mut self, monomial: usize, most: usize) -> Result<Dense<F>, Stop> {
        let start = self.rank;
        let mut group = vec![self.quotient.unit(monomial)];
        loop {
            self.quotient.context.check()?;
            for relation in self.quotient.add_to(&mut *self.span, group.iter()) {
                let Some(row) = relation else {
                    self.rank += 1;
                    continue;
                };
                let mut polynomial =
                    [vec![self.quotient.field.zero(); self.rank - start], vec![self.quotient.field.one()]].concat();
                let terms = row.columns.iter().zip(row.values).filter(|term| *term.0 as usize >= start);
                terms.for_each(|(&column, c)| polynomial[column as usize - start] = c);
                return Ok(polynomial);
            }
            if self.rank - start > most {
                return Ok(Vec::new());
            }
            let done = group.len();
            for _ in 0..self.span.lanes() {
                group.push(self.multiplication.apply(&group[group.len() - 1])?);
            }
            group.drain(..done);
        }
    }
}

impl<F: Finite> Quotient<'_, F> {
    /// The minimal polynomial of a variable.
    pub fn minimal_polynomial(&self, variable: usize) -> Result<Dense<F>, Stop> {
        InvariantSubspace::new(self, variable).add(0, usize::MAX)
    }

    /// Whether the minimal polynomial of a variable has at most this degree.
    pub fn has_minimal_polynomial_up_to(&self, variable: usize, degree: usize) -> Result<bool, Stop> {
        Ok((1..=degree + 1).contains(&InvariantSubspace::new(self, variable).add(0, degree)?.len()))
    }

    /// The characteristic polynomial of multiplication by a variable. Its roots are the values of the variable at the
    /// solutions, counted with their multiplicities.
    pub fn characteristic_polynomial(&self, variable: usize) -> Result<Dense<F>, Stop> {
        let mut subspace = InvariantSubspace::new(self, variable);
        let mut product = self.polynomials().one();
        for monomial in 0..self.dimension() {
            if subspace.rank < self.dimension() {
                product = self.polynomials().mul(&product, &subspace.add(monomial, usize::MAX)?);
            }
        }
        Ok(product)
    }

    /// The reduced basis of the ideal with more generators, each given as a variable and a polynomial in that variable.
    pub fn basis_with(&self, polynomials: &[(usize, Dense<F>)]) -> Result<System, Stop> {
        let mut builder = SystemBuilder::new(self.field, self.basis.monoid.clone());
        // The generators are replaced by their normal forms, whose low degrees keep the matrices of F4 small.
        for (variable, polynomial) in polynomials {
            let mut multiplication = Multiplication::new(self, *variable);
            let mut form = SparseRow { columns: Vec::new(), values: Vec::new() };
            for c in polynomial.iter().rev() {
                self.context.check()?;
                form = multiplication.apply(&form)?;
                if form.columns.last() != Some(&0) {
                    form.columns.push(0);
                    form.values.push(self.field.zero());
                }
                let constant = form.values.last_mut().expect("it has the column 0");
                *constant = self.field.add(constant, c);
            }
            builder.push(form.columns.iter().map(|&index| &self.standard.monomials[index as usize]).zip(form.values));
        }
        self.backend.inner_basis(&self.basis.followed_by(&builder.finish()))
    }
}
