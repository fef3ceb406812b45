//! What a bow is told, and what it reports.

use crate::physics::body::Place;
use crate::physics::interaction::friction::FrictionLaw;

/// What a bow should be doing by the next tick.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct BowParams {
    pub(crate) place: Place,
    pub(crate) law: FrictionLaw,
    /// Between the outer hairs, along the first axis.
    pub(crate) width: f32,
    pub(crate) speed: f32,
    /// The peak of the friction curve. At 0 the bow is off.
    pub(crate) force: f32,
    /// The relative speed of that peak.
    pub(crate) grip: f32,
    /// Random variation of the force at each step, as a fraction of it.
    pub(crate) noise: f32,
    /// The RMS of a random force that acts while the string slips, over the peak force.
    pub(crate) rosin: f32,
    /// The coefficient of the one-pole low-pass filter that colours it.
    pub(crate) rosin_cutoff: f32,
}

/// How often a string has begun to slip under a bow since the last tick.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slips {
    pub(crate) count: f32,
    /// Steps since the last time.
    pub(crate) ago: f32,
}
