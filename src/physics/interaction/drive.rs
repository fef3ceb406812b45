//! A force that follows a signal: noise, an oscillator or live audio (Howard and Rimell, 2004).

use std::f32::consts::TAU;

use super::port::Port;
use crate::physics::body::{BodyId, Place};
use crate::physics::units::{RATE, TICK};

const SEED: u32 = 0x2545_f491;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wave {
    Noise,
    Sine,
    Square,
    Triangle,
    Input,
}

/// It can slide, and change its strength, at every step.
#[derive(Clone, Copy, Debug)]
pub(in crate::physics) struct Drive {
    pub(in crate::physics) port: Port,
    pub(in crate::physics) wave: Wave,
    force: f32,
    step: f32,
    /// In cycles, and cycles a step.
    phase: f32,
    frequency: f32,
    random: u32,
}

impl Drive {
    pub(in crate::physics) fn new(body: BodyId, place: Place, wave: Wave) -> Self {
        let mut drive = Self {
            port: Port::new(body, place),
            wave,
            force: 0.0,
            step: 0.0,
            phase: 0.0,
            frequency: 0.0,
            random: 0,
        };
        drive.clear();
        drive
    }

    /// Heads for a place and a peak force, to arrive by the next tick.
    pub(in crate::physics) fn set(&mut self, at: [f32; 2], force: f32, hertz: f32) {
        if force == 0.0 && self.step <= 0.0 {
            self.force = 0.0;
        }
        if !self.is_on() {
            self.port.anchor.place.at[..2].copy_from_slice(&at);
        }
        self.port.anchor.aim(at);
        self.step = (force - self.force) / TICK as f32;
        self.frequency = (hertz / RATE as f32).clamp(1e-6, 0.45);
    }

    pub(in crate::physics) fn is_on(&self) -> bool {
        self.force != 0.0 || self.step != 0.0
    }

    pub(in crate::physics) fn clear(&mut self) {
        (self.force, self.step, self.phase) = (0.0, 0.0, 0.0);
        self.random = SEED.wrapping_mul(2 * self.port.anchor.body.0 as u32 + 1);
    }

    #[inline]
    pub(in crate::physics) fn act(&mut self, field: &mut [f32], input: f32) {
        self.force += self.step;
        let signal = if self.wave == Wave::Input { input } else { self.next() };
        self.port.point.push(field, self.force * signal);
    }

    /// The square's steps and the triangle's corners are rounded by a cubic B-spline four steps
    /// wide, which keeps what would alias far down.
    fn next(&mut self) -> f32 {
        self.phase += self.frequency;
        self.phase -= f32::from(self.phase >= 1.0);
        let phase = self.phase;
        // Steps since the nearest edge at a whole cycle, and since the nearest at a half.
        let since =
            [phase - f32::from(phase >= 0.5), phase - 0.5].map(|cycles| cycles / self.frequency);
        let spline = |steps: f32, power: i32| {
            (2.0 - steps.abs()).max(0.0).powi(power)
                - 4.0 * (1.0 - steps.abs()).max(0.0).powi(power)
        };
        match self.wave {
            Wave::Sine => (TAU * phase).sin(),
            Wave::Square => {
                let [rise, fall] = since.map(|steps| spline(steps, 4).copysign(steps) / 12.0);
                (if phase < 0.5 { 1.0 } else { -1.0 }) - rise + fall
            }
            Wave::Triangle => {
                let [trough, crest] = since.map(|steps| spline(steps, 5) * self.frequency / 15.0);
                1.0 - 4.0 * (phase - 0.5).abs() + trough - crest
            }
            Wave::Noise | Wave::Input => {
                self.random = self.random.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
                self.random as i32 as f32 / 2_147_483_648.0
            }
        }
    }
}
