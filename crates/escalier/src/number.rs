//! Coefficients and values.

use std::fmt;
use std::str::FromStr;

use escalier_algebra::{Field, Integer, Rational};
use malachite_base::num::arithmetic::traits::Pow;
use malachite_base::num::conversion::traits::RoundingFrom;
use malachite_base::rounding_modes::RoundingMode;

use crate::{Error, Result};

/// An exact rational number of any size. An element of F_p is an integer from 0 to p - 1.
///
/// ```
/// use escalier::Number;
///
/// let number: Number = "-6/8".parse()?;
/// assert_eq!((number.to_string(), number.to_f64()), ("-3/4".into(), -0.75));
/// assert_eq!(number.to_decimal(5), "-0.75");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Number(pub(crate) Rational);

impl Number {
    /// The nearest float.
    pub fn to_f64(&self) -> f64 {
        f64::rounding_from(&self.0, RoundingMode::Nearest).0
    }

    /// In decimal, rounded to at most so many places.
    pub fn to_decimal(&self, places: u32) -> String {
        let scaled =
            Integer::rounding_from(&self.0 * Rational::from(10).pow(u64::from(places)), RoundingMode::Nearest).0;
        let (digits, places) = (scaled.unsigned_abs_ref().to_string(), places as usize);
        let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = digits.split_at(digits.len() - places);
        let sign = if scaled < 0 { "-" } else { "" };
        format!("{sign}{whole}.{}", fraction.trim_end_matches('0')).trim_end_matches('.').into()
    }

    /// The element of a field that it stands for.
    pub(crate) fn image<F: Field>(&self, field: &F) -> Result<F::Element> {
        let p = field.characteristic();
        field.image(&self.0).ok_or_else(|| Error::input(format!("the denominator of {self} is 0 modulo {p}")))
    }
}

impl From<i64> for Number {
    fn from(n: i64) -> Self {
        Self(n.into())
    }
}

/// It reads an integer or a fraction.
impl FromStr for Number {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = text.trim().parse().map(Self);
        number.map_err(|()| Error::input(format!("`{text}` is not an integer, or a fraction such as -3/4")))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.to_string())
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
