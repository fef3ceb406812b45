//! Runs the plugin as an app of its own.

use std::sync::{Arc, OnceLock};

use crossbeam_queue::ArrayQueue;
use nice_plug::prelude::nice_export_standalone_with_args;

use super::Bourdon;
use crate::control::Event;
use crate::devices::osc::OscSettings;
use crate::params::HostParams;

/// A static, because nice-plug makes the plugin itself and takes no arguments for it.
static KEYBOARD: OnceLock<ArrayQueue<Event>> = OnceLock::new();
/// Where the app was told to listen for OSC.
pub(crate) static OSC: OnceLock<OscSettings> = OnceLock::new();

type SetUp = Box<dyn Fn(&Arc<HostParams>) + Send + Sync>;
static SET_UP: OnceLock<SetUp> = OnceLock::new();

/// Marks this process as the app, and returns the queue for what its MIDI keyboards send.
pub(crate) fn prepare() -> &'static ArrayQueue<Event> {
    KEYBOARD.get_or_init(|| ArrayQueue::new(4096))
}

/// `None` inside a host.
pub(super) fn keyboard() -> Option<&'static ArrayQueue<Event>> {
    KEYBOARD.get()
}

/// Lets the app change its instance before that plays. Inside a host it does nothing.
pub(super) fn set_up(params: &Arc<HostParams>) {
    SET_UP.get().into_iter().for_each(|set_up| set_up(params));
}

/// Plays until the window closes, with nice-plug's own options. `set_up` is given the instance
/// before it plays. Returns whether it could start.
pub(crate) fn run(
    options: impl Iterator<Item = String>,
    set_up: impl Fn(&Arc<HostParams>) + Send + Sync + 'static,
) -> bool {
    SET_UP.get_or_init(|| Box::new(set_up));
    let arguments = std::iter::once("bourdon".to_owned()).chain(options);
    nice_export_standalone_with_args::<Bourdon, _>(arguments)
}
