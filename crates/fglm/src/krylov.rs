//! The sparse method of Faugère and Mou ("Sparse FGLM algorithms", 2017), for a quotient that is spanned by the powers
//! of one variable `t`.
//!
//! Take a random linear form `l` on the quotient. For `x` a variable or 1, the series `Σ l(x t^i) / t^(i+1)` is a
//! fraction `N_x / W`. The Berlekamp-Massey algorithm finds the denominator `W` for `x = 1`, which divides the minimal
//! polynomial of `t`. If the degree of `W` is the dimension of the quotient, then `W` is certainly that minimal
//! polynomial, and `x = N_x / N_1` modulo `W`.
//!
//! The sequences `l(b t^i)` for a few random elements `b` have the same denominator and cost next to nothing. With them
//! the search needs little more than half of the steps.

use escalier_algebra::{Finite, PrimeField};
use escalier_polynomial::{Dense, Recurrence};
use escalier_runtime::Stop;
use rand::prelude::*;

use crate::Quotient;
use crate::forms::Forms;

/// The quotient in the form `F[t] / W`. A polynomial in `t` is its list of coefficients, from the constant up.
pub struct Krylov<'a, F: Finite = PrimeField> {
    /// The quotient as it was given.
    pub quotient: &'a Quotient<'a, F>,
    minimal: Dense<F>,
    /// `1 / N_1` modulo `W`.
    inverse: Dense<F>,
    /// The values `l(x t^i)` of each of the other variables `x`.
    sequences: Vec<Dense<F>>,
}

impl<'a, F: Finite> Krylov<'a, F> {
    /// Returns `None` if the powers of `variable` do not span the quotient. An unlucky linear form also gives `None`,
    /// which happens often in a small field.
    pub fn new(quotient: &'a Quotient<'a, F>, variable: usize, others: &[usize]) -> Result<Option<Self>, Stop> {
        let dimension = quotient.dimension();
        let field = quotient.field;
        let mut rng = SmallRng::seed_from_u64(quotient.backend.seed());
        let mut draw = || (0..dimension).map(|_| field.random(&mut rng)).collect::<Vec<_>>();
        let mut forms = Forms::new(quotient, variable, others, draw())?;
        // A further sequence costs about as much as five rows of the matrix, and saves the less the more there are.
        let elements: Vec<_> = (1..(forms.cost / 5).isqrt()).map(|_| draw()).collect();
        let mut recurrence = Recurrence::new(field, 1 + elements.len());
        let mut sequences = vec![Vec::new(); 1 + others.len()];
        // Give up once a recurrence that is too short has predicted this many further terms.
        let extra_terms = 1 + 20 / field.capped_size().ilog2() as usize;
        loop {
            quotient.context.check()?;
            recurrence
                .push([forms.on_one().clone()].into_iter().chain(elements.iter().map(|b| field.dot(b, &forms.form))));
            match recurrence.spare_terms() {
                Some(_) if recurrence.length() == dimension => break,
                Some(spare) if spare > extra_terms => return Ok(None),
                _ => {}
            }
            sequences.iter_mut().zip(forms.step()).for_each(|(terms, value)| terms.push(value.clone()));
        }
        let (ring, minimal) = (quotient.polynomials(), recurrence.polynomial().to_vec());
        let inverse = ring.inverse(ring.numerator(&minimal, &sequences.remove(0)), &minimal);
        Ok(inverse.map(|inverse| Self { quotient, minimal, inverse, sequences }))
    }

    /// The minimal polynomial of the variable, monic.
    pub fn minimal_polynomial(&self) -> &[F::Element] {
        &self.minimal
    }

    /// Each of the other variables, as a polynomial in `t`, times `factor` and modulo the minimal polynomial.
    pub fn variables_times(&self, factor: &[F::Element]) -> Result<Vec<Dense<F>>, Stop> {
        let ring = self.quotient.polynomials();
        let multiplier = ring.rem(ring.mul(factor, &self.inverse), &self.minimal);
        let context = self.quotient.context;
        self.sequences
            .iter()
            .map(|terms| context.check().map(|()| ring.numerator_times(&self.minimal, terms, &multiplier)))
            .collect()
    }
}
