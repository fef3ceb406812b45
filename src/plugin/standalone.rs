//! Runs the plugin as an app of its own.

use std::sync::OnceLock;

use crossbeam_queue::ArrayQueue;
use nice_plug::prelude::nice_export_standalone_with_args;

use super::Bourdon;
use crate::devices::osc::OscSettings;
use crate::play::Event;

/// A static, because nice-plug makes the plugin itself and takes no arguments for it.
static KEYBOARD: OnceLock<ArrayQueue<Event>> = OnceLock::new();
/// Where the app was told to listen for OSC.
pub(crate) static OSC: OnceLock<OscSettings> = OnceLock::new();

/// Marks this process as the app, and returns the queue for what its MIDI keyboards send.
pub(crate) fn prepare() -> &'static ArrayQueue<Event> {
    KEYBOARD.get_or_init(|| ArrayQueue::new(4096))
}

/// `None` inside a host.
pub(super) fn keyboard() -> Option<&'static ArrayQueue<Event>> {
    KEYBOARD.get()
}

/// Plays until the window closes, with nice-plug's own options. Returns whether it could start.
pub(crate) fn run(options: impl Iterator<Item = String>) -> bool {
    let arguments = std::iter::once("bourdon".to_owned()).chain(options);
    nice_export_standalone_with_args::<Bourdon, _>(arguments)
}
