//! Elimination.

use escalier_algebra::restricted_order;

use crate::{Basis, Error, Ideal, Result, Ring};

impl Ideal {
    /// The basis of the elimination ideal: the members in which none of `variables` occurs. Its ring has the other
    /// variables, under the restriction of the order to them.
    ///
    /// ```
    /// use escalier::{Field, Ring};
    ///
    /// let ideal = Ring::new(["t", "x", "y"], Field::Rationals)?.ideal("x = t^2, y = t^3")?;
    /// assert_eq!(ideal.eliminate(["t"])?.to_string(), "x^3-y^2");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn eliminate(&self, variables: impl IntoIterator<Item: AsRef<str>>) -> Result<Basis> {
        let ring = self.ring();
        let mut is_kept = vec![true; self.ring().variables().len()];
        for name in variables {
            is_kept[ring.slot(name.as_ref())?] = false;
        }
        if !is_kept.contains(&true) {
            return Err(Error::input(
                "every variable would be dropped\n  = keep at least one; to see if there is a solution, ask whether 1 is a member",
            ));
        }
        let names = ring.variables().iter().zip(&is_kept).filter(|(_, kept)| **kept).map(|(name, _)| name);
        let rest = Ring::new(names, ring.field())?
            .with_order(restricted_order(ring.order(), &is_kept))?
            .with_module_order(ring.module_order());
        let is_dropped: Vec<_> = is_kept.iter().map(|kept| !kept).collect();
        let monoid = rest.monoid(self.rank());
        Ok(self.result(
            &rest,
            self.options
                .run(|engine| escalier_toolbox::eliminate(engine, &self.best_generators(), &is_dropped, &monoid))?,
        ))
    }
}
