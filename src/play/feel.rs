//! The small corrections that a player makes to a string while bowing it.

use std::f32::consts::LN_2;

use super::arm::Motion;
use super::ear::Ear;
use super::follow;
use crate::physics::{RATE, Slips};

/// The decay rate, s⁻¹, of a string that swings wider than its bow asks, and of one left alone.
const CHECKED: f32 = 30.0;
const UNCHECKED: f32 = 4.0;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Feel {
    ear: Ear,
    /// The amplitude that the bow has left the string with, as far as the player can tell.
    ring: f32,
    /// A decay rate to add, s⁻¹.
    pub(super) check: f32,
    /// Octaves by which to raise σ₁.
    pub(super) dullness: f32,
    /// How far the bow is on the string, from 0 to 1.
    pub(super) bowing: f32,
}

impl Feel {
    /// For a plucked or struck note. Much of a bowed string's treble loss stands for the hair, which
    /// a hammer does without.
    pub(super) fn unbowed(is_hammer_on_bowed_string: bool) -> Self {
        Self { dullness: if is_hammer_on_bowed_string { -3.0 } else { 0.0 }, ..Self::default() }
    }

    /// Semitones to move the finger by.
    pub(super) fn correction(&self) -> f32 {
        self.ear.correction
    }

    /// Listens to a string that is tuned to `hertz`, `steps` after the last tick; `slips` is `None`
    /// if it has not slipped since. Returns whether the string needs setting again.
    pub(super) fn attend(
        &mut self,
        motion: &mut Motion,
        slips: Option<Slips>,
        hertz: f32,
        steps: usize,
    ) -> bool {
        let steps = steps as f32;
        let wanted = hertz / RATE as f32 * (1.0 - self.correction() * LN_2 / 12.0);
        let is_corrected = self.ear.listen(steps, wanted, slips);
        motion.doubt = self.ear.doubt;
        // A string that swings wider than the bow now asks would slip until it had died down by
        // itself, so the hair checks it.
        let asked = motion.strength.abs();
        self.ring = (self.ring * (1.0 - (self.check + UNCHECKED) * steps / RATE as f32)).max(asked);
        if self.ring > 1.5 * asked && motion.contact > 0.99 {
            self.check = CHECKED;
        }
        let has_changed =
            (motion.dullness - self.dullness).abs() > 0.02 || motion.contact != self.bowing;
        if has_changed {
            (self.dullness, self.bowing) = (motion.dullness, motion.contact);
        }
        has_changed || is_corrected || self.check > 0.0
    }

    /// At each tick. Returns whether anything is still changing.
    pub(super) fn relax(&mut self) -> bool {
        let is_checking = follow(&mut self.check, 0.0, 0.012);
        if self.check < 0.5 {
            self.check = 0.0;
        }
        is_checking
    }

    /// The string is still.
    pub(super) fn rest(&mut self) {
        (self.ring, self.check) = (0.0, 0.0);
    }
}
