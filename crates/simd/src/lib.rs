//! The vector operations in which the arithmetic kernels are written, with one back end for each instruction set.
//!
//! A *lane* is one of the integers that a vector register holds side by side. A kernel is written once, generic over
//! [`Simd`], and [`vectorized!`] compiles it for every back end and selects one at run time. A value of a back end's
//! type can only be obtained by detecting its processor features, which is what makes the operations safe to call.

mod line;
mod portable;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::sync::LazyLock;

use bytemuck::Pod;
pub use line::{Line, map_lanes, view, view_mut};
pub use portable::Portable;
#[cfg(target_arch = "x86_64")]
pub use x86::{Avx2, Avx512};

/// Operations on a vector register. A value of the type is proof that the processor has them.
pub trait Simd: Copy {
    /// A register of at most 64 bytes.
    type Register: Pod;
    /// How many bytes of sums fit in the registers, beside the operands.
    const TILE_BYTES: usize;

    /// `sum + x * c` in 16-bit lanes, for `x` in `0..256`.
    fn mul_add_i8(self, sum: Self::Register, x: Self::Register, c: i8) -> Self::Register;
    /// `sum - (sum * inverse >> 16) * p` in signed 16-bit lanes. With `inverse` near `2^16 / p`, this is a partial
    /// reduction modulo `p`.
    fn fold_i16(self, sum: Self::Register, p: i16, inverse: i16) -> Self::Register;
    /// `sum + x * c` in 32-bit lanes. Each lane of `x` must have an `i16` in its lower half, and zero in its upper
    /// half.
    fn mul_add_i16(self, sum: Self::Register, x: Self::Register, c: i16) -> Self::Register;
    /// Splits each 32-bit lane as `high * 2^16 + low` with two `i16`, and returns `high * radix + low`. If `radix` is
    /// 2^16 modulo `p`, this is a partial reduction modulo `p`.
    fn fold_i32(self, sum: Self::Register, radix: i16) -> Self::Register;
    /// The products of the signed low halves of 64-bit lanes.
    fn mul_i32(self, a: Self::Register, b: Self::Register) -> Self::Register;
    /// The products of the unsigned low halves of 64-bit lanes.
    fn mul_u32(self, a: Self::Register, b: Self::Register) -> Self::Register;
    /// `c` in the low half of each 64-bit lane, and anything in the high half.
    fn splat_low(self, c: i32) -> Self::Register;
    /// `c` in each 64-bit lane.
    fn splat(self, c: u64) -> Self::Register;
    /// The wrapping sums of 64-bit lanes.
    fn add(self, a: Self::Register, b: Self::Register) -> Self::Register;
    /// Each 64-bit lane shifted right by `bits`, with zeros shifted in.
    fn high(self, a: Self::Register, bits: u32) -> Self::Register;
    /// The low `bits` bits of each 64-bit lane.
    fn low(self, a: Self::Register, bits: u32) -> Self::Register;

    /// Subtracts `p` from `a` in each 64-bit lane that has at least that much. All must be below 2^63.
    #[inline(always)]
    fn reduce_once(self, a: Self::Register, p: Self::Register) -> Self::Register {
        portable::each_lane([a, p], |[a, p]: [u64; 2]| a.min(a.wrapping_sub(p)))
    }

    /// Multiplies the low 52 bits of the 64-bit lanes of `a` and `b`. The low 52 bits of each product are added to
    /// `sums[0]`, and the high 52 bits to `sums[1]`.
    #[inline(always)]
    fn mul_add_u52(self, sums: [Self::Register; 2], a: Self::Register, b: Self::Register) -> [Self::Register; 2] {
        portable::mul_add_u52(sums, a, b)
    }

    /// In each 32-bit lane, adds the product of the low `i16` of `x` and `c`, and that of the high ones. It is quick
    /// only where [`InstructionSet::multiplies_pairs`] says so.
    #[inline(always)]
    fn mul_add_i16_pairs(self, sum: Self::Register, x: Self::Register, c: i32) -> Self::Register {
        portable::mul_add_i16_pairs(sum, x, c)
    }

    /// Likewise in each 16-bit lane, with two `u8` of `x` and two `i8` of `c`. Both halves of `c` must be equal, and the
    /// sum of the two products must fit.
    #[inline(always)]
    fn mul_add_i8_pairs(self, sum: Self::Register, x: Self::Register, c: i32) -> Self::Register {
        let [low, high] = [c as i8, (c >> 8) as i8].map(i16::from);
        portable::each_lane([sum, x], |[sum, x]: [i16; 2]| sum + (x & 0xff) * low + (x >> 8 & 0xff) * high)
    }

