//! Equations with variables in their denominators.
//!
//! Each non-constant divisor d gets a new variable u and the equation u*d = 1, which excludes the points where d vanishes.
//! The parser keeps the list of the divisors.

use escalier_algebra::{Monoid, System, SystemBuilder, variable_monomial};
use escalier_polynomial::{Polynomial, PolynomialRing};

use super::error::ReadError;
use super::lexer::{Kind, Lexer};
use super::numbers::Numbers;
use crate::limits::MAX_VARIABLES;

/// A bound on the number of divisors in a text.
pub(super) fn most_divisors(mut lexer: Lexer) -> usize {
    let may_divide = |&(kind, next): &(Kind, Kind)| {
        matches!(kind, Kind::Superscript | Kind::NotEquals)
            || matches!(kind, Kind::Divide | Kind::Power) && next != Kind::Integer
    };
    std::iter::from_fn(|| Some((lexer.next()?.kind, lexer.next.kind))).filter(may_divide).count()
}

/// The monomials in some variables and the inverses of some divisors.
pub(super) fn monoid(variables: usize, divisors: usize) -> Result<Monoid, ReadError> {
    if variables + divisors > MAX_VARIABLES {
        return Err(ReadError::limit(format!("the variables and the divisors pass the limit of {MAX_VARIABLES}")));
    }
    Ok(Monoid::grevlex(variables + divisors))
}

/// The system with the equation of each divisor, and without the variables that no divisor has taken.
pub(super) fn finish<F: Numbers>(
    ring: &PolynomialRing<F>,
    mut builder: SystemBuilder<F>,
    variables: usize,
    divisors: &[Polynomial<F::Element>],
) -> Result<System, ReadError> {
    for (divisor, slot) in divisors.iter().zip(variables..) {
        let inverse: Vec<_> = variable_monomial(ring.monoid.width(), slot);
        let relation =
            ring.sub(&ring.mul_term(divisor, &inverse, &ring.field.one())?, &ring.constant(ring.field.one()));
        builder.push(relation.terms().map(|(m, c)| (m, c.clone())));
    }
    let used = variables + divisors.len();
    Ok(builder.finish().mapped(&Monoid::grevlex(used), |m| Some(m[..used].into())))
}
