//! Radicals, and the components of an ideal.

use std::cmp::Reverse;
use std::sync::Arc;

use escalier_algebra::{Monoid, System};
use escalier_decompose::{dimension_and_degree, is_subset};
use escalier_engine::Engine;
use escalier_runtime::Stop;

use crate::{Basis, Error, Field, Ideal, Number, Result};

/// An irreducible part of the solutions. It is irreducible over the field, and may split over a larger one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Component {
    prime: Basis,
    primary: Option<Basis>,
    dimension: usize,
    degree: Number,
    is_embedded: bool,
}

impl Ideal {
    /// The basis of the radical: all polynomials that have a power in the ideal. The field must be Q or finite.
    ///
    /// ```
    /// use escalier::{Field, Ring};
    ///
    /// assert_eq!(Ring::new(["x", "y"], Field::Rationals)?.ideal("x^2, x*y")?.radical()?.to_string(), "x");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn radical(&self) -> Result<Basis> {
        let basis = self.basis_to_decompose("the radical")?;
        let radical =
            self.options.run(|engine| self.in_own_order(engine, escalier_decompose::radical(engine, &basis)?))?;
        Ok(self.result(self.ring(), radical))
    }

    /// The minimal primes, by descending dimension and then degree. The field must be Q or finite.
    ///
    /// ```
    /// use escalier::{Field, Ring};
    ///
    /// let components = Ring::new(["x", "y", "z"], Field::Rationals)?.ideal("x*y, x*z")?.components()?;
    /// let shown: Vec<_> = components.iter().map(|own| (own.dimension(), own.prime().to_string())).collect();
    /// assert_eq!(shown, [(2, "x".into()), (1, "z,\ny".into())]);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn components(&self) -> Result<Vec<Component>> {
        let basis = self.basis_to_decompose("a decomposition")?;
        self.options.run(|engine| {
            let primes = escalier_decompose::minimal_primes(engine, &basis)?;
            primes
                .into_iter()
                .map(|prime| self.component(engine, prime, None, false))
                .collect::<std::result::Result<_, _>>()
                .map(sorted)
        })
    }

    /// Every associated prime with a primary ideal, in the sequence of [`components`](Self::components). The primary
    /// ideals intersect to this one, and none can be left out. Those of embedded primes are not unique.
    ///
    /// ```
    /// use escalier::{Field, Ring};
    ///
    /// let components = Ring::new(["x", "y"], Field::Rationals)?.ideal("x^2, x*y")?.primary_components()?;
    /// assert_eq!((components[1].prime().to_string(), components[1].is_embedded()), ("y,\nx".into(), true));
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn primary_components(&self) -> Result<Vec<Component>> {
        let basis = self.basis_to_decompose("a decomposition")?;
        self.options.run(|engine| {
            let all = escalier_decompose::primary_decomposition(engine, &basis)?;
            let (mut components, quiet) = (Vec::new(), engine.limits_only());
            for (index, [prime, primary]) in all.iter().enumerate() {
                let contains =
                    |found: bool, [other, _]: &[System; 2]| Ok::<_, Stop>(found || is_subset(&quiet, other, prime)?);
                let is_embedded = all[..index].iter().try_fold(false, contains)?;
                components.push(self.component(engine, prime.clone(), Some(primary.clone()), is_embedded)?);
            }
            Ok(sorted(components))
        })
    }

    /// The basis under grevlex, for an operation that needs polynomials over Q or a finite field.
    pub(crate) fn basis_to_decompose(&self, operation: &str) -> Result<Arc<System>> {
        self.check_scalar(operation)?;
        if let field @ Field::Symbolic(_) = self.ring().field() {
            return Err(Error::input(format!(
                "{operation} needs Q or a finite field, and this is {field}\n  = make its names variables, and add the polynomial of a generator"
            )));
        }
        Ok(self.unbounded().basis_in(&Monoid::grevlex(self.ring().variables().len()))?.0)
    }

    fn in_own_order(&self, engine: &Engine, basis: System) -> std::result::Result<System, Stop> {
        if basis.monoid == self.system.monoid {
            Ok(basis)
        } else {
            engine.limits_only().basis(&basis.reordered(&self.system.monoid))
        }
    }

    fn component(
        &self,
        engine: &Engine,
        prime: System,
        primary: Option<System>,
        is_embedded: bool,
    ) -> std::result::Result<Component, Stop> {
        let (dimension, degree) = dimension_and_degree(&prime, &engine.context)?;
        let basis = |basis| self.in_own_order(engine, basis).map(|basis| self.result(self.ring(), basis));
        Ok(Component {
            prime: basis(prime)?,
            primary: primary.map(basis).transpose()?,
            dimension,
            degree: Number::of(degree.into()),
            is_embedded,
        })
    }
}

/// The sequence does not depend on the random choices, since the text of each prime decides at last.
fn sorted(mut components: Vec<Component>) -> Vec<Component> {
    components.sort_by_cached_key(|own| {
        (Reverse(own.dimension), own.is_embedded, Reverse(own.degree.clone()), own.prime.to_string())
    });
    components
}

impl Component {
    /// The prime ideal.
    pub fn prime(&self) -> &Basis {
        &self.prime
    }

    /// In a primary decomposition, the primary ideal whose radical is the prime.
    pub fn primary(&self) -> Option<&Basis> {
        self.primary.as_ref()
    }

    /// The dimension of the prime.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The degree of the prime. In dimension 0 it counts the points over the algebraic closure.
    pub fn degree(&self) -> &Number {
        &self.degree
    }

    /// Whether it lies within another component, which only happens in a primary decomposition.
    pub fn is_embedded(&self) -> bool {
        self.is_embedded
    }
}
