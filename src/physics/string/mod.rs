//! The clamped stiff string of Willemsen et al. (2019), equation 1:
//! u_tt = γ² u_xx − κ² u_xxxx − 2σ₀ u_t + 2σ₁ u_txx.
//!
//! The bridge is a centred clamp. The far end is the stopping finger, and may lie anywhere between
//! two nodes. Moving it is how the string is fingered, bent and retuned, so the tension stays at
//! the stability limit, where the grid has its full bandwidth, at every pitch.

mod finger;
mod kernel;

use std::f64::consts::PI;
use std::ops::Range;

pub(super) use kernel::Stencil;

use super::field::{LINE, Real, scale};
use super::point::{Point, cubic};
use super::{RATE, eigenvalue};
use crate::instrument::element::{Loss, TREBLE};

/// How much of the stability limit (equation 14) a string may use.
const FILL: f64 = 0.985;
/// The fewest moving nodes, which is room for one point. It caps the pitch near 4 kHz.
const FEWEST_NODES: f32 = 5.0;
/// How many times its open length a string can be let out to: an octave and a fifth down.
const LONGEST: f64 = 3.0;
/// The mass of a node. Being the same for all strings, it gives them a like impedance, and makes
/// the mass of an A3 string about 1.
pub(super) const NODE_MASS: f32 = 0.01;

/// What a string is, apart from its grid.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StringDesign {
    /// Hz, open.
    pub(crate) frequency: f64,
    /// κ, s⁻¹.
    pub(crate) stiffness: f64,
    pub(crate) loss: Loss,
    pub(crate) treble_loss: Loss,
    /// The most that κ will be multiplied by.
    pub(crate) stiffest: f64,
    /// The least that mapped tension and mass will multiply its pitch by.
    pub(crate) slackest: f64,
}

/// A string on its grid. Its part of the field holds `room` velocities, then `room` displacements,
/// each from the first node beyond the bridge.
#[derive(Debug)]
pub(crate) struct StiffString {
    pub(super) stencil: Stencil,
    pub(super) start: usize,
    pub(super) room: usize,
    /// Two places for it, as `start` and `room`. The first just fits the open string, so that strings
    /// lie close in the cache; it moves to the second when it is let out.
    homes: [(usize, usize); 2],
    /// λ² = (γk/h)².
    pub(super) tension: f32,
    /// μ² = (κk/h²)².
    pub(super) stiffness: f32,
    /// 2σ₁k/h².
    pub(super) treble_loss: f32,
    /// σ₀k.
    pub(super) loss: f32,
    /// `stiffness`, `treble_loss` and `loss` as designed.
    designed: [f32; 3],
    /// Where the finger is, in nodes from the bridge.
    end: f32,
    target: f32,
    slide: f32,
    /// Radians a node and radians a step of the lowest mode, at the target length.
    wavenumber: f32,
    frequency: f32,
    /// Connections sharpen a string of length L by `pull[0]`·L/(1 + `pull[1]`·L).
    pub(crate) pull: [f32; 2],
    clamps: Clamps,
}

/// Stiffness keeps a string from bending right at a clamp, which shortens it.
#[derive(Clone, Copy, Debug, Default)]
struct Clamps {
    /// Nodes lost at the bridge and at the finger.
    bridge: f32,
    finger: f32,
    /// The spring on the last node that moves the end half a node nearer.
    half_node_spring: f32,
}

impl Clamps {
    /// From the static solution, a straight line plus a term that falls by `fade` at each node.
    fn new(tension: f32, stiffness: f32) -> Self {
        let sum = 2.0 + tension / stiffness.max(1e-9);
        let fade = 2.0 / (sum + (sum * sum - 4.0).sqrt());
        Self {
            bridge: 2.0 * fade / (1.0 - fade * fade),
            finger: fade / (1.0 - fade),
            half_node_spring: tension / (1.0 - fade).powi(2),
        }
    }
}

