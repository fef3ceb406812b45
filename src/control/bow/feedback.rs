//! The small corrections that a player makes to a string while bowing it.

use std::f32::consts::LN_2;

use super::controller::BowState;
use super::intonation::IntonationServo;
use crate::control::curves::smooth;
use crate::control::technique::feedback::*;
use crate::physics::{RATE, Slips};

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::control) struct BowFeedback {
    intonation: IntonationServo,
    /// The amplitude that the bow has left the string with, as far as the player can tell.
    ring: f32,
    /// A decay rate to add, s⁻¹.
    pub check: f32,
    /// Octaves by which to raise σ₁.
    pub dullness: f32,
    /// How far the bow is on the string, from 0 to 1.
    pub bowing: f32,
}

impl BowFeedback {
    /// For a plucked or struck note.
    pub fn unbowed(is_hammer_on_bowed_string: bool) -> Self {
        Self {
            dullness: if is_hammer_on_bowed_string { HAMMERED_DULLNESS } else { 0.0 },
            ..Self::default()
        }
    }

    /// Semitones to move the finger by.
    pub fn correction(&self) -> f32 {
        self.intonation.correction
    }

    /// Listens to a string that is tuned to `hertz`, `steps` after the last tick; `slips` is `None`
    /// if it has not slipped since. Returns whether the string needs setting again.
    pub fn attend(
        &mut self,
        bow: &mut BowState,
        slips: Option<Slips>,
        hertz: f32,
        steps: usize,
    ) -> bool {
        let steps = steps as f32;
        let wanted = hertz / RATE as f32 * (1.0 - self.correction() * LN_2 / 12.0);
        let is_corrected = self.intonation.listen(steps, wanted, slips);
        bow.multiple_slip = self.intonation.multiple_slip;
        // A string that swings wider than the bow now asks would slip until it had died down by
        // itself, so the hair checks it.
        let asked = bow.amplitude.abs();
        self.ring = (self.ring * (1.0 - (self.check + UNCHECKED) * steps / RATE as f32)).max(asked);
        if self.ring > TOO_WIDE * asked && bow.contact > 0.99 {
            self.check = CHECKED;
        }
        let has_changed =
            (bow.dullness - self.dullness).abs() > LEAST_DULLING || bow.contact != self.bowing;
        if has_changed {
            (self.dullness, self.bowing) = (bow.dullness, bow.contact);
        }
        has_changed || is_corrected || self.check > 0.0
    }

    /// Lets the check go, by a tick. Returns whether anything is still changing.
    pub fn relax(&mut self) -> bool {
        let is_checking = smooth(&mut self.check, 0.0, CHECK_TIME);
        if self.check < LEAST_CHECK {
            self.check = 0.0;
        }
        is_checking
    }

    /// Forgets the swing of a string that is now still.
    pub fn rest(&mut self) {
        (self.ring, self.check) = (0.0, 0.0);
    }
}
