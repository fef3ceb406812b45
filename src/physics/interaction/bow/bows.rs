//! All the bows of a network, and the batches that their hairs are solved in.

use fearless_simd::{Simd, f32x16, prelude::*, u32x16};

use super::batch::{BowBatch, Hair};
use super::params::{BowParams, Slips};
use crate::physics::body::{Body, BodyId, Place, Point};
use crate::physics::interaction::port::Anchor;
use crate::physics::simd::{LANES, outlined};
use crate::physics::units::TICK;

/// A bow with width touches at three points.
const HAIRS: usize = 3;

#[derive(Clone, Copy, Debug, Default)]
struct Bow {
    /// Where it was at the last tick.
    anchor: Anchor,
    params: BowParams,
    speed: f32,
    force: f32,
    slip: [f32; HAIRS],
    rosin: [f32; HAIRS],
    /// The batch and lane of its middle hair, while it is on.
    lane: Option<(usize, usize)>,
}

#[derive(Debug)]
pub(in crate::physics) struct Bows {
    bows: Vec<Bow>,
    /// The bows that are on, or about to be.
    active: Vec<usize>,
    batches: Vec<BowBatch>,
    /// The batch and lane of each hair that glides on to other nodes in this tick. It must be found
    /// afresh at each step; the others need only their weights changed.
    crossing: Vec<(usize, usize)>,
    /// Steps since the last tick.
    steps: u32,
    random: [u32; LANES],
}

impl Bow {
    fn hairs(&self) -> usize {
        if self.params.width > 0.0 { HAIRS } else { 1 }
    }

    /// Where a hair will be, `steps` after the last tick.
    fn point(&self, hair: usize, steps: u32, bodies: &[Body]) -> Point {
        let mut anchor = self.anchor;
        anchor.advance(steps as f32);
        anchor.place.at[0] += [0.0, -0.5, 0.5][hair] * self.params.width;
        anchor.point(bodies)
    }

    fn lift(&mut self) {
        (self.params.force, self.force, self.speed) = (0.0, 0.0, 0.0);
        (self.slip, self.rosin, self.lane) = ([0.0; HAIRS], [0.0; HAIRS], None);
    }
}

fn seeds() -> [u32; LANES] {
    std::array::from_fn(|lane| 0x9e37_79b9_u32.wrapping_mul(lane as u32 + 1))
}

impl Bows {
    /// One bow for each of these bodies, with its tap there.
    pub(in crate::physics) fn new(bodies: &[(BodyId, u8)]) -> Self {
        let bow = |&(body, tap)| Bow {
            anchor: Anchor::new(body, Place { tap, ..Place::default() }),
            ..Bow::default()
        };
        Self {
            bows: bodies.iter().map(bow).collect(),
            active: Vec::with_capacity(bodies.len()),
            batches: Vec::with_capacity(most_batches(bodies)),
            crossing: Vec::with_capacity(bodies.len() * HAIRS),
            steps: 0,
            random: seeds(),
        }
    }

    pub(in crate::physics) fn set(&mut self, index: usize, params: BowParams) {
        let bow = &mut self.bows[index];
        bow.params = params;
        if params.force > 0.0 && bow.lane.is_none() && !self.active.contains(&index) {
            bow.anchor =
                Anchor::new(bow.anchor.body, Place { tap: bow.anchor.place.tap, ..params.place });
            self.active.push(index);
        }
    }

    /// Gives a bow that is off the motion of another, so that it does not start from rest.
    pub(in crate::physics) fn hand_over(&mut self, from: usize, to: usize) {
        let (Bow { speed, force, slip, .. }, bow) = (self.bows[from], &mut self.bows[to]);
        (bow.speed, bow.force, bow.slip) = (speed, force, slip);
    }

    pub(in crate::physics) fn bodies(&self) -> impl Iterator<Item = BodyId> {
        self.active.iter().map(|&index| self.bows[index].anchor.body)
    }

    pub(in crate::physics) fn anchors(&self) -> impl Iterator<Item = Anchor> {
        self.active.iter().map(|&index| self.bows[index].anchor)
    }

