//! Rational roots, lifted from the roots modulo a small prime.

use escalier_modular::{Modulus, Remainders};
use escalier_watch::{Stop, Watch, parallel};
use malachite_base::num::arithmetic::traits::{DivRem, DivisibleBy, Mod};
use malachite_base::num::basic::traits::{One, Zero};
use malachite_base::num::factorization::traits::IsPrime;
use malachite_nz::integer::Integer;
use malachite_q::Rational;

use crate::ball::log;
use crate::newton::derivative;

/// The primes tried before each lift. A typical polynomial has no root modulo one prime in three.
const PRIMES_PER_LIFT: usize = 4;

/// The roots modulo a prime that does not divide the leading coefficient. Each rational root reduces to one of them.
struct Reduction {
    p: u64,
    /// The simple roots, each with the inverse of the derivative there.
    simple: Vec<(u64, u64)>,
    multiple: usize,
}

impl Reduction {
    fn new(f: &[Integer], p: u64, watch: &Watch) -> Result<Self, Stop> {
        let modulus = Modulus::new(p);
        let limbs = f.iter().map(|c| c.unsigned_abs_ref().as_limbs_asc());
        let remainders = Remainders::new(modulus, limbs.clone().map(<[u64]>::len).max().unwrap_or(0));
        let signed =
            |(limbs, c): (_, &Integer)| if *c < 0 { modulus.neg(remainders.of(limbs)) } else { remainders.of(limbs) };
        let f: Vec<_> = limbs.zip(f).map(signed).collect();
        let derivative: Vec<_> = (1..).zip(&f[1..]).map(|(i, &c)| modulus.mul(i % p, c)).collect();
        let (mut reduction, step) = (Self { p, simple: Vec::new(), multiple: 0 }, f.len().isqrt());
        let mut powers = vec![1; step + 1];
        for x in 0..p {
            watch.check()?;
            (1..=step).for_each(|i| powers[i] = modulus.mul(powers[i - 1], x));
            let horner = |sum, block| modulus.add(modulus.mul(sum, powers[step]), modulus.dot(block, &powers));
            if f.chunks(step).rev().fold(0, horner) == 0 {
                match derivative.chunks(step).rev().fold(0, horner) {
                    0 => reduction.multiple += 1,
                    slope => reduction.simple.push((x, modulus.inv(slope))),
                }
            }
        }
        Ok(reduction)
    }
}

/// The rational roots of the squarefree `f`, and `f` without their factors.
pub fn split(f: &[Integer], watch: &Watch) -> Result<(Vec<Rational>, Vec<Integer>), Stop> {
    let zeros = f.iter().take_while(|c| **c == 0).count();
    let (mut roots, mut f) = (vec![Rational::ZERO; zeros], f[zeros..].to_vec());
    // Short roots go first: without them, a later prime usually shows that there are no long ones.
    let (mut primes, mut bits) = ((f.len() as u64 + 100..).filter(u64::is_prime), 64);
    while let [constant, .., leading] = &f[..] {
        let mut reductions = Vec::new();
        for p in primes.by_ref().filter(|&p| !leading.divisible_by(&Integer::from(p))).take(PRIMES_PER_LIFT) {
            let reduction = Reduction::new(&f, p, watch)?;
            if reduction.multiple + reduction.simple.len() == 0 {
                return Ok((roots, f));
            }
            reductions.push(reduction);
        }
        let Some(best) = reductions.into_iter().min_by_key(|r| (r.multiple, r.simple.len())) else { continue };
        // A root's numerator divides the constant, and its denominator the leading coefficient.
        let (above, below) = (log(constant).min(bits), log(leading).min(bits));
        let is_complete = best.multiple == 0 && bits >= log(constant).max(log(leading));
        let (derivative, steps) = (derivative(&f), best.simple.len() * f.len() * 10 * (above + below) as usize);
        let candidates = parallel::map(steps, best.simple, |root| {
            let (x, modulus) = lift(&f, &derivative, root, best.p, above + below + 1, watch)?;
            reconstruct(x, modulus, above, watch)
        });
        for candidate in candidates {
            let (a, b) = candidate?;
            if let Some(quotient) = divide(&f, &a, &b, watch)? {
                roots.push(Rational::from_integers(a, b));
                f = quotient;
            }
        }
        if is_complete {
            break;
        }
        bits = bits.saturating_mul(4);
    }
    Ok((roots, f))
}

/// Hensel's lift of a simple root, with its modulus, which is at least `2^bits`.
fn lift(
    f: &[Integer],
    derivative: &[Integer],
    root: (u64, u64),
    p: u64,
    bits: i64,
    watch: &Watch,
) -> Result<(Integer, Integer), Stop> {
    let value = |f: &[Integer], x: &Integer, modulus: &Integer| {
        f.iter().rev().try_fold(Integer::ZERO, |sum, c| watch.check().map(|()| (sum * x + c) % modulus))
    };
    let (mut x, mut inverse, mut modulus) = (Integer::from(root.0), Integer::from(root.1), Integer::from(p));
    while log(&modulus) <= bits {
        inverse = (Integer::from(2) - value(derivative, &x, &modulus)? * &inverse) * &inverse % &modulus;
        modulus = &modulus * &modulus;
        x = (&x - value(f, &x, &modulus)? * &inverse).mod_op(&modulus);
    }
    Ok((x, modulus))
}

/// The fraction congruent to `x` with a numerator of `bits` bits and a denominator of at most `modulus / 2^(bits + 1)`,
/// if there is one, and otherwise some other fraction.
fn reconstruct(x: Integer, modulus: Integer, bits: i64, watch: &Watch) -> Result<(Integer, Integer), Stop> {
    let (mut r, mut t) = ((modulus, x), (Integer::ZERO, Integer::ONE));
    while log(&r.1) > bits {
        watch.check()?;
        let (quotient, remainder) = r.0.div_rem(&r.1);
        let next = t.0 - quotient * &t.1;
        (r, t) = ((r.1, remainder), (t.1, next));
    }
    Ok((r.1, t.1))
}

/// `f / (b x - a)`, if it has integer coefficients. The constant of `f` is not zero.
fn divide(f: &[Integer], a: &Integer, b: &Integer, watch: &Watch) -> Result<Option<Vec<Integer>>, Stop> {
    if !(&f[0]).divisible_by(a) {
        return Ok(None);
    }
    let (mut quotient, mut carry) = (vec![Integer::ZERO; f.len() - 1], Integer::ZERO);
    for (c, q) in f[1..].iter().zip(&mut quotient).rev() {
        watch.check()?;
        let remainder;
        (*q, remainder) = (carry + c).div_rem(b);
        if remainder != 0 {
            return Ok(None);
        }
        carry = a * &*q;
    }
    Ok((carry + &f[0] == 0).then_some(quotient))
}
