//! The exact form of finitely many solutions.

use escalier_algebra::{Field, Rational, System, with_field};

use crate::{Ideal, Polynomial, Result, Ring, Solutions};

/// A rational univariate representation. A linear form `t` takes another value at each solution; those values are the
/// roots of a polynomial, and each variable is a fraction in `t`.
///
/// ```
/// use escalier::{Field, Ring, Solutions};
///
/// let ideal = Ring::new(["x", "y"], Field::Rationals)?.ideal("x*y = 1, y^2 = 2")?;
/// let Solutions::Finite(points) = ideal.representation()? else { panic!() };
/// assert_eq!((points.form().to_string(), points.polynomial().to_string()), ("y".into(), "t^2-2".into()));
/// assert_eq!(format!("{} / {}", points.numerators()[0], points.denominator()), "2 / 2*t");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Representation {
    form: Polynomial,
    polynomial: Polynomial,
    factors: Vec<(usize, Polynomial)>,
    numerators: Vec<Polynomial>,
    denominator: Polynomial,
}

impl Ideal {
    /// The representation of all the solutions, which has been checked against the generators.
    ///
    /// Over a small prime field it fails if no linear form is found that separates them.
    pub fn representation(&self) -> Result<Solutions<Representation>> {
        let mut names = ["t".into()].into_iter().chain((1..).map(|i| format!("t{i}")));
        let ring = Ring::new(names.find(|name| !self.ring().variables().contains(name)), self.ring().field())?;
        self.solve_with(|engine, system, degree| {
            let Some(found) = escalier_solve::represent(engine, system, degree)? else { return Ok(None) };
            let list = Self::new(ring.clone(), found.polynomials.reordered(&ring.space(None)));
            with_field!(system.characteristic, |field| {
                let (line, own) = (list.system.ring(field), self.system.ring(field));
                let integer = |n: i64| field.image(&Rational::from(n)).expect("an integer has an image");
                let mut factors =
                    list.system.entries[..found.multiplicities.len()].iter().map(|f| list.system.polynomial(&line, f));
                let whole = factors.try_fold(line.constant(field.one()), |product, f| line.mul(&product, &f))?;
                let slopes = whole
                    .terms()
                    .filter(|(m, _)| m[0] > 0)
                    .map(|(m, c)| ([m[0] - 1], field.mul(c, &integer(m[0].into()))));
                let variable = |slot| (0..found.form.len()).map(|i| u32::from(i == slot)).collect::<Vec<_>>();
                let form = own.sum(found.form.iter().enumerate().map(|(slot, &c)| (variable(slot), integer(c))));
                let mut polynomials = list.generators();
                Ok(Some(Representation {
                    form: Polynomial(self.list(System::new(&own, [&form]))),
                    denominator: Polynomial(list.list(System::new(&line, [&line.sum(slopes)]))),
                    polynomial: Polynomial(list.list(System::new(&line, [&whole]))),
                    factors: found.multiplicities.iter().copied().zip(polynomials.by_ref()).collect(),
                    numerators: polynomials.collect(),
                }))
            })
        })
    }
}

impl Representation {
    /// The linear form `t`, in the system's ring. The other polynomials are in a ring of `t` alone.
    pub fn form(&self) -> &Polynomial {
        &self.form
    }

    /// The monic squarefree polynomial whose roots are the values of `t`.
    pub fn polynomial(&self) -> &Polynomial {
        &self.polynomial
    }

    /// Each multiplicity that a solution has, ascending, with the factor of the polynomial for those solutions.
    pub fn factors(&self) -> &[(usize, Polynomial)] {
        &self.factors
    }

    /// The numerator of each variable.
    pub fn numerators(&self) -> &[Polynomial] {
        &self.numerators
    }

    /// The denominator of every variable: the derivative of the polynomial.
    pub fn denominator(&self) -> &Polynomial {
        &self.denominator
    }
}
