//! Turns notes, controllers and touches into what the hands do: bow here, stop there, strike that.

mod arm;
mod blow;
mod bowing;
mod channel;
mod demo;
mod ear;
mod event;
mod feel;
mod fingering;
mod fittings;
mod gesture;
mod hand;
mod keyboard;
mod modulation;
mod notes;
mod player;
mod touch;
mod view;
mod wheel;

pub use event::Event;
pub(crate) use gesture::Gesture;
pub(crate) use keyboard::{Change, Keyboard};
pub(crate) use player::Player;
pub(crate) use touch::{Hands, Held, MOST_HELD, Stroke, TakeReader, TakeWriter, Touch};
pub(crate) use view::BowView;

use crate::instrument::{KeyPitches, Param, Settings};
use crate::physics::{TICK, lag};

/// What outlasts an instrument: the parameters, the keys and the tuning.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scene {
    pub(crate) settings: Settings,
    pub(crate) keyboard: Keyboard,
    pub(crate) pitches: KeyPitches,
}

/// The amplitude of a note, from its velocity or pressure. Velocity spans 30 dB.
fn strength(intensity: f32) -> f32 {
    10f32.powf(1.5 * (intensity - 1.0))
}

/// The inverse of `strength`, from 0 up.
fn intensity(strength: f32) -> f32 {
    (1.0 + strength.max(1e-3).log10() / 1.5).max(0.0)
}

/// A level in dB as a gain, with the bottom of a parameter's range as silence.
fn gain(decibels: f32) -> f32 {
    if decibels <= Param::LEVEL_OFF { 0.0 } else { 10f32.powf(decibels / 20.0) }
}

/// A value from outside, within bounds. Not-a-number is taken as 0.
fn bounded(value: f32, least: f32, most: f32) -> f32 {
    if value.is_nan() { 0.0 } else { value }.clamp(least, most)
}

/// Moves `value` on by a tick, lagging `seconds` behind `target`. Returns whether it moved.
fn follow(value: &mut f32, target: f32, seconds: f32) -> bool {
    let distance = target - *value;
    *value = match distance.abs() > 1e-5 * target.abs().max(1.0) {
        true => *value + lag(seconds, TICK) * distance,
        false => target,
    };
    distance != 0.0
}
