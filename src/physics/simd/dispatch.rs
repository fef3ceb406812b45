//! Chooses the vector instructions, and keeps the code that is built for each of them small.

use fearless_simd::{Level, Simd};

/// Adding it leaves the nearest whole number in the low bits, for less than a conversion costs.
pub(crate) const ROUNDER: f32 = 12_582_912.0;

/// Every vector level that this machine can run, with its name, from the widest.
pub(crate) fn levels() -> Vec<(&'static str, Level)> {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let levels = [
        ("AVX-512", best.as_avx512().map(Level::Avx512)),
        ("AVX2", best.as_avx2().map(Level::Avx2)),
        ("SSE2", best.as_sse2().map(Level::Sse2)),
    ];
    #[cfg(not(target_arch = "x86_64"))]
    let levels = [("NEON", Some(best))];
    levels.into_iter().filter_map(|(name, level)| Some((name, level?))).collect()
}

/// Runs `$code`, built for the level. It leaves out SSE4.2, which has nothing that a stencil needs
/// and would add a third to the time of a build.
macro_rules! dispatch {
    ($level:expr, $simd:ident => $code:expr) => {{
        #[cfg(target_arch = "x86_64")]
        match $level {
            fearless_simd::Level::Avx512($simd) => $crate::physics::simd::outlined!($simd, $code),
            fearless_simd::Level::Avx2($simd) => $crate::physics::simd::outlined!($simd, $code),
            level => {
                let $simd = level.as_sse2().expect("every x86-64 has SSE2");
                $crate::physics::simd::outlined!($simd, $code)
            }
        }
        #[cfg(not(target_arch = "x86_64"))]
        fearless_simd::dispatch!($level, $simd => $code)
    }};
}
pub(crate) use dispatch;

/// Runs vector code in a function of its own. All of a step in one function takes minutes to compile,
/// and its loops run short of registers.
macro_rules! outlined {
    ($simd:expr, $code:expr) => {
        $crate::physics::simd::call(
            $simd,
            #[inline(always)]
            || $code,
        )
    };
}
pub(crate) use outlined;

#[inline(never)]
pub(crate) fn call<S: Simd, T>(simd: S, code: impl FnOnce() -> T) -> T {
    simd.vectorize(code)
}
