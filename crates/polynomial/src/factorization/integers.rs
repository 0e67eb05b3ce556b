//! The integers as a [`Domain`]. Results are found modulo primes, and combined by Chinese remaindering.

use escalier_algebra::{
    Arithmetic, Element, Integer, Monoid, Monomials, Natural, Polynomial, PrimeField, Rational, Rationals,
};
use escalier_runtime::{Context, Stop};
use malachite_base::num::arithmetic::traits::{DivExact, DivRem, DivisibleBy, Gcd, Lcm, Pow, SubMulAssign};
use malachite_base::num::basic::traits::{One, Zero};
use malachite_base::num::logic::traits::SignificantBits;
use rand::prelude::*;

use super::quotient::{Division, Sums};
use super::{AttemptState, Domain, gcd_images, hensel, under_lex};
use crate::interpolation::{Attempt, Failure, require};
use crate::terms::{coefficients, of_dense, to_dense};
use crate::{PolynomialRing, Univariate, integer};

type Integral = Polynomial<Integer>;

#[derive(Clone, Copy)]
pub(crate) struct Integers;

/// The bits of the longest coefficient.
fn height(f: &Integral) -> u64 {
    integer::height(&f.coefficients)
}

/// A bound on the bits of a coefficient in a factor of `f`, times one of `f` (Gelfond).
fn bits_of_factors(f: &Integral) -> u64 {
    2 * height(f) + 64 + f.monomials.highest_exponents().iter().map(|&e| u64::from(e)).sum::<u64>()
}

/// The image modulo a prime. It is unlucky if the first term vanishes.
fn image(field: PrimeField, f: &Integral) -> Attempt<Polynomial<u64>> {
    let mut residues = Univariate(field).image(&f.coefficients).into_iter();
    require(residues.as_slice().first().is_some_and(|&first| first != 0))?;
    Ok(f.filter_map(|_| residues.next().filter(|&residue| residue != 0)))
}

/// The polynomial with the least coefficients that is `f` modulo `modulus`, and has an image modulo a prime.
fn combined(f: &Integral, modulus: &Integer, image: &Polynomial<u64>, field: PrimeField) -> Integral {
    let inverse = field.inv(&field.residue(modulus.unsigned_abs_ref().limbs()));
    let mut residues = Univariate(field).image(&f.coefficients);
    residues.resize(f.len(), 0);
    let (mut old, mut new) = (f.terms().zip(residues).peekable(), image.terms().peekable());
    let (mut sum, zero) = (Polynomial::zero(f.width()), Integer::ZERO);
    while let Some(m) = old.peek().map(|term| term.0.0).max(new.peek().map(|term| term.0)) {
        let (c, residue) = old.next_if(|term| term.0.0 == m).map_or((&zero, 0), |term| (term.0.1, term.1));
        let digit =
            field.mul(&field.sub(new.next_if(|term| term.0 == m).map_or(&0, |term| term.1), &residue), &inverse);
        let digit = digit as i64 - if digit > field.p() / 2 { field.p() as i64 } else { 0 };
        sum.push(m, c + modulus * Integer::from(digit));
    }
    sum
}

/// Combines the images of some polynomials until their coefficients are well below the modulus. `images` is given the
/// polynomials so far. It is unlucky if the modulus passes `most_bits` first.
fn from_images(
    most_bits: u64,
    state: &mut AttemptState,
    mut images: impl FnMut(PrimeField, &[Integral], &mut AttemptState) -> Attempt<Vec<Polynomial<u64>>>,
) -> Attempt<Vec<Integral>> {
    let (mut modulus, mut polynomials) = (Integer::ONE, Vec::new());
    loop {
        // The arithmetic on lists is vectorized below 2^31. Larger primes are far less likely to be unlucky.
        let bits = if state.failures < 3 { 31 } else { 62 };
        let Some(field) = PrimeField::new(state.rng.random_range(7 << (bits - 3)..1 << bits) | 1) else { continue };
        if (&modulus).divisible_by(Integer::from(field.p())) {
            continue;
        }
        let images = images(field, &polynomials, state)?;
        require(polynomials.is_empty() || polynomials.len() == images.len())?;
        polynomials.resize(images.len(), Polynomial::zero(images[0].width()));
        polynomials = polynomials.iter().zip(&images).map(|(f, image)| combined(f, &modulus, image, field)).collect();
        modulus *= Integer::from(field.p());
        let bits = modulus.significant_bits();
        let margin = 2 * u64::from(bits.ilog2()) + 16 * u64::from(state.failures);
        if polynomials.iter().all(|f| height(f) + margin <= bits) {
            return Ok(polynomials);
        }
        require(bits <= most_bits + margin)?;
    }
}

