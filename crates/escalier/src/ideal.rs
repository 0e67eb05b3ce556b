//! Ideals, and the computation of their bases.

use std::fmt;
use std::sync::Arc;

use escalier_algebra::System;
use escalier_watch::{Stop, Watch, parallel};

use crate::engine::{self, Settings};
use crate::{Algorithm, Basis, Error, Options, Polynomial, Result, Ring, writer};

/// A list of generators: of an ideal, or, if they are vectors, of a submodule. It is cheap to clone.
///
/// It displays as its generators, one a line. To compare two ideals, compare their bases.
#[derive(Clone)]
pub struct Ideal {
    ring: Ring,
    pub(crate) system: Arc<System>,
}

impl Ideal {
    pub(crate) fn new(ring: Ring, system: System) -> Self {
        Self { ring, system: Arc::new(system) }
    }

    /// The ring that it belongs to.
    pub fn ring(&self) -> &Ring {
        &self.ring
    }

    /// The generators, in the order that they were given in.
    pub fn generators(&self) -> impl ExactSizeIterator<Item = Polynomial> + DoubleEndedIterator {
        self.system.entries.iter().map(|entry| Polynomial::extract(&self.ring, &self.system, entry))
    }

    /// The reduced Gröbner basis, with the default [`Options`].
    pub fn groebner_basis(&self) -> Result<Basis> {
        self.groebner_basis_with(&Options::new())
    }

    /// The reduced Gröbner basis.
    pub fn groebner_basis_with(&self, options: &Options) -> Result<Basis> {
        self.complete(options, false)
    }

    /// The basis of the ideal of leading monomials. It can be much cheaper than the whole basis.
    ///
    /// ```
    /// use escalier::{Field, Options, Ring};
    ///
    /// let ideal = Ring::new(["x", "y"], Field::Rationals)?.ideal("x^2 + y, x*y - 1")?;
    /// assert_eq!(ideal.leading_ideal(&Options::new())?.to_string(), "y^2,\nx*y,\nx^2");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn leading_ideal(&self, options: &Options) -> Result<Basis> {
        self.complete(options, true)
    }

    fn complete(&self, options: &Options, leading: bool) -> Result<Basis> {
        crate::kernels()?;
        let &Options { algorithm, strategy, proof, max_degree, threads, seed, ref watch } = options;
        if max_degree.is_some() && !self.system.is_homogeneous() {
            return Err(Error::input(
                "a bound on the degree needs homogeneous input, or later pairs could change the low degrees\n  \
                 = homogenize the input, or drop the bound",
            ));
        }
        let settings = Settings { strategy, proof, max_degree, leading, seed: seed.unwrap_or_else(rand::random) };
        let system = match algorithm {
            Algorithm::F4 => parallel::with_threads(threads, || engine::groebner_basis(&self.system, &settings, watch)),
            Algorithm::Buchberger => reference(&self.system, &settings, watch),
        };
        let elements = Self::new(self.ring.clone(), system.map_err(Error::stopped)?);
        Ok(Basis { elements, max_degree, proved: proof || algorithm == Algorithm::Buchberger })
    }
}

fn reference(system: &System, settings: &Settings, watch: &Watch) -> std::result::Result<System, Stop> {
    let strategy = settings.strategy.unwrap_or(system.space.default_strategy());
    let basis = escalier_buchberger::groebner_basis(system, strategy, settings.max_degree, watch)?;
    Ok(if settings.leading { basis.leading_terms() } else { basis })
}

impl AsRef<Self> for Ideal {
    fn as_ref(&self) -> &Self {
        self
    }
}

impl fmt::Display for Ideal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writer::display(&self.ring, &self.system, f)
    }
}

impl fmt::Debug for Ideal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Ideal({self})")
    }
}
