//! The exact arithmetic of number fields and of rational functions, and polynomials with their parameters as variables.
//!
//! It serves the readers, the reference and the proofs. The engine computes only with images.

use std::sync::Arc;

use escalier_algebra::{
    Arithmetic, Definition, Element, Field, Monoid, Polynomial, Ratio, RatioArithmetic, Rational, SymbolicField,
};
use escalier_runtime::{Context, Stop};
use malachite_base::num::basic::traits::One;

use crate::PolynomialRing;
use crate::factorization::Integers;
use crate::terms::sorted;

/// Operations on elements have no limits to meet, and their exponents are bounded by those of products of polynomials.
const CANNOT_FAIL: &str = "the arithmetic of a field has no limit";

/// The field of a definition, whose modulus must be irreducible.
pub fn symbolic_field(definition: Definition) -> Field {
    let names = BaseRing::new(&definition);
    let arithmetic: Box<dyn RatioArithmetic> = match &definition.modulus {
        Some(modulus) => Box::new(Algebraic { modulus: [names.import(modulus)], names }),
        None => Box::new(Functions(names)),
    };
    Field::Symbolic(SymbolicField::new(definition, arithmetic))
}

/// The elements of a field of rational functions that have one denominator. It is a product of powers, each of a
/// polynomial that is coprime to every numerator. The terms may be in any order.
pub fn in_lowest_terms(
    field: SymbolicField,
    numerators: Vec<Polynomial<Rational>>,
    denominator: &[(&Polynomial<Rational>, u32)],
    context: &Context,
) -> Result<Vec<Arc<Ratio>>, Stop> {
    let names = BaseRing::new(field.definition());
    let ring = &names.0;
    let mut product = ring.constant(ring.field.one());
    for &(factor, exponent) in denominator.iter().filter(|own| own.1 > 0) {
        product = ring.mul(&product, &ring.pow(&sorted(names.import(factor), &ring.monoid), exponent, context)?)?;
    }
    let (scale, denominator) = names.normalized(product);
    let ratio = |numerator: Polynomial<Rational>| {
        let numerator = names.scaled(sorted(numerator, &ring.monoid).map(|c| names.element(c)), &scale);
        context.check().map(|()| Ratio { numerator, denominator: denominator.clone() }.into())
    };
    numerators.into_iter().map(ratio).collect()
}

/// The polynomials in the names of a field, over its base.
struct BaseRing(PolynomialRing);

impl BaseRing {
    fn new(Definition { base, names, .. }: &Definition) -> Self {
        Self(PolynomialRing::new(base.clone(), Monoid::grevlex(names.len())))
    }

    fn element(&self, c: Rational) -> Element {
        if self.0.field == Field::Rationals { Element::Fraction(c) } else { self.0.field.of_integer(c) }
    }

    fn import(&self, f: &Polynomial<Rational>) -> Polynomial {
        f.clone().map(|c| self.element(c))
    }

    fn export(&self, f: Polynomial) -> Polynomial<Rational> {
        f.map(|c| {
            if let Element::Fraction(q) = c { q } else { self.0.field.rational(&c).expect("the base is a prime field") }
        })
    }

    fn scaled(&self, f: Polynomial, scale: &Element) -> Polynomial<Rational> {
        self.export(if *scale == self.0.field.one() { f } else { f.map(|c| self.0.field.mul(&c, scale)) })
    }

    /// The constant that makes a polynomial a denominator as [`Ratio`] has it, and that denominator.
    fn normalized(&self, f: Polynomial) -> (Element, Arc<Polynomial<Rational>>) {
        let inverse = self.0.field.inv(&f.coefficients[0]);
        if self.0.field != Field::Rationals {
            return (inverse.clone(), self.scaled(f, &inverse).into());
        }
        let f = self.export(f);
        let primitive = Integers.primitive(&f.monomials, f.coefficients.iter().collect()).map(Rational::from);
        (self.0.field.mul(&inverse, &Element::Fraction(primitive.coefficients[0].clone())), primitive.into())
    }

    /// The element that has coprime parts.
    fn ratio(&self, numerator: Polynomial, denominator: Polynomial) -> Ratio {
        let (scale, denominator) = self.normalized(denominator);
        Ratio { numerator: self.scaled(numerator, &scale), denominator }
    }

    fn whole(&self, f: Polynomial) -> Ratio {
        Ratio { denominator: Polynomial::constant(f.width(), Rational::ONE).into(), numerator: self.export(f) }
    }

    fn mul(&self, f: &Polynomial, g: &Polynomial) -> Polynomial {
        self.0.mul(f, g).expect(CANNOT_FAIL)
    }

    fn gcd_and_cofactors(&self, f: &Polynomial, g: &Polynomial) -> [Polynomial; 3] {
        self.0.gcd_and_cofactors(f, g, &Context::default()).expect(CANNOT_FAIL)
    }
}

/// Rational functions, by the formulas of Henrici, which take gcds of the parts and not of their products.
struct Functions(BaseRing);

