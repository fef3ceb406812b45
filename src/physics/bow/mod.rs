//! The bow (Willemsen et al., equations 3 and 4): a force −F·φ(v_rel), with
//! φ(v) = √(2a)·v·exp(½ − a·v²).

mod friction;
mod rank;

use fearless_simd::{Simd, f32x16, prelude::*, u32x16};

pub(super) use rank::BowRank;

use super::TICK;
use super::body::Body;
use super::point::{Point, Spot};
use super::points::LANES;
use super::vector::apart;

/// A bow with width touches at three points.
const HAIRS: usize = 3;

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

#[derive(Clone, Copy, Debug, Default)]
struct Bow {
    /// Where it was at the last tick.
    spot: Spot,
    stroke: Stroke,
    speed: f32,
    force: f32,
    slip: [f32; HAIRS],
    /// The rank and lane of its middle hair, while it is on.
    seat: Option<(usize, usize)>,
}

#[derive(Debug)]
pub(super) struct Bows {
    bows: Vec<Bow>,
    /// The bows that are on, or about to be.
    active: Vec<usize>,
    pub(super) ranks: Vec<BowRank>,
    /// The rank and lane of each hair that glides on to other nodes in this tick. It must be found
    /// afresh at each step; the others need only their weights changed.
    crossing: Vec<(usize, usize)>,
    /// Steps since the last tick.
    steps: u32,
    random: [u32; LANES],
}

impl Bow {
    fn hairs(&self) -> usize {
        if self.stroke.width > 0.0 { HAIRS } else { 1 }
    }

    /// Where a hair will be, `steps` after the last tick.
    fn point(&self, hair: usize, steps: u32, bodies: &[Body]) -> Point {
        let mut spot = self.spot;
        spot.advance(steps as f32);
        spot.at[0] += [0.0, -0.5, 0.5][hair] * self.stroke.width;
        spot.point(bodies)
    }

    fn lift(&mut self) {
        (self.stroke.force, self.force, self.speed) = (0.0, 0.0, 0.0);
        (self.slip, self.seat) = ([0.0; HAIRS], None);
    }
}

fn seeds() -> [u32; LANES] {
    std::array::from_fn(|lane| 0x9e37_79b9_u32.wrapping_mul(lane as u32 + 1))
}

impl Bows {
    /// One bow for each of these bodies.
    pub(super) fn new(bodies: &[usize]) -> Self {
        let bow = |&body| Bow { spot: Spot::new(body, [0.0; 4]), ..Bow::default() };
        Self {
            bows: bodies.iter().map(bow).collect(),
            active: Vec::with_capacity(bodies.len()),
            ranks: Vec::with_capacity(most_ranks(bodies)),
            crossing: Vec::with_capacity(bodies.len() * HAIRS),
            steps: 0,
            random: seeds(),
        }
    }

    pub(super) fn set(&mut self, index: usize, stroke: Stroke) {
        let bow = &mut self.bows[index];
        bow.stroke = stroke;
        if stroke.force > 0.0 && bow.seat.is_none() && !self.active.contains(&index) {
            bow.spot = Spot::new(bow.spot.body, stroke.at);
            self.active.push(index);
        }
    }

    pub(super) fn bodies(&self) -> impl Iterator<Item = usize> {
        self.active.iter().map(|&index| self.bows[index].spot.body)
    }

    pub(super) fn slips(&self, index: usize) -> Option<Slips> {
        self.bows[index].seat.and_then(|(rank, lane)| self.ranks[rank].slips(lane))
    }

    pub(super) fn clear(&mut self) {
        self.bows.iter_mut().for_each(Bow::lift);
        self.active.clear();
        self.ranks.clear();
        self.crossing.clear();
        self.random = seeds();
    }

    /// At each tick: seats the bows that are on, and aims them at their strokes.
    pub(super) fn tick(&mut self, bodies: &[Body]) {
        for rank in &self.ranks {
            for (lane, &(index, hair)) in rank.members[..rank.count].iter().enumerate() {
                let bow = &mut self.bows[index as usize];
                (bow.speed, bow.slip[hair as usize]) = (rank.speed[lane], rank.slip[lane]);
                bow.force = rank.force[lane] * bow.hairs() as f32;
            }
        }
        self.ranks.clear();
        self.crossing.clear();
        let steps = std::mem::take(&mut self.steps) as f32;
        self.active.retain(|&index| {
            let bow = &mut self.bows[index];
            let is_on = bow.stroke.force > 0.0;
            if is_on {
                bow.spot.advance(steps);
                bow.spot.aim([bow.stroke.at[0], bow.stroke.at[1]]);
            } else {
                bow.lift();
            }
            is_on
        });
        for place in 0..self.active.len() {
            let index = self.active[place];
            for hair in 0..self.bows[index].hairs() {
                self.seat(index, hair, bodies);
            }
        }
    }

