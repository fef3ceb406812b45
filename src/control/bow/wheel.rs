//! The wheel, and any other drone: it turns while keys are held, and coasts through short gaps.

use std::f32::consts::TAU;

use super::coup::Coup;
use crate::control::curves::{gain, intensity, smooth};
use crate::control::midi::Expression;
use crate::control::style::Nuance;
use crate::control::technique::wheel::*;
use crate::instrument::{Param, Settings, resolve};
use crate::physics::{RATE, Seed};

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
    /// Without one it is a perfect wheel, which no hand jerks.
    pub design: Option<resolve::Wheel>,
    coup: Coup,
    /// Seconds that it has turned for, and the dB by which the hand is now hurrying it.
    clock: f64,
    hurry: f32,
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
        let Some(design) = self.design else {
            self.angle = (self.angle + TURNS * seconds).fract();
            return;
        };
        let push = self.touch.map(|(speed, _)| intensity(speed)).or(key.map(|key| key.intensity));
        self.coup.tick(push, seconds);
        if self.is_turning() {
            self.clock += f64::from(seconds);
            let unevenness = CRANK[0] * (TAU * self.angle + 1.0).sin()
                + CRANK[1] * Seed::new(0).wander(2.3 * self.clock);
            // Under a touch, the performer's own hand is the crank.
            self.hurry = if self.touch.is_some() {
                0.0
            } else {
                (design.crank * settings[Param::Humanise] * unevenness).clamp(-ROUGHEST, ROUGHEST)
            };
            let pace = (0.5 + 0.65 * push.unwrap_or(self.expression.intensity))
                * (1.0 + design.coups * self.coup.envelope);
            self.angle = (self.angle + design.speed * pace * gain(self.hurry) * seconds).fract();
        }
    }

    /// A key has gone down, which may be a coup.
    pub fn key_pressed(&mut self, expression: &Expression) {
        if !expression.has_own_dynamic && self.touch.is_none() {
            self.coup.key(expression.attack);
        }
    }

    /// The amplitude that a string draws in a coup, of which it takes up `share`.
    pub fn with_coup(&self, amplitude: f32, share: f32) -> f32 {
        let [weakest, hardest] = COUP_AMPLITUDE;
        let coups = self.design.map_or(0.0, |design| design.coups)
            * self.expression.fade.max(f32::from(self.touch.is_some()));
        let jerk = coups * (weakest + (hardest - weakest) * self.coup.strength);
        amplitude * (jerk / amplitude.max(0.05)).max(1.0).powf(share * self.coup.envelope)
    }

    /// What the rim and the crank are doing to a string just now. Each string has its own track on the rim.
    pub fn nuance(&self, string: usize, settings: &Settings) -> Nuance {
        let Some(design) = self.design else { return Nuance::default() };
        let (track, angle) = (Seed::new(1 + string as u32), TAU * self.angle);
        // The strings lie around the rim, so its high side comes to each in turn.
        let high = (angle + 0.4 * string as f32).sin() + 0.35 * (2.0 * angle + 1.0).sin();
        let [coarse, fine] = PATCHES.map(|patches| track.fork(patches).around(self.angle, patches));
        let (high, rosin) = (design.runout * high, design.patches * (0.8 * coarse + 0.6 * fine));
        let [high, rosin] =
            [high, rosin].map(|it| (it * settings[Param::Humanise]).clamp(-ROUGHEST, ROUGHEST));
        Nuance {
            // A firmer grip flattens a bowed string.
            semitones: RUNOUT[0] * high - PATCHINESS[0] * rosin,
            force: RUNOUT[1] * high + PATCHINESS[1] * rosin,
            rosin: PATCHINESS[2] * rosin,
            gain: self.hurry,
            ..Nuance::default()
        }
    }

    pub fn new(design: Option<resolve::Wheel>) -> Self {
        Self { design, ..Self::default() }
    }

    /// Stops it without its coasting.
    pub fn halt(&mut self) {
        *self = Self { touch: self.touch, design: self.design, ..Self::default() };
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
