//! Ideals, and their cache of computed bases.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use escalier_algebra::{Monoid, System};

use crate::{Algorithm, Basis, Error, Options, Polynomial, Result, Ring, Strategy, writer};

/// A list of generators: of an ideal, or, if they are vectors, of a submodule. It is cheap to clone.
///
/// It keeps each basis that it computes, and shares that with its clones. It displays as its generators, one a line.
/// To compare two ideals, compare their bases.
///
/// An operation that takes a list of polynomials takes an `Ideal`, a [`Basis`] or one [`Polynomial`].
#[derive(Clone)]
pub struct Ideal {
    ring: Ring,
    pub(crate) system: Arc<System>,
    pub(crate) options: Options,
    bases: Arc<Mutex<Vec<CachedBasis>>>,
}

/// A reduced basis, and how it was computed. It is reused only under the same method, so that one algorithm can be
/// checked against another.
struct CachedBasis {
    basis: Arc<System>,
    method: (Algorithm, Option<Strategy>, Option<u64>),
    proved: bool,
}

fn method(options: &Options) -> (Algorithm, Option<Strategy>, Option<u64>) {
    (options.algorithm, options.strategy, options.max_degree)
}

impl Ideal {
    pub(crate) fn new(ring: Ring, system: impl Into<Arc<System>>) -> Self {
        Self { ring, system: system.into(), options: Options::new(), bases: Arc::default() }
    }

    /// The ring that it belongs to.
    pub fn ring(&self) -> &Ring {
        &self.ring
    }

    /// The number of generators.
    pub fn len(&self) -> usize {
        self.system.polynomials.len()
    }

    /// Whether there is no generator, as in the basis of the zero ideal.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// For a module, the length of its vectors.
    pub fn rank(&self) -> Option<usize> {
        self.system.monoid.rank()
    }

    /// The generators, in the order that they were given in. Each is unpacked as it is asked for.
    pub fn generators(&self) -> impl ExactSizeIterator<Item = Polynomial> + DoubleEndedIterator {
        (0..self.len()).map(|index| Polynomial::of(self.list(self.system.select([index]))))
    }

    /// One of the generators, counted from 0.
    pub fn generator(&self, index: usize) -> Option<Polynomial> {
        (index < self.len()).then(|| Polynomial::of(self.list(self.system.select([index]))))
    }

    /// The same ideal, whose operations run under these options. So do those of their results.
    #[must_use]
    pub fn with_options(&self, options: Options) -> Self {
        Self { options, ..self.clone() }
    }

    /// The reduced Gröbner basis.
    pub fn groebner_basis(&self) -> Result<Basis> {
        let (basis, proved) = self.basis_in(&self.system.monoid)?;
        Ok(Basis::new(self.ring.clone(), basis, self.options.clone(), proved))
    }

