//! A bow that a note has put at a place on a surface.

use super::controller::{BowRequest, Placing};
use crate::control::inputs::Inputs;
use crate::control::midi::Expression;
use crate::control::technique::bow::{SURFACE_SEMITONES, SURFACE_SLIDE};
use crate::instrument::Param;

#[derive(Clone, Copy, Debug)]
pub(in crate::control) struct PlacedBow {
    pub note: u64,
    pub at: [f32; 2],
    pub expression: Expression,
    /// Its key's own level.
    pub gain: f32,
}

impl PlacedBow {
    pub fn request(&mut self, inputs: &Inputs) -> BowRequest {
        let Inputs { keyboard, settings, .. } = inputs;
        let note = keyboard.note(self.note);
        self.expression =
            note.and_then(|note| keyboard.expression(note, settings)).unwrap_or(self.expression);
        let bend = self.expression.bend
            + note.map_or(0.0, |note| keyboard.shared_bend(note.channel, settings));
        let at = [
            self.at[0] * settings[Param::BowPosition].powf(0.25) + bend / SURFACE_SEMITONES,
            self.at[1] - SURFACE_SLIDE * self.expression.slide,
        ];
        BowRequest {
            amplitude: self.gain * self.expression.amplitude(),
            force: 1.0,
            place: Placing::At(at.map(|at| at.clamp(0.04, 0.96))),
        }
    }
}
