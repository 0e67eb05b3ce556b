//! The choice of coefficients.

use std::fmt;
use std::str::FromStr;

use escalier_algebra::PrimeField;

use crate::{Error, Result};

/// A field of coefficients. Its text is `Q` or `0`, or a prime.
///
/// ```
/// use escalier::Field;
///
/// assert_eq!("32003".parse(), Ok(Field::Prime(32003)));
/// assert!("32001".parse::<Field>().is_err());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Field {
    /// The rational numbers.
    Rationals,
    /// The integers modulo a prime. A number that is not prime is refused when a ring is made.
    Prime(u64),
}

impl Field {
    /// 0 for the rationals, and otherwise the prime.
    pub fn characteristic(self) -> u64 {
        match self {
            Self::Rationals => 0,
            Self::Prime(p) => p,
        }
    }

    pub(crate) fn of_characteristic(p: u64) -> Self {
        if p == 0 { Self::Rationals } else { Self::Prime(p) }
    }

    pub(crate) fn checked_characteristic(self) -> Result<u64> {
        match self {
            Self::Prime(p) if PrimeField::new(p).is_none() => Err(Error::input(format!("{p} is not a prime"))),
            _ => Ok(self.characteristic()),
        }
    }
}

impl FromStr for Field {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        escalier_formats::parse_characteristic(text).map(Self::of_characteristic).map_err(Error::reading)
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rationals => f.write_str("Q"),
            Self::Prime(p) => p.fmt(f),
        }
    }
}