/// The image in the main variable, where the others have these values.
fn image_at(f: &Integral, anchor: &[Integer]) -> Vec<Integer> {
    let mut f = f.clone();
    for x in anchor.iter().rev() {
        let last = f.width() - 1;
        let mut sums = Polynomial::<Integer>::zero(last);
        let mut powers = std::collections::BTreeMap::new();
        for (m, c) in f.terms() {
            let term = c * &*powers.entry(m[last]).or_insert_with(|| x.pow(m[last].into()));
            match sums.coefficients.last_mut().filter(|_| sums.monomials[sums.monomials.len() - 1] == m[..last]) {
                Some(sum) => *sum += term,
                None => sums.push(&m[..last], term),
            }
        }
        f = sums;
    }
    to_dense(&f, Integer::ZERO)
}

impl Integers {
    /// A polynomial over Q times the number that makes it primitive, with a positive first coefficient.
    pub fn primitive(self, monomials: &Monomials, coefficients: Vec<&Rational>) -> Integral {
        let lcm = |lcm: Natural, d: &Natural| if *d == 1u32 || (&lcm).divisible_by(d) { lcm } else { lcm.lcm(d) };
        let common = coefficients.iter().map(|c| c.denominator_ref()).fold(Natural::ONE, lcm);
        let integer = |c: &&Rational| {
            let magnitude = if common == 1u32 {
                c.to_numerator()
            } else {
                c.numerator_ref() * (&common).div_exact(c.denominator_ref())
            };
            Integer::from_sign_and_abs(**c >= 0u32, magnitude)
        };
        self.normalized(Polynomial {
            monomials: monomials.clone(),
            coefficients: coefficients.iter().map(integer).collect(),
        })
    }
}

impl Domain for Integers {
    type C = Integer;

    fn one(self) -> Integer {
        Integer::ONE
    }

    fn normalized(self, f: Integral) -> Integral {
        Polynomial { monomials: f.monomials, coefficients: integer::primitive(f.coefficients, |all| &all[0]) }
    }

    fn times(self, c: &Integer, n: u32) -> Option<Integer> {
        (n > 0).then(|| c * Integer::from(n))
    }

    fn product(self, f: &Integral, g: &Integral) -> Result<Integral, Stop> {
        let [f, g] = [f, g].map(|f| f.filter_map(|c| Some(Rational::from(c))));
        let product = PolynomialRing::new(Rationals, Monoid::lex(f.width())).mul(&f, &g)?;
        Ok(product.map(|c| Integer::try_from(c).expect("the factors are integral")))
    }

    fn quotient(self, f: &Integral, g: &Integral, context: &Context) -> Result<Option<Integral>, Stop> {
        let Some(division) = Division::new(f, g) else { return Ok(None) };
        let words = |f: &Integral| f.coefficients.iter().map(|c| i64::try_from(c).ok()).collect::<Option<Vec<_>>>();
        let short = words(g).filter(|_| height(f) < 124);
        if let Some([f, g]) = division.as_univariate(Integer::ZERO, if short.is_some() { 500 } else { 20 }, context)? {
            return Ok(
                integer::quotient(&f, &g, context)?.and_then(|own| division.of_univariate(of_dense(own, |c| *c == 0)))
            );
        }
        if let Some(divisor) = short {
            // A sum has one product for each term of the divisor, and each is below 2^125 over their number.
            let bits = (125 - height(g) - g.len().significant_bits()).min(63);
            let sums = WordSums { lead: divisor[0].into(), bits, has_overflowed: false.into() };
            let dividend = f.coefficients.iter().map(|c| i128::try_from(c).expect("it has fewer bits"));
            let quotient = division.term_by_term(&sums, dividend, &divisor, context)?;
            if !sums.has_overflowed.get() {
                return Ok(quotient.map(|own| own.map(Integer::from)));
            }
        }
        division.term_by_term(&LongSums(&g.coefficients[0]), f.coefficients.iter().cloned(), &g.coefficients, context)
    }

    fn pth_root(self, _: Integral) -> (u32, Integral) {
        unreachable!("only a constant has no derivative")
    }

