//! A voice for each element and each spare, and the choice of which one takes a note.

mod bank;
mod state;
mod tuning;
mod update;

pub(super) use bank::{Bank, Claim, Displaced, pitch_of};
pub(super) use state::{Slide, Stroke, Voice, VoiceState};
pub(super) use update::Moment;