    pub(in crate::physics) fn slips(&self, index: usize) -> Option<Slips> {
        self.bows[index].lane.and_then(|(batch, lane)| self.batches[batch].slips(lane))
    }

    /// Takes the noise out of every bow, and tells whether they have all come to rest on their places.
    pub(in crate::physics) fn steady(&mut self) -> bool {
        self.bows.iter_mut().for_each(|bow| (bow.params.noise, bow.params.rosin) = (0.0, 0.0));
        self.active.iter().all(|&index| !self.bows[index].anchor.is_gliding())
    }

    /// Each hair that is on, as of the last tick: its bow's parameters with its own share of the
    /// force, its point, and its z.
    pub(in crate::physics) fn hairs(&self, bodies: &[Body]) -> Vec<(BowParams, Point, f32)> {
        let bows = self.active.iter().map(|&index| &self.bows[index]);
        let hairs = bows.flat_map(|bow| (0..bow.hairs()).map(move |hair| (bow, hair)));
        let describe = |(bow, hair): (&Bow, usize)| {
            let force = bow.params.force / bow.hairs() as f32;
            (BowParams { force, ..bow.params }, bow.point(hair, 0, bodies), bow.slip[hair])
        };
        hairs.map(describe).collect()
    }

    pub(in crate::physics) fn clear(&mut self) {
        self.bows.iter_mut().for_each(Bow::lift);
        self.active.clear();
        self.batches.clear();
        self.crossing.clear();
        self.random = seeds();
    }

    /// At each tick: gives a lane to each hair of the bows that are on, and aims it at its parameters.
    pub(in crate::physics) fn tick(&mut self, bodies: &[Body]) {
        for batch in &self.batches {
            for (lane, &(index, hair)) in batch.members[..batch.count].iter().enumerate() {
                let bow = &mut self.bows[index as usize];
                (bow.speed, bow.slip[hair as usize]) = (batch.speed[lane], batch.slip[lane]);
                bow.rosin[hair as usize] = batch.rosin[lane];
                bow.force = batch.force[lane] * bow.hairs() as f32;
            }
        }
        self.batches.clear();
        self.crossing.clear();
        let steps = std::mem::take(&mut self.steps) as f32;
        self.active.retain(|&index| {
            let bow = &mut self.bows[index];
            let is_on = bow.params.force > 0.0;
            if is_on {
                bow.anchor.advance(steps);
                bow.anchor.aim([bow.params.place.at[0], bow.params.place.at[1]]);
            } else {
                bow.lift();
            }
            is_on
        });
        for place in 0..self.active.len() {
            let index = self.active[place];
            for hair in 0..self.bows[index].hairs() {
                self.assign_lane(index, hair, bodies);
            }
        }
    }

    fn assign_lane(&mut self, index: usize, hair: usize, bodies: &[Body]) {
        let bow = &self.bows[index];
        let point = bow.point(hair, 0, bodies);
        let last =
            if bow.anchor.is_gliding() { bow.point(hair, TICK as u32, bodies) } else { point };
        let has_room = |batch: &BowBatch| {
            let clashes = |lane: usize| {
                let other = &self.bows[batch.members[lane].0 as usize];
                // If a fast glide brings two together even so, one's push is lost for a few steps.
                // That is harmless: a bow only ever drags a node towards its own speed.
                other.anchor.body == bow.anchor.body && {
                    let other = batch.points.point(lane);
                    point.overlaps(&other) || last.overlaps(&other)
                }
            };
            batch.count < LANES && batch.law == bow.params.law && !(0..batch.count).any(clashes)
        };
        let slot = self.batches.iter().position(has_room).unwrap_or_else(|| {
            self.batches.push(BowBatch::default());
            self.batches.len() - 1
        });
        let batch = &mut self.batches[slot];
        let lane = batch.assign_lane(&Hair {
            member: (index as u32, hair as u32),
            point,
            share: 1.0 / bow.hairs() as f32,
            speed: bow.speed,
            force: bow.force,
            slip: bow.slip[hair],
            rosin: bow.rosin[hair],
            target: bow.params,
        });
        if last.pairs != point.pairs {
            self.crossing.push((slot, lane));
        } else if last.weights != point.weights {
            *batch.glide.of(lane) = std::array::from_fn(|node| {
                (last.weights[node] - point.weights[node]) / TICK as f32
            });
            batch.is_gliding = true;
        }
        if hair == 0 {
            self.bows[index].lane = Some((slot, lane));
        }
    }

