//! Turns notes, controllers and touches into what the hands do: bow here, stop there, strike that.

mod event;
mod gesture;

pub use event::Event;
pub(crate) use gesture::Gesture;
