//! The simulated player of one instrument.

mod bowing;
mod gestures;
mod notes;
mod tick;
mod view;

pub(crate) use tick::Player;
pub(crate) use view::{BowView, Fingering};
