//! MIDI: events, the channels' controllers, and the notes that are sounding.

mod channels;
mod demo;
mod event;
mod keyboard;

pub use event::Event;
pub(crate) use keyboard::{Change, Keyboard};
pub(super) use keyboard::{Expression, Note};
