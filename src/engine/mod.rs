//! Plays an instrument: events in, stereo audio out at the host's rate.

mod model;
mod modulation;
mod output;
mod render;
mod report;
pub(crate) mod snapshot;
pub(crate) mod sounding_pitch;
#[cfg(test)]
pub(crate) mod tests;
mod tuning;

pub use model::Model;
pub use render::Engine;
pub(crate) use tuning::{InputStatus, MidiSetup};
