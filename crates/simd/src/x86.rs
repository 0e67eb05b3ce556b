//! The AVX2 and AVX-512 back ends. They differ only in the names of their instructions.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use bytemuck::cast;

use super::{Simd, portable};

/// Defines `enable`, and `detect`, from which every value of the type derives.
macro_rules! features {
    ($token:ty: $($feature:tt),*) => {
        impl $token {
            pub(super) fn detect() -> Option<Self> {
                ($(is_x86_feature_detected!($feature))&&*).then_some(Self(()))
            }

            /// Runs `work`, compiled with these instructions.
            #[inline(always)]
            pub fn enable<T>(self, work: impl FnOnce() -> T) -> T {
                $(#[target_feature(enable = $feature)])*
                fn enabled<T>(work: impl FnOnce() -> T) -> T {
                    work()
                }
                // SAFETY: `self` came from `detect`, which found the features.
                unsafe { enabled(work) }
            }
        }
    };
}

/// Proof that the processor has AVX2, FMA and carry-less products.
#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

/// Proof that the processor has AVX-512, and IFMA if the parameter says so.
#[derive(Clone, Copy, Debug)]
pub struct Avx512<const IFMA: bool>(());

features!(Avx2: "avx2", "fma", "bmi2", "pclmulqdq");
features!(Avx512<false>: "avx512f", "avx512bw", "avx512dq", "avx512vl", "bmi2", "pclmulqdq");
features!(Avx512<true>: "avx512f", "avx512bw", "avx512dq", "avx512vl", "avx512ifma", "avx512vnni", "bmi2", "pclmulqdq");

impl<const IFMA: bool> Avx512<IFMA> {
    /// The features of this one are a subset.
    #[inline(always)]
    pub(super) fn without_ifma(self) -> Avx512<false> {
        Avx512(())
    }

    /// AVX-512F implies AVX2 and FMA, and the others were detected with it.
    #[inline(always)]
    pub(super) fn avx2(self) -> Avx2 {
        Avx2(())
    }
}

/// Defines methods of [`Simd`] whose bodies are instructions.
macro_rules! methods {
    ($($name:ident($($argument:ident: $type:ty),*) => $body:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> Self::Register {
            // SAFETY: `self` came from `detect`, which found the features, and no instruction touches memory.
            unsafe { $body }
        }
    )*};
}

/// Implements the operations of [`Simd`], given the names of the intrinsics for one register width.
macro_rules! operations {
    (
        $splat8:ident $splat16:ident $splat32:ident $splat64:ident $add16:ident $add32:ident $add64:ident
        $sub16:ident $maddubs:ident $madd:ident $mulhi16:ident $mullo16:ident $mul_i32:ident $mul_u32:ident
        $shift:ident $and:ident $xor:ident
    ) => {
        methods! {
            // Both instructions add two neighbouring products. The upper half of each lane of `x` is zero, so the
            // second product vanishes.
            mul_add_i8(sum: Self::Register, x: Self::Register, c: i8) => $add16(sum, $maddubs(x, $splat8(c)));
            mul_add_i16(sum: Self::Register, x: Self::Register, c: i16) => $add32(sum, $madd(x, $splat16(c)));
            mul_add_i8_pairs(sum: Self::Register, x: Self::Register, c: i32) => $add16(sum, $maddubs(x, $splat32(c)));
            fold_i16(sum: Self::Register, p: i16, inverse: i16) =>
                $sub16(sum, $mullo16($mulhi16(sum, $splat16(inverse)), $splat16(p)));
            // The addition carries into `high` where `low` is negative, and the xor restores `low`.
            fold_i32(sum: Self::Register, radix: i16) =>
                $madd($xor($add32(sum, $splat32(0x8000)), $splat32(0x8000)), $splat32(i32::from(radix) << 16 | 1));
            mul_i32(a: Self::Register, b: Self::Register) => $mul_i32(a, b);
            mul_u32(a: Self::Register, b: Self::Register) => $mul_u32(a, b);
            splat_low(c: i32) => $splat32(c);
            splat(c: u64) => $splat64(c as i64);
            add(a: Self::Register, b: Self::Register) => $add64(a, b);
            high(a: Self::Register, bits: u32) => $shift(a, $splat64(bits.into()));
            low(a: Self::Register, bits: u32) => $and(a, $splat64((1 << bits) - 1));
        }
    };
}

#[inline(always)]
pub(super) fn prefetch<T>(address: *const T) {
    // SAFETY: every x86-64 processor has the instruction. It reads nothing, and faults on no address.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
}

/// Defines a function that is one instruction on two registers. The compiler has the intrinsics of the 32-bit products
/// only as extensions and a 64-bit product. Where it moves an extension out of a loop, three products replace the one.
macro_rules! instruction {
    ($name:ident) => {
        #[inline]
        #[target_feature(enable = "avx2")]
        fn $name(a: __m256i, b: __m256i) -> __m256i {
            let product;
            // SAFETY: the instruction is in AVX2, and only writes its output register.
            unsafe {
                std::arch::asm!(
                    concat!(stringify!($name), " {}, {}, {}"),
                    lateout(ymm_reg) product,
                    in(ymm_reg) a,
                    in(ymm_reg) b,
                    options(pure, nomem, nostack, preserves_flags),
                );
            }
            product
        }
    };
}

instruction!(vpmuldq);
instruction!(vpmuludq);

impl Simd for Avx2 {
    type Register = __m256i;
    const TILE_BYTES: usize = 256;

    methods! {
        mul_add_i16_pairs(sum: __m256i, x: __m256i, c: i32) =>
            _mm256_add_epi32(sum, _mm256_madd_epi16(x, _mm256_set1_epi32(c)));
        mul_add_f64(a: __m256i, b: __m256i, c: __m256i) => cast(_mm256_fmadd_pd(cast(a), cast(b), cast(c)));
        xor(a: __m256i, b: __m256i) => _mm256_xor_si256(a, b);
        look_up(table: &[u8; 16], indices: __m256i) =>
            _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(cast(*table)), indices);
        reduce_once(a: __m256i, p: __m256i) => {
            let lower = cast(_mm256_sub_epi64(a, p));
            cast(_mm256_blendv_pd(lower, cast(a), lower))
        };
        add_f64(a: __m256i, b: __m256i) => cast(_mm256_add_pd(cast(a), cast(b)));
        sub_f64(a: __m256i, b: __m256i) => cast(_mm256_sub_pd(cast(a), cast(b)));
        round_f64(a: __m256i) => cast(_mm256_round_pd::<{ _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC }>(cast(a)));
    }

    #[inline(always)]
    fn carryless(self, a: u64, b: u64) -> [u64; 2] {
        // SAFETY: `self` came from `detect`, which found the instruction, and it touches no memory.
        cast(unsafe { _mm_clmulepi64_si128::<0>(cast([a, 0]), cast([b, 0])) })
    }

    #[inline(always)]
    fn carryless_add(self, sums: [[u64; 2]; 2], x: [u64; 2], c: u64) -> [[u64; 2]; 2] {
        let (x, c) = (cast(x), cast([c, 0]));
        // SAFETY: `self` came from `detect`, which found the instructions, and none touches memory.
        cast(unsafe {
            [
                _mm_xor_si128(cast(sums[0]), _mm_clmulepi64_si128::<0>(x, c)),
                _mm_xor_si128(cast(sums[1]), _mm_clmulepi64_si128::<1>(x, c)),
            ]
        })
    }

    #[inline(always)]
    fn mul_add_four(self, sum: [i64; 4], x: [i16; 4], c: i32) -> [i64; 4] {
        // SAFETY: `self` came from `detect`, which found AVX2, and no instruction touches memory.
        let x = unsafe { _mm256_cvtepi16_epi64(_mm_cvtsi64_si128(cast(x))) };
        cast(self.add(cast(sum), self.mul_i32(x, self.splat_low(c))))
    }

    operations! {
        _mm256_set1_epi8 _mm256_set1_epi16 _mm256_set1_epi32 _mm256_set1_epi64x _mm256_add_epi16 _mm256_add_epi32
        _mm256_add_epi64 _mm256_sub_epi16 _mm256_maddubs_epi16 _mm256_madd_epi16 _mm256_mulhi_epi16
        _mm256_mullo_epi16 vpmuldq vpmuludq _mm256_srlv_epi64 _mm256_and_si256 _mm256_xor_si256
    }
}

