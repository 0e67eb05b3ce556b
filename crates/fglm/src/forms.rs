//! The linear forms `x -> l(x t^i)` on the quotient, one after another, for a form `l` and a variable `t`.
//!
//! A form is the list of its values on the standard monomials. Most values of the next form are among those, and the
//! others are products with the normal forms of the border. The first kind are known *early*, before any product. So one
//! pass over their columns of a dense matrix serves two forms, which nearly halves the traffic from memory.

use std::ops::Range;

use escalier_algebra::Finite;
use escalier_linalg::{Operator, SparseRow};
use escalier_polynomial::Dense;
use escalier_runtime::Stop;

use crate::Quotient;
use crate::multiplication::DENSE_SPEED;
use crate::quotient::Coordinates;

/// A matrix of fewer entries is read quickly enough for each form on its own.
const SMALL_MATRIX: usize = 8000;

/// The forms list their values with the early ones first.
pub(crate) struct Forms<'a, F: Finite> {
    quotient: &'a Quotient<'a, F>,
    /// The current form.
    pub form: Dense<F>,
    /// The form before it, followed by its values on the border.
    last: Dense<F>,
    /// The parts of `last` that make the current form: those for the early values, and those for the rest.
    parts: [Vec<Range<usize>>; 2],
    /// The places in `last` of the monomial 1, and of the other variables.
    observed: Vec<usize>,
    border: Border<F>,
    /// What one step costs, as a number of dense rows.
    pub cost: usize,
}

/// The normal forms of the border.
enum Border<F: Finite> {
    Sparse(Vec<SparseRow<F::Element>>),
    Dense {
        matrix: Box<dyn Operator>,
        /// How many columns are taken for two forms at once.
        early: usize,
        /// Their product with the current form, if the last step has found it.
        ahead: Option<Dense<F>>,
    },
}

impl<'a, F: Finite> Forms<'a, F> {
    /// Starts from `form`. The values on 1 and on the variables `others` can be [observed](Self::step).
    pub fn new(quotient: &'a Quotient<'a, F>, variable: usize, others: &[usize], form: Dense<F>) -> Result<Self, Stop> {
        let dimension = quotient.dimension();
        let factors = (0..dimension).map(|index| (index, variable)).chain(others.iter().map(|&x| (0, x)));
        let Coordinates { indices, mut rows } = quotient.products(factors)?;
        let (early, late): (Vec<_>, Vec<_>) = (0..dimension).partition(|&index| indices[index] < dimension);
        let mut places: Vec<_> = (0..dimension + rows.len()).collect();
        early.iter().chain(&late).enumerate().for_each(|(place, &index)| places[index] = place);
        for row in &mut rows {
            row.columns.iter_mut().for_each(|column| *column = places[*column as usize] as u32);
        }
        let parts = [&early, &late].map(|own| {
            let sources: Vec<_> = own.iter().map(|&index| places[indices[index]]).collect();
            sources.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[0] + run.len()).collect()
        });
        let observed = [&0].into_iter().chain(&indices[dimension..]).map(|&index| places[index]).collect();

        let sparse_cost = DENSE_SPEED * rows.iter().map(|row| row.values.len()).sum::<usize>();
        let (entries, cost) = (rows.len() * dimension, rows.len().min(sparse_cost / dimension));
        let border = if sparse_cost > entries {
            let early = if entries < SMALL_MATRIX { 0 } else { early.len() };
            Border::Dense { matrix: quotient.operator(&rows, false)?, early, ahead: None }
        } else {
            Border::Sparse(rows)
        };
        Ok(Self { quotient, form, last: Vec::new(), parts, observed, border, cost })
    }

    /// The value of the current form on 1.
    pub fn on_one(&self) -> &F::Element {
        &self.form[self.observed[0]]
    }

    /// Goes to the next form. Returns the values of the current one on 1, and on the other variables.
    pub fn step(&mut self) -> impl Iterator<Item = &F::Element> {
        let Self { quotient, form, last, parts, .. } = self;
        let field = quotient.field;
        std::mem::swap(form, last);
        form.clear();
        parts[0].iter().for_each(|part| form.extend_from_slice(&last[part.clone()]));
        match &mut self.border {
            Border::Sparse(rows) => {
                let mut gathered = Vec::new();
                for SparseRow { columns, values } in rows {
                    gathered.clear();
                    gathered.extend(columns.iter().map(|&column| last[column as usize].clone()));
                    last.push(field.dot(values, &gathered));
                }
            }
            Border::Dense { matrix, early, ahead } => {
                let mut values = quotient.product(&**matrix, &last[*early..], *early);
                if *early > 0 {
                    let rest = ahead.take().unwrap_or_else(|| {
                        let vectors = [field.flatten(&last[..*early]), field.flatten(&form[..])];
                        let [own, next] = matrix.apply_to_two([&vectors[0], &vectors[1]]);
                        *ahead = Some(field.unflatten(next));
                        field.unflatten(own)
                    });
                    field.add_multiple(&mut values, &rest, &field.one());
                }
                last.extend(values);
            }
        }
        parts[1].iter().for_each(|part| form.extend_from_slice(&last[part.clone()]));
        self.observed.iter().map(|&place| &self.last[place])
    }
}
