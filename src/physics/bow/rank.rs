//! Sixteen hairs that are stepped together.

use fearless_simd::{Simd, f32x16, prelude::*};

use super::friction::Friction;
use super::{Bow, Slips};
use crate::physics::TICK;
use crate::physics::point::Point;
use crate::physics::points::{LANES, Lanes, Points, Weights};

/// The z above which the string counts as slipping.
const SLIPPING: f32 = 2.0;

/// Hairs that share no node.
#[derive(Clone, Debug, Default)]
pub(in crate::physics) struct BowRank {
    pub(in crate::physics) points: Points,
    /// What each step adds to the weights of the hairs that glide.
    pub(super) glide: Weights,
    pub(super) is_gliding: bool,
    pub(in crate::physics) speed: Lanes,
    pub(super) force: Lanes,
    speed_step: Lanes,
    force_step: Lanes,
    /// √(2a).
    pub(in crate::physics) sharpness: Lanes,
    noise: Lanes,
    /// z at the last step.
    pub(in crate::physics) slip: Lanes,
    /// |z| just before and just after the string last began to slip, and the steps since, and how
    /// often it has begun to in this tick.
    release: [Lanes; 4],
    /// The string's velocity before this step's kick.
    before: Lanes,
    /// The force that changes z by one.
    firmness: Lanes,
    friction: Friction,
    pub(in crate::physics) count: usize,
    /// A bow and one of its hairs.
    pub(super) members: [(u32, u32); LANES],
}

impl BowRank {
    /// Returns the lane that it takes.
    pub(super) fn seat(&mut self, bow: &Bow, index: usize, hair: usize, point: &Point) -> usize {
        let (lane, share) = (self.count, 1.0 / bow.hairs() as f32);
        self.count += 1;
        self.members[lane] = (index as u32, hair as u32);
        self.points.set(lane, point);
        self.speed[lane] = bow.speed;
        self.force[lane] = bow.force * share;
        self.speed_step[lane] = (bow.stroke.speed - bow.speed) / TICK as f32;
        self.force_step[lane] = (bow.stroke.force - bow.force) * share / TICK as f32;
        self.sharpness[lane] = 1.0 / bow.stroke.grip;
        self.noise[lane] = bow.stroke.noise;
        self.slip[lane] = bow.slip[hair];
        lane
    }

    pub(super) fn slips(&self, lane: usize) -> Option<Slips> {
        let [before, after, steps, count] = self.release.each_ref().map(|lanes| lanes[lane]);
        (count > 0.0).then(|| Slips { count, ago: steps + (after - SLIPPING) / (after - before) })
    }

    /// Moves the speed and force on by a step, and returns the force with its noise.
    #[inline(always)]
    pub(in crate::physics) fn next_force<S: Simd>(
        &mut self,
        simd: S,
        random: f32x16<S>,
    ) -> f32x16<S> {
        self.speed = (self.speed.get(simd) + self.speed_step.get(simd)).into();
        self.force = (self.force.get(simd) + self.force_step.get(simd)).into();
        self.force.get(simd).abs() * self.noise.get(simd).mul_add(random, 1.0)
    }

    #[inline(always)]
    pub(in crate::physics) fn note_slip<S: Simd>(&mut self, simd: S, slip: f32x16<S>) {
        let (before, after) = (self.slip.get(simd).abs(), slip.abs());
        let begins = before.simd_lt(SLIPPING) & after.simd_ge(SLIPPING);
        let [earlier, later, steps, count] = &self.release;
        self.release = [
            begins.select(before, earlier.get(simd)).into(),
            begins.select(after, later.get(simd)).into(),
            begins.select(f32x16::splat(simd, 0.0), steps.get(simd) + 1.0).into(),
            begins.select(count.get(simd) + 1.0, count.get(simd)).into(),
        ];
        self.slip = slip.into();
    }

    #[inline(always)]
    pub(super) fn mark<S: Simd>(&mut self, simd: S, field: &[f32]) {
        self.before = self.points.read(simd, field).into();
    }

    #[inline(always)]
    pub(super) fn begin<S: Simd>(&mut self, simd: S, field: &[f32], random: f32x16<S>) {
        let (force, sharpness) = (self.next_force(simd, random), self.sharpness.get(simd));
        let mean = (self.points.read(simd, field) + self.before.get(simd))
            .mul_sub(0.5, self.speed.get(simd));
        let give = (self.points.admittance.get(simd) * sharpness * 0.5).max(1e-20);
        self.firmness = give.recip().into();
        self.friction.begin(give * force, mean * sharpness, self.slip.get(simd));
        self.friction.iterate(simd);
    }

    #[inline(always)]
    pub(super) fn refine<S: Simd>(&mut self, simd: S) {
        if !self.friction.is_solved() {
            self.friction.iterate(simd);
        }
    }

    #[inline(always)]
    pub(super) fn finish<S: Simd>(&mut self, simd: S, field: &mut [f32]) {
        while !self.friction.is_solved() {
            self.friction.iterate(simd);
        }
        let slip = self.friction.slip(simd);
        self.points.add(
            simd,
            field,
            (slip - self.friction.free.get(simd)) * self.firmness.get(simd),
        );
        self.note_slip(simd, slip);
    }
}