/// 4 sin²(β/2) for the wavenumber β at which the grid has this eigenvalue.
fn curvature(tension: f64, stiffness: f64, eigenvalue: f64) -> f64 {
    let root = (tension * tension + 4.0 * stiffness * eigenvalue).sqrt();
    (2.0 * eigenvalue / (tension + root)).min(4.0)
}

fn wavenumber(curvature: f64) -> f64 {
    2.0 * (curvature.sqrt() / 2.0).asin()
}

impl StiffString {
    /// The finest stable grid, with room for four times the treble loss. It takes the field from
    /// `start`, a multiple of `LINE`.
    pub(crate) fn new(design: &StringDesign, start: usize) -> Self {
        let lowest = eigenvalue(design.frequency);
        let (mut tension, mut stiffness, mut treble_loss) = (FILL, 0.0, 0.0);
        let mut length = 0.0;
        for _ in 0..60 {
            let nodes = PI / wavenumber(curvature(tension, stiffness, lowest));
            length = if length == 0.0 { nodes } else { 0.5 * (length + nodes) };
            treble_loss = match design.treble_loss {
                Loss::Coefficient(sigma) => 2.0 * sigma / RATE * length * length,
                Loss::Rate(rate) => {
                    let beyond_bass = (rate - design.loss.rate()).max(0.0);
                    2.0 * beyond_bass / RATE / curvature(tension, stiffness, eigenvalue(TREBLE))
                }
            }
            .min(0.2);
            // μ²/λ² is (κ/γh)², where γ² is the part of (2f)² that the tension provides.
            let wave_speed = 2.0 * design.frequency;
            let bending = (PI * design.stiffness / wave_speed).powi(2).min(0.5);
            let ratio = bending / (1.0 - bending) * (length / PI).powi(2);
            let free = FILL - 2.0 * (4.0 * treble_loss).min(0.1).max(treble_loss);
            tension = free / (1.0 + 4.0 * ratio * design.stiffest.powi(2));
            stiffness = tension * ratio;
        }
        let from_treble = treble_loss * curvature(tension, stiffness, lowest) / 2.0;
        let loss = design.loss.per_step(from_treble);
        let longest = LONGEST.max(1.2 / design.slackest);
        let homes = [(start, 1.06), (0, longest)].map(|(start, stretch)| {
            (start, ((stretch * length) as usize + 4).next_multiple_of(LINE))
        });
        let mut string = Self {
            stencil: Stencil::new(),
            start,
            room: homes[0].1,
            homes,
            tension: tension as f32,
            stiffness: stiffness as f32,
            treble_loss: 0.0,
            loss: 0.0,
            designed: [stiffness, treble_loss, loss].map(|value| value as f32),
            end: 0.0,
            target: 1.0,
            slide: 0.0,
            wavenumber: 0.0,
            frequency: 0.0,
            pull: [0.0; 2],
            clamps: Clamps::default(),
        };
        string.shape::<f32>(&mut [], 1.0, [1.0, 1.0, 0.0]);
        string.tune(design.frequency as f32);
        string.target = string.target.min(string.reach(0));
        string.jump::<f32>(&mut []);
        string
    }

    /// Gives it its second home in the field, from `start`. Returns where that ends.
    pub(super) fn add_home(&mut self, start: usize) -> usize {
        self.homes[1].0 = start;
        start + 2 * self.homes[1].1
    }

    /// The furthest that the finger can be in one of its homes.
    fn reach(&self, home: usize) -> f32 {
        self.homes[home].1 as f32
    }

