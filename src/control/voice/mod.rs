//! A voice for each element, and the choice of which one takes a note.

mod bank;
mod state;

pub(super) use bank::{Bank, pitch_of};
pub(super) use state::{Voice, VoiceState};