    /// `a * b + c` in lanes of doubles, rounded once. It is quick only where [`InstructionSet::has_fma`] says so.
    #[inline(always)]
    fn mul_add_f64(self, a: Self::Register, b: Self::Register, c: Self::Register) -> Self::Register {
        portable::each_lane([a, b, c], |[a, b, c]: [f64; 3]| a.mul_add(b, c))
    }

    /// The sums of lanes of doubles.
    #[inline(always)]
    fn add_f64(self, a: Self::Register, b: Self::Register) -> Self::Register {
        portable::each_lane([a, b], |[a, b]: [f64; 2]| a + b)
    }

    /// The differences of lanes of doubles.
    #[inline(always)]
    fn sub_f64(self, a: Self::Register, b: Self::Register) -> Self::Register {
        portable::each_lane([a, b], |[a, b]: [f64; 2]| a - b)
    }

    /// The nearest integer to each double.
    #[inline(always)]
    fn round_f64(self, a: Self::Register) -> Self::Register {
        portable::each_lane([a], |[a]: [f64; 1]| a.round_ties_even())
    }

    /// The exclusive or.
    #[inline(always)]
    fn xor(self, a: Self::Register, b: Self::Register) -> Self::Register {
        portable::each_lane([a, b], |[a, b]: [u8; 2]| a ^ b)
    }

    /// Replaces each byte, which must be below 16, by that entry of a table.
    #[inline(always)]
    fn look_up(self, table: &[u8; 16], indices: Self::Register) -> Self::Register {
        portable::each_lane([indices], |[index]: [u8; 1]| table[usize::from(index % 16)])
    }

    /// The product of two polynomials over F_2, as its low word and its high one.
    #[inline(always)]
    fn carryless(self, a: u64, b: u64) -> [u64; 2] {
        portable::carryless(a, b)
    }

    /// For each of two words, its [`carryless`](Self::carryless) product with `c`, added to a sum.
    #[inline(always)]
    fn carryless_add(self, sums: [[u64; 2]; 2], x: [u64; 2], c: u64) -> [[u64; 2]; 2] {
        std::array::from_fn(|i| {
            let [low, high] = self.carryless(x[i], c);
            [sums[i][0] ^ low, sums[i][1] ^ high]
        })
    }

    /// `sum + x * c` in four lanes, whatever the width of the registers.
    #[inline(always)]
    fn mul_add_four(self, sum: [i64; 4], x: [i16; 4], c: i32) -> [i64; 4] {
        std::array::from_fn(|i| sum[i] + i64::from(x[i]) * i64::from(c))
    }
}

/// Asks for a cache line ahead of its use.
#[inline(always)]
pub fn prefetch<T>(_address: *const T) {
    #[cfg(target_arch = "x86_64")]
    x86::prefetch(_address);
}

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub struct InstructionSet(pub Backend);

/// The back ends, for [`vectorized!`] to match on. Each variant that needs processor features holds the proof that they
/// were detected.
#[derive(Clone, Copy, Debug)]
pub enum Backend {
    /// Any processor.
    Portable,
    /// AVX2.
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    /// AVX-512 without IFMA.
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512<false>),
    /// AVX-512 with the 52-bit multiply-add of IFMA.
    #[cfg(target_arch = "x86_64")]
    Ifma(Avx512<true>),
}

