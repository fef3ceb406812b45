//! The left hand: intonation, drift and vibrato.

use std::f32::consts::TAU;

use super::nuance::{Entry, Habits, Scene};
use crate::control::curves::smooth;
use crate::control::technique::finger::VIBRATO_DEPTH;
use crate::control::technique::style::hand::*;
use crate::instrument::Param;
use crate::physics::RATE;

impl Habits {
    /// Semitones.
    pub(super) fn hand(&mut self, scene: Scene) -> f32 {
        let (age, drift) = (self.age(scene.now), scene.humanise() * scene.style.drift);
        let sum = |first: u32, curves: &[(f64, f32)]| -> f32 {
            (first..)
                .zip(curves)
                .map(|(curve, &(rate, share))| share * scene.wander(curve, rate))
                .sum()
        };
        // The bow's grip makes the pitch jitter whoever has the finger.
        let jitter = if scene.is_bowed { sum(10, &JITTER) } else { 0.0 };
        let finger = match scene.is_stopped {
            true => sum(20, &DRIFT) + LANDING[0] * self.seed.normal(0) * (-age / LANDING[1]).exp(),
            false if scene.is_bowed => OPEN_DRIFT * sum(20, &DRIFT),
            false => 0.0,
        };
        drift * (jitter + self.owns_pitch * finger) + self.vibrato(scene, age)
    }

    fn vibrato(&mut self, scene: Scene, age: f32) -> f32 {
        let (style, settings, humanise) = (scene.style, scene.settings, scene.humanise());
        let wanted = match scene.expression.and_then(|it| it.vibrato) {
            Some(wheel) => VIBRATO_DEPTH * wheel,
            None if !scene.is_stopped => 0.0,
            None => {
                let flow = if self.entry == Entry::Stroke { 0.0 } else { self.leisure() };
                let [delay, growth] =
                    [ONSET, GROWTH].map(|[fast, slow]| fast + (slow - fast) * flow);
                let grown = 1.0 - (-(age - delay).max(0.0) / growth).exp();
                let width = (1.0 + WIDTH_BY_NOTE * self.seed.normal(1))
                    * (1.0 + WIDTH_DRIFT * scene.wander(30, 2.5));
                style.vibrato * humanise * self.owns_pitch * grown * width
            }
        } * settings[Param::VibratoDepth];
        if self.is_new && (self.entry == Entry::Stroke || !scene.is_stopped) {
            (self.vibrato_depth, self.vibrato_phase) = (0.0, 0.5);
        }
        smooth(&mut self.vibrato_depth, wanted, DEPTH_TIME);
        let unsteadiness = RATE_BY_NOTE * self.seed.normal(2) + RATE_DRIFT * scene.wander(31, 4.0);
        let rate =
            style.vibrato_rate * settings[Param::VibratoRate] * (1.0 + humanise * unsteadiness);
        self.vibrato_phase = (self.vibrato_phase + rate * scene.steps as f32 / RATE as f32).fract();
        self.vibrato_depth * (TAU * self.vibrato_phase).sin()
    }
}
