//! Homogenization, and the leading parts of a system.

use crate::{Entry, ExponentOverflow, Key, MAX_EXPONENT, Space, System};

impl Space {
    /// The space with one more variable, in which homogeneous polynomials are ordered as they are here without it.
    fn homogenized(&self) -> Self {
        let n = self.variables();
        let grading = [self.grading(), &[1]].concat();
        let moved = |slot: usize| slot + usize::from(slot == n);
        let key = |key: &Key| match key {
            // Within a degree, more of the others is less of the new variable.
            Key::Weight(weights) if weights == self.grading() => Key::Reversed(n),
            _ => key.moved(n + 1, moved),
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
    /// The highest degree of each polynomial.
    pub fn degrees(&self) -> Vec<u64> {
        self.entries.iter().map(|entry| self.support(entry).map(|m| self.space.degree(m)).max().unwrap_or(0)).collect()
    }

    /// Each polynomial made homogeneous with a new last variable.
    pub fn homogenized(&self) -> Result<Self, ExponentOverflow> {
        let (n, degrees) = (self.space.variables(), self.degrees());
        let mut fits = true;
        let system = Self::rewritten(
            &[self],
            &self.space.homogenized(),
            |_, index| degrees[index],
            |degree, m| {
                let exponent = u32::try_from(degree - self.space.degree(m)).ok().filter(|&e| e <= MAX_EXPONENT);
                fits &= exponent.is_some();
                Some([&m[..n], &[exponent?], &m[n..]].concat())
            },
        );
        fits.then_some(system).ok_or(ExponentOverflow)
    }

    /// Sets the last variable of a homogeneous system to 1, which leads back to `space`.
    pub fn dehomogenized(&self, space: &Space) -> Self {
        let n = space.variables();
        self.mapped(space, |m| Some([&m[..n], &m[n + 1..]].concat()))
    }

    /// The terms of the highest degree of each polynomial.
    pub fn top_forms(&self) -> Self {
        self.initial_forms(|m| self.space.degree(m))
    }

    /// The terms of the highest weight of each polynomial.
    pub fn initial_forms(&self, weight: impl Fn(&[u32]) -> u64) -> Self {
        let top = |_, index: usize| self.support(&self.entries[index]).map(&weight).max().unwrap_or(0);
        Self::rewritten(&[self], &self.space, top, |top, m| (weight(m) == top).then(|| m.into()))
    }

    /// The leading term of each nonzero polynomial.
    pub fn leading_terms(mut self) -> Self {
        self.entries.retain(|entry| !entry.terms.is_empty());
        for entry in &mut self.entries {
            *entry = Entry { terms: vec![entry.terms[0]], coefficients: entry.coefficients.select(0..1) };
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
