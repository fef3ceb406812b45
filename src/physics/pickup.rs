//! Pickups, and their stereo mix by group.

use fearless_simd::{Simd, f32x4, prelude::*};

use super::body::{Body, Shape};
use super::point::{Point, Spot};
use super::quad::{LANES, Quad, lanes};
use super::{angular, lag};

/// Room for every group's level.
pub(crate) const GROUPS: usize = 8;
const LEVEL_GLIDE: f32 = lag(0.008, 1);
const PEAK_FALL: f32 = 1.0 - lag(0.15, super::TICK);

/// One pickup's design.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pickup {
    pub(crate) body: usize,
    pub(crate) at: [f32; 4],
    /// Hears the force on a string's bridge rather than the velocity at `at`.
    pub(crate) at_bridge: bool,
    /// Left and right.
    pub(crate) gains: [f32; 2],
    pub(crate) group: usize,
    /// Hz. Below this a body moves air ever less, by 6 dB an octave: it is heard by its
    /// acceleration there, and by its velocity above.
    pub(crate) radiation: Option<f64>,
}

/// Up to four pickups of one group.
#[derive(Clone, Debug, Default)]
pub(super) struct PickupRank {
    pub(super) quad: Quad,
    pub(super) gains: [[f32; LANES]; 2],
    /// Each lane's signal below its radiation frequency, and that filter's coefficient.
    pub(super) unheard: [f32; LANES],
    pub(super) cutoff: [f32; LANES],
    /// What each lane heard at the last step.
    pub(super) heard: [f32; LANES],
    pub(super) group: usize,
    pub(super) count: usize,
}

#[derive(Debug)]
pub(super) struct Pickups {
    designs: Vec<Pickup>,
    spots: Vec<Spot>,
    /// Each pickup's rank and lane.
    seats: Vec<(usize, usize)>,
    gliding: Vec<usize>,
    pub(super) ranks: Vec<PickupRank>,
    pub(super) levels: [f32; GROUPS],
    pub(super) level_targets: [f32; GROUPS],
    /// Each group's recent peak, sampled at the ticks.
    pub(super) peaks: [f32; GROUPS],
}

impl Pickups {
    pub(super) fn new(designs: Vec<Pickup>) -> Self {
        let mut ranks: Vec<PickupRank> = Vec::new();
        let seat = |pickup: &Pickup| {
            let has_room = |rank: &PickupRank| rank.group == pickup.group && rank.count < LANES;
            let seat = ranks.iter().position(has_room).unwrap_or_else(|| {
                ranks.push(PickupRank { group: pickup.group, ..PickupRank::default() });
                ranks.len() - 1
            });
            let rank = &mut ranks[seat];
            let lane = rank.count;
            rank.count += 1;
            rank.cutoff[lane] =
                pickup.radiation.map_or(0.0, |hertz| 1.0 - (-angular(hertz)).exp()) as f32;
            (rank.gains[0][lane], rank.gains[1][lane]) = pickup.gains.into();
            (seat, lane)
        };
        Self {
            seats: designs.iter().map(seat).collect(),
            spots: designs.iter().map(|pickup| Spot::new(pickup.body, pickup.at)).collect(),
            gliding: Vec::with_capacity(designs.len()),
            designs,
            ranks,
            levels: [1.0; GROUPS],
            level_targets: [1.0; GROUPS],
            peaks: [0.0; GROUPS],
        }
    }

    /// Heads for a place, to arrive by the next tick, and multiplies the designed gains.
    pub(super) fn set(&mut self, index: usize, at: [f32; 2], gain: f32) {
        self.spots[index].aim(at);
        let (rank, lane) = self.seats[index];
        for (gains, designed) in self.ranks[rank].gains.iter_mut().zip(self.designs[index].gains) {
            gains[lane] = designed * gain;
        }
    }

    pub(super) fn tick(&mut self, bodies: &[Body]) {
        self.meter();
        self.gliding.clear();
        for index in 0..self.spots.len() {
            if self.spots[index].is_gliding() {
                self.gliding.push(index);
            }
            if bodies[self.spots[index].body].moved {
                self.locate(index, bodies);
            }
        }
    }

    fn meter(&mut self) {
        let mut sums = [[0.0; LANES]; GROUPS];
        for rank in &self.ranks {
            let sums = &mut sums[rank.group];
            *sums = std::array::from_fn(|lane| {
                sums[lane] + rank.heard[lane] * rank.gains[0][lane].max(rank.gains[1][lane])
            });
        }
        for ((peak, sums), level) in self.peaks.iter_mut().zip(sums).zip(self.levels) {
            *peak = (*peak * PEAK_FALL).max((sums.iter().sum::<f32>() * level).abs());
        }
    }

    fn locate(&mut self, index: usize, bodies: &[Body]) {
        let (spot, (rank, lane)) = (&self.spots[index], self.seats[index]);
        let body = &bodies[spot.body];
        let point = match &body.shape {
            _ if !self.designs[index].at_bridge => spot.point(bodies),
            Shape::String(string) => string.bridge(),
            Shape::Grid(grid) => {
                let first = (grid.start + grid.room + grid.index([1])) as u32;
                let weights = [grid.designed_tension().sqrt(), 0.0, 0.0, 0.0];
                Point { pairs: [first; 2], weights, lightness: 0.0 }
            }
        };
        self.ranks[rank].quad.set(lane, &point);
    }

    /// What a pickup last heard, at its designed gain.
    pub(super) fn heard(&self, index: usize) -> f32 {
        let ((rank, lane), [left, right]) = (self.seats[index], self.designs[index].gains);
        self.ranks[rank].heard[lane] * left.hypot(right)
    }

    pub(super) fn clear(&mut self) {
        self.ranks.iter_mut().for_each(|rank| (rank.unheard, rank.heard) = Default::default());
        (self.levels, self.peaks) = (self.level_targets, [0.0; GROUPS]);
    }

    /// Moves the levels and places on by a step.
    #[inline(always)]
    pub(super) fn glide(&mut self, bodies: &[Body]) {
        for (level, target) in self.levels.iter_mut().zip(self.level_targets) {
            *level += LEVEL_GLIDE * (target - *level);
        }
        for position in 0..self.gliding.len() {
            self.spots[self.gliding[position]].advance();
            self.locate(self.gliding[position], bodies);
        }
    }

    #[inline(always)]
    pub(super) fn listen<S: Simd>(&mut self, simd: S, field: &[f32]) -> [f32; 2] {
        let (mut left, mut right) = (f32x4::splat(simd, 0.0), f32x4::splat(simd, 0.0));
        for rank in &mut self.ranks {
            let unheard = lanes(simd, rank.unheard);
            let heard = rank.quad.read(simd, field) - unheard;
            rank.unheard = heard.mul_add(lanes(simd, rank.cutoff), unheard).to_array();
            rank.heard = heard.to_array();
            let heard = heard * self.levels[rank.group % GROUPS];
            left = heard.mul_add(lanes(simd, rank.gains[0]), left);
            right = heard.mul_add(lanes(simd, rank.gains[1]), right);
        }
        [left.reduce_sum(), right.reduce_sum()]
    }
}
