//! Where the player's bows and fingers are, for drawing.

use super::Player;

/// A bow that is on an element.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BowView {
    pub(crate) element: usize,
    /// From 0 to 1; on a string, along its sounding length.
    pub(crate) at: [f32; 2],
    /// From about -1 to 1.
    pub(crate) speed: f32,
}

impl Player {
    pub(crate) fn bows(&self) -> impl Iterator<Item = BowView> {
        self.arms.iter().filter(|arm| arm.is_on()).map(|arm| BowView {
            element: arm.element,
            at: arm.motion.at,
            speed: arm.motion.strength * arm.motion.contact,
        })
    }

    /// An element's sounding length over its open one, its pitch as a fractional key, and whether
    /// a note or touch holds it.
    pub(crate) fn fingering(&self, element: usize) -> (f32, Option<f32>, bool) {
        let hand = &self.hands[element];
        let is_held = hand.state.note.is_some() || hand.state.stop.is_some();
        (hand.length(), hand.designed().map(|_| hand.pitch()), is_held)
    }
}
