//! Solves for the friction of sixteen hairs at a time.
//!
//! A step solves z + A·φ(z) = B, where φ is the friction law, B is the sliding speed that there would
//! be with no friction, and A is how much the peak force changes it. There can be a sticking and a
//! slipping root at once. Newton's method starts from the last step's root and keeps it bracketed, so
//! the bow stays on its branch for as long as there is one, which gives Friedlander's hysteresis.

use fearless_simd::{Simd, f32x16, prelude::*};

use crate::physics::interaction::friction::{Friction, FrictionLaw};
use crate::physics::simd::Lanes;

const MOST_ITERATIONS: u32 = 12;
/// Newton's next step would be about the square of this.
const CLOSE_ENOUGH: f32 = 0.02;

/// A solution under way. It lies between 0 and B whether or not it has converged, so friction never
/// feeds the slip.
#[derive(Clone, Debug, Default)]
pub(super) struct Solver {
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

impl Solver {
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
    pub(super) fn iterate<S: Simd>(&mut self, simd: S, law: FrictionLaw) {
        let (size, slip) = (self.free.get(simd).abs(), self.slip.get(simd));
        let Friction { secant, relative_slope } = law.at(slip);
        let friction = self.hold.get(simd) * secant;
        let excess = slip.mul_add(friction, slip - size);
        let slope = friction.mul_add(relative_slope, 1.0).max(0.25);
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

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    /// z after each value of B in turn, with A fixed.
    fn follow(hold: f32, frees: impl IntoIterator<Item = f32>) -> Vec<f32> {
        let (mut solver, mut slip) = (Solver::default(), 0.0);
        let mut solve = |free| {
            dispatch!(Level::baseline(), simd => {
                let [hold, free, before] = [hold, free, slip].map(|x| f32x16::splat(simd, x));
                solver.begin(hold, free, before);
                while !solver.is_solved() {
                    solver.iterate(simd, FrictionLaw::Soft);
                }
                slip = solver.slip(simd)[0];
            });
            slip
        };
        frees.into_iter().map(&mut solve).collect()
    }

    #[test]
    fn it_finds_a_root_and_friction_never_feeds_the_slip() {
        let mut random = fastrand::Rng::with_seed(1);
        for hold in [0.01, 0.5, 3.0, 30.0] {
            let frees: Vec<_> =
                (0..2000).map(|_| (2.0 + hold) * (3.0 * random.f32() - 1.5)).collect();
            let mut solved = 0;
            for (z, free) in follow(hold, frees.clone()).into_iter().zip(frees) {
                assert!(z * free >= 0.0 && z.abs() <= free.abs(), "{z} from {free}");
                let residue = z + hold * FrictionLaw::Soft.curve(z.into()) as f32 - free;
                solved += usize::from(residue.abs() < 0.01 * (1.0 + hold));
            }
            assert!(solved > 1980, "only {solved} at a hold of {hold}");
        }
    }

    #[test]
    fn it_keeps_to_the_branch_that_it_is_on() {
        // With A = 8, any B from about 3.5 to 9 has both a sticking and a slipping root.
        let ramp =
            |from: i32, to: i32| (0..=100).map(move |n| (from * (100 - n) + to * n) as f32 / 100.0);
        let slips = follow(8.0, ramp(0, 6).chain(ramp(6, 12)).chain(ramp(12, 6)).chain(ramp(6, 1)));
        let [rising, _, falling, stuck] = [1, 2, 3, 4].map(|part| slips[101 * part - 1]);
        assert!(rising < 1.0 && falling > 5.9 && stuck < 0.1, "{rising} {falling} {stuck}");
    }
}
