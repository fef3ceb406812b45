//! The bow (Willemsen et al., equations 3 and 4): a force −F·φ(v_rel), with
//! φ(v) = √(2a)·v·exp(½ − a·v²).
//!
//! In z = √(2a)·v_rel, a step solves z + A·z·exp((1 − z²)/2) = B. It can have a sticking and a
//! slipping root at once. The solver starts from the last step's and keeps it bracketed, so the bow
//! stays on its branch for as long as there is one.

use fearless_simd::{Simd, f32x4, prelude::*, u32x4};

use super::TICK;
use super::body::Body;
use super::point::{Point, Spot};
use super::quad::{LANES, Quad, lanes};

/// A bow with width touches at three points.
const HAIRS: usize = 3;
const MOST_ITERATIONS: usize = 12;
/// Newton's next step would be about the square of this.
const CLOSE_ENOUGH: f32 = 0.02;

/// The z above which the string counts as slipping.
const SLIPPING: f32 = 2.0;

/// What a bow should be doing by the next tick.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Stroke {
    pub(crate) at: [f32; 4],
    /// Between the outer hairs, along the first axis.
    pub(crate) width: f32,
    pub(crate) speed: f32,
    /// The peak of the friction curve. At 0 the bow is off.
    pub(crate) force: f32,
    /// The relative speed of that peak: 1/√(2a).
    pub(crate) grip: f32,
    /// Random variation of the force at each step, as a fraction of it.
    pub(crate) noise: f32,
}

/// How often a string has begun to slip under a bow since the last tick.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slips {
    pub(crate) count: f32,
    /// Steps since the last time.
    pub(crate) ago: f32,
}

#[derive(Clone, Copy, Debug)]
struct Bow {
    spot: Spot,
    stroke: Stroke,
    speed: f32,
    force: f32,
    slip: [f32; HAIRS],
    /// The rank and lane of its middle hair.
    seat: (usize, usize),
}

/// Up to four hairs that share no node.
#[derive(Clone, Debug, Default)]
pub(super) struct BowRank {
    pub(super) quad: Quad,
    pub(super) speed: [f32; LANES],
    force: [f32; LANES],
    speed_step: [f32; LANES],
    force_step: [f32; LANES],
    /// √(2a).
    pub(super) sharpness: [f32; LANES],
    noise: [f32; LANES],
    /// z at the last step.
    pub(super) slip: [f32; LANES],
    /// |z| just before and just after the string last began to slip, and the steps since, and how
    /// often it has begun to in this tick.
    release: [[f32; LANES]; 4],
    /// The string's velocity before this step's kick.
    before: [f32; LANES],
    pub(super) count: usize,
    /// A bow and one of its hairs.
    members: [(usize, usize); LANES],
}

#[derive(Debug)]
pub(super) struct Bows {
    bows: Vec<Bow>,
    /// The bows that are on, or about to be.
    active: Vec<usize>,
    pub(super) ranks: Vec<BowRank>,
    is_gliding: bool,
    random: [u32; LANES],
}

impl Bow {
    fn hairs(&self) -> usize {
        if self.stroke.width > 0.0 { HAIRS } else { 1 }
    }

    fn point(&self, hair: usize, bodies: &[Body]) -> Point {
        let mut spot = self.spot;
        spot.at[0] += [0.0, -0.5, 0.5][hair] * self.stroke.width;
        spot.point(bodies)
    }
}

const SEEDS: [u32; LANES] = [0x9e37_79b9, 0x7f4a_7c15, 0x85eb_ca6b, 0xc2b2_ae35];

impl Bows {
    /// One bow for each of these bodies.
    pub(super) fn new(bodies: &[usize]) -> Self {
        let bow = |&body| Bow {
            spot: Spot::new(body, [0.0; 4]),
            stroke: Stroke::default(),
            speed: 0.0,
            force: 0.0,
            slip: [0.0; HAIRS],
            seat: (0, 0),
        };
        Self {
            bows: bodies.iter().map(bow).collect(),
            active: Vec::with_capacity(bodies.len()),
            ranks: Vec::with_capacity(bodies.len() * HAIRS),
            is_gliding: false,
            random: SEEDS,
        }
    }

    pub(super) fn body(&self, index: usize) -> usize {
        self.bows[index].spot.body
    }

    pub(super) fn set(&mut self, index: usize, stroke: Stroke) {
        let bow = &mut self.bows[index];
        bow.stroke = stroke;
        if stroke.force > 0.0 && !self.active.contains(&index) {
            bow.spot.at = stroke.at;
            self.active.push(index);
        }
    }

    pub(super) fn bodies(&self) -> impl Iterator<Item = usize> {
        self.active.iter().map(|&index| self.body(index))
    }

