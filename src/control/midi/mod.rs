//! MIDI: events, the channels' controllers, and the notes that are sounding.

mod channel;
mod demo;
mod event;
mod expression;
mod keyboard;
mod level;
mod mpe;
mod note;
mod retuning;
mod zones;

pub use event::Event;
pub(super) use expression::Expression;
pub(crate) use expression::Silencer;
pub(crate) use keyboard::{Change, Keyboard};
pub(crate) use note::NoteId;
pub(super) use note::{Note, Voicing};
pub use retuning::Retuning;
pub(crate) use zones::{ChannelSetup, MpeStatus};
