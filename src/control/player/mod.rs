//! The simulated player of one instrument.

mod bowing;
mod fingering;
mod gestures;
mod notes;
mod pending;
mod phrasing;
mod places;
mod strikes;
mod tangents;
mod tick;
mod view;

pub(crate) use tick::Player;
pub(crate) use view::{BowView, Fingering};