    fn seat(&mut self, index: usize, hair: usize, bodies: &[Body]) {
        let bow = &self.bows[index];
        let point = bow.point(hair, 0, bodies);
        let last = if bow.spot.is_gliding() { bow.point(hair, TICK as u32, bodies) } else { point };
        let has_room = |rank: &BowRank| {
            let clashes = |lane: usize| {
                let other = &self.bows[rank.members[lane].0 as usize];
                // If a fast glide brings two together even so, one's push is lost for a few steps.
                // That is harmless: a bow only ever drags a node towards its own speed.
                other.spot.body == bow.spot.body && {
                    let other = rank.points.point(lane);
                    point.overlaps(&other) || last.overlaps(&other)
                }
            };
            rank.count < LANES && !(0..rank.count).any(clashes)
        };
        let seat = self.ranks.iter().position(has_room).unwrap_or_else(|| {
            self.ranks.push(BowRank::default());
            self.ranks.len() - 1
        });
        let rank = &mut self.ranks[seat];
        let lane = rank.seat(bow, index, hair, &point);
        if last.pairs != point.pairs {
            self.crossing.push((seat, lane));
        } else if last.weights != point.weights {
            *rank.glide.of(lane) = std::array::from_fn(|node| {
                (last.weights[node] - point.weights[node]) / TICK as f32
            });
            rank.is_gliding = true;
        }
        if hair == 0 {
            self.bows[index].seat = Some((seat, lane));
        }
    }

    /// Before the bodies advance.
    #[inline(always)]
    pub(super) fn mark<S: Simd>(&mut self, simd: S, field: &[f32]) {
        for rank in &mut self.ranks {
            rank.mark(simd, field);
        }
    }

    /// Once the bowed bodies have advanced, starts to solve the first rank.
    #[inline(always)]
    pub(super) fn begin<S: Simd>(&mut self, simd: S, field: &[f32]) {
        if !self.ranks.is_empty() {
            self.shake(simd);
            self.begin_rank(simd, field, 0);
        }
    }

    #[inline(always)]
    fn begin_rank<S: Simd>(&mut self, simd: S, field: &[f32], rank: usize) {
        apart!(simd, {
            let random = self.random(simd);
            self.ranks[rank].begin(simd, field, random);
        });
    }

    /// Takes that nearer to its solution, if it is not there yet.
    #[inline(always)]
    pub(super) fn refine<S: Simd>(&mut self, simd: S) {
        if let Some(rank) = self.ranks.first_mut() {
            rank.refine(simd);
        }
    }

    /// Adds the friction to the kick. Ranks may share nodes, so each is solved only once the one
    /// before has pushed; together they would overshoot.
    #[inline(always)]
    pub(super) fn finish<S: Simd>(&mut self, simd: S, field: &mut [f32]) {
        for rank in 0..self.ranks.len() {
            if rank > 0 {
                self.begin_rank(simd, field, rank);
            }
            self.ranks[rank].finish(simd, field);
        }
    }

    /// Moves the bows on by a step.
    #[inline(always)]
    pub(super) fn glide<S: Simd>(&mut self, simd: S, bodies: &[Body]) {
        self.steps += 1;
        for rank in self.ranks.iter_mut().filter(|rank| rank.is_gliding) {
            rank.points.shift(simd, &rank.glide);
        }
        if !self.crossing.is_empty() {
            self.cross(bodies);
        }
    }

    #[inline(never)]
    fn cross(&mut self, bodies: &[Body]) {
        for &(rank, lane) in &self.crossing {
            let rank = &mut self.ranks[rank];
            let (index, hair) = rank.members[lane];
            rank.points
                .set(lane, &self.bows[index as usize].point(hair as usize, self.steps, bodies));
        }
    }

    /// Draws this step's random numbers.
    #[inline(always)]
    pub(super) fn shake<S: Simd>(&mut self, simd: S) {
        self.random =
            (u32x16::load_array(simd, self.random) * 1_664_525 + 1_013_904_223).to_array();
    }

    /// From -1 to 1 in each lane.
    #[inline(always)]
    pub(super) fn random<S: Simd>(&self, simd: S) -> f32x16<S> {
        let seeds = u32x16::load_array(simd, self.random);
        f32x16::from_bits(seeds >> 9 | 0x4000_0000) - 3.0
    }
}

/// A hair takes a new rank only if each of the others is full, or has a hair on its body.
fn most_ranks(bodies: &[usize]) -> usize {
    let mut sorted = bodies.to_vec();
    sorted.sort_unstable();
    let most_on_a_body = sorted.chunk_by(|a, b| a == b).map(<[_]>::len).max().unwrap_or(0);
    HAIRS * most_on_a_body + HAIRS * bodies.len() / LANES
}
