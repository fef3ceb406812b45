//! The clamped stiff string of Willemsen et al. (2019), equation 1:
//! u_tt = γ² u_xx − κ² u_xxxx − 2σ₀ u_t + 2σ₁ u_txx.
//!
//! The bridge is a centred clamp. The far end is the stopping finger, and may lie anywhere between
//! two nodes. Moving it is how the string is fingered, bent and retuned, so the tension stays at
//! the stability limit, where the grid has its full bandwidth, at every pitch.

use std::f64::consts::PI;

use super::stencil::{Factors, Stencil};
use crate::instrument::resolve::{Loss, TREBLE};
use crate::physics::body::losses::Damping;
use crate::physics::simd::{LINE, scale};
use crate::physics::units::{RATE, eigenvalue};

/// How much of the Courant limit (equation 14) a string may use.
pub(super) const STABILITY_MARGIN: f64 = 0.985;
/// The fewest moving nodes, which is room for one point. It caps the pitch near 4 kHz.
pub(super) const FEWEST_NODES: f32 = 5.0;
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
    /// The least that keys, bends and mappings will multiply its pitch by.
    pub(crate) slackest: f64,
}

/// A string on its grid. Its part of the field holds `capacity` velocities, then `capacity` displacements,
/// each from the first node beyond the bridge.
#[derive(Clone, Debug)]
pub(crate) struct StiffString {
    pub(in crate::physics) stencil: Stencil,
    pub(super) start: usize,
    pub(super) capacity: usize,
    /// Two regions for it, as `start` and `capacity`. The first just fits the open string, so that strings
    /// lie close in the cache; it moves to the second when it is let out.
    pub(super) regions: [(usize, usize); 2],
    /// λ² = (γk/h)².
    pub(super) tension: f32,
    /// μ² = (κk/h²)².
    pub(super) stiffness: f32,
    /// 2σ₁k/h².
    pub(super) treble_loss: f32,
    /// σ₀k.
    pub(super) loss: f32,
    designed: Designed,
    /// Where the finger is, in nodes from the bridge.
    pub(super) end: f32,
    /// Where it is heading, and what each step adds to `end`.
    pub(super) target: f32,
    pub(super) slide: f32,
    /// Radians a node and radians a step of the lowest mode, at the target length.
    pub(super) wavenumber: f32,
    pub(super) frequency: f32,
    pub(crate) pull: Pull,
    pub(super) clamps: Clamps,
}

/// Connections sharpen a string of length L by `rate`·L/(1 + `saturation`·L).
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pull {
    pub(crate) rate: f32,
    pub(crate) saturation: f32,
}

/// A string's `stiffness`, `treble_loss` and `loss` before anything has changed them.
#[derive(Clone, Copy, Debug)]
struct Designed {
    stiffness: f32,
    treble_loss: f32,
    loss: f32,
}

/// Stiffness keeps a string from bending right at a clamp, which shortens it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Clamps {
    /// Nodes lost at the bridge and at the finger.
    pub(super) bridge: f32,
    pub(super) finger: f32,
    /// The spring on the last node that moves the end half a node nearer.
    pub(super) half_node_spring: f32,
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
pub(super) fn curvature(tension: f64, stiffness: f64, eigenvalue: f64) -> f64 {
    let root = (tension * tension + 4.0 * stiffness * eigenvalue).sqrt();
    (2.0 * eigenvalue / (tension + root)).min(4.0)
}

pub(super) fn wavenumber(curvature: f64) -> f64 {
    2.0 * (curvature.sqrt() / 2.0).asin()
}

impl StiffString {
    /// The finest stable grid, with room for four times the treble loss. It takes the field from
    /// `start`, a multiple of `LINE`.
    pub(crate) fn new(design: &StringDesign, start: usize) -> Self {
        let lowest = eigenvalue(design.frequency);
        let (mut tension, mut stiffness, mut treble_loss) = (STABILITY_MARGIN, 0.0, 0.0);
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
            let free = STABILITY_MARGIN - 2.0 * (4.0 * treble_loss).min(0.1).max(treble_loss);
            tension = free / (1.0 + 4.0 * ratio * design.stiffest.powi(2));
            stiffness = tension * ratio;
        }
        let from_treble = treble_loss * curvature(tension, stiffness, lowest) / 2.0;
        let loss = design.loss.per_step(from_treble);
        let longest = LONGEST.max(1.2 / design.slackest);
        let regions = [(start, 1.06), (0, longest)].map(|(start, stretch)| {
            (start, ((stretch * length) as usize + 4).next_multiple_of(LINE))
        });
        let mut string = Self {
            stencil: Stencil::new(),
            start,
            capacity: regions[0].1,
            regions,
            tension: tension as f32,
            stiffness: stiffness as f32,
            treble_loss: 0.0,
            loss: 0.0,
            designed: Designed {
                stiffness: stiffness as f32,
                treble_loss: treble_loss as f32,
                loss: loss as f32,
            },
            end: 0.0,
            target: 1.0,
            slide: 0.0,
            wavenumber: 0.0,
            frequency: 0.0,
            pull: Pull::default(),
            clamps: Clamps::default(),
        };
        string.set_coefficients(&mut [], 1.0, Damping::AS_DESIGNED);
        string.tune(design.frequency as f32);
        string.target = string.target.min(string.reach(0));
        string.jump(&mut []);
        string
    }

    /// The moving nodes that the open string would have.
    pub(crate) fn size(design: &StringDesign) -> usize {
        Self::new(design, 0).stencil.nodes()
    }

    /// Gives it its second region in the field, from `start`. Returns where that ends.
    pub(in crate::physics) fn add_long_region(&mut self, start: usize) -> usize {
        self.regions[1].0 = start;
        start + 2 * self.regions[1].1
    }

    /// The furthest that the finger can be in one of its regions.
    pub(super) fn reach(&self, region: usize) -> f32 {
        self.regions[region].1 as f32
    }

    /// Multiplies κ and the losses. The string must then be tuned again.
    pub(super) fn set_coefficients(&mut self, field: &mut [f32], stiffness: f32, damping: Damping) {
        let free = STABILITY_MARGIN as f32 - self.tension;
        let stiffest = (free - 2.0 * self.designed.treble_loss) / 4.0;
        let stiffness = (self.designed.stiffness * stiffness * stiffness).min(stiffest).max(0.0);
        if stiffness > self.stiffness && !field.is_empty() {
            // Stiffening must add no energy, even to the highest mode.
            let ratio = (self.tension + 4.0 * self.stiffness) / (self.tension + 4.0 * stiffness);
            scale(&mut field[self.start + self.capacity..][..self.stencil.nodes()], ratio.sqrt());
        }
        self.stiffness = stiffness;
        self.treble_loss = (self.designed.treble_loss * damping.treble_loss)
            .min((free - 4.0 * stiffness) / 2.0)
            .max(0.0);
        self.loss = damping.loss_of(self.designed.loss);
        self.clamps = Clamps::new(self.tension, stiffness);
        let part = 1.0 / (1.0 + self.loss);
        self.stencil.factors = Factors {
            own: (self.tension + 2.0 * stiffness) * part,
            beside: -stiffness * part,
            viscous: self.treble_loss * part,
            keep: (1.0 - self.loss) * part,
            finger: 4.0 * STABILITY_MARGIN as f32 * part,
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
}