    fn scaled_gcd(self, pair: [&Integral; 2], scale: &Integral, state: &mut AttemptState) -> Attempt<Integral> {
        let contents = pair.map(|f| integer::content(&coefficients(f).next().expect("it is not zero").coefficients));
        let common = Integer::from((&contents[0]).gcd(&contents[1]));
        let scale = scale.filter_map(|c| Some(c * &common));
        let most_bits = pair.map(bits_of_factors).into_iter().min().unwrap_or(0) + height(&scale);
        let images = |field, known: &[Integral], state: &mut AttemptState| {
            let like = known.first().map(gcd_images::supports_by_power);
            let [f, g, scale] = [image(field, pair[0])?, image(field, pair[1])?, image(field, &scale)?];
            Ok(vec![gcd_images::scaled_gcd(field, [&f, &g], &scale, like.as_deref(), state)?])
        };
        Ok(from_images(most_bits, state, images)?.remove(0))
    }

    /// At most anchors the image has no more factors than `f` (Hilbert), and the lift joins those that are too many.
    fn likely_factors(self, f: &Integral, state: &mut AttemptState) -> Attempt<Vec<Integral>> {
        state.context.reserve(64 * f.monomials[0][0] as usize * size_of::<Integer>())?;
        let most = 1i64 << (6 + 3 * state.failures + f.len().ilog2() / 2).min(60);
        let anchor: Vec<_> = (1..f.width()).map(|_| Integer::from(state.rng.random_range(2..most))).collect();
        let whole = image_at(f, &anchor);
        require(whole[whole.len() - 1] != 0)?;
        let known = integer::irreducible_factors(whole, !anchor.is_empty(), state.context)?.ok_or(Failure::Unlucky)?;
        if known.len() == 1 {
            return Ok(vec![f.clone()]);
        } else if anchor.is_empty() {
            return Ok(known.into_iter().map(|own| of_dense(own, |c| *c == 0)).collect());
        }
        from_images(bits_of_factors(f), state, |field: PrimeField, _, state| {
            let (ring, f) = (Univariate(field), image(field, f)?);
            let anchor: Vec<_> = anchor.iter().map(|x| field.of_integer(x)).collect();
            hensel::image_at(field, &f, &anchor)?;
            let lifted = hensel::lifted(field, &f, &anchor, known.iter().map(|own| ring.image(own)).collect(), state)?;
            // With the first coefficient of `f`, each factor is integral.
            let scaled = |own: Polynomial<u64>| {
                let factor = field.mul(&f.coefficients[0], &field.inv(&own.coefficients[0]));
                own.map(|c| field.mul(&c, &factor))
            };
            Ok(lifted.into_iter().map(scaled).collect())
        })
    }

    fn import(self, f: &Polynomial) -> Integral {
        let fractions = f
            .coefficients
            .iter()
            .map(|c| if let Element::Fraction(q) = c { q } else { unreachable!("the field is Q") });
        under_lex(self.primitive(&f.monomials, fractions.collect()))
    }

    fn export(self, c: Integer) -> Element {
        Element::Fraction(c.into())
    }
}

/// Division with coefficients of one word, and sums of two.
struct WordSums {
    lead: i128,
    /// The most bits of a coefficient of the quotient.
    bits: u64,
    has_overflowed: std::cell::Cell<bool>,
}

impl Sums for WordSums {
    type Coefficient = i64;
    type Sum = i128;

    fn zero(&self) -> i128 {
        0
    }

    fn is_zero(&self, sum: &i128) -> bool {
        *sum == 0
    }

    fn divide(&self, sum: i128) -> Option<i64> {
        let quotient = Some(sum / self.lead).filter(|quotient| quotient * self.lead == sum)?;
        self.has_overflowed.set(quotient.unsigned_abs() >> self.bits != 0);
        (!self.has_overflowed.get()).then_some(quotient as i64)
    }

    #[inline(always)]
    fn subtract_product(&self, sum: &mut i128, &a: &i64, &b: &i64) {
        *sum -= i128::from(a) * i128::from(b);
    }
}

/// Division with coefficients of any length. It has the first of the divisor.
struct LongSums<'a>(&'a Integer);

impl Sums for LongSums<'_> {
    type Coefficient = Integer;
    type Sum = Integer;

    fn zero(&self) -> Integer {
        Integer::ZERO
    }

    fn is_zero(&self, sum: &Integer) -> bool {
        *sum == 0
    }

    fn divide(&self, sum: Integer) -> Option<Integer> {
        let (quotient, remainder) = sum.div_rem(self.0);
        (remainder == 0).then_some(quotient)
    }

    fn subtract_product(&self, sum: &mut Integer, a: &Integer, b: &Integer) {
        sum.sub_mul_assign(a, b);
    }
}
