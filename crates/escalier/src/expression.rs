//! The operators on polynomials.

use std::ops::{Add, Div, Mul, Neg, Sub};

use escalier_algebra::{Field, System, with_field};

use crate::{Error, Ideal, Number, Polynomial, Result};

/// What the operators on a [`Polynomial`] give: a polynomial, or the first error on the way to it.
///
/// So a whole formula needs one `?`, and polynomials of different rings give an error and not a panic.
///
/// ```
/// use escalier::{Field, Ring};
///
/// let ring = Ring::new(["x", "y"], Field::Rationals)?;
/// let (x, y) = (&ring.variable("x")?, &ring.variable("y")?);
/// assert_eq!(((x + y).pow(2) - 2 * x * y / 3 - 1).expand()?.to_string(), "x^2+4/3*x*y+y^2-1");
///
/// let other = Ring::new(["x", "y"], Field::Prime(7))?;
/// assert!((x + other.variable("x")?).expand().is_err());
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Expression(Result<Value>);

#[derive(Clone, Debug)]
enum Value {
    /// It takes the ring of what it meets.
    Number(Number),
    Polynomial(Ideal),
}

#[derive(Clone, Copy, PartialEq)]
enum Operator {
    Add,
    Sub,
    Mul,
    Div,
}

impl Expression {
    /// The polynomial, or the error.
    pub fn expand(self) -> Result<Polynomial> {
        match self.0? {
            Value::Polynomial(f) => Ok(Polynomial(f)),
            Value::Number(_) => Err(Error::input("an expression needs a polynomial in it, to have a ring")),
        }
    }

    /// A power.
    pub fn pow(self, exponent: u32) -> Self {
        Self(self.expand().and_then(|Polynomial(f)| {
            f.check_scalar("a power")?;
            with_field!(f.system.characteristic, |field| {
                let ring = f.system.ring(field);
                let power =
                    f.options.run(|engine| ring.pow(&f.system.polynomials(&ring)[0], exponent, &engine.watch))?;
                Ok(Value::Polynomial(f.list(System::new(&ring, [&power]))))
            })
        }))
    }

    fn apply(self, operator: Operator, other: Self) -> Self {
        let pair = || match (self.0?, other.0?) {
            (Value::Polynomial(f), Value::Polynomial(g)) => Ok((f, g)),
            (Value::Polynomial(f), Value::Number(c)) => Ok((f.clone(), constant(&f, &c)?)),
            (Value::Number(c), right) => Self(Ok(right)).expand().and_then(|Polynomial(g)| Ok((constant(&g, &c)?, g))),
        };
        Self(pair().and_then(|(f, g)| combine(&f, operator, &g)).map(Value::Polynomial))
    }
}

fn constant(beside: &Ideal, c: &Number) -> Result<Ideal> {
    let ring = beside.ring();
    Ok(ring.polynomial([(vec![0; ring.variables().len()], c.clone())])?.0.with_options(beside.options.clone()))
}

fn combine(f: &Ideal, operator: Operator, g: &Ideal) -> Result<Ideal> {
    f.check_ring(g)?;
    let (f, g) = match operator {
        Operator::Add | Operator::Sub => f.beside(g)?,
        Operator::Mul if g.rank().is_some() && f.rank().is_none() => return combine(g, operator, f),
        Operator::Mul | Operator::Div => {
            g.check_scalar("a factor of a vector, or a divisor,")?;
            (f.clone(), g.system.mapped(&f.system.space, |m| Some([m, f.rank().map(|_| 0).as_slice()].concat())).into())
        }
    };
    with_field!(f.system.characteristic, |field| {
        let ring = f.system.ring(field);
        let [a, b] = [&f.system, &g].map(|system| system.polynomial(&ring, &system.entries[0]));
        let result = match (operator, b.leading()) {
            (Operator::Add, _) => ring.add(&a, &b),
            (Operator::Sub, _) => ring.sub(&a, &b),
            (Operator::Mul, _) => ring.mul(&a, &b).map_err(|overflow| Error::stopped(overflow.into()))?,
            (Operator::Div, Some((m, c))) if m.iter().all(|&e| e == 0) => ring.scale(&a, &field.inv(c)),
            (Operator::Div, _) => return Err(Error::input("a divisor must be a nonzero constant")),
        };
        Ok(f.list(System::new(&ring, [&result])))
    })
}

impl Polynomial {
    /// A power.
    pub fn pow(&self, exponent: u32) -> Expression {
        Expression::from(self).pow(exponent)
    }
}

impl From<Polynomial> for Expression {
    fn from(f: Polynomial) -> Self {
        Self(Ok(Value::Polynomial(f.0)))
    }
}

impl From<&Polynomial> for Expression {
    fn from(f: &Polynomial) -> Self {
        f.clone().into()
    }
}

impl From<Number> for Expression {
    fn from(c: Number) -> Self {
        Self(Ok(Value::Number(c)))
    }
}

impl From<i64> for Expression {
    fn from(n: i64) -> Self {
        Number::from(n).into()
    }
}

macro_rules! operators {
    (@each $type:ty, $($trait:ident $method:ident),*) => {$(
        impl<T: Into<Expression>> $trait<T> for $type {
            type Output = Expression;

            fn $method(self, other: T) -> Expression {
                Expression::from(self).apply(Operator::$trait, other.into())
            }
        }

        impl $trait<$type> for i64 {
            type Output = Expression;

            fn $method(self, other: $type) -> Expression {
                Expression::from(self).apply(Operator::$trait, other.into())
            }
        }
    )*};
    ($($type:ty),*) => {$(
        operators!(@each $type, Add add, Sub sub, Mul mul, Div div);

        impl Neg for $type {
            type Output = Expression;

            fn neg(self) -> Expression {
                self * -1
            }
        }
    )*};
}
operators!(Expression, Polynomial, &Polynomial);
