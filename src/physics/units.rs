//! The physics' clock, and conversions from seconds and Hz to its steps.

/// Steps a second, whatever the host's rate, so that an instrument is the same at all of them.
pub(crate) const RATE: f64 = 44_100.0;
/// The most steps between two settings of the controls, which move in straight lines meanwhile.
pub(crate) const TICK: usize = 32;

/// The coefficient of a one-pole smoother with a time constant of `seconds` that is run once every
/// `steps`: the share of the remaining distance to cover each time.
pub(crate) const fn one_pole(seconds: f32, steps: usize) -> f32 {
    let ratio = steps as f32 / (seconds * RATE as f32);
    ratio / (1.0 + 0.5 * ratio)
}

/// A frequency in radians a step.
pub(crate) fn angular(hertz: f64) -> f64 {
    std::f64::consts::TAU * hertz / RATE
}

/// The stiffness over mass at which the leapfrog rings at `hertz`: (2 sin(ωk/2))².
pub(super) fn eigenvalue(hertz: f64) -> f64 {
    (2.0 * (angular(hertz) / 2.0).sin()).powi(2)
}
