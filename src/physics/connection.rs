//! The nonlinear spring between two points (Willemsen et al., equation 10):
//! F = −ω₀²η − ω₁⁴η³ − 2σ×η̇.
//!
//! Each spring integrates its own extension η from the two velocities, and the mass ratio M is a
//! lever √M on the far side, for both reading and pushing. So neither a change of M, nor of either
//! body, can add energy. With η² taken at the present step, the force needs no iteration.

use fearless_simd::{Simd, prelude::*};

use super::body::{Body, Shape};
use super::lag;
use super::point::{Point, Spot};
use super::quad::{LANES, Quad, lanes};

const LEVER_GLIDE: f32 = lag(0.01, 1);
/// Taking η from two steps back leaves odd and even steps free to drift apart, which shows as a
/// force at half the rate. A lossy spring draws them together by this share in each step.
const BLEND: f32 = 0.02;

/// One connection's design.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spring {
    /// A body and a place on it.
    pub(crate) ends: [(usize, [f32; 4]); 2],
    pub(crate) stiffness: f32,
    pub(crate) cubic: f32,
    pub(crate) damping: f32,
    /// √M.
    pub(crate) lever: f32,
    /// The share of its extension that it forgets in a step, so that no offset can outlast a note.
    pub(crate) creep: f32,
}

/// Up to four springs that share no node.
#[derive(Clone, Debug, Default)]
pub(super) struct SpringRank {
    pub(super) ends: [Quad; 2],
    pub(super) stiffness: [f32; LANES],
    pub(super) cubic: [f32; LANES],
    pub(super) damping: [f32; LANES],
    pub(super) memory: [f32; LANES],
    pub(super) blend: [f32; LANES],
    pub(super) lever: [f32; LANES],
    lever_target: [f32; LANES],
    /// η now and a step ago.
    pub(super) extension: [[f32; LANES]; 2],
    /// As `Port::lag`, for the two ends' relative velocity.
    lag: [f32; LANES],
    /// Whether earlier springs, or its own other ends, may have pushed its nodes in this step.
    follows: bool,
    /// Whether later springs do, and whether anything at all may in this tick. If nothing does, the
    /// two ends' velocities are known from the last step, and need not be read again.
    is_followed: bool,
    is_disturbed: bool,
    known: Option<[[f32; LANES]; 2]>,
    pub(super) count: usize,
    members: [usize; LANES],
}

#[derive(Debug, Default)]
pub(super) struct Springs {
    pub(super) designs: Vec<Spring>,
    pub(super) ranks: Vec<SpringRank>,
    /// Each spring's rank and lane.
    seats: Vec<(usize, usize)>,
    /// For each body, the ranks that are joined to it.
    ranks_on: Vec<Vec<usize>>,
}

impl Spring {
    fn points(&self, bodies: &[Body]) -> [Point; 2] {
        self.ends.map(|(body, at)| Spot::new(body, at).point(bodies))
    }
}

impl Springs {
    pub(super) fn new(designs: Vec<Spring>, bodies: &[Body]) -> Self {
        let points: Vec<_> = designs.iter().map(|spring| spring.points(bodies)).collect();
        // Points on a string crowd together as it is stopped, so any two there may come to meet.
        let may_meet = |(a, end): (usize, usize), (b, other_end): (usize, usize)| {
            let body = designs[a].ends[end].0;
            body == designs[b].ends[other_end].0
                && (matches!(bodies[body].shape, Shape::String(_))
                    || points[a][end].overlaps(&points[b][other_end]))
        };
        let clash = |a: usize, b: usize| (0..4).any(|ends| may_meet((a, ends / 2), (b, ends % 2)));
        let mut springs = Self::default();
        for (index, spring) in designs.iter().enumerate() {
            let has_room = |rank: &SpringRank| {
                rank.count < LANES
                    && !rank.members[..rank.count].iter().any(|&other| clash(index, other))
            };
            let seat = springs.ranks.iter().position(has_room).unwrap_or_else(|| {
                springs.ranks.push(SpringRank::default());
                springs.ranks.len() - 1
            });
            let rank = &mut springs.ranks[seat];
            let lane = rank.count;
            rank.count += 1;
            rank.members[lane] = index;
            rank.stiffness[lane] = spring.stiffness;
            rank.cubic[lane] = spring.cubic;
            rank.damping[lane] = spring.damping;
            rank.memory[lane] = 1.0 - 2.0 * spring.creep;
            rank.blend[lane] = if spring.creep > 0.0 { BLEND } else { 0.0 };
            (rank.lever[lane], rank.lever_target[lane]) = (spring.lever, spring.lever);
            rank.follows |= may_meet((index, 0), (index, 1));
            springs.seats.push((seat, lane));
        }
        springs.ranks_on = vec![Vec::new(); bodies.len()];
        for (index, &(seat, _)) in springs.seats.iter().enumerate() {
            for (other, &(other_seat, _)) in springs.seats.iter().enumerate() {
                if other_seat < seat && clash(index, other) {
                    (springs.ranks[seat].follows, springs.ranks[other_seat].is_followed) =
                        (true, true);
                }
            }
            for (body, _) in designs[index].ends {
                springs.ranks_on[body].push(seat);
            }
        }
        Self { designs, ..springs }
    }

    /// Finds again the ends whose bodies have moved.
    pub(super) fn locate(&mut self, bodies: &[Body]) {
        for (spring, &(rank, lane)) in self.designs.iter().zip(&self.seats) {
            if spring.ends.iter().any(|&(body, _)| bodies[body].moved) {
                let points = spring.points(bodies);
                for (quad, point) in self.ranks[rank].ends.iter_mut().zip(&points) {
                    quad.set(lane, point);
                    // Ends that overlap give way by up to twice the sum of what each would alone.
                    // Assuming the most is passive.
                    if points[0].overlaps(&points[1]) {
                        quad.admittance[lane] *= 2.0;
                    }
                }
            }
        }
    }

