//! Solves for the friction of sixteen hairs at a time.
//!
//! In z = √(2a)·v_rel, a step solves z + A·z·exp((1 − z²)/2) = B. It can have a sticking and a
//! slipping root at once. The solver starts from the last step's and keeps it bracketed, so the bow
//! stays on its branch for as long as there is one.

use fearless_simd::{Simd, f32x16, prelude::*, u32x16};

use crate::physics::points::Lanes;
use crate::physics::vector::ROUNDER;

const MOST_ITERATIONS: u32 = 12;
/// Newton's next step would be about the square of this.
const CLOSE_ENOUGH: f32 = 0.02;

/// A solution under way. It lies between 0 and B whether or not it has converged, so friction never
/// feeds the slip.
#[derive(Clone, Debug, Default)]
pub(super) struct Friction {
    /// A and B.
    hold: Lanes,
    pub(super) free: Lanes,
    /// |z|, and its bracket.
    slip: Lanes,
    low: Lanes,
    high: Lanes,
    /// How z moved with B at the last iteration.
    yielding: Lanes,
    iterations: u32,
    is_near: bool,
}

impl Friction {
    /// Sets out from z as it was `before`, moved by as much as the change in B suggests. That is a
    /// step of Newton's method for nothing, and mostly only one more is needed.
    #[inline(always)]
    pub(super) fn begin<S: Simd>(&mut self, hold: f32x16<S>, free: f32x16<S>, before: f32x16<S>) {
        let (simd, size) = (free.token(), free.abs());
        let before = (free - self.free.get(simd)).mul_add(self.yielding.get(simd), before);
        let low = hold.mul_add(-1.1, size).max(0.0);
        let slip =
            f32x16::from_bits(before.to_bits() ^ (free.to_bits() & 0x8000_0000)).max(low).min(size);
        (self.hold, self.free, self.slip) = (hold.into(), free.into(), slip.into());
        (self.low, self.high) = (low.into(), size.into());
        (self.iterations, self.is_near) = (0, false);
    }

    #[inline(always)]
    pub(super) fn is_solved(&self) -> bool {
        self.is_near || self.iterations == MOST_ITERATIONS
    }

    /// One step of Newton's method.
    #[inline(always)]
    pub(super) fn iterate<S: Simd>(&mut self, simd: S) {
        let (size, slip) = (self.free.get(simd).abs(), self.slip.get(simd));
        let square = slip * slip;
        let friction = self.hold.get(simd) * bell(square);
        let excess = slip.mul_add(friction, slip - size);
        let slope = friction.mul_add(f32x16::splat(simd, 1.0) - square, 1.0).max(0.25);
        let is_past = excess.simd_gt(0.0);
        let (low, high) =
            (is_past.select(self.low.get(simd), slip), is_past.select(slip, self.high.get(simd)));
        let yielding = slope.recip();
        let step = excess * yielding;
        // A step out of the bracket goes most of the way to its end, which cannot cycle.
        let next =
            (slip - step).max(low.mul_add(0.97, slip * 0.03)).min(high.mul_add(0.97, slip * 0.03));
        (self.slip, self.yielding) = (next.into(), yielding.into());
        (self.low, self.high) = (low.into(), high.into());
        (self.iterations, self.is_near) =
            (self.iterations + 1, step.abs().simd_lt(CLOSE_ENOUGH).all_true());
    }

    /// z.
    #[inline(always)]
    pub(super) fn slip<S: Simd>(&self, simd: S) -> f32x16<S> {
        self.slip.get(simd).copysign(self.free.get(simd))
    }
}

/// exp((1 − `square`)/2), within 4 parts in a million.
#[inline(always)]
fn bell<S: Simd>(square: f32x16<S>) -> f32x16<S> {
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