    pub(super) fn slips(&self, index: usize) -> Option<Slips> {
        let (rank, lane) = self.bows[index].seat;
        let rank = self
            .ranks
            .get(rank)
            .filter(|rank| lane < rank.count && rank.members[lane] == (index, 0))?;
        let [before, after, steps, count] = rank.release.map(|lanes| lanes[lane]);
        (count > 0.0).then(|| Slips { count, ago: steps + (after - SLIPPING) / (after - before) })
    }

    pub(super) fn clear(&mut self) {
        for bow in &mut self.bows {
            (bow.stroke.force, bow.force, bow.speed, bow.slip) = (0.0, 0.0, 0.0, [0.0; HAIRS]);
        }
        self.active.clear();
        self.ranks.clear();
        (self.is_gliding, self.random) = (false, SEEDS);
    }

    /// At each tick: seats the bows that are on, and aims them at their strokes.
    pub(super) fn tick(&mut self, bodies: &[Body]) {
        for rank in self.ranks.drain(..) {
            for (lane, &(index, hair)) in rank.members[..rank.count].iter().enumerate() {
                let bow = &mut self.bows[index];
                (bow.speed, bow.slip[hair]) = (rank.speed[lane], rank.slip[lane]);
                bow.force = rank.force[lane] * bow.hairs() as f32;
            }
        }
        self.active.retain(|&index| {
            let bow = &mut self.bows[index];
            let is_on = bow.stroke.force > 0.0;
            if !is_on {
                (bow.force, bow.speed, bow.slip) = (0.0, 0.0, [0.0; HAIRS]);
            }
            is_on
        });
        self.is_gliding = false;
        for &index in &self.active {
            let bow = &mut self.bows[index];
            bow.spot.aim([bow.stroke.at[0], bow.stroke.at[1]]);
            self.is_gliding |= bow.spot.is_gliding();
            let bow = *bow;
            for hair in 0..bow.hairs() {
                let point = bow.point(hair, bodies);
                let has_room = |rank: &BowRank| {
                    let clashes = |lane: usize| {
                        let other = &self.bows[rank.members[lane].0];
                        other.spot.body == bow.spot.body
                            && may_meet(&bow, other, &point, &rank.quad.point(lane))
                    };
                    rank.count < LANES && !(0..rank.count).any(clashes)
                };
                let seat = self.ranks.iter().position(has_room).unwrap_or_else(|| {
                    self.ranks.push(BowRank { sharpness: [1.0; LANES], ..BowRank::default() });
                    self.ranks.len() - 1
                });
                if hair == 0 {
                    self.bows[index].seat = (seat, self.ranks[seat].count);
                }
                self.ranks[seat].seat(&bow, (index, hair), &point);
            }
        }
    }

    /// Moves the bows on by a step.
    #[inline(always)]
    pub(super) fn glide(&mut self, bodies: &[Body]) {
        if self.is_gliding {
            self.relocate(bodies);
        }
    }

    fn relocate(&mut self, bodies: &[Body]) {
        self.active.iter().for_each(|&index| self.bows[index].spot.advance());
        for rank in &mut self.ranks {
            for (lane, &(index, hair)) in rank.members[..rank.count].iter().enumerate() {
                if self.bows[index].spot.is_gliding() {
                    rank.quad.set(lane, &self.bows[index].point(hair, bodies));
                }
            }
        }
    }

    /// The next random number from -1 to 1 in each lane.
    #[inline(always)]
    pub(super) fn random(&mut self) -> [f32; LANES] {
        self.random =
            self.random.map(|seed| seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223));
        self.random.map(|seed| f32::from_bits(seed >> 9 | 0x4000_0000) - 3.0)
    }
}

/// Whether two hairs on one body could share a node before the next tick. If a fast glide brings
/// two together even so, one's push is lost for a few steps, which is harmless: a bow only ever
/// drags a node towards its own speed.
fn may_meet(bow: &Bow, other: &Bow, point: &Point, other_point: &Point) -> bool {
    let distance =
        (0..2).map(|axis| (bow.spot.at[axis] - other.spot.at[axis]).abs()).fold(0.0, f32::max);
    let is_gliding = bow.spot.is_gliding() || other.spot.is_gliding();
    point.overlaps(other_point) || (is_gliding && distance < 0.1)
}

impl BowRank {
    fn seat(&mut self, bow: &Bow, member: (usize, usize), point: &Point) {
        let (lane, share) = (self.count, 1.0 / bow.hairs() as f32);
        self.count += 1;
        self.members[lane] = member;
        self.quad.set(lane, point);
        self.speed[lane] = bow.speed;
        self.force[lane] = bow.force * share;
        self.speed_step[lane] = (bow.stroke.speed - bow.speed) / TICK as f32;
        self.force_step[lane] = (bow.stroke.force - bow.force) * share / TICK as f32;
        self.sharpness[lane] = 1.0 / bow.stroke.grip;
        self.noise[lane] = bow.stroke.noise;
        self.slip[lane] = bow.slip[member.1];
    }