impl<const IFMA: bool> Simd for Avx512<IFMA> {
    type Register = __m512i;
    const TILE_BYTES: usize = 1024;

    methods! {
        reduce_once(a: __m512i, p: __m512i) => _mm512_min_epu64(a, _mm512_sub_epi64(a, p));
    }

    operations! {
        _mm512_set1_epi8 _mm512_set1_epi16 _mm512_set1_epi32 _mm512_set1_epi64 _mm512_add_epi16 _mm512_add_epi32
        _mm512_add_epi64 _mm512_sub_epi16 _mm512_maddubs_epi16 _mm512_madd_epi16 _mm512_mulhi_epi16
        _mm512_mullo_epi16 _mm512_mul_epi32 _mm512_mul_epu32 _mm512_srlv_epi64 _mm512_and_si512 _mm512_xor_si512
    }

    #[inline(always)]
    fn mul_add_i16_pairs(self, sum: __m512i, x: __m512i, c: i32) -> __m512i {
        // SAFETY: `self` came from `detect`, which found AVX-512, and VNNI together with IFMA.
        unsafe {
            let c = _mm512_set1_epi32(c);
            if IFMA { _mm512_dpwssd_epi32(sum, x, c) } else { _mm512_add_epi32(sum, _mm512_madd_epi16(x, c)) }
        }
    }

    #[inline(always)]
    fn mul_add_u52(self, [low, high]: [__m512i; 2], a: __m512i, b: __m512i) -> [__m512i; 2] {
        if !IFMA {
            return portable::mul_add_u52([low, high], a, b);
        }
        // SAFETY: `self` came from the `detect` that found IFMA.
        unsafe { [_mm512_madd52lo_epu64(low, a, b), _mm512_madd52hi_epu64(high, a, b)] }
    }
}