/// Evaluates an expression that is compiled for an [`InstructionSet`], with `$simd` bound to its [`Simd`].
/// Whatever it calls must be `#[inline(always)]` to be compiled for that set too.
///
/// A constant [`Backends`] after the set limits the back ends for which it is compiled.
#[macro_export]
macro_rules! vectorized {
    ($set:expr, |$simd:ident| $body:expr) => {
        $crate::vectorized!($set, $crate::Backends::ALL, |$simd| $body)
    };
    ($set:expr, $backends:expr, |$simd:ident| $body:expr) => {
        match $set.among($backends).0 {
            #[cfg(target_arch = "x86_64")]
            $crate::Backend::Avx2($simd) if const { $backends.avx2 } => $simd.enable(
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            $crate::Backend::Avx512($simd) if const { $backends.avx512 } => $simd.enable(
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            $crate::Backend::Ifma($simd) if const { $backends.ifma } => $simd.enable(
                #[inline(always)]
                || $body,
            ),
            _ => {
                let $simd = $crate::Portable;
                $body
            }
        }
    };
}

/// The back ends for which a kernel is compiled, beside the portable one. Each copy lengthens the build.
#[derive(Clone, Copy)]
pub struct Backends {
    /// For AVX2.
    pub avx2: bool,
    /// For AVX-512.
    pub avx512: bool,
    /// For AVX-512 with IFMA and VNNI.
    pub ifma: bool,
}

impl Backends {
    /// For a kernel that gains from every extension.
    pub const ALL: Self = Self { avx2: true, avx512: true, ifma: true };
    /// For one that has no use for IFMA or VNNI.
    pub const WITHOUT_IFMA: Self = Self { ifma: false, ..Self::ALL };
    /// For one that has no use for more than 256 bits.
    pub const AVX2: Self = Self { avx2: true, ..Self::NONE };
    /// For one that is chosen only where there is IFMA.
    pub const IFMA: Self = Self { ifma: true, ..Self::NONE };
    /// For a scalar one.
    pub const NONE: Self = Self { avx2: false, avx512: false, ifma: false };
}

impl InstructionSet {
    /// The sets that this processor has, from the portable one up.
    pub fn available() -> Vec<Self> {
        let backends = [
            Some(Backend::Portable),
            #[cfg(target_arch = "x86_64")]
            Avx2::detect().map(Backend::Avx2),
            #[cfg(target_arch = "x86_64")]
            Avx512::<false>::detect().map(Backend::Avx512),
            #[cfg(target_arch = "x86_64")]
            Avx512::<true>::detect().map(Backend::Ifma),
        ];
        backends.into_iter().flatten().map(Self).collect()
    }

    /// The best set that the processor has and the environment variable `ESCALIER_SIMD` allows. The error is a message
    /// for the user, if the variable has an unknown value.
    pub fn chosen() -> Result<Self, &'static str> {
        static CHOSEN: LazyLock<Result<InstructionSet, String>> = LazyLock::new(|| {
            InstructionSet::up_to(&std::env::var_os("ESCALIER_SIMD").unwrap_or_default().to_string_lossy())
        });
        CHOSEN.as_ref().copied().map_err(String::as_str)
    }

    fn up_to(cap: &str) -> Result<Self, String> {
        let count = match cap {
            "scalar" => 1,
            "avx2" => 2,
            "avx512" | "" => usize::MAX,
            _ => return Err(format!("ESCALIER_SIMD is `{cap}`; set it to scalar, avx2 or avx512")),
        };
        Ok(Self::available().into_iter().take(count).next_back().unwrap_or_default())
    }

    /// The best of some back ends that this set includes.
    #[inline(always)]
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    pub fn among(self, backends: Backends) -> Self {
        Self(match self.0 {
            #[cfg(target_arch = "x86_64")]
            Backend::Ifma(simd) if !backends.ifma && backends.avx512 => Backend::Avx512(simd.without_ifma()),
            #[cfg(target_arch = "x86_64")]
            Backend::Ifma(simd) if !backends.ifma => Backend::Avx2(simd.avx2()),
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512(simd) if !backends.avx512 => Backend::Avx2(simd.avx2()),
            backend => backend,
        })
    }

    /// The name of the set.
    pub fn name(self) -> &'static str {
        match self.0 {
            Backend::Portable => "scalar",
            #[cfg(target_arch = "x86_64")]
            Backend::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512(_) => "avx512",
            #[cfg(target_arch = "x86_64")]
            Backend::Ifma(_) => "avx512+ifma",
        }
    }

    /// Whether [`Simd::mul_add_i16_pairs`] and [`Simd::mul_add_i8_pairs`] take no longer than a single product.
    #[inline]
    pub fn multiplies_pairs(self) -> bool {
        !matches!(self.0, Backend::Portable)
    }

    /// Whether the set has a fused multiply-add of doubles.
    #[inline]
    pub fn has_fma(self) -> bool {
        !matches!(self.0, Backend::Portable)
    }

    /// Whether the set has IFMA, the instructions that multiply and add 52-bit integers.
    #[inline]
    pub fn has_ifma(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        return matches!(self.0, Backend::Ifma(_));
        #[cfg(not(target_arch = "x86_64"))]
        false
    }
}

impl Default for InstructionSet {
    /// The portable set.
    #[inline]
    fn default() -> Self {
        Self(Backend::Portable)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_variable_caps_the_set_or_is_refused() {
        assert_eq!(InstructionSet::up_to("scalar").unwrap().name(), "scalar");
        assert!(!InstructionSet::up_to("avx2").unwrap().name().contains("512"));
        assert!(InstructionSet::up_to("sse").unwrap_err().contains("`sse`"));
    }
}
