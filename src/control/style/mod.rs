//! What a living player adds to the written notes: drift, vibrato, the shape of each stroke, and
//! differences between strokes. It is all seeded, and `humanise` scales it.

mod arm;
mod hand;
mod nuance;

pub(super) use arm::vary_strike;
pub(super) use nuance::{Entry, Habits, Nuance, Scene};
