//! The wheel, and any other drone: it turns while keys are held, and coasts through short gaps.

use std::f32::consts::TAU;

use crate::control::curves::smooth;
use crate::control::midi::Expression;
use crate::control::technique::wheel::*;
use crate::instrument::{Param, Settings};
use crate::physics::RATE;

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::control) struct Wheel {
    /// A touch's speed, and the strings that it puts on.
    pub touch: Option<(f32, u32)>,
    /// That of the last key.
    pub expression: Expression,
    /// Seconds left of coasting.
    coasting: f32,
    /// From 1, turning, to 0 as it runs down.
    momentum: f32,
    /// In turns.
    angle: f32,
    is_latched: bool,
}

impl Wheel {
    /// `key` is the expression of the key that drives it, if one is held.
    pub fn tick(&mut self, key: Option<Expression>, settings: &Settings, steps: usize) {
        let seconds = steps as f32 / RATE as f32;
        self.is_latched = settings.is_on(Param::WheelLatch);
        match key {
            Some(expression) => (self.expression, self.coasting) = (expression, COASTING),
            None if self.is_latched && !self.is_turning() => {
                self.expression = Expression::at(LATCHED_INTENSITY);
            }
            None => self.coasting = (self.coasting - seconds).max(0.0),
        }
        if self.coasting > 0.0 || self.is_latched {
            self.momentum = 1.0;
        } else if smooth(&mut self.momentum, 0.0, SLOWING_TIME) && self.momentum < STALLED {
            self.momentum = 0.0;
        }
        self.angle = (self.angle + TURNS * seconds).fract();
    }

    /// Stops it without its coasting.
    pub fn halt(&mut self) {
        *self = Self { touch: self.touch, ..Self::default() };
    }

    pub fn is_turning(&self) -> bool {
        self.momentum > 0.0 || self.touch.is_some()
    }

    /// Whether something other than the keys turns it, so that open melody strings sound too.
    pub fn is_cranked(&self) -> bool {
        self.is_latched || self.touch.is_some()
    }

    /// The amplitude that it draws from a string, given the string's place on the wheel from the
    /// lowest; `None` if that string is off it.
    pub fn amplitude(&self, string: Option<usize>, settings: &Settings) -> Option<f32> {
        match (self.touch, string) {
            (Some((speed, strings)), Some(string)) => {
                (strings >> string.min(31) & 1 == 1).then_some(speed)
            }
            (_, Some(string @ ..5)) if !settings.is_on(Param::WheelString1.plus(string)) => None,
            _ => (self.momentum > 0.0).then(|| self.expression.amplitude() * self.momentum),
        }
    }

    /// The rim's departure from round at this moment, from about -1 to 1.
    pub fn wobble(&self) -> f32 {
        let angle = TAU * self.angle;
        0.6 * angle.sin() + 0.3 * (2.0 * angle + 1.0).sin() + 0.15 * (5.0 * angle + 2.0).sin()
    }
}
