//! Homogenization, and the leading parts of a system.

use crate::{Entry, ExponentOverflow, Field, Key, MAX_EXPONENT, Space, System, SystemBuilder, with_field};

impl Space {
    /// The space with one more variable, in which homogeneous polynomials are ordered as they are here without it.
    fn homogenized(&self) -> Self {
        let n = self.variables();
        let grading = [self.grading(), &[1]].concat();
        let moved = |slot: usize| slot + usize::from(slot == n);
        let key = |key: &Key| match key {
            // Within a degree, more of the others is less of the new variable.
            Key::Weight(weights) if weights == self.grading() => Key::Reversed(n),
            Key::Weight(weights) => Key::Weight([weights, &[0][..]].concat()),
            &Key::Exponent(slot) => Key::Exponent(moved(slot)),
            &Key::Reversed(slot) => Key::Reversed(moved(slot)),
        };
        let mut keys = vec![Key::Weight(grading.clone())];
        for key in self.keys().iter().map(key).chain([Key::Reversed(n)]) {
            if key != Key::Reversed(n) || !keys.contains(&key) {
                keys.push(key);
            }
        }
        Self::from_keys(keys, grading).with_rank(self.rank())
    }
}

impl System {
    /// The polynomials in another space, with each monomial rewritten or dropped. `rewrite` also gets the polynomial.
    fn rewritten<E>(
        &self,
        space: &Space,
        mut rewrite: impl FnMut(usize, &[u32]) -> Result<Option<Vec<u32>>, E>,
    ) -> Result<Self, E> {
        with_field!(self.characteristic, |field| {
            let mut builder = SystemBuilder::new(crate::PolynomialRing { field, space: space.clone() });
            for (index, entry) in self.entries.iter().enumerate() {
                let mut terms = Vec::new();
                for (term, m) in self.support(entry).enumerate() {
                    terms.extend(
                        rewrite(index, m)?.map(|m| (builder.intern(&m), field.load(&entry.coefficients, term))),
                    );
                }
                builder.push_interned(terms);
            }
            Ok(builder.finish())
        })
    }

    /// The highest degree of each polynomial.
    fn degrees(&self) -> Vec<u64> {
        self.entries.iter().map(|entry| self.support(entry).map(|m| self.space.degree(m)).max().unwrap_or(0)).collect()
    }

    /// Each polynomial made homogeneous with a new last variable.
    pub fn homogenized(&self) -> Result<Self, ExponentOverflow> {
        let (n, degrees) = (self.space.variables(), self.degrees());
        self.rewritten(&self.space.homogenized(), |index, m| {
            let exponent = u32::try_from(degrees[index] - self.space.degree(m)).ok().filter(|&e| e <= MAX_EXPONENT);
            Ok(Some([&m[..n], &[exponent.ok_or(ExponentOverflow)?], &m[n..]].concat()))
        })
    }

    /// Sets the last variable to 1, which leads back to `space`.
    pub fn dehomogenized(&self, space: &Space) -> Self {
        let n = space.variables();
        let Ok(system) =
            self.rewritten::<std::convert::Infallible>(space, |_, m| Ok(Some([&m[..n], &m[n + 1..]].concat())));
        system
    }

    /// The terms of the highest degree of each polynomial.
    pub fn top_forms(&self) -> Self {
        let degrees = self.degrees();
        let top = |index: usize, m: &[u32]| Ok((self.space.degree(m) == degrees[index]).then(|| m.to_vec()));
        let Ok(system) = self.rewritten::<std::convert::Infallible>(&self.space, top);
        system
    }

    /// The leading term of each nonzero polynomial.
    pub fn leading_terms(mut self) -> Self {
        self.entries.retain(|entry| !entry.terms.is_empty());
        for entry in &mut self.entries {
            let coefficients =
                with_field!(self.characteristic, |field| field.store(vec![field.load(&entry.coefficients, 0)]));
            *entry = Entry { terms: vec![entry.terms[0]], coefficients };
        }
        self
    }

    /// One polynomial for each minimal leading monomial, ascending.
    pub fn minimal(mut self) -> Self {
        let mut entries = std::mem::take(&mut self.entries);
        entries.retain(|entry| !entry.terms.is_empty());
        entries.sort_by_key(|entry| (std::cmp::Reverse(entry.terms[0]), entry.terms.len()));
        for entry in entries {
            if !self.leading_monomials().any(|lead| self.space.divides(lead, &self.monomials[entry.terms[0] as usize]))
            {
                self.entries.push(entry);
            }
        }
        self
    }
}
