//! A low-frequency oscillator.

use std::f32::consts::TAU;

use super::clock::SongClock;
use crate::instrument::modulators::LfoShape;
use crate::instrument::resolve::{Lfo, Speed};
use crate::physics::Seed;

#[derive(Clone, Copy, Debug)]
pub(super) struct Oscillator {
    pub design: Lfo,
    /// Cycles so far, without the design's phase.
    pub cycles: f64,
}

impl Oscillator {
    /// Moves on by `seconds`, to `time`.
    pub fn advance(&mut self, seconds: f64, time: f64, clock: &SongClock) {
        self.cycles = match self.design.speed {
            Speed::Locked(beats) if !self.design.retriggers => clock.beat_at(time) / beats,
            Speed::Locked(beats) => self.cycles + seconds * clock.tempo / 60.0 / beats,
            Speed::Free(hertz) => self.cycles + seconds * hertz,
        };
    }

    /// It goes on to the next cycle, so that a random shape has a new value for each phrase.
    pub fn begin_phrase(&mut self) {
        if self.design.retriggers {
            self.cycles = self.cycles.floor() + 1.0;
        }
    }

    /// Cycles so far, with the design's phase.
    pub fn position(&self) -> f64 {
        self.cycles + self.design.phase
    }
}

impl LfoShape {
    /// From 0 to 1, at a `position` in cycles. `lfo` tells one LFO's random values from the other's.
    pub(crate) fn at(self, position: f64, lfo: usize) -> f32 {
        let (cycle, past) = (position.floor() as i64 as u32, (position - position.floor()) as f32);
        let random = |next| 0.5 + 0.5 * Seed::new(lfo as u32).uniform(cycle.wrapping_add(next));
        match self {
            Self::Sine => 0.5 - 0.5 * (TAU * past).cos(),
            Self::Triangle => 1.0 - (2.0 * past - 1.0).abs(),
            Self::RampUp => past,
            Self::RampDown => 1.0 - past,
            Self::Square => f32::from(past < 0.5),
            Self::Random => random(0),
            Self::Drift => random(0) + (random(1) - random(0)) * past * past * (3.0 - 2.0 * past),
        }
    }
}
