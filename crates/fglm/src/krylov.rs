//! The sparse method of Faugère and Mou, for a quotient that the powers of one variable `t` span.
//!
//! For a random linear form `l`, the series of the `l(x t^i) / t^(i+1)` is a fraction `N_x / W`, where `W` divides the
//! minimal polynomial of `t`. If its degree is the dimension, that is certain to be it, and `x = N_x / N_1` modulo `W`.

use escalier_modular::Modulus;
use escalier_watch::Stop;
use rand::prelude::*;

use crate::Quotient;

/// The quotient as polynomials in one variable. Their coefficients ascend.
pub struct Krylov<'a> {
    quotient: &'a Quotient<'a>,
    minimal: Vec<u64>,
    /// `1 / N_1`.
    inverse: Vec<u64>,
    /// The `l(x t^i)` of the other variables, for one `i` after another.
    sequences: Vec<u64>,
}

impl<'a> Krylov<'a> {
    /// `None` if the powers of `variable` do not span the quotient. That may also come by chance, often in a small field.
    pub fn new(quotient: &'a Quotient<'a>, variable: usize, others: &[usize]) -> Result<Option<Self>, Stop> {
        let (dimension, modulus) = (quotient.dimension(), quotient.modulus);
        let factors = (0..dimension).map(|index| (index, variable)).chain(others.iter().map(|&x| (0, x)));
        let products = quotient.products(factors)?;
        let mut dense = quotient.operator((products.rows.len(), dimension), products.entries())?;
        let (shifts, observed) = products.indices.split_at(dimension);
        drop(products.rows);
        let mut rng = SmallRng::seed_from_u64(quotient.options.seed);
        let mut form: Vec<_> = (0..dimension).map(|_| rng.random_range(0..modulus.p())).collect();
        let (mut recurrence, mut sequences) = (Recurrence::new(modulus), Vec::new());
        let mut values = Vec::new();
        let patience = 1 + 20 / modulus.p().ilog2() as usize;
        for step in 1..=2 * dimension {
            quotient.watch.check()?;
            recurrence.push(form[0]);
            if step > 2 * recurrence.length() + patience {
                return Ok(None);
            }
            form.clone_into(&mut values);
            dense.slide(&form, 1, &mut values);
            sequences.extend(observed.iter().map(|&index| values[index]));
            form.iter_mut().zip(shifts).for_each(|(value, &index)| *value = values[index]);
        }
        let Recurrence { current: minimal, previous, inverse: factor, .. } = recurrence;
        let inverse = previous.into_iter().map(|c| modulus.mul(c, factor)).collect();
        Ok((minimal.len() > dimension).then_some(Self { quotient, minimal, inverse, sequences }))
    }

    /// The minimal polynomial of the variable, monic.
    pub fn minimal_polynomial(&self) -> &[u64] {
        &self.minimal
    }

    /// Each of the other variables times a polynomial, modulo the minimal one.
    pub fn variables_times(&self, factor: &[u64]) -> Result<Vec<Vec<u64>>, Stop> {
        if self.sequences.is_empty() {
            return Ok(Vec::new());
        }
        let (dimension, ring) = (self.quotient.dimension(), self.quotient.polynomials());
        let multiplier = ring.rem(ring.mul(factor, &self.inverse), &self.minimal);
        // Times a polynomial, a series loses its whole part, and each term becomes a sum of the next ones.
        let padded = [&vec![0; dimension - 1], &multiplier[..]].concat();
        let count = self.sequences.len() / (2 * dimension);
        let slide = |terms: &mut dyn Iterator<Item = &[u64]>, length, vector: &[u64]| {
            let entries =
                terms.enumerate().flat_map(|(i, terms)| terms.iter().enumerate().map(move |(x, &c)| (x, i, c)));
            let mut sums = Vec::new();
            self.quotient.operator((count, length), entries)?.slide(vector, dimension, &mut sums);
            Ok::<_, Stop>(sums)
        };
        let shifted = slide(&mut self.sequences.chunks(count), 2 * dimension, &padded)?;
        let numerators = slide(&mut shifted.rchunks(count), dimension, &self.minimal[1..])?;
        Ok((0..count).map(|x| numerators[x..].iter().step_by(count).copied().collect()).collect())
    }
}

/// The shortest recurrence of a sequence, by the method of Berlekamp and Massey.
struct Recurrence {
    modulus: Modulus,
    terms: Vec<u64>,
    /// The monic polynomial of the recurrence.
    current: Vec<u64>,
    /// The last shorter one. Times `inverse` and the numerator of the series, it is 1 modulo `current`.
    previous: Vec<u64>,
    /// The inverse of the error that `previous` made, and how many terms there were then.
    inverse: u64,
    failed_at: usize,
}

impl Recurrence {
    fn new(modulus: Modulus) -> Self {
        Self { modulus, terms: Vec::new(), current: vec![1], previous: Vec::new(), inverse: 1, failed_at: 0 }
    }

    fn length(&self) -> usize {
        self.current.len() - 1
    }

    fn push(&mut self, term: u64) {
        self.terms.push(term);
        let (modulus, count, length) = (self.modulus, self.terms.len(), self.length());
        let error = modulus.dot(&self.current, &self.terms[count - 1 - length..]);
        if error == 0 {
            return;
        }
        let (factor, longer) = (modulus.neg(modulus.mul(error, self.inverse)), length.max(count - length));
        let offset = (longer + 1 + self.failed_at).saturating_sub(count + self.previous.len());
        if longer == length {
            return modulus.add_multiple(&mut self.current[offset..], &self.previous, factor);
        }
        let mut next = [&vec![0; longer - length], &self.current[..]].concat();
        modulus.add_multiple(&mut next[offset..], &self.previous, factor);
        self.previous = std::mem::replace(&mut self.current, next);
        (self.inverse, self.failed_at) = (modulus.inv(error), count);
    }
}
