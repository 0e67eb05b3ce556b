//! Division, normal forms, and membership with its evidence.

use std::sync::Arc;

use escalier_algebra::System;

use crate::{Error, Ideal, Polynomial, Result};

/// The results of an operation on a list of polynomials, where some of them may have no result.
#[derive(Clone, Debug)]
pub struct Partial {
    found: Ideal,
    is_found: Vec<bool>,
}

impl Partial {
    /// The results that there are, in the sequence of their polynomials.
    pub fn found(&self) -> &Ideal {
        &self.found
    }

    /// The indices of the polynomials that have none.
    pub fn missing(&self) -> impl Iterator<Item = usize> {
        (0..self.is_found.len()).filter(|&index| !self.is_found[index])
    }

    /// The result for each polynomial, if it has one.
    pub fn iter(&self) -> impl Iterator<Item = Option<Polynomial>> {
        let mut results = self.found.generators();
        self.is_found.iter().map(move |&is_found| if is_found { results.next() } else { None })
    }
}

impl Ideal {
    /// Divides each polynomial by the generators as the textbook does, always by the first that fits.
    ///
    /// Each result is a vector of the quotients, and then the remainder, or its components.
    ///
    /// ```
    /// use escalier::{Field, Ring};
    ///
    /// let ring = Ring::new(["x", "y"], Field::Rationals)?;
    /// assert_eq!(ring.ideal("x - 1, y")?.divide(&ring.parse("x^2 + y")?)?.to_string(), "[x+1,1,1]");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn divide(&self, polynomials: &impl AsRef<Self>) -> Result<Self> {
        let (ideal, targets) = self.align_ranks(polynomials.as_ref())?;
        let module = self.ring().monoid(Some(self.len() + ideal.rank().unwrap_or(1)));
        Ok(self.list(
            self.options.run(|engine| escalier_toolbox::divide(&ideal.system, &targets, &module, &engine.context))?,
        ))
    }

    /// The normal form of each polynomial. All are reduced in one matrix.
    ///
    /// ```
    /// use escalier::{Field, Ring};
    ///
    /// let ring = Ring::new(["x", "y"], Field::Rationals)?;
    /// assert_eq!(ring.ideal("x^2 - 2, y - x")?.normal_forms(&ring.ideal("x^3, x*y")?)?.to_string(), "2*y,\n2");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn normal_forms(&self, polynomials: &impl AsRef<Self>) -> Result<Self> {
        let (ideal, targets) = self.align_ranks_bounded(polynomials.as_ref())?;
        let (basis, _) = ideal.basis_in(&ideal.system.monoid)?;
        Ok(self.list(self.options.run(|engine| engine.normal_forms(&basis, &targets))?))
    }

    /// Whether all of some polynomials are members.
    pub fn contains(&self, polynomials: &impl AsRef<Self>) -> Result<bool> {
        Ok(!self.contains_each(polynomials)?.contains(&false))
    }

    /// Whether each polynomial is a member.
    pub fn contains_each(&self, polynomials: &impl AsRef<Self>) -> Result<Vec<bool>> {
        let (ideal, targets) = self.align_ranks_bounded(polynomials.as_ref())?;
        let basis = ideal.any_basis()?;
        self.options.run(|engine| engine.contains(&basis, &targets.reordered(&basis.monoid)))
    }

    /// Whether each polynomial has a power that is a member, and so vanishes at every solution.
    pub fn radical_contains_each(&self, polynomials: &impl AsRef<Self>) -> Result<Vec<bool>> {
        self.for_each_scalar("the radical", polynomials.as_ref(), escalier_toolbox::is_in_radical)
    }

    /// For each member, a vector with a multiplier for each generator, such that the products add up to it.
    ///
    /// Cofactors are not unique. Those of 1 certify that a system has no solution.
    ///
    /// ```
    /// use escalier::{Field, Ring};
    ///
    /// let ring = Ring::new(["x", "y"], Field::Rationals)?;
    /// let cofactors = ring.ideal("x*y - 1, x")?.cofactors(&ring.parse("1")?)?;
    /// assert_eq!(cofactors.found().to_string(), "[-1,y]");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn cofactors(&self, polynomials: &impl AsRef<Self>) -> Result<Partial> {
        let (ideal, targets) = self.align_ranks(polynomials.as_ref())?;
        let (generators, module) = ideal.generators_and_module();
        let found = self.options.run(|engine| escalier_toolbox::cofactors(engine, &generators, &targets, &module))?;
        Ok(Partial { found: self.list(found.vectors), is_found: found.is_member })
    }

    /// The inverse of each polynomial modulo the ideal, in normal form, if it has one.
    ///
    /// ```
    /// use escalier::{Field, Ring};
    ///
    /// let ring = Ring::new(["x"], Field::Rationals)?;
    /// let inverses = ring.ideal("x^2 - 2")?.inverses(&ring.ideal("x + 1, 0")?)?;
    /// assert_eq!(inverses.iter().collect::<Vec<_>>(), [Some(ring.parse("x - 1")?), None]);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn inverses(&self, polynomials: &impl AsRef<Self>) -> Result<Partial> {
        let inverses = self.for_each_scalar("an inverse", polynomials.as_ref(), escalier_toolbox::inverse)?;
        let is_found = inverses.iter().map(Option::is_some).collect();
        let found = self.ring().ideal_of(inverses.into_iter().flatten().map(|inverse| self.list(inverse)))?;
        Ok(Partial { found: found.with_options(self.options.clone()), is_found })
    }

    fn for_each_scalar<T>(
        &self,
        operation: &str,
        polynomials: &Self,
        work: impl Fn(&escalier_engine::Engine, &System, &System) -> std::result::Result<T, escalier_runtime::Stop>,
    ) -> Result<Vec<T>> {
        self.check_scalar(operation)?;
        let targets = self.compatible_system(polynomials)?;
        // Each polynomial takes a basis of a larger ideal, so for several it pays to find the part that they share first.
        if polynomials.len() > 2 {
            self.unbounded().basis_in(&self.system.monoid.graded())?;
        }
        let ideal = self.best_generators();
        self.options
            .run(|engine| (0..polynomials.len()).map(|index| work(engine, &ideal, &targets.select([index]))).collect())
    }

    /// Like [`align_ranks`](Self::align_ranks), but refuses polynomials above
    /// [`Options::max_degree`](crate::Options::max_degree), which a truncated basis cannot reduce.
    fn align_ranks_bounded(&self, polynomials: &Self) -> Result<(Self, Arc<System>)> {
        match self.options.max_degree {
            Some(bound) if polynomials.system.degrees().into_iter().any(|degree| degree > bound) => {
                Err(Error::input(format!("the basis stops at degree {bound}, and a polynomial goes higher")))
            }
            _ => self.align_ranks(polynomials),
        }
    }
}