    /// The basis of the ideal of leading monomials. It can be much cheaper than the whole basis.
    ///
    /// ```
    /// use escalier::{Field, Ring};
    ///
    /// let ideal = Ring::new(["x", "y"], Field::Rationals)?.ideal("x^2 + y, x*y - 1")?;
    /// assert_eq!(ideal.leading_ideal()?.to_string(), "y^2,\nx*y,\nx^2");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn leading_ideal(&self) -> Result<Basis> {
        let (leads, proved) = match self.cached_basis(Some(&self.system.monoid)) {
            Some((basis, proved)) => (System::clone(&basis).leading_terms(), proved),
            None => (self.run_bounded(|engine| engine.leads(&self.system))?, self.options.give_proved_results()),
        };
        Ok(Basis::new(self.ring.clone(), leads.into(), self.options.clone(), proved))
    }

    /// Takes the generators for a Gröbner basis, such as one that was saved, and only reduces them.
    ///
    /// If they are not one, what follows is wrong. Under [`Options::proof`] that is checked, and is an error.
    pub fn assume_basis(&self) -> Result<Basis> {
        let basis = self.options.run(|engine| match self.options.proof {
            true => engine.basis(&self.system),
            false => engine.interreduced(System::clone(&self.system)),
        })?;
        let leads = self.system.leading_ideal();
        if self.options.proof && !basis.leading_monomials().all(|lead| leads.contains(lead)) {
            return Err(Error::input(format!(
                "the input is not a Gröbner basis under {}\n  = give the order that it was computed in, or do not assume it",
                self.ring.order()
            )));
        }
        Ok(Basis::new(self.ring.clone(), basis.into(), self.options.clone(), self.options.proof))
    }

    /// The reduced basis under the order of `monoid`, and whether it is proved.
    pub(crate) fn basis_in(&self, monoid: &Monoid) -> Result<(Arc<System>, bool)> {
        if let Some(cached) = self.cached_basis(Some(monoid)) {
            return Ok(cached);
        }
        let reordered = (*monoid != self.system.monoid).then(|| self.system.reordered(monoid));
        let basis = Arc::new(self.run_bounded(|engine| engine.basis(reordered.as_ref().unwrap_or(&self.system)))?);
        self.cache_basis(basis.clone(), self.options.give_proved_results());
        Ok((basis, self.options.give_proved_results()))
    }

    /// A basis under any order: a cached one, or else the one under grevlex, which is cheapest.
    pub(crate) fn any_basis(&self) -> Result<Arc<System>> {
        self.cached_basis(None).map_or_else(|| self.basis_in(&self.system.monoid.graded()), Ok).map(|cached| cached.0)
    }

    /// Generators from which to start another computation: a whole basis if one is at hand, and else the given ones.
    pub(crate) fn best_generators(&self) -> Arc<System> {
        let monoid = &self.system.monoid;
        match self.unbounded().cached_basis(Some(&monoid.graded())) {
            Some((basis, _)) if basis.monoid == *monoid => basis,
            Some((basis, _)) => basis.reordered(monoid).into(),
            None => self.system.clone(),
        }
    }

    /// The latest cached basis that suits the options, and whether it is proved. With `None`, any order will do.
    pub(crate) fn cached_basis(&self, monoid: Option<&Monoid>) -> Option<(Arc<System>, bool)> {
        let bases = self.bases.lock().unwrap_or_else(PoisonError::into_inner);
        let serves = |cached: &&CachedBasis| {
            cached.method == method(&self.options)
                && (cached.proved || !self.options.proof)
                && monoid.is_none_or(|monoid| cached.basis.monoid == *monoid)
        };
        bases.iter().rfind(serves).map(|cached| (cached.basis.clone(), cached.proved))
    }

    pub(crate) fn cache_basis(&self, basis: Arc<System>, proved: bool) {
        self.bases.lock().unwrap_or_else(PoisonError::into_inner).push(CachedBasis {
            basis,
            method: method(&self.options),
            proved,
        });
    }

    /// Runs a computation that stops at [`Options::max_degree`], if that is set.
    pub(crate) fn run_bounded<T>(
        &self,
        work: impl FnOnce(&escalier_engine::Engine) -> std::result::Result<T, escalier_runtime::Stop>,
    ) -> Result<T> {
        if self.options.max_degree.is_some() && !self.system.is_homogeneous() {
            return Err(Error::input(
                "a bound on the degree needs homogeneous input, or later pairs could change the low degrees\n  \
                 = homogenize the input, or drop the bound",
            ));
        }
        self.options.run(|engine| {
            engine.options.max_degree = self.options.max_degree;
            work(engine)
        })
    }

    /// The same ideal with no bound on the degree, for operations that need its whole basis.
    pub(crate) fn unbounded(&self) -> Self {
        self.with_options(self.options.clone().max_degree(None))
    }

    /// Wraps other polynomials as an `Ideal` with the ring and the options of this one.
    pub(crate) fn list(&self, system: impl Into<Arc<System>>) -> Self {
        Self { ring: self.ring.clone(), system: system.into(), options: self.options.clone(), bases: Arc::default() }
    }

    /// Wraps the reduced basis that an operation on this ideal gave.
    pub(crate) fn result(&self, ring: &Ring, basis: System) -> Basis {
        Basis::new(
            ring.clone(),
            basis.into(),
            self.options.clone().max_degree(None),
            self.options.give_proved_results(),
        )
    }

    /// The polynomials of `other`, which must have the ring and the rank of this ideal. Zeros count as vectors of any
    /// length.
    pub(crate) fn compatible_system(&self, other: &Self) -> Result<Arc<System>> {
        self.check_ring(other)?;
        match (self.rank(), other.rank()) {
            (own, others) if own == others => Ok(other.system.clone()),
            (_, None) if other.system.is_zero() => Ok(other.system.mapped(&self.system.monoid, |_| None).into()),
            (own, others) => {
                let describe =
                    |rank: Option<usize>| rank.map_or("polynomials".into(), |n| format!("vectors of length {n}"));
                Err(Error::input(format!(
                    "{} cannot be mixed with {}\n  = give polynomials alone, or vectors of one length",
                    describe(own),
                    describe(others)
                )))
            }
        }
    }

    /// This ideal and the polynomials of `other`, with the same rank. If either is all zeros, it takes the other's
    /// rank.
    pub(crate) fn align_ranks(&self, other: &Self) -> Result<(Self, Arc<System>)> {
        if self.rank().is_none() && other.rank().is_some() && self.system.is_zero() {
            return Ok((self.list(System::clone(&*other.compatible_system(self)?)), other.system.clone()));
        }
        Ok((self.clone(), self.compatible_system(other)?))
    }

    pub(crate) fn check_ring(&self, other: &Self) -> Result<()> {
        if self.ring == other.ring {
            return Ok(());
        }
        Err(Error::input(format!("the rings differ: one is {}, and the other {}", self.ring, other.ring)))
    }

    /// Refuses a module, for an operation that needs polynomials.
    pub(crate) fn check_scalar(&self, operation: &str) -> Result<()> {
        self.rank()
            .map_or(Ok(()), |_| Err(Error::input(format!("{operation} needs polynomials, and these are vectors"))))
    }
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
