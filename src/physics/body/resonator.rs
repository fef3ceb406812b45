//! The contract that every kind of body keeps.
//!
//! A body's motion lies in its own region of the network's field: its velocities, and then as many
//! displacements. Interactions read and push the field through a [`Point`], and so need to know
//! nothing else of the body, which may keep whatever private state it likes.

use std::ops::Range;

use fearless_simd::Simd;

use super::losses::Damping;
use super::point::{Place, Point, Role};

/// The state that a body is to head for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Retuning {
    /// Hz that its lowest mode would have at its designed tension and mass, if keys tune it.
    pub(super) pitch: Option<f32>,
    /// Hz of its lowest mode, with the two factors below.
    pub(super) frequency: f32,
    /// The factor on γ, from its tension and mass.
    pub(super) wave_speed: f32,
    /// The factor on κ, and the inverse root of that on its mass.
    pub(super) stiffness: f32,
    pub(super) lever: f32,
    pub(super) damping: Damping,
    pub(super) transition: Transition,
}

impl Retuning {
    pub(super) fn as_designed(hertz: f32) -> Self {
        let (damping, transition) = (Damping::AS_DESIGNED, Transition::Jump);
        Self {
            pitch: Some(hertz),
            frequency: hertz,
            wave_speed: 1.0,
            stiffness: 1.0,
            lever: 1.0,
            damping,
            transition,
        }
    }
}

/// How a body gets to a new state.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Transition {
    /// Smoothly.
    Glide,
    /// A new note: at once if it can carry its motion over without a click, or else smoothly.
    Leap,
    /// It is still, so at once.
    Jump,
}

/// Arrays for the plain double-precision code to work in, each as long as a body's region.
#[derive(Debug, Default)]
pub(in crate::physics) struct Workspace {
    pub(super) stress: Vec<f64>,
    pub(super) force: Vec<f64>,
    pub(super) moments: [Vec<f64>; 3],
}

impl Workspace {
    pub(in crate::physics) fn new(size: usize) -> Self {
        let zeros = || vec![0.0; size];
        Self { stress: zeros(), force: zeros(), moments: [zeros(), zeros(), zeros()] }
    }
}

/// A kind of body. Nothing here may allocate but `energy`, which only tests call.
pub(super) trait Resonator: Clone {
    /// Its part of the field, in whole lines.
    fn region(&self) -> Range<usize>;

    /// Moves its region to begin at `start`, before the network is built.
    fn relocate(&mut self, start: usize);

    /// The lines of the field that hold its moving nodes' velocities.
    fn velocities(&self) -> Range<usize>;

    /// How many of its nodes move.
    fn nodes(&self) -> usize;

    /// The mass of one node, for a body whose `mass` is 1.
    fn node_mass(&self) -> f32;

    /// Makes ready for an interaction, before the network is built. Returns the `tap` for its place.
    fn attach(&mut self, _place: Place, _role: Role) -> u8 {
        0
    }

    /// Says where an interaction is, whenever it moves and at each tick that it acts in.
    fn aim(&mut self, _place: Place) {}

    /// The point at a place.
    fn port(&self, place: Place, inverse_mass: f32) -> Point;

    /// Whether it moves in several directions, so that its ports take account of a place's own.
    fn has_directions(&self) -> bool {
        false
    }

    /// Reads the force on the end of a line, as the velocity of the wave that arrives there.
    fn bridge(&self) -> Point;

    /// The force that moves a point at unit velocity, before any reflection returns.
    fn impedance(&self, inverse_mass: f32) -> f32;

    /// σ₀k.
    fn loss(&self) -> f32;

    /// How far a place moves in the lowest mode, where the antinode moves by 1.
    fn mode_shape(&self, _at: [f32; 4]) -> f32 {
        1.0
    }

    /// The most that its pitch can be multiplied by.
    fn headroom(&self) -> f32;

    /// Whether it is a line under tension, in which a bow can find Helmholtz motion.
    fn is_string(&self) -> bool;

    /// One step: every node drifts by its velocity, and is then kicked by the elastic force.
    fn step<S: Simd>(&mut self, simd: S, field: &mut [f32]);

    /// How many times `step` is to be called for each step of the network. Interactions see only the last.
    fn substeps(&self) -> usize {
        1
    }

    /// The same step of a settled body's region, written plainly from its equation.
    fn reference_step(&self, region: &mut [f64], workspace: &mut Workspace);

    /// What `step` conserves when there are no losses, for each unit of a node's mass.
    #[cfg(test)]
    fn energy(&self, region: &[f64]) -> f64;

    /// Twice its energy over its mass, roughly: the square of its peak velocity.
    fn power(&self, field: &[f32]) -> f32 {
        2.0 * field[self.velocities()].iter().map(|v| v * v).sum::<f32>()
            / self.nodes().max(1) as f32
    }

    /// Heads for a new state without gaining energy. Returns whether its points have moved.
    fn retune(&mut self, field: &mut [f32], retuning: &Retuning, scratch: &mut [f32]) -> bool;

    /// Whether it has got there. Until it has, it is retuned again at every tick.
    fn is_settled(&self) -> bool {
        true
    }

    /// Its region has been cleared, so it goes at once to wherever it was heading.
    fn settle(&mut self, field: &mut [f32]);

    /// Takes over the motion of a body in another network, times `gain`, if the two are alike enough.
    /// Returns whether it did. Each slice is a body's region.
    fn inherit(&mut self, region: &mut [f32], old: &Self, old_region: &[f32], gain: f32) -> bool;

    /// Appends its displacements times `scale` to a picture. Returns how many make a row.
    fn draw(&self, region: &[f32], scale: f32, picture: Picture<'_>) -> usize;

    /// Were all its energy to go into drawing the point at x aside, the square of the displacement
    /// would be x(1 − x) times this. `None` if it knows no such bound.
    fn displacement_bound(&self, _field: &[f32]) -> Option<f32> {
        None
    }

    /// Called now and then while nothing plays it, with the mean speed of its nodes, to be rid of what
    /// cannot be heard.
    fn tidy(&mut self, _field: &mut [f32], _mean_speed: f32, _peak_velocity: f32) {}

    /// Its size, as `bourdon check` gives it.
    fn describe(&self) -> String {
        self.nodes().to_string()
    }

    /// Roughly what a step costs, in nanoseconds on a processor with AVX-512.
    fn cost(&self) -> f64;
}

/// Where a body is drawn: row by row, with not-a-number for a node that is locked or deleted.
pub(super) struct Picture<'a> {
    pub(super) values: &'a mut Vec<f32>,
    /// The most values along an axis, and in all.
    pub(super) finest: usize,
    pub(super) most: usize,
}

/// The middle one of the `count` nodes, counted from 1, that each of `shown` values stands for.
pub(super) fn decimate(count: usize, shown: usize) -> impl Iterator<Item = usize> {
    // In fixed point, since a division for each value would be most of the cost.
    let stride = (count << 16) / shown.max(1);
    (0..shown).map(move |index| 1 + ((index * stride + stride / 2) >> 16))
}
