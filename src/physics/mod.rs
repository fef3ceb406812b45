//! Things that vibrate, things that touch them, and the network that steps them.
//!
//! Time is counted in steps: a velocity is a displacement per step, and a force an impulse per
//! step. Each node keeps a displacement and a velocity, which single precision holds well enough
//! where the usual two displacements would not. `docs/physics.md` gives the reasoning.

mod body;
mod bow;
mod connection;
mod contact;
mod damper;
mod drive;
#[cfg(test)]
mod energy;
mod field;
mod grid;
mod neighbours;
mod network;
mod pickup;
mod picture;
mod point;
mod points;
mod reference;
mod rig;
mod schedule;
mod sleep;
mod step;
mod strike;
mod string;
pub(crate) mod vector;

use crate::instrument::element::Loss;

pub(crate) use body::{Body, Shape, Tweak};
pub(crate) use bow::{Slips, Stroke};
pub(crate) use connection::Spring;
pub(crate) use contact::Contact;
pub(crate) use damper::Damper;
pub(crate) use drive::{Drive, Wave};
pub(crate) use grid::{Grid, GridDesign, Node, Restoring};
pub(crate) use network::{Network, Parts, Solver};
pub(crate) use pickup::{GROUPS, Pickup};
pub(crate) use strike::Blow;
pub(crate) use string::{StiffString, StringDesign};
pub(crate) use vector::levels;

/// Steps a second, whatever the host's rate, so that an instrument is the same at all of them.
pub(crate) const RATE: f64 = 44_100.0;
/// The most steps between two settings of the controls, which move in straight lines meanwhile.
pub(crate) const TICK: usize = 32;

/// The share of the remaining distance to cover in each of `steps`, to lag by `seconds`.
pub(crate) const fn lag(seconds: f32, steps: usize) -> f32 {
    let ratio = steps as f32 / (seconds * RATE as f32);
    ratio / (1.0 + 0.5 * ratio)
}

/// Radians a step.
pub(crate) fn angular(hertz: f64) -> f64 {
    std::f64::consts::TAU * hertz / RATE
}

/// The stiffness over mass at which the explicit scheme rings at `hertz`: (2 sin(ωk/2))².
fn eigenvalue(hertz: f64) -> f64 {
    (2.0 * (angular(hertz) / 2.0).sin()).powi(2)
}

impl Loss {
    /// The decay rate, s⁻¹, taking a σ₀ as one.
    pub(crate) fn rate(self) -> f64 {
        let (Self::Coefficient(rate) | Self::Rate(rate)) = self;
        rate
    }

    /// σ₀k, given what σ₁ already takes from the lowest mode in a step.
    fn per_step(self, from_treble: f64) -> f64 {
        match self {
            Self::Coefficient(sigma) => sigma / RATE,
            Self::Rate(rate) => (rate / RATE - from_treble).max(0.2 * rate / RATE),
        }
    }
}
