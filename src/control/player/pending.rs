//! A pluck or a blow that has been asked for, and waits for the next tick.

use crate::control::midi::{Expression, Note};

#[derive(Clone, Copy, Debug)]
pub(super) struct PendingStrike {
    pub voice: usize,
    pub is_pluck: bool,
    /// The note that asks for it, and how it was played as it began.
    pub note: Option<Note>,
    pub expression: Expression,
    pub aim: Aim,
    /// Whether the finger or hammer first stops what still rings.
    pub stops: bool,
}

/// Where a strike lands.
#[derive(Clone, Copy, Debug)]
pub(super) enum Aim {
    /// At the instrument's own place.
    Usual,
    /// At the place that a key stands for, which slide and `strike_position` move.
    Key([f32; 2]),
    /// Under a touch.
    Touch([f32; 2]),
    /// Where a finger or tangent lands on a bowed string, with a factor on the strength.
    Tap { place: f32, force: f32 },
}
