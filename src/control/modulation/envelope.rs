//! The envelope, which all notes share.

use crate::instrument::resolve::Envelope;

/// Time constants in a decay or a release, which leave a hundredth of the way to go.
const TIME_CONSTANTS: f32 = 4.6;
/// Nearer to its goal than this, it has arrived.
const ARRIVED: f32 = 1e-4;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Contour {
    pub level: f32,
    is_rising: bool,
    is_held: bool,
}

impl Contour {
    /// It rises from where it is. Unless it is let go meanwhile, it reaches the top.
    pub fn trigger(&mut self) {
        self.is_rising = true;
    }

    /// Says whether any note is held.
    pub fn hold(&mut self, is_held: bool) {
        if std::mem::replace(&mut self.is_held, is_held) != is_held {
            self.is_rising = is_held;
        }
    }

    pub fn advance(&mut self, design: &Envelope, mut seconds: f32) {
        if self.is_rising {
            let left = (1.0 - self.level) * design.attack;
            if seconds < left {
                return self.level += seconds / design.attack;
            }
            (self.level, self.is_rising, seconds) = (1.0, false, seconds - left);
        }
        let (goal, time) =
            if self.is_held { (design.sustain, design.decay) } else { (0.0, design.release) };
        let distance = (self.level - goal) * (-TIME_CONSTANTS * seconds / time).exp();
        self.level = if distance.abs() < ARRIVED { goal } else { goal + distance };
    }
}