    /// At each tick, with the bodies that anything but springs may push before the next.
    pub(super) fn expect_pushes(&mut self, bodies: impl Iterator<Item = usize>) {
        for rank in &mut self.ranks {
            (rank.is_disturbed, rank.known) = (rank.follows || rank.is_followed, None);
        }
        for &rank in bodies.flat_map(|body| &self.ranks_on[body]) {
            self.ranks[rank].is_disturbed = true;
        }
    }

    /// Multiplies a spring's mass ratio and its cubic term.
    pub(super) fn tweak(&mut self, index: usize, mass_ratio: f32, rattle: f32) {
        let (spring, (rank, lane)) = (&self.designs[index], self.seats[index]);
        let rank = &mut self.ranks[rank];
        rank.lever_target[lane] = spring.lever * mass_ratio.sqrt();
        let cubic = spring.cubic * rattle;
        let [now, before] = rank.extension.map(|extension| extension[lane] * extension[lane]);
        let (linear, quartic) = (spring.stiffness * (now + before), now * before);
        if cubic > rank.cubic[lane] && quartic > 0.0 {
            // Stiffening a stretched spring would be work, so the extension shrinks to match.
            let energy = linear + rank.cubic[lane] * quartic;
            let square =
                2.0 * energy / (linear + (linear * linear + 4.0 * cubic * quartic * energy).sqrt());
            let shrink = if square.is_finite() { square.sqrt().min(1.0) } else { 0.0 };
            rank.extension.iter_mut().for_each(|extension| extension[lane] *= shrink);
        }
        rank.cubic[lane] = cubic;
    }

    /// Relaxes the springs of sleeping bodies, and puts their levers where they were heading.
    pub(super) fn rest(&mut self, bodies: &[Body]) {
        for (spring, &(rank, lane)) in self.designs.iter().zip(&self.seats) {
            if !bodies[spring.ends[0].0].awake {
                let rank = &mut self.ranks[rank];
                rank.extension.iter_mut().for_each(|extension| extension[lane] = 0.0);
                rank.lever[lane] = rank.lever_target[lane];
            }
        }
    }
}

impl SpringRank {
    #[inline(always)]
    pub(super) fn glide(&mut self) {
        for (lever, target) in self.lever.iter_mut().zip(self.lever_target) {
            *lever += LEVER_GLIDE * (target - *lever);
        }
    }

    #[inline(always)]
    fn relative<S: Simd>(&self, simd: S, field: &[f32]) -> fearless_simd::f32x4<S> {
        self.ends[0].read(simd, field) - self.ends[1].read(simd, field) * lanes(simd, self.lever)
    }

    #[inline(always)]
    pub(super) fn mark<S: Simd>(&mut self, simd: S, field: &[f32]) {
        self.glide();
        self.lag = match self.known {
            Some([near, far]) => lanes(simd, near) - lanes(simd, far) * lanes(simd, self.lever),
            None => self.relative(simd, field),
        }
        .to_array();
    }

    #[inline(always)]
    pub(super) fn settle<S: Simd>(&mut self, simd: S, field: &[f32]) {
        if self.follows {
            self.lag = ((lanes(simd, self.lag) - self.relative(simd, field)) * 0.5).to_array();
        }
    }

    #[inline(always)]
    pub(super) fn pull<S: Simd>(&mut self, simd: S, field: &mut [f32]) {
        let [near, far] = &self.ends;
        let (near_nodes, mut far_nodes) = (near.fetch(simd, field), far.fetch(simd, field));
        let (lever, lag) = (lanes(simd, self.lever), lanes(simd, self.lag));
        let (near_speed, far_speed) = (near.weigh(simd, &near_nodes), far.weigh(simd, &far_nodes));
        let relative = near_speed - far_speed * lever;
        let free = if self.follows { relative + lag } else { (relative + lag) * 0.5 };
        let give = (lever * lever)
            .mul_add(lanes(simd, far.admittance), lanes(simd, near.admittance))
            * 0.5;
        let (now, before) = (lanes(simd, self.extension[0]), lanes(simd, self.extension[1]));
        let stiffness = (now * now).mul_add(lanes(simd, self.cubic), lanes(simd, self.stiffness));
        let resistance = stiffness + lanes(simd, self.damping);
        let tension =
            stiffness.mul_add(before, resistance * free) * resistance.mul_add(give, 1.0).recip();
        let next = (free - give * tension).mul_add(2.0, before) * lanes(simd, self.memory);
        // Where the cubic term has the upper hand, blending would add energy.
        let is_soft =
            (next * now * lanes(simd, self.cubic)).simd_lt(lanes(simd, self.stiffness) * 0.5);
        let blend =
            is_soft.select((next - now) * lanes(simd, self.blend), lanes(simd, [0.0; LANES]));
        self.extension = [(next - blend).to_array(), (now + blend).to_array()];
        if !self.is_disturbed {
            let near_speed = near_speed - tension * lanes(simd, near.admittance);
            let far_speed = (tension * lever).mul_add(lanes(simd, far.admittance), far_speed);
            self.known = Some([near_speed.to_array(), far_speed.to_array()]);
        }
        near.push(simd, field, &near_nodes, -tension);
        if self.follows {
            far_nodes = far.fetch(simd, field);
        }
        far.push(simd, field, &far_nodes, tension * lever);
    }
}