    /// Notes the velocities under the hairs, before the bodies advance.
    #[inline(always)]
    pub(in crate::physics) fn mark<S: Simd>(&mut self, simd: S, field: &[f32]) {
        for batch in &mut self.batches {
            batch.mark(simd, field);
        }
    }

    /// Once the bowed bodies have advanced, starts to solve the first batch.
    #[inline(always)]
    pub(in crate::physics) fn begin<S: Simd>(&mut self, simd: S, field: &[f32]) {
        if !self.batches.is_empty() {
            self.draw_noise(simd);
            self.begin_batch(simd, field, 0);
        }
    }

    #[inline(always)]
    fn begin_batch<S: Simd>(&mut self, simd: S, field: &[f32], batch: usize) {
        outlined!(simd, {
            let random = self.random(simd);
            self.batches[batch].begin(simd, field, random);
        });
    }

    /// Takes the first batch a step of Newton's method nearer to its solution, if it is not there yet.
    #[inline(always)]
    pub(in crate::physics) fn refine<S: Simd>(&mut self, simd: S) {
        if let Some(batch) = self.batches.first_mut() {
            batch.refine(simd);
        }
    }

    /// Adds the friction to the kick. Batches may share nodes, so each is solved only once the one
    /// before has pushed; together they would overshoot.
    #[inline(always)]
    pub(in crate::physics) fn finish<S: Simd>(&mut self, simd: S, field: &mut [f32]) {
        for batch in 0..self.batches.len() {
            if batch > 0 {
                self.begin_batch(simd, field, batch);
            }
            self.batches[batch].finish(simd, field);
        }
    }

    /// Moves the bows on by a step.
    #[inline(always)]
    pub(in crate::physics) fn glide<S: Simd>(&mut self, simd: S, bodies: &[Body]) {
        self.steps += 1;
        for batch in self.batches.iter_mut().filter(|batch| batch.is_gliding) {
            batch.points.shift(simd, &batch.glide);
        }
        if !self.crossing.is_empty() {
            self.cross(bodies);
        }
    }

    #[inline(never)]
    fn cross(&mut self, bodies: &[Body]) {
        for &(batch, lane) in &self.crossing {
            let batch = &mut self.batches[batch];
            let (index, hair) = batch.members[lane];
            batch
                .points
                .set(lane, &self.bows[index as usize].point(hair as usize, self.steps, bodies));
        }
    }

    /// Draws this step's random numbers.
    #[inline(always)]
    fn draw_noise<S: Simd>(&mut self, simd: S) {
        self.random =
            (u32x16::load_array(simd, self.random) * 1_664_525 + 1_013_904_223).to_array();
    }

    /// From -1 to 1 in each lane.
    #[inline(always)]
    fn random<S: Simd>(&self, simd: S) -> f32x16<S> {
        let seeds = u32x16::load_array(simd, self.random);
        f32x16::from_bits(seeds >> 9 | 0x4000_0000) - 3.0
    }
}

/// A hair takes a new batch only if each of the others is full, or has a hair on its body.
fn most_batches(bodies: &[(BodyId, u8)]) -> usize {
    let mut sorted: Vec<_> = bodies.iter().map(|(body, _)| body).collect();
    sorted.sort_unstable();
    let most_on_a_body = sorted.chunk_by(|a, b| a == b).map(<[_]>::len).max().unwrap_or(0);
    HAIRS * most_on_a_body + HAIRS * bodies.len() / LANES
}
