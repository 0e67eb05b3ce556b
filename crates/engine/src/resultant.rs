//! The resultant, by the subresultant sequence of Collins. It has no random step.

use std::collections::BTreeMap;

use escalier_algebra::{Field, PolynomialRing, System, with_field};
use escalier_watch::Stop;

use crate::{Element, Engine};

/// The nonzero coefficients of the powers of one variable.
type Univariate<F> = BTreeMap<u32, Element<F>>;

impl Engine {
    /// The determinant of the Sylvester matrix of two polynomials in a variable, with the rows of the first on top.
    pub fn resultant(&self, pair: &System, variable: usize) -> Result<System, Stop> {
        with_field!(pair.characteristic, |field| {
            let ring = pair.ring(field);
            let [a, b] = [0, 1].map(|index| collect(&ring, &pair.polynomial(&ring, &pair.entries[index]), variable));
            Ok(System::new(&ring, [&self.subresultants(&ring, a, b)?]))
        })
    }

    fn subresultants<F: Field>(
        &self,
        ring: &PolynomialRing<F>,
        mut a: Univariate<F>,
        mut b: Univariate<F>,
    ) -> Result<Element<F>, Stop> {
        let one = ring.constant(ring.field.one());
        let (mut g, mut h, mut is_negative) = (one.clone(), one, false);
        // `x^d / h^(d-1)`, which is a polynomial at each use.
        let advance = |x: &Element<F>, h: &Element<F>, d: u32| match d.checked_sub(1) {
            Some(less) => self.divide_exactly(ring, &ring.pow(x, d, &self.watch)?, &ring.pow(h, less, &self.watch)?),
            None => Ok(h.clone()),
        };
        while let Some(((&m, _), (&n, lead))) = a.last_key_value().zip(b.last_key_value()) {
            if n == 0 {
                let resultant = advance(lead, &h, m)?;
                return Ok(if is_negative { ring.neg(&resultant) } else { resultant });
            }
            is_negative ^= m % 2 == 1 && n % 2 == 1;
            if m >= n {
                let divisor = ring.mul(&g, &ring.pow(&h, m - n, &self.watch)?)?;
                a = self.pseudo_remainder(ring, a, &b)?;
                for c in a.values_mut() {
                    *c = self.divide_exactly(ring, c, &divisor)?;
                }
                (g, h) = (lead.clone(), advance(lead, &h, m - n)?);
            }
            std::mem::swap(&mut a, &mut b);
        }
        Ok(ring.zero())
    }

    /// The remainder of `a` by `b`, once it is multiplied by the lead of `b` for each term of the quotient.
    fn pseudo_remainder<F: Field>(
        &self,
        ring: &PolynomialRing<F>,
        mut a: Univariate<F>,
        b: &Univariate<F>,
    ) -> Result<Univariate<F>, Stop> {
        let (&n, lead) = b.last_key_value().expect("the divisor is not zero");
        let scale = |a: &mut Univariate<F>, factor: &Element<F>| {
            a.values_mut().try_for_each(|c| {
                *c = ring.mul(c, factor)?;
                self.watch.check()
            })
        };
        let mut steps = a.last_key_value().map_or(0, |(m, _)| m + 1 - n);
        while let Some((m, top)) = a.last_entry().filter(|top| *top.key() >= n).map(|top| top.remove_entry()) {
            scale(&mut a, lead)?;
            for (k, c) in b.range(..n) {
                self.watch.check()?;
                let difference = ring.sub(&a.remove(&(m - n + k)).unwrap_or_else(|| ring.zero()), &ring.mul(c, &top)?);
                a.extend((!difference.is_empty()).then_some((m - n + k, difference)));
            }
            steps -= 1;
        }
        if steps > 0 {
            scale(&mut a, &ring.pow(lead, steps, &self.watch)?)?;
        }
        Ok(a)
    }
}

fn collect<F: Field>(ring: &PolynomialRing<F>, f: &Element<F>, variable: usize) -> Univariate<F> {
    let mut coefficients = BTreeMap::new();
    for (m, c) in f.terms() {
        let mut rest = m.to_vec();
        coefficients.entry(std::mem::take(&mut rest[variable])).or_insert_with(|| ring.zero()).push(&rest, c.clone());
    }
    coefficients
}
