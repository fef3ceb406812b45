//! The one step that every stencil takes across the lanes of a vector.

use fearless_simd::{Simd, prelude::*};

/// The sum of the two values beside each lane of the middle one of three vectors in a row.
#[inline(always)]
pub(in crate::physics) fn neighbours<S: Simd>(row: [S::f32s; 3]) -> S::f32s {
    #[cfg(target_arch = "x86_64")]
    if let Some(sum) = x86::neighbours::<S>(row) {
        return sum;
    }
    let [before, here, after] = row;
    here.slide::<1>(after)
        + match S::f32s::LEN {
            16 => before.slide::<15>(here),
            8 => before.slide::<7>(here),
            _ => before.slide::<3>(here),
        }
}

/// These processors slide lanes in one instruction, but it is filed under integers, and for floats
/// the compiler uses two instead. That cost the strings a fifth of their time.
#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::asm;
    use std::arch::x86_64::{__m256, __m512, _mm256_add_ps, _mm256_permute2f128_ps, _mm512_add_ps};

    use fearless_simd::{Level, Simd, f32x8, f32x16, kernel, prelude::*};

    #[inline(always)]
    pub(super) fn neighbours<S: Simd>([a, b, c]: [S::f32s; 3]) -> Option<S::f32s> {
        let simd = b.token();
        macro_rules! through {
            ($kernel:ident, $token:ident, $vector:ident) => {{
                let a = $vector::from_slice($token, a.as_slice()).into();
                let b = $vector::from_slice($token, b.as_slice()).into();
                let c = $vector::from_slice($token, c.as_slice()).into();
                let sum: $vector<_> = $kernel($token, a, b, c).simd_into($token);
                Some(S::f32s::from_slice(simd, sum.as_slice()))
            }};
        }
        match simd.level() {
            Level::Avx512(token) => through!(of_sixteen, token, f32x16),
            Level::Avx2(token) => through!(of_eight, token, f32x8),
            _ => None,
        }
    }

    /// `$instruction` of two registers and a count.
    macro_rules! slide {
        ($instruction:literal, $class:ident, $low:expr, $high:expr, $count:literal) => {{
            let slid;
            // SAFETY: it touches only these registers, and the token shows that the processor has it.
            unsafe {
                asm!(
                    concat!($instruction, " {}, {}, {}, ", $count),
                    lateout($class) slid,
                    in($class) $high,
                    in($class) $low,
                    options(pure, nomem, nostack, preserves_flags),
                );
            }
            slid
        }};
    }

    kernel!(
        #[inline(always)]
        fn of_sixteen(_token: Avx512, before: __m512, here: __m512, after: __m512) -> __m512 {
            _mm512_add_ps(
                slide!("valignd", zmm_reg, before, here, 15),
                slide!("valignd", zmm_reg, here, after, 1),
            )
        }
    );

    kernel!(
        #[inline(always)]
        fn of_eight(_token: Avx2, before: __m256, here: __m256, after: __m256) -> __m256 {
            // It slides each half on its own, so the halves on either side are lined up first.
            let before = _mm256_permute2f128_ps::<0x21>(before, here);
            let after = _mm256_permute2f128_ps::<0x21>(here, after);
            _mm256_add_ps(
                slide!("vpalignr", ymm_reg, before, here, 12),
                slide!("vpalignr", ymm_reg, here, after, 4),
            )
        }
    );
}
