//! The bow arm and the wheel, and what the player does on hearing and feeling the string.

mod controller;
mod coup;
mod feedback;
mod intonation;
mod placed;
mod wheel;

pub(super) use controller::{BowController, BowRequest, BowState, Placing};
pub(super) use feedback::BowFeedback;
pub(super) use placed::PlacedBow;
pub(super) use wheel::Wheel;
