//! The spelling of a field, as in `Q`, `2^255-19`, `GF(2^8)`, `GF(7)[a]/(a^2+1)` and `Q(a,b)`.

use escalier_algebra::{
    Arithmetic, Definition, Field, Finite, GaloisField, Monoid, Natural, Order, PrimeField, Rational, polynomial_text,
    terms_text,
};
use escalier_polynomial::{PolynomialRing, Univariate, conway_polynomial, integer, symbolic_field};
use escalier_runtime::Context;
use malachite_base::num::arithmetic::traits::CheckedRoot;
use malachite_base::num::logic::traits::SignificantBits;

use super::error::{ReadError, shorten};
use super::expansion::Budget;
use super::expression::{Parser, ParserState};
use super::lexer::{Kind, Lexer, is_name};
use super::numbers::LazyRationals;
use super::spelling::{Spelling, enclosed};
use super::variables::Variables;
use crate::Ring;
use crate::limits::{MAX_CONWAY_SIZE, MAX_EXTENSION_DEGREE, MAX_PARAMETERS, MAX_PRIME_BITS};

type Result<T> = std::result::Result<T, ReadError>;

/// The declaration of a field of floating-point numbers.
pub(super) const INEXACT: &str = "floating point";

/// What starts the declaration of an extension of which only the size is known. The size follows.
pub(super) const OF_SIZE: &str = "some field of size ";

const CURE: &str = "use 0 for the rationals, a prime such as 32003, or GF(2^8); to override a file, pass --field";

/// Reads the spelling of a field.
pub fn parse_field(text: &str) -> Result<Field> {
    let text = text.trim();
    match text {
        "Q" | "QQ" => return Ok(Field::Rationals),
        INEXACT => {
            return Err(ReadError::new("a field of floating-point numbers is not supported")
                .cure("pass --field Q to read the coefficients exactly"));
        }
        _ if text.starts_with(OF_SIZE) => {
            return Err(ReadError::new("this extension field does not state its polynomial")
                .cure("pass --field, as in --field 'GF(2^8)' or --field 'GF(7)[w]/(w^2+1)'"));
        }
        _ => {}
    }
    if let Some(Spelling { base, names, modulus }) = Spelling::of(text) {
        let base = if base == "0" { Field::Rationals } else { prime_field(&natural(base)?, base)? };
        return match modulus {
            Some(modulus) => extension(base, names[0], modulus),
            None => with_parameters(&base, names.into_iter().map(String::from).collect()),
        };
    }
    match text.strip_prefix("GF").and_then(|rest| enclosed(rest, '(', ')')) {
        Some((size, "")) => of_size(&natural(size)?, "a"),
        None if !text.starts_with('Q') => {
            let p = natural(text)?;
            if p == 0u32 { Ok(Field::Rationals) } else { prime_field(&p, text) }
        }
        _ => Err(ReadError::new(format!("`{}` is not the spelling of a field", shorten(text)))
            .cure("write an extension as in GF(7)[a]/(a^2+1) or Q[a]/(a^2-2), and parameters as in Q(a,b)")),
    }
}

/// The rational functions in some names over a field, in place of any parameters that it has.
pub(super) fn with_parameters(field: &Field, names: Vec<String>) -> Result<Field> {
    let base = field.with_parameters().map_or(field, |own| &own.definition().base).clone();
    if names.is_empty() {
        return Ok(base);
    } else if !base.names().is_empty() {
        return Err(ReadError::new(format!("parameters over {base} are not supported"))
            .cure("make the generator a variable, and add its polynomial"));
    } else if names.len() > MAX_PARAMETERS {
        return Err(ReadError::limit(format!("the parameters pass the limit of {MAX_PARAMETERS}")));
    }
    for (index, name) in names.iter().enumerate() {
        if !is_name(name) || names[..index].contains(name) {
            return Err(ReadError::new(format!("`{}` cannot be the name of a parameter", shorten(name)))
                .cure("list distinct names, as in a,b"));
        }
    }
    Ok(symbolic_field(Definition { base, names, modulus: None }))
}

/// Whether a declaration may stand for a field. A text over a subfield of a symbolic field can be read in that.
pub(super) fn declares(text: &str, field: &Field) -> Result<bool> {
    match (text.strip_prefix(OF_SIZE), field) {
        (Some(size), Field::Galois(field)) => Ok(natural(size)? == field.size()),
        (Some(_), _) => Ok(false),
        (None, Field::Symbolic(symbolic)) => {
            let own = parse_field(text)?;
            let has_fewer_parameters = own.with_parameters().zip(field.with_parameters()).is_some()
                && own.characteristic() == field.characteristic()
                && own.names().iter().all(|name| field.has_name(name));
            Ok(own == *field || own == symbolic.definition().base || has_fewer_parameters)
        }
        (None, _) => Ok(parse_field(text)? == *field),
    }
}

/// The value of an expression that has no variable.
pub(super) fn constant(text: &str, state: &mut ParserState) -> Option<Rational> {
    let mut lexer = Lexer::new(text, 0..text.len());
    let ring = PolynomialRing::new(LazyRationals, Monoid::lex(1));
    let mut sum = Rational::from(0);
    let read = Parser { lexer: &mut lexer, state, ring: &ring, divisors: None }.equation(&mut |_, number| {
        sum += number.reduced();
        Ok(())
    });
    (read.is_ok() && lexer.next.kind == Kind::End).then_some(sum)
}

