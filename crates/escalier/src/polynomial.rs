//! Single polynomials.

use std::fmt;

use escalier_algebra::{Entry, Monomials, System};

use crate::{Ring, writer};

/// A polynomial of a [`Ring`], or a vector of them. It comes from [`Ring::parse`], and displays in canonical form.
///
/// ```
/// use escalier::{Field, Ring};
///
/// let ring = Ring::new(["x", "y"], Field::Rationals)?;
/// assert_eq!(ring.parse("(x + 1)(x - 1)")?, ring.parse("x^2 = 1")?);
/// assert_eq!(ring.parse("[0.5 y, 1 - x]")?.to_string(), "[1/2*y,-x+1]");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Polynomial {
    pub(crate) ring: Ring,
    /// It has one entry.
    pub(crate) system: System,
}

impl Polynomial {
    /// Copies one entry out of a system.
    pub(crate) fn extract(ring: &Ring, system: &System, entry: &Entry) -> Self {
        let mut monomials = Monomials::new(system.space.width());
        system.support(entry).for_each(|monomial| monomials.push(monomial.iter().copied()));
        let entries =
            vec![Entry { terms: (0..monomials.len() as u32).collect(), coefficients: entry.coefficients.clone() }];
        let system = System { characteristic: system.characteristic, space: system.space.clone(), monomials, entries };
        Self { ring: ring.clone(), system }
    }

    /// The ring that it belongs to.
    pub fn ring(&self) -> &Ring {
        &self.ring
    }

    /// Whether it has no term.
    pub fn is_zero(&self) -> bool {
        self.system.entries[0].terms.is_empty()
    }
}

impl fmt::Display for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writer::display(&self.ring, &self.system, f)
    }
}

impl fmt::Debug for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Polynomial({self})")
    }
}
