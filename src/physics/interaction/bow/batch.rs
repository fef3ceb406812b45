//! Sixteen hairs that are stepped together.

use fearless_simd::{Simd, f32x16, prelude::*};

use super::params::{BowParams, Slips};
use super::solver::Solver;
use crate::physics::body::Point;
use crate::physics::interaction::friction::FrictionLaw;
use crate::physics::interaction::point_batch::{PointBatch, Weights};
use crate::physics::simd::{LANES, Lanes};
use crate::physics::units::TICK;

/// The z above which the string counts as slipping.
const SLIPPING: f32 = 2.0;

/// The share of the rosin noise that is left while the string sticks, from the hairs that creep.
const STICKING_NOISE: f32 = 0.2;

/// One point at which a bow touches, as it stands at a tick.
pub(super) struct Hair {
    /// Its bow, and which of that bow's hairs it is.
    pub(super) member: (u32, u32),
    pub(super) point: Point,
    /// Its part of the bow's force.
    pub(super) share: f32,
    pub(super) speed: f32,
    pub(super) force: f32,
    /// z.
    pub(super) slip: f32,
    /// The rosin noise as its filter has left it.
    pub(super) rosin: f32,
    pub(super) target: BowParams,
}

/// When the string under each hair last began to slip.
#[derive(Clone, Debug, Default)]
struct Releases {
    /// |z| just before and just after.
    before: Lanes,
    after: Lanes,
    /// The steps since, and how often it has begun to in this tick.
    steps: Lanes,
    count: Lanes,
}

/// Hairs that share no node, and follow one law.
#[derive(Clone, Debug, Default)]
pub(super) struct BowBatch {
    pub(super) points: PointBatch,
    /// What each step adds to the weights of the hairs that glide.
    pub(super) glide: Weights,
    pub(super) is_gliding: bool,
    pub(super) speed: Lanes,
    pub(super) force: Lanes,
    speed_step: Lanes,
    force_step: Lanes,
    /// z for each unit of sliding speed.
    pub(super) sharpness: Lanes,
    noise: Lanes,
    /// The rosin noise: its gain, its filter, and whether any hair has some.
    rosin_gain: Lanes,
    rosin_cutoff: Lanes,
    pub(super) rosin: Lanes,
    has_rosin: bool,
    /// z at the last step.
    pub(super) slip: Lanes,
    releases: Releases,
    /// The string's velocity before this step's kick.
    before: Lanes,
    /// The force that changes z by one.
    firmness: Lanes,
    solver: Solver,
    pub(super) law: FrictionLaw,
    pub(super) count: usize,
    /// A bow and one of its hairs.
    pub(super) members: [(u32, u32); LANES],
}

impl BowBatch {
    /// Returns the lane that the hair takes.
    pub(super) fn assign_lane(&mut self, hair: &Hair) -> usize {
        let (lane, Hair { share, target, .. }) = (self.count, hair);
        (self.count, self.law) = (lane + 1, target.law);
        self.members[lane] = hair.member;
        self.points.set(lane, &hair.point);
        self.speed[lane] = hair.speed;
        self.force[lane] = hair.force * share;
        self.speed_step[lane] = (target.speed - hair.speed) / TICK as f32;
        self.force_step[lane] = (target.force - hair.force) * share / TICK as f32;
        self.sharpness[lane] = 1.0 / target.grip;
        self.noise[lane] = target.noise;
        self.slip[lane] = hair.slip;
        // The gain brings the filtered noise to unit RMS, and the hairs' noises add as powers.
        let cutoff = target.rosin_cutoff.max(1e-3);
        self.rosin_gain[lane] = target.rosin * (3.0 * (2.0 - cutoff) / cutoff / share).sqrt();
        (self.rosin_cutoff[lane], self.rosin[lane]) = (cutoff, hair.rosin);
        self.has_rosin |= target.rosin > 0.0;
        lane
    }

    pub(super) fn slips(&self, lane: usize) -> Option<Slips> {
        let Releases { before, after, steps, count } = &self.releases;
        let [before, after, steps, count] = [before, after, steps, count].map(|lanes| lanes[lane]);
        (count > 0.0).then(|| Slips { count, ago: steps + (after - SLIPPING) / (after - before) })
    }

    /// Moves the speed and force on by a step, and returns the force with its noise.
    #[inline(always)]
    fn next_force<S: Simd>(&mut self, simd: S, random: f32x16<S>) -> f32x16<S> {
        self.speed = (self.speed.get(simd) + self.speed_step.get(simd)).into();
        self.force = (self.force.get(simd) + self.force_step.get(simd)).into();
        self.force.get(simd).abs() * self.noise.get(simd).mul_add(random, 1.0)
    }

    #[inline(always)]
    fn note_slip<S: Simd>(&mut self, simd: S, slip: f32x16<S>) {
        let (before, after) = (self.slip.get(simd).abs(), slip.abs());
        let begins = before.simd_lt(SLIPPING) & after.simd_ge(SLIPPING);
        let Releases { before: earlier, after: later, steps, count } = &self.releases;
        self.releases = Releases {
            before: begins.select(before, earlier.get(simd)).into(),
            after: begins.select(after, later.get(simd)).into(),
            steps: begins.select(f32x16::splat(simd, 0.0), steps.get(simd) + 1.0).into(),
            count: begins.select(count.get(simd) + 1.0, count.get(simd)).into(),
        };
        self.slip = slip.into();
    }

    #[inline(always)]
    pub(super) fn mark<S: Simd>(&mut self, simd: S, field: &[f32]) {
        self.before = self.points.read(simd, field).into();
    }

    #[inline(always)]
    pub(super) fn begin<S: Simd>(&mut self, simd: S, field: &[f32], random: f32x16<S>) {
        let (force, sharpness) = (self.next_force(simd, random), self.sharpness.get(simd));
        if self.has_rosin {
            let rosin = self.rosin.get(simd);
            self.rosin = (random - rosin).mul_add(self.rosin_cutoff.get(simd), rosin).into();
        }
        let mean = (self.points.read(simd, field) + self.before.get(simd))
            .mul_sub(0.5, self.speed.get(simd));
        let give = (self.points.admittance.get(simd) * sharpness * 0.5).max(1e-20);
        self.firmness = give.recip().into();
        self.solver.begin(give * force, mean * sharpness, self.slip.get(simd));
        self.solver.iterate(simd, self.law);
    }

    #[inline(always)]
    pub(super) fn refine<S: Simd>(&mut self, simd: S) {
        if !self.solver.is_solved() {
            self.solver.iterate(simd, self.law);
        }
    }

    #[inline(always)]
    pub(super) fn finish<S: Simd>(&mut self, simd: S, field: &mut [f32]) {
        while !self.solver.is_solved() {
            self.solver.iterate(simd, self.law);
        }
        let slip = self.solver.slip(simd);
        let mut force = (slip - self.solver.free.get(simd)) * self.firmness.get(simd);
        if self.has_rosin {
            // Rosin breaks away in grains as the string slides over it (Chafe, 1990).
            let sliding = (slip.abs() - 1.0).max(STICKING_NOISE).min(1.0);
            let grains = self.rosin.get(simd) * self.rosin_gain.get(simd);
            force = (grains * sliding).mul_add(self.force.get(simd), force);
        }
        self.points.add(simd, field, force);
        self.note_slip(simd, slip);
    }
}