    /// Moves the speed and force on by a step, and returns the force with its noise.
    #[inline(always)]
    pub(super) fn next_force(&mut self, random: [f32; LANES]) -> [f32; LANES] {
        self.speed = std::array::from_fn(|lane| self.speed[lane] + self.speed_step[lane]);
        self.force = std::array::from_fn(|lane| self.force[lane] + self.force_step[lane]);
        std::array::from_fn(|lane| self.force[lane].abs() * (1.0 + self.noise[lane] * random[lane]))
    }

    #[inline(always)]
    pub(super) fn note_slip<S: Simd>(&mut self, simd: S, slip: f32x4<S>) {
        let (before, after) = (lanes(simd, self.slip).abs(), slip.abs());
        let begins = before.simd_lt(SLIPPING) & after.simd_ge(SLIPPING);
        let [earlier, later, steps, count] = self.release;
        self.release = [
            begins.select(before, lanes(simd, earlier)).to_array(),
            begins.select(after, lanes(simd, later)).to_array(),
            begins.select(f32x4::splat(simd, 0.0), lanes(simd, steps) + 1.0).to_array(),
            begins.select(lanes(simd, count) + 1.0, lanes(simd, count)).to_array(),
        ];
        self.slip = slip.to_array();
    }

    #[inline(always)]
    pub(super) fn mark<S: Simd>(&mut self, simd: S, field: &[f32]) {
        self.before = self.quad.read(simd, field).to_array();
    }

    #[inline(always)]
    pub(super) fn rub<S: Simd>(&mut self, simd: S, field: &mut [f32], random: [f32; LANES]) {
        let force = lanes(simd, self.next_force(random));
        let nodes = self.quad.fetch(simd, field);
        let sharpness = lanes(simd, self.sharpness);
        let free = (self.quad.weigh(simd, &nodes) + lanes(simd, self.before))
            .mul_sub(0.5, lanes(simd, self.speed))
            * sharpness;
        let give = (lanes(simd, self.quad.admittance) * sharpness * 0.5).max(1e-20);
        let slip = solve(simd, give * force, free, lanes(simd, self.slip));
        self.note_slip(simd, slip);
        self.quad.push(simd, field, &nodes, (slip - free) * give.recip());
    }
}

/// The root z of z + `hold`·z·exp((1 − z²)/2) = `free` that is reached from `before`. It lies
/// between 0 and `free` whether or not it has converged, so friction never feeds the slip.
#[inline(always)]
fn solve<S: Simd>(simd: S, hold: f32x4<S>, free: f32x4<S>, before: f32x4<S>) -> f32x4<S> {
    let size = free.abs();
    let (mut low, mut high) = (hold.mul_add(-1.1, size).max(0.0), size);
    let mut slip = (before * f32x4::splat(simd, 1.0).copysign(free)).max(low).min(high);
    for _ in 0..MOST_ITERATIONS {
        let square = slip * slip;
        let friction = hold * bell(square);
        let excess = slip.mul_add(friction, slip - size);
        let slope = friction.mul_add(f32x4::splat(simd, 1.0) - square, 1.0).max(0.25);
        let is_past = excess.simd_gt(0.0);
        (low, high) = (is_past.select(low, slip), is_past.select(slip, high));
        let step = excess / slope;
        // A step out of the bracket goes most of the way to its end, which cannot cycle.
        slip =
            (slip - step).max(low.mul_add(0.97, slip * 0.03)).min(high.mul_add(0.97, slip * 0.03));
        if step.abs().simd_lt(CLOSE_ENOUGH).all_true() {
            break;
        }
    }
    slip.copysign(free)
}

/// exp((1 − `square`)/2), within 4 parts in a million.
#[inline(always)]
fn bell<S: Simd>(square: f32x4<S>) -> f32x4<S> {
    const HALF_LOG2_E: f32 = 0.5 * std::f32::consts::LOG2_E;
    /// Adding it leaves the nearest whole number in the low bits.
    const ROUNDER: f32 = 12_582_912.0;
    let power = square.min(100.0).mul_add(-HALF_LOG2_E, HALF_LOG2_E);
    let rounded = power + ROUNDER;
    let rest = power - (rounded - ROUNDER);
    let (low, high) = (rest.mul_add(0.693_121, 1.0), rest.mul_add(0.055_922, 0.240_224));
    let squared = rest * rest;
    let curve = squared.mul_add(0.009_666, high).mul_add(squared, low);
    let exponent: u32x4<S> = rounded.to_bits() << 23;
    f32x4::from_bits(curve.to_bits() + exponent)
}
