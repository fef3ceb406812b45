//! A strict VST3 host, and the tests that only VST3 needs.
//!
//! It takes the liberties that the specification allows a host, and fails a test whose plugin takes
//! one that it does not: a call on the wrong thread, an edit outside a gesture, a timer left behind.

mod buses;
mod events;
mod host;
mod lifecycle;
mod lists;
mod main_thread;
mod stream;

use nice_plug::wrapper::vst3::vst3 as com;

pub use self::host::{Vst3, class_id};
pub use self::main_thread::Edit;
pub use self::stream::{Mode, Queues};