impl RatioArithmetic for Functions {
    fn add(&self, a: &Ratio, b: &Ratio) -> Ratio {
        let (names, ring) = (&self.0, &self.0.0);
        let [mut first, mut second, mut common] = [&a.numerator, &b.numerator, &a.denominator].map(|f| names.import(f));
        let mut rest = ring.constant(ring.field.one());
        if a.denominator != b.denominator {
            let (of_first, of_second);
            [common, of_first, of_second] = names.gcd_and_cofactors(&common, &names.import(&b.denominator));
            (first, second, rest) =
                (names.mul(&first, &of_second), names.mul(&second, &of_first), names.mul(&of_first, &of_second));
        }
        let sum = ring.add(&first, &second);
        if sum.is_empty() || a.denominator.is_constant() && b.denominator.is_constant() {
            return names.whole(sum);
        }
        let [_, numerator, common] = names.gcd_and_cofactors(&sum, &common);
        names.ratio(numerator, names.mul(&common, &rest))
    }

    fn mul(&self, a: &Ratio, b: &Ratio) -> Ratio {
        let names = &self.0;
        if a.denominator.is_constant() && b.denominator.is_constant() {
            return names.whole(names.mul(&names.import(&a.numerator), &names.import(&b.numerator)));
        }
        let cancelled =
            |a: &Ratio, b: &Ratio| names.gcd_and_cofactors(&names.import(&a.numerator), &names.import(&b.denominator));
        let ([_, first, under_second], [_, second, under_first]) = (cancelled(a, b), cancelled(b, a));
        names.ratio(names.mul(&first, &second), names.mul(&under_first, &under_second))
    }

    fn inv(&self, a: &Ratio) -> Ratio {
        self.0.ratio(self.0.import(&a.denominator), self.0.import(&a.numerator))
    }
}

/// Polynomials in one name, modulo an irreducible one.
struct Algebraic {
    names: BaseRing,
    modulus: [Polynomial; 1],
}

impl RatioArithmetic for Algebraic {
    fn add(&self, a: &Ratio, b: &Ratio) -> Ratio {
        let names = &self.names;
        names.whole(names.0.add(&names.import(&a.numerator), &names.import(&b.numerator)))
    }

    fn mul(&self, a: &Ratio, b: &Ratio) -> Ratio {
        let names = &self.names;
        let product = names.mul(&names.import(&a.numerator), &names.import(&b.numerator));
        if product.monomials[0] < self.modulus[0].monomials[0] {
            return names.whole(product);
        }
        names.whole(names.0.remainder(&product, &self.modulus, &Context::default()).expect(CANNOT_FAIL))
    }

    /// Euclid's algorithm, with each remainder made monic to keep its coefficients short.
    fn inv(&self, a: &Ratio) -> Ratio {
        let (names, ring) = (&self.names, &self.names.0);
        let mut before = (self.modulus[0].clone(), ring.zero());
        let mut last = (names.import(&a.numerator), ring.constant(ring.field.one()));
        loop {
            let inverse = ring.field.inv(&last.0.coefficients[0]);
            let monic = (ring.scale(&last.0, &inverse), ring.scale(&last.1, &inverse));
            if monic.0.is_constant() {
                return names.whole(monic.1);
            }
            let division =
                ring.divide(&before.0, std::slice::from_ref(&monic.0), &Context::default()).expect(CANNOT_FAIL);
            last = (division.remainder, ring.sub(&before.1, &names.mul(&division.quotients[0], &monic.1)));
            before = monic;
        }
    }
}

impl PolynomialRing {
    /// If the field has parameters: the ring over its base whose last variables they are, under lex.
    pub(crate) fn with_parameters_as_variables(&self) -> Option<Self> {
        let Definition { base, names, .. } = self.field.with_parameters()?.definition();
        Some(Self::new(base.clone(), Monoid::lex(self.monoid.variables() + names.len())))
    }

    /// The polynomial of [this ring](Self::with_parameters_as_variables) that is one over the field of parameters, times
    /// the lcm of its denominators.
    pub(crate) fn cleared(&self, f: &Polynomial) -> Result<Polynomial, Stop> {
        let names = BaseRing(Self::new(self.field.clone(), Monoid::lex(self.monoid.variables() - f.width()).graded()));
        let ratios = f
            .coefficients
            .iter()
            .map(|c| if let Element::Ratio(ratio) = c { ratio } else { unreachable!("the field has parameters") });
        let context = &Context::default();
        let mut common = names.0.constant(self.field.one());
        for ratio in ratios.clone() {
            common = names
                .0
                .mul(&common, &names.0.gcd_and_cofactors(&common, &names.import(&ratio.denominator), context)?[2])?;
        }
        let mut whole = self.zero();
        for (m, ratio) in f.monomials.iter().zip(ratios) {
            let multiplier = names.0.divide_exactly(&common, &names.import(&ratio.denominator), context)?;
            let coefficient = names.0.mul(&names.import(&ratio.numerator), &multiplier)?;
            coefficient.terms().for_each(|(own, c)| whole.push(&[m, own].concat(), c.clone()));
        }
        Ok(sorted(whole, &self.monoid))
    }

    /// The polynomial of this ring that is one with the [parameters as variables](Self::with_parameters_as_variables).
    pub(crate) fn with_parameters_in_field(&self, f: &Polynomial) -> Polynomial {
        let names = BaseRing::new(self.field.with_parameters().expect("the field has parameters").definition());
        let n = self.monoid.variables();
        let terms: Vec<_> = f.terms().collect();
        let term = |like: &[(&[u32], &Element)]| {
            let coefficient = names.0.sum(like.iter().map(|&(m, c)| (&m[n..], c.clone())));
            (like[0].0[..n].to_vec(), Element::Ratio(names.whole(coefficient).into()))
        };
        self.sum(terms.chunk_by(|a, b| a.0[..n] == b.0[..n]).map(term))
    }
}
