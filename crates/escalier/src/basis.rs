//! Reduced Gröbner bases.

use std::fmt;

use escalier_algebra::with_field;
use escalier_watch::Watch;

use crate::{Error, Ideal, Polynomial, Result, Ring};

/// A reduced Gröbner basis: monic, and ascending by leading monomial. It is kept packed, and is cheap to clone.
///
/// The basis of an ideal is unique, so two are equal when their rings and their ideals are.
///
/// ```
/// use escalier::{Field, Ring};
///
/// let ring = Ring::new(["x"], Field::Rationals)?;
/// let basis = ring.ideal("x^6 - 1, x^4 - 1")?.groebner_basis()?;
/// assert_eq!(basis.iter().collect::<Vec<_>>(), [ring.parse("x^2 - 1")?]);
/// assert_eq!(basis, ring.ideal("2 - 2x^2")?.groebner_basis()?);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Basis {
    pub(crate) elements: Ideal,
    pub(crate) max_degree: Option<u64>,
    pub(crate) proved: bool,
}

impl Basis {
    /// The ring that it belongs to.
    pub fn ring(&self) -> &Ring {
        self.elements.ring()
    }

    /// The number of elements.
    pub fn len(&self) -> usize {
        self.elements.system.entries.len()
    }

    /// Whether there is no element, as for the zero ideal.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The elements, each unpacked as it is asked for.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Polynomial> + DoubleEndedIterator {
        self.elements.generators()
    }

    /// Whether no step was left to chance. If one was, the basis is right with high probability.
    ///
    /// See [`Options::proof`](crate::Options::proof).
    pub fn is_proved(&self) -> bool {
        self.proved
    }

    /// Whether `f` is in the ideal.
    ///
    /// It fails if `f` is of another ring, or passes the [`max_degree`](crate::Options::max_degree) of the basis.
    pub fn contains(&self, f: &Polynomial) -> Result<bool> {
        let (basis, entry) = (&self.elements.system, &f.system.entries[0]);
        if f.ring() != self.ring() || f.system.space != basis.space {
            return Err(Error::input(
                "the polynomial and the basis differ in their ring, or in the length of their vectors",
            ));
        }
        if let Some(bound) = self.max_degree
            && f.system.support(entry).any(|monomial| basis.space.degree(monomial) > bound)
        {
            return Err(Error::input(format!("the basis stops at degree {bound}, and the polynomial goes higher")));
        }
        with_field!(basis.characteristic, |field| {
            let ring = basis.ring(field);
            let (f, divisors) = (f.system.polynomial(&ring, entry), basis.polynomials(&ring));
            let rest = escalier_buchberger::remainder(&ring, &f, &divisors, &Watch::default());
            rest.map(|rest| rest.is_empty()).map_err(Error::stopped)
        })
    }
}

/// The ideal that the elements generate.
impl AsRef<Ideal> for Basis {
    fn as_ref(&self) -> &Ideal {
        &self.elements
    }
}

impl PartialEq for Basis {
    fn eq(&self, other: &Self) -> bool {
        self.ring() == other.ring() && self.elements.system == other.elements.system
    }
}

impl Eq for Basis {}

impl fmt::Display for Basis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.elements.fmt(f)
    }
}
