//! Complex floating-point numbers with a 64-bit exponent. They have no error bounds, so they serve only for guesses.

use std::ops::{Add, Mul, Sub};

use malachite_base::num::conversion::traits::WrappingFrom;
use malachite_nz::integer::Integer;

use crate::roots::ball::{Ball, log};

/// The exponent is a multiple of this many bits, so that most numbers have the same one and add without scaling.
const BLOCK_BITS: i64 = 400;
const UP: f64 = f64::from_bits((1023 + BLOCK_BITS as u64) << 52);
const HALF_UP: f64 = f64::from_bits((1023 + BLOCK_BITS as u64 / 2) << 52);

/// The number `(re + i im) 2^(BLOCK_BITS blocks)`, with `|re| + |im|` between `1 / HALF_UP` and `HALF_UP` unless it is
/// zero.
#[derive(Clone, Copy, Debug)]
pub struct Wide {
    re: f64,
    im: f64,
    blocks: i64,
}

impl Wide {
    pub const ZERO: Self = Self { re: 0.0, im: 0.0, blocks: i64::MIN / 4096 };
    pub const ONE: Self = Self { re: 1.0, im: 0.0, blocks: 0 };

    #[inline(always)]
    fn new(re: f64, im: f64, blocks: i64) -> Self {
        let number = Self { re, im, blocks };
        if (1.0 / HALF_UP..=HALF_UP).contains(&(re.abs() + im.abs())) { number } else { number.rescaled() }
    }

    /// Brings `|re| + |im|` back into its range. An infinity or a NaN becomes zero.
    #[cold]
    fn rescaled(self) -> Self {
        match self.re.abs() + self.im.abs() {
            size if size == 0.0 || !size.is_finite() => Self::ZERO,
            size if size > 1.0 => Self::new(self.re / UP, self.im / UP, self.blocks + 1),
            _ => Self::new(self.re * UP, self.im * UP, self.blocks - 1),
        }
    }

    fn scaled(re: f64, im: f64, exponent: i64) -> Self {
        let scale = 2f64.powi(exponent.rem_euclid(BLOCK_BITS) as i32);
        Self::new(re * scale, im * scale, exponent.div_euclid(BLOCK_BITS))
    }

    /// The number of modulus `2^log` at this angle.
    pub fn polar(log: f64, angle: f64) -> Self {
        let modulus = (log - log.floor()).exp2();
        Self::scaled(modulus * angle.cos(), modulus * angle.sin(), log.floor() as i64)
    }

    /// The number at this angle whose modulus is the `k`-th root of this one's. A huge exponent costs no precision.
    pub fn root_at(self, k: usize, angle: f64) -> Self {
        let (exponent, k) = (self.blocks * BLOCK_BITS, k as i64);
        let log = (self.re.hypot(self.im).log2() + exponent.rem_euclid(k) as f64) / k as f64;
        Self::polar(log, angle) * Self::scaled(1.0, 0.0, exponent.div_euclid(k))
    }

    /// The centre of a ball.
    pub fn of(z: &Ball) -> Self {
        let shift = (log(&z.re).max(log(&z.im)) - 62).max(0);
        let top = |part: &Integer| i64::wrapping_from(&(part >> shift)) as f64;
        Self::scaled(top(&z.re), top(&z.im), z.exponent + shift)
    }

    /// The number as a ball of radius zero, unless it is zero.
    pub fn point(self) -> Option<Ball> {
        let shift = (!self.is_zero()).then(|| 58 - (self.re.abs() + self.im.abs()).log2() as i32)?;
        let part = |x: f64| Integer::from((x * 2f64.powi(shift)) as i64);
        Some(Ball { im: part(self.im), ..Ball::real(part(self.re), self.blocks * BLOCK_BITS - i64::from(shift)) })
    }

    /// Whether it is zero.
    pub fn is_zero(self) -> bool {
        self.blocks == Self::ZERO.blocks
    }

    /// The binary logarithm of the modulus.
    pub fn log(self) -> f64 {
        (self.re * self.re + self.im * self.im).log2() / 2.0 + (self.blocks * BLOCK_BITS) as f64
    }

    /// The angle from the positive real axis.
    pub fn angle(self) -> f64 {
        self.im.atan2(self.re)
    }

    /// `|re| + |im|`.
    #[inline(always)]
    pub fn size(self) -> Self {
        Self { re: self.re.abs() + self.im.abs(), im: 0.0, blocks: self.blocks }
    }

    /// Whether [`size`](Self::size) is below that of `other` times `factor`, which must be far from overflow.
    #[inline(always)]
    pub fn is_below(self, other: Self, factor: f64) -> bool {
        (self.size() - Self::new(other.size().re * factor, 0.0, other.blocks)).re < 0.0
    }

    /// The inverse, or zero.
    #[inline(always)]
    pub fn inv(self) -> Self {
        let scale = 1.0 / (self.re * self.re + self.im * self.im);
        Self::new(self.re * scale, -self.im * scale, -self.blocks)
    }
}

impl Add for Wide {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        if self.blocks == other.blocks {
            return Self::new(self.re + other.re, self.im + other.im, self.blocks);
        }
        let (a, b) = if self.blocks > other.blocks { (self, other) } else { (other, self) };
        if a.blocks - b.blocks > 1 {
            a
        } else {
            Self::new(a.re + b.re * (1.0 / UP), a.im + b.im * (1.0 / UP), a.blocks)
        }
    }
}

impl Sub for Wide {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.add(Self { re: -other.re, im: -other.im, ..other })
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline(always)]
    fn mul(self, z: Self) -> Self {
        Self::new(self.re * z.re - self.im * z.im, self.re * z.im + self.im * z.re, self.blocks + z.blocks)
    }
}