    /// Multiplies κ and, as `damping` gives them, σ₀ and σ₁; its third number is added to σ₀k.
    /// The string must then be tuned again.
    pub(super) fn shape<T: Real>(&mut self, field: &mut [T], stiffness: f32, damping: [f32; 3]) {
        let free = FILL as f32 - self.tension;
        let stiffest = (free - 2.0 * self.designed[1]) / 4.0;
        let stiffness = (self.designed[0] * stiffness * stiffness).min(stiffest).max(0.0);
        if stiffness > self.stiffness && !field.is_empty() {
            // Stiffening must add no energy, even to the highest mode.
            let ratio = (self.tension + 4.0 * self.stiffness) / (self.tension + 4.0 * stiffness);
            scale(&mut field[self.start + self.room..][..self.nodes()], ratio.sqrt());
        }
        self.stiffness = stiffness;
        self.treble_loss =
            (self.designed[1] * damping[1]).min((free - 4.0 * stiffness) / 2.0).max(0.0);
        self.loss = (self.designed[2] * damping[0] + damping[2]).min(0.05);
        self.clamps = Clamps::new(self.tension, stiffness);
        let part = 1.0 / (1.0 + self.loss);
        self.stencil.factors = kernel::Factors {
            own: (self.tension + 2.0 * stiffness) * part,
            beside: -stiffness * part,
            viscous: self.treble_loss * part,
            keep: (1.0 - self.loss) * part,
            finger: 4.0 * FILL as f32 * part,
            mirror: -2.0 * stiffness * part,
        };
    }

    /// The sounding length in nodes.
    pub(crate) fn length(&self) -> f32 {
        self.end - self.clamps.bridge - self.clamps.finger
    }

    /// λ².
    pub(crate) fn tension(&self) -> f32 {
        self.tension
    }

    /// Moving nodes.
    pub(crate) fn nodes(&self) -> usize {
        self.stencil.nodes()
    }

    /// Were all its energy to go into drawing the point at x aside, the square of the displacement
    /// would be x(1 − x) times this.
    pub(super) fn scope<T: Real>(&self, field: &[T]) -> f32 {
        let (velocity, displacement) = field[self.start..][..2 * self.room].split_at(self.room);
        let (nodes, lightness) = (self.nodes(), self.tension.recip());
        let energy = |v: T, u: T, before: T| {
            v.single().powi(2) * lightness + (u.single() - before.single()).powi(2)
        };
        let mut sums = [0.0; LINE];
        let lines = velocity[1..nodes]
            .chunks(LINE)
            .zip(displacement[1..nodes].chunks(LINE))
            .zip(displacement[..nodes - 1].chunks(LINE));
        for ((v, u), before) in lines {
            for (sum, ((&v, &u), &before)) in sums.iter_mut().zip(v.iter().zip(u).zip(before)) {
                *sum += energy(v, u, before);
            }
        }
        let ends = energy(velocity[0], displacement[0], T::default())
            + displacement[nodes - 1].single().powi(2);
        self.end * (sums.iter().sum::<f32>() + ends)
    }

    /// The lines that hold the moving nodes' velocities.
    pub(super) fn velocities(&self) -> Range<usize> {
        self.start..self.start + self.nodes().next_multiple_of(LINE)
    }

    /// The point at a fraction of the sounding length. It keeps off the last node, whose mass
    /// varies, wherever the finger gets to before the next tick.
    pub(super) fn point(&self, at: f32, lightness: f32) -> Point {
        let whole_nodes = finger::nodes_before(self.end.min(self.target)) as i32 as f32 - 1.0;
        let place = (self.clamps.bridge + at * self.length()).clamp(0.0, whole_nodes - 1.001);
        let node = place as i32;
        let [a, b, c, d] = cubic(place - node as f32);
        let weights = match node {
            // Behind the bridge the string continues as its own inverse.
            0 => [c - a, d, 0.0, 0.0],
            1 => [b, c, d, 0.0],
            _ => [a, b, c, d],
        };
        let first = (self.start + (node - 2).max(0) as usize) as u32;
        Point { pairs: [first, first + 2], weights, lightness }
    }

    /// Reads the slope at the bridge, from the tension and the bending together, as the velocity of
    /// the wave that arrives there.
    pub(super) fn bridge(&self) -> Point {
        let first = (self.start + self.room) as u32;
        let (tension, stiffness) = (self.tension, self.stiffness);
        let weights = [tension + 4.0 * stiffness, -stiffness, 0.0, 0.0];
        Point { pairs: [first; 2], weights: weights.map(|w| w / tension.sqrt()), lightness: 0.0 }
    }
}