fn natural(text: &str) -> Result<Natural> {
    let is_plain = text.bytes().all(|byte| byte.is_ascii_digit() || b"^*+-() ".contains(&byte));
    let value = is_plain.then(|| constant(text, &mut ParserState::new(Variables::new(&[]), Budget::for_text(text))));
    value.flatten().and_then(|value| Natural::try_from(value).ok()).ok_or_else(|| {
        ReadError::new(format!("the characteristic `{}` is not a natural number", shorten(text))).cure(CURE)
    })
}

fn of_prime(p: &Natural) -> Result<Option<Field>> {
    if p.significant_bits() > MAX_PRIME_BITS {
        let bits = p.significant_bits();
        return Err(ReadError::limit(format!(
            "the characteristic has {bits} bits, and passes the limit of {MAX_PRIME_BITS} bits"
        )));
    }
    Ok(u64::try_from(p)
        .map_or_else(|_| GaloisField::long_prime(p).map(Field::Galois), |p| PrimeField::new(p).map(Field::Prime)))
}

fn prime_field(p: &Natural, text: &str) -> Result<Field> {
    of_prime(p)?
        .ok_or_else(|| ReadError::new(format!("the characteristic `{}` is not a prime", shorten(text))).cure(CURE))
}

/// F_p and `k`, where `size` is `p^k`.
pub(super) fn prime_power(size: &Natural) -> Result<(Field, usize)> {
    let bits = size.significant_bits();
    let mut degrees =
        (2..=bits.min(MAX_EXTENSION_DEGREE as u64)).rev().filter(|_| bits <= 64 * MAX_EXTENSION_DEGREE as u64);
    let (p, degree) =
        degrees.find_map(|degree| Some((size.checked_root(degree)?, degree))).unwrap_or((size.clone(), 1));
    let field = of_prime(&p)?.ok_or_else(|| {
        let cause = format!(
            "{} is not a prime or a power of one up to the degree {MAX_EXTENSION_DEGREE}",
            shorten(&size.to_string())
        );
        ReadError::new(cause).cure("a finite field has p^k elements, as in GF(7) or GF(2^8)")
    })?;
    Ok((field, degree as usize))
}

/// The field with `size` elements. An extension is defined by Conway's polynomial, and its generator is called `name`.
pub(super) fn of_size(size: &Natural, name: &str) -> Result<Field> {
    match prime_power(size)? {
        (field, 1) => Ok(field),
        (Field::Prime(base), degree) if *size <= MAX_CONWAY_SIZE => {
            Ok(Field::Galois(GaloisField::extension(base, name, conway_polynomial(base, degree))))
        }
        (base, degree) => {
            let p = shorten(&base.spelling());
            Err(ReadError::new(format!(
                "GF({p}^{degree}) has more than 2^20 elements, so its polynomial must be given"
            ))
            .cure(format!("write GF({p})[{name}]/(f), with an irreducible polynomial f in {name} of degree {degree}")))
        }
    }
}

fn extension(field: Field, name: &str, polynomial: &str) -> Result<Field> {
    if matches!(field, Field::Galois(_)) {
        return Err(ReadError::limit("the characteristic of an extension passes the limit of 64 bits"));
    } else if !is_name(name) {
        return Err(ReadError::new(format!("`{}` cannot be the name of a generator", shorten(name)))
            .cure("use one name, such as a"));
    }
    let ring = Ring { variables: vec![name.into()], field, order: Order::Lex, module_order: Default::default() };
    let system = super::polynomial(polynomial, &ring)?;
    let own = &system.polynomials[0];
    let degree =
        system.support(own).next().filter(|_| system.monoid.rank().is_none()).map_or(0, |lead| lead[0] as usize);
    if degree > MAX_EXTENSION_DEGREE {
        return Err(ReadError::limit(format!(
            "the degree of the extension passes the limit of {MAX_EXTENSION_DEGREE}"
        )));
    } else if degree < 2 {
        return Err(ReadError::new(format!("`{}` is not a polynomial of degree 2 or more", shorten(polynomial)))
            .cure(format!("for the prime field, write {}", ring.field.spelling())));
    }
    let reducible = |place: String, factor: String| {
        ReadError::new(format!("`{}` is reducible {place}: it has the factor {factor}", shorten(polynomial)))
            .cure("a field needs an irreducible polynomial")
    };
    let context = &Context::default();
    if let Field::Prime(base) = ring.field {
        let terms = system.support(own).map(|m| m[0] as usize).zip(own.coefficients.residues().iter().copied());
        let modulus = Univariate(base).monic(&integer::dense(terms));
        return match Univariate(base).least_factor(&modulus, context).expect("there is no limit") {
            None => Ok(Field::Galois(GaloisField::extension(base, name, modulus))),
            Some(factor) => Err(reducible(format!("modulo {}", base.p()), polynomial_text(name, &factor))),
        };
    }
    let line = PolynomialRing::of(&system);
    let factors =
        line.factors(&line.unpack_one(&system, 0), context).map_err(|stop| ReadError::limit(stop.to_string()))?;
    let least = factors.iter().map(|factor| &factor.0).min_by_key(|f| f.monomials[0][0]).expect("it is not constant");
    let least = least.filter_map(|c| line.field.rational(c));
    if (least.monomials[0][0] as usize) < degree {
        return Err(reducible("over Q".into(), terms_text(&least, &ring.variables)));
    }
    Ok(symbolic_field(Definition { base: Field::Rationals, names: ring.variables, modulus: Some(least) }))
}
