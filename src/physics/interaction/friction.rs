//! Friction laws: the force between hair and string, from the speed at which one slides on the other.
//!
//! A law is a curve φ(z) that is odd, and peaks at φ(1) = 1. z is the sliding speed over the speed of
//! that peak, and the force is φ times the peak force.

use fearless_simd::{Simd, f32x16, prelude::*, u32x16};

use crate::physics::simd::ROUNDER;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum FrictionLaw {
    /// φ = z·exp((1 − z²)/2): Willemsen et al.'s equation 4, with z = √(2a)·v.
    #[default]
    Soft,
}

/// A law at some sliding speeds, in the form that Newton's method needs.
pub(super) struct Friction<S: Simd> {
    /// φ/z.
    pub(super) secant: f32x16<S>,
    /// φ′ over the secant.
    pub(super) relative_slope: f32x16<S>,
}

impl FrictionLaw {
    /// φ(z), written plainly.
    pub(in crate::physics) fn curve(self, z: f64) -> f64 {
        match self {
            Self::Soft => z * ((1.0 - z * z) / 2.0).exp(),
        }
    }

    /// At sixteen values of z, none of them negative.
    #[inline(always)]
    pub(super) fn at<S: Simd>(self, z: f32x16<S>) -> Friction<S> {
        match self {
            Self::Soft => {
                let square = z * z;
                let relative_slope = f32x16::splat(z.token(), 1.0) - square;
                Friction { secant: gaussian(square), relative_slope }
            }
        }
    }
}

/// exp((1 − `square`)/2), within 4 parts in a million.
#[inline(always)]
fn gaussian<S: Simd>(square: f32x16<S>) -> f32x16<S> {
    const HALF_LOG2_E: f32 = 0.5 * std::f32::consts::LOG2_E;
    let power = square.min(100.0).mul_add(-HALF_LOG2_E, HALF_LOG2_E);
    let rounded = power + ROUNDER;
    let rest = power - (rounded - ROUNDER);
    let (low, high) = (rest.mul_add(0.693_121, 1.0), rest.mul_add(0.055_922, 0.240_224));
    let squared = rest * rest;
    let curve = squared.mul_add(0.009_666, high).mul_add(squared, low);
    let exponent: u32x16<S> = rounded.to_bits() << 23;
    f32x16::from_bits(curve.to_bits() + exponent)
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn the_vector_form_of_a_law_gives_its_curve_and_slope() {
        let law = FrictionLaw::Soft;
        assert_eq!(law.curve(1.0), 1.0);
        for step in 1..400 {
            let z = f64::from(step) / 50.0;
            let (secant, relative_slope) = dispatch!(Level::baseline(), simd => {
                let friction = law.at(f32x16::splat(simd, z as f32));
                (f64::from(friction.secant[3]), f64::from(friction.relative_slope[3]))
            });
            let slope = (law.curve(z + 1e-6) - law.curve(z - 1e-6)) / 2e-6;
            assert!((secant * z - law.curve(z)).abs() < 1e-5, "at {z}");
            assert!((secant * relative_slope - slope).abs() < 1e-4, "at {z}");
            assert!(law.curve(z) <= 1.0 && law.curve(-z) == -law.curve(z));
        }
    }
}
