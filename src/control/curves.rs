//! Conversions between the scales that controls are given in, and their smoothing.

use super::technique::dynamics::VELOCITY_DECADES;
use crate::instrument::Param;
use crate::physics::{RATE, TICK, one_pole};

/// The amplitude of a note, from its velocity or pressure. Both are 1 at velocity 127.
pub(super) fn amplitude(intensity: f32) -> f32 {
    10f32.powf(VELOCITY_DECADES * (intensity - 1.0))
}

/// The inverse of `amplitude`, from 0 up.
pub(super) fn intensity(amplitude: f32) -> f32 {
    (1.0 + amplitude.max(1e-3).log10() / VELOCITY_DECADES).max(0.0)
}

/// A level in dB as a gain, with the bottom of a parameter's range as silence.
pub(crate) fn gain(decibels: f32) -> f32 {
    if decibels <= Param::LEVEL_OFF { 0.0 } else { 10f32.powf(decibels / 20.0) }
}

/// A time in seconds as a count of steps.
pub(super) fn steps(seconds: f32) -> u64 {
    (seconds * RATE as f32) as u64
}

/// A value from outside, within bounds. Not-a-number is taken as 0.
pub(super) fn bounded(value: f32, least: f32, most: f32) -> f32 {
    if value.is_nan() { 0.0 } else { value }.clamp(least, most)
}

/// Moves `value` a tick towards `target`, with a time constant of `seconds`. Returns whether it moved.
pub(super) fn smooth(value: &mut f32, target: f32, seconds: f32) -> bool {
    let distance = target - *value;
    *value = match distance.abs() > 1e-5 * target.abs().max(1.0) {
        true => *value + one_pole(seconds, TICK) * distance,
        false => target,
    };
    distance != 0.0
}
